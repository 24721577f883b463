"""Pick channels or arrays by the name or number that the caller gave."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

from .reading import listed


def pick(items: list[Any], names: Sequence[str], wanted: Any) -> list[Any]:
    """The items that a name, a number from 0, or a list of those stands for. None is all."""
    if wanted is None:
        return items
    keys = wanted if isinstance(wanted, list | tuple) and wanted else [wanted]
    return [items[_position(names, key)] for key in keys]


def _position(names: Sequence[str], key: Any) -> int:
    choices = listed((f"{index} ({name!r})" for index, name in enumerate(names)), 20)
    if isinstance(key, numbers.Integral) and not isinstance(key, bool):
        if -len(names) <= int(key) < len(names):
            return int(key)
    elif isinstance(key, str):
        for simplify in (str, _folded, _without_unit):
            found = [i for i, name in enumerate(names) if simplify(name) in (key, simplify(key))]
            if len(found) == 1:
                return found[0]
            if found:
                raise ValueError(f"Several columns are called {key!r}. Pass a number: {choices}.")
    raise ValueError(f"There is no column {key!r}. Pass one of these numbers or names: {choices}.")


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _without_unit(name: str) -> str:
    return _folded(re.split(r"[(\[,]", name)[0])
