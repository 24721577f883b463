"""Numbers as people and programs spell them: decimal commas, grouped digits, missing values."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ...dsp.validate import FloatArray

_SPACERS = " '’\xa0\u202f\u2009"
_NUMBER = re.compile(
    rf"[+-]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+|[1-9]\d{{0,2}}(?:[.,{_SPACERS}]\d{{3}})+(?:[.,]\d+)?)"
    r"(?:[eE][+-]?\d+)?"
)
_MISSING = re.compile(r"|[+-]?(?:nan|inf\w*|∞)|n/?a|null|none|err\w*|ovf|#\S+[!?A]|-+|\?", re.I)
_OVERLOAD = (9.9e37, 9.91e37)  # what SCPI instruments write for "out of range" and "no value"


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def proven_decimal(cells: Iterable[str]) -> str | None:
    """The decimal mark that most cells prove. "1,234" proves nothing: it may be a thousand."""
    votes = {".": 0, ",": 0}
    for cell in filter(is_number, cells):
        marks = re.findall("[.,]", cell)
        if len(marks) > 1 and len(set(marks)) == 1:
            votes["," if marks[0] == "." else "."] += 1
        elif marks and not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell):
            votes[marks[-1]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def parse_numbers(text: str, decimal: str) -> FloatArray:
    """One number for each line of `text`, and NaN where a line holds none."""
    group = "," if decimal == "." else "."
    values = None
    if group not in text and "_" not in text:
        try:
            values = np.array(text.replace(",", ".").split("\n"), dtype=float)
        except ValueError:
            values = None
    if values is None:
        grouped = re.compile(
            rf"[+-]?[1-9]\d{{0,2}}(?:[{group}{_SPACERS}]\d{{3}})+(?:[{decimal}]\d*)?"
        )
        values = np.array([_parse(cell.strip(), group, grouped) for cell in text.split("\n")])
    values[np.isinf(values) | np.isin(np.abs(values), _OVERLOAD)] = np.nan
    return values


def _parse(cell: str, group: str, grouped: re.Pattern[str]) -> float:
    if grouped.fullmatch(cell):
        cell = re.sub(f"[{group}{_SPACERS}]", "", cell)
    try:
        return math.nan if group in cell or "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return math.nan
