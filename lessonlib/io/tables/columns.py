"""Tell the channels of a table from its time and index columns, and pick the ones asked for."""

import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import Request, listed
from .headings import hints_at_time, names_index, names_time, time_unit_of
from .time_axis import even_rate


@dataclass(eq=False)
class Column:
    """Numbers under a heading. NaN marks a bad cell."""

    name: str
    values: FloatArray
    unit: str = ""
    is_stamps: bool = False  # dates or clock times, already in seconds
    text: str = ""  # the cells as written, one to a line

    @property
    def heading(self) -> str:
        return f"{self.name} {self.unit}".strip()

    @property
    def steps(self) -> FloatArray:
        return np.diff(self.values[~np.isnan(self.values)])

    @property
    def rises(self) -> bool:
        """Whether it runs forward like a clock, allowing for repeats and the odd reset."""
        steps = self.steps
        return bool((steps > 0).any() and (steps < 0).sum() <= (steps > 0).sum() / 10)

    @property
    def counts(self) -> bool:
        steps = self.steps
        return bool(steps.size and (steps == 1).mean() >= 0.8 and self.values[0] % 1 == 0)


@dataclass
class Table:
    columns: list[Column]
    place: Callable[[int], str]  # where a row is in the file, such as "line 12"
    stated_fs: float | None = None
    is_text: bool = True


def sort_columns(table: Table, request: Request) -> tuple[list[Column], list[Column], list[Column]]:
    """The time columns, the index columns and the channels."""
    columns = table.columns
    times = [column for column in columns if _is_time(column, column is columns[0])]
    # Beside a time column, a rising "T" is more likely a temperature.
    times = [time for time in times if time is times[0] or _is_second_clock(time, times[0])]
    if request.time_column is not None and request.time_column is not False:
        chosen = pick(columns, [column.name for column in columns], request.time_column)
        times = [column for column in times if column not in chosen] + chosen
    indexes = [
        column
        for position, column in enumerate(columns)
        if column not in times and len(columns) > 1 and column.counts
        if names_index(column.name)
        if column.name.casefold() not in ("", "x") or (position == 0 and table.is_text)
    ]
    rest = [column for column in columns if column not in times + indexes]
    may_guess = not times and len(rest) > 1 and request.time_column is None
    if may_guess and _is_unnamed_time(rest[0], table.stated_fs or request.fs):
        # Tektronix repeats the time column beside each channel.
        times = rest[:1] + [c for c in rest[1:] if np.array_equal(c.values, rest[0].values)]
    channels = [column for column in rest if column not in times]
    if not channels:
        raise ValueError(
            f"There is no channel, only time or index columns: {listed(c.name for c in columns)}. "
            "Export the measurements too, as plain numbers without units."
        )
    return times, indexes, channels


def _is_time(column: Column, is_first: bool) -> bool:
    if column.is_stamps:
        return True
    has_unit = time_unit_of(column.heading) is not None
    if names_time(column.heading) or (has_unit and hints_at_time(column.name)):
        return is_first or column.rises
    if not column.rises:
        return False
    if hints_at_time(column.name):
        is_temperature = re.search(r"°|deg|[(\[_ ][CKF]\b", column.heading) is not None
        return not is_temperature and (is_first or bool((column.steps > 0).all()))
    return is_first and has_unit and column.name not in ("d", "h")


def _is_second_clock(column: Column, first: Column) -> bool:
    says_so = names_time(column.heading) or time_unit_of(column.heading) is not None
    return column.is_stamps or says_so or column.name == first.name


def _is_unnamed_time(column: Column, fs: float | None) -> bool:
    if column.name.casefold() not in ("", "x") or not column.rises:
        return False
    values = column.values[~np.isnan(column.values)]
    if fs is None:
        return bool((column.steps > 0).mean() > 0.9) or even_rate(values) is not None
    ticks = np.ptp(values) / (len(values) - 1) * fs
    if any(abs(ticks / unit - 1) < 0.1 for unit in (1, 1e3, 1e6, 1e9)):
        return True
    return len(values) > 20 and values[1] % 1 != 0 and even_rate(values) is not None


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
