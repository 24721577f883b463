"""Cut the lines of a table into cells, and find the separator that does so best."""

import csv
import re
from collections.abc import Sequence

from ..reading import Request
from .cells import is_number
from .dates import is_stamp

ONE_COLUMN = "\0"
_COMMENT = re.compile(r"\s*(?:#(?!N/A|NV|[A-Z/0]+[!?])|%|//)")


def is_value(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def spread(items: Sequence[str], count: int = 300) -> Sequence[str]:
    """At most `count` items, from first to last."""
    if len(items) <= count:
        return items
    return [items[index * (len(items) - 1) // (count - 1)] for index in range(count)]


def probe(lines: list[str]) -> list[str]:
    """A few lines from all over the file, to judge its layout by."""
    filled = [line for line in spread(lines, 3000) if line.strip() and not is_comment(line)]
    return list(spread(filled, 300 if sum(map(len, filled)) < 3_000_000 else 5))


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = re.split(" +", line) if separator == " " else line.split(separator)
    return [cell.strip().strip("'") for cell in cells]


def find_separator(lines: list[str], request: Request) -> str:
    """The separator that leaves the most digits in cells that are numbers or time stamps."""
    sample = probe(lines)
    scores = {}
    for separator in ("\t", ";", "|", ",", ONE_COLUMN, " "):
        rows = [split(line[:5000], separator) for line in sample]
        digits = sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_value(cell))
        if separator == ONE_COLUMN or sum(len(row) > 1 for row in rows) > len(rows) / 4:
            scores[separator] = digits
    best = max(scores, key=scores.__getitem__)
    values = [line.strip() for line in sample if is_value(split(line[:5000], best)[0])]
    pairs = [line for line in values if re.fullmatch(r"[+-]?\d+,\d+(?:[eE][+-]?\d+)?", line)]
    all_numbers = bool(values) and all(map(is_number, values))
    if best in (",", ONE_COLUMN) and pairs and all_numbers and "." not in "".join(values):
        return "," if _is_two_columns(lines, values, pairs, request) else ONE_COLUMN
    if best == ONE_COLUMN and all_numbers and not request.decimal and all(" " in v for v in values):
        return " "  # "10 512" on every line is two cells
    return best


def _is_two_columns(
    lines: list[str], values: list[str], pairs: list[str], request: Request
) -> bool:
    """Whether "12,5" is two whole numbers, or one with a decimal comma."""
    if request.decimal:
        return request.decimal == "."
    if any(re.search(r",0\d|^-0,|[eE]", line) for line in pairs):
        return False
    above = []
    for line in lines:
        if is_number(line.strip()):
            break
        above += [line] if line.strip() else []
    if above and len(split(above[-1], ",")) == 2 and ", " not in above[-1]:
        return True
    firsts = [int(line.split(",")[0]) for line in pairs]
    if len(pairs) == len(values) > 3 and firsts == sorted(set(firsts)):
        return True  # a counter or a clock
    if above and not is_comment(above[-1]):
        return len(split(above[-1], ",")) == 2
    if len(pairs) < 0.99 * len(values) or set(firsts) == {0}:
        return False
    raise ValueError(
        f"{pairs[0]!r} may be one number with a decimal comma, or two columns. "
        'Pass decimal="," for one number or decimal="." for two.'
    )
