"""Find the table in a text file: where the samples start and end, and their headings."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..reading import MAX_CHANNELS, MAX_ROWS, Request, require_within
from ..tables.headings import hints_at_time, names_time
from .cells import is_missing, is_number
from .cutting import cut
from .dates import is_stamp
from .decoration import (
    join_quoted_lines,
    plain_serial_log,
    rows_as_columns,
    without_brackets,
    without_units,
)
from .names import find_names
from .splitting import find_separator, is_comment, is_value, probe, split

MAX_HEADER_LINES = 10_000


@dataclass
class Layout:
    """A table as text. The dictionaries go by a column's position in the row."""

    separator: str
    metadata: list[str]  # the lines above the samples, and what stands beside the first of them
    names: dict[int, str]
    units: dict[int, str]
    cells: dict[int, str]  # one line for each row, which takes far less memory than a list
    lines: np.ndarray  # each row's line in the file, counted from 1
    left_out: list[str]  # see `Table`
    blank_line: int | None


def find_layout(text: str, request: Request) -> Layout:
    require_within(text.count("\n"), MAX_ROWS, "lines")
    lines = text.split("\n")
    lines[: request.skip_lines] = [""] * min(request.skip_lines, len(lines))
    if '"' in text:
        join_quoted_lines(lines)
    lines, first_unit = without_units(without_brackets(lines))
    lines, labels = plain_serial_log(lines)
    separator = find_separator(lines, request)
    lines = rows_as_columns(lines, separator, request.notes)
    columns, blank, width = _value_columns([split(line, separator) for line in probe(lines)])
    start = _first_row(lines, separator, columns, blank)
    rows, left_out = _body(lines, start, separator, columns)
    names, units = find_names(lines[:start], separator, columns)
    names = dict(enumerate(labels)) or names
    named = max((position + 1 for position, name in names.items() if name), default=0)
    cells = cut(lines, rows, separator, max(width, named), named)
    middle = split(lines[rows[len(rows) // 2]], separator)
    for position in sorted(cells.keys() - columns):
        if (name := names.get(position)) and not is_number(name):
            if re.search(r"(?mi)^ *(?:-?\d|nan *$)", cells[position]):
                left_out.append(f"Column {name!r}, most of which is not numbers,")
        elif _is_garbled_number(cell := "".join(middle[position : position + 1])):
            left_out.append(f"The column that holds {cell[:40]!r}")
    return Layout(
        separator=separator,
        metadata=lines[:start] + _beside(lines[start : start + 40], separator, columns),
        names=names,
        units={0: first_unit} | units,
        cells={position: cells[position] for position in columns},
        lines=np.array(rows) + 1,
        left_out=left_out,
        blank_line=_stray_blank_line(lines, rows) if width == 1 else None,
    )


def _is_garbled_number(cell: str) -> bool:
    return re.fullmatch(r"\W*\d[\d\W]*", cell) is not None and not is_value(cell)


def _beside(lines: list[str], separator: str, columns: list[int]) -> list[str]:
    """What stands to the left or right of the samples, where Tektronix puts its settings."""
    rows = [split(line, separator) for line in lines]
    parts = [part for row in rows for part in (row[: columns[0]], row[columns[-1] + 1 :])]
    return [separator.join(part) for part in parts if any(part)]


def _stray_blank_line(lines: list[str], rows: list[int]) -> int | None:
    """A blank line among the rows, unless one follows every row."""
    skips = np.diff(rows)
    if not skips.size or skips.min() == skips.max():
        return None
    index = rows[int(skips.argmax())] + 1
    return None if lines[index].strip() else index + 1


def _value_columns(rows: list[list[str]]) -> tuple[list[int], list[int], int]:
    """The positions that mostly hold values, the blank ones before them, and the rows' width."""
    values: Counter[int] = Counter()
    filled: Counter[int] = Counter()
    total = width = 0
    for row in rows:
        require_within(len(row), 2 * MAX_CHANNELS, "columns (samples must run down the rows)")
        if positions := [index for index, cell in enumerate(row) if is_value(cell)]:
            # A row that starts with a word is more likely to be metadata than a sample.
            weight = 20 if is_value(next(filter(None, row))) else 1
            total += weight
            width = max(width, len(row) if weight > 1 else 0)
            values.update(dict.fromkeys(positions, weight))
            filled.update({index: weight for index, cell in enumerate(row) if cell})
    columns = sorted(index for index, count in values.items() if count >= total / 2)
    if not columns:
        raise ValueError(
            "No column of numbers was found. Each line should hold one sample, as plain numbers "
            "separated by commas, semicolons, tabs or spaces."
        )
    blank = [index for index in range(columns[0]) if filled[index] < total / 2]
    return columns, blank, max(width, columns[-1] + 1)


def _pick(line: str, separator: str, columns: list[int]) -> list[str]:
    cells = split(line, separator)
    return [cells[index] if index < len(cells) else "" for index in columns]


def _is_damaged_row(cells: list[str]) -> bool:
    """Whether these are samples, perhaps with bad ones among them, and not headings."""
    if not cells[0] and cells[1:] == [str(index) for index in range(len(cells) - 1)]:
        return False  # pandas numbers the columns that have no name
    if not "".join(cells).strip("-"):
        return False  # a rule, or a row of units for quantities that have none
    return is_value(cells[0]) or all(is_value(cell) or is_missing(cell) for cell in cells)


def _follows_headings(cells: list[str], above: list[str]) -> bool:
    """Whether this is a first sample whose time is unreadable."""
    is_heading = all(above) and (names_time(above[0]) or hints_at_time(above[0]))
    has_sample = any(is_value(cell) and not cell.isdigit() for cell in cells)
    return is_heading and has_sample and not any(map(is_value, above))


def _is_numbered_heading(cells: list[str], below: list[str]) -> bool:
    """Whether this is the "0,1,2" that pandas writes above columns without names."""
    if cells != [str(index) for index in range(len(cells))]:
        return False
    # "0,1" may be a sample, but not from a program that writes "0.0" on the next line.
    is_unlikely = len(cells) > 2 or any(cell.endswith(".0") for cell in below)
    return is_unlikely and all(re.search("[.,]", cell) for cell in below)


def _first_row(lines: list[str], separator: str, columns: list[int], blank: list[int]) -> int:
    def cells(index: int) -> list[str]:
        return _pick(lines[index] if index < len(lines) else "", separator, columns)

    full = [
        row for line in probe(lines) if all(map(is_value, row := _pick(line, separator, columns)))
    ]
    has_stamps = sum(is_stamp(row[0]) for row in full) > len(full) / 2
    for start, line in enumerate(lines[:MAX_HEADER_LINES]):
        if is_comment(line) or not all(map(is_value, cells(start))):
            continue
        if is_stamp(cells(start)[0]) and not has_stamps:
            continue  # the date of the recording
        below = cells(start + 1)
        headings_follow = len(set(below)) > 1 and not any(
            is_value(cell) or is_missing(cell) for cell in below
        )
        if not any(_pick(line, separator, blank)) and not (start and headings_follow):
            break
    else:
        raise ValueError(
            f"No full row of numbers was found in the first {MAX_HEADER_LINES:,} lines. "
            "Pass skip_lines= to say how many lines come before the table."
        )
    if not any(lines[:start]) and _is_numbered_heading(cells(start), cells(start + 1)):
        return start + 1
    for index in range(start - 1, -1, -1):
        damaged = _is_damaged_row(cells(index)) or (
            index and _follows_headings(cells(index), cells(index - 1))
        )
        if damaged and not is_comment(lines[index]):
            start = index
        elif any(split(lines[index], separator)):
            break
    return start


def _body(
    lines: list[str], start: int, separator: str, columns: list[int]
) -> tuple[list[int], list[str]]:
    """The lines that hold samples, and a description of the footer if it may hold some too."""
    headings = set(lines[:start])
    segments = lines[0].startswith("LabVIEW Measurement")  # each with a header of its own
    padding = separator + " \t\xa0" + ('"' if len(columns) > 1 else "")
    rows = [
        index
        for index, line in enumerate(lines[start:], start)
        if line[:1].isdigit()
        or (
            line.strip(padding)
            and not (line in headings or is_comment(line))
            and not (segments and (line[0].isalpha() or line[0] == "*"))
        )
    ]
    footer: list[int] = []
    while len(rows) > 1:
        cells = _pick(lines[rows[-1]], separator, columns)
        if _is_damaged_row(cells):
            break
        footer.append(rows.pop())
    if footer and (len(columns) == 1 or any(re.search(r"\d", lines[index]) for index in footer)):
        return rows, [f"The text from line {footer[-1] + 1} on ({lines[footer[-1]][:40]!r})"]
    return rows, []
