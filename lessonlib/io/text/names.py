"""Find the rows of names and units above the samples of a table."""

import re

from ..tables.headings import is_unit
from .cells import is_number
from .splitting import is_comment, split


def find_names(
    above: list[str], separator: str, columns: list[int]
) -> tuple[dict[int, str], dict[int, str]]:
    """Names and units, from the nearest rows above the samples."""
    units: dict[int, str] = {}
    filled = [line for line in above if line.strip(separator + ' \t"')]
    for line in reversed(filled[-5:]):
        bare = re.sub(r"^\s*(?:#+|%+|//)(?![,;\t])\s*", "", line)
        if re.fullmatch(r"[-=_+|\s]+", bare):
            continue
        cells = split(bare, separator)
        if separator == " " and len(cells) != columns[-1] + 1:
            cells = re.split(r"\s{2,}|\t", bare.strip())
            if len(cells) != columns[-1] + 1:
                cells = re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", bare)
            if len(cells) != columns[-1] + 1:
                break
        if len(cells) <= columns[-1]:
            is_heading = len(cells) > 1 and not (is_comment(line) or any(map(is_number, cells)))
            if separator == "," and is_heading and columns[-1] < 2 * len(cells):
                _refuse_short_heading(cells, columns)
            break
        own = [cells[index] for index in columns]
        if all(map(is_unit, own)):
            units = dict(enumerate(cells)) if any(own) else units
        elif _is_metadata(own):
            break
        else:
            return dict(enumerate(cells)), units
    return units, {}


def _is_metadata(cells: list[str]) -> bool:
    numbers = [cell for cell in cells if is_number(cell)]
    is_padded_title = len(cells) > 1 and not any(cells[1:])
    is_setting = re.search(r"[:=,;\t]\s*\d", cells[0]) and not cells[0].startswith("Unnamed")
    return bool(is_padded_title or is_setting) or not all(
        re.fullmatch(r"\d\d?", n) for n in numbers
    )


def _refuse_short_heading(cells: list[str], columns: list[int]) -> None:
    raise ValueError(
        f"The heading names {len(cells)} columns but the rows have {columns[-1] + 1}. If commas "
        "are also the decimal mark, export again with semicolons or tabs; otherwise pass "
        "skip_lines= to skip the heading."
    )
