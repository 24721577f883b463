"""Cut the lines of a table into cells: find the separator, and undo serial-monitor decoration."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..reading import Request
from .cells import is_number
from .dates import is_stamp

ONE_COLUMN = "\0"
_COMMENT = re.compile(r"\s*(?:#(?!N/A|NV|[A-Z/0]+[!?])|%|//)")
_ARROW = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> ?(.*)")
_LABELLED = re.compile(r"\b([A-Za-z_][\w ()/]{0,40}?) ?[:=]\s*([^\s,;|]+)")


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


def plain_serial_log(lines: list[str]) -> tuple[list[str], list[str]]:
    """Rewrite "12:00:01.250 -> x:1, y:2" as tab-separated cells. Also returns the labels."""
    sample = [line[:500] for line in probe(lines)]
    stamped = sum(bool(_ARROW.match(line)) for line in sample) > len(sample) / 2
    found = Counter(
        tuple(label.strip() for label, _ in pairs)
        for line in sample
        if (pairs := _LABELLED.findall(line)) and not is_value(re.split("[,;\t]", line)[0].strip())
        if all(is_number(value) for _, value in pairs)
    )
    labels, count = found.most_common(1)[0] if found else ((), 0)
    labels = labels if count > max(len(sample) / 2, 1) else ()
    if not stamped and not labels:
        return lines, []
    rewritten = []
    for line in lines:
        match = _ARROW.match(line) if stamped else None
        rest = match[2].strip() if match else line
        pairs = _LABELLED.findall(rest) if labels else []
        if pairs and tuple(label.strip() for label, _ in pairs) == labels:
            cells = [value for _, value in pairs]
        elif match and rest and not labels:
            cells = re.split(r"\s*[,;\t]\s*|(?<=\d) +(?=[-\d])", rest)
        else:
            rewritten.append(rest)
            continue
        stamp = [match[1] if any(map(is_number, cells)) else "time"] if match else []
        rewritten.append("\t".join(stamp + cells))
    return rewritten, ["time"] * (stamped and bool(labels)) + list(labels)


def join_quoted_lines(lines: list[str]) -> None:
    """Join a quoted cell that runs over several lines. Blank lines keep the numbering."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        opens = re.search(r'(?:^|[,;\t])"[^"]*$', lines[first])
        if opens and last - first < 20 and re.match(r'[^"]*"(?:$|[,;\t])', lines[last]):
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
