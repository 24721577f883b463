"""Find the table in a text file: where the samples start and end, and what the columns are called."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from .cells import is_missing, is_number
from .headings import is_unit
from .reading import MAX_CHANNELS, MAX_ROWS, Request, require_within
from .splitting import find_separator, is_comment, is_value, plain_serial_log, probe, split

MAX_HEADER_LINES = 10_000
_CHUNK = 20_000


@dataclass
class Layout:
    """A table as text. The dictionaries go by a column's position in the row."""

    separator: str
    metadata: list[str]  # the lines above the samples, and what stands beside the first of them
    names: dict[int, str]
    units: dict[int, str]
    cells: dict[int, str]  # one line for each row, which takes far less memory than a list
    lines: np.ndarray  # each row's line in the file, counted from 1


def find_layout(text: str, request: Request) -> Layout:
    require_within(text.count("\n"), MAX_ROWS, "lines")
    lines = text.split("\n")
    lines[: request.skip_lines] = [""] * min(request.skip_lines, len(lines))
    lines, labels = plain_serial_log(lines)
    separator = find_separator(lines, request)
    lines = _single_row_as_column(lines, separator)
    columns, blank, width = _value_columns([split(line, separator) for line in probe(lines)])
    start = _first_row(lines, separator, columns, blank)
    rows = _body(lines, start, separator, columns, request)
    names, units = _headings(lines[:start], separator, columns)
    if labels:
        names = dict(enumerate(labels))
    cells = _cut(lines, rows, separator, max(width, max(names, default=0) + 1))
    for position, column in cells.items():
        if position not in columns and names.get(position) and re.search(r"(?m)^ *-?\d", column):
            request.notes.append(
                f"Column {names[position]!r} was left out: most of it is not numbers."
            )
    beside = [
        separator.join(split(line, separator)[: columns[0]])
        for line in lines[start : start + 40]
        if columns[0] > 1
    ]
    kept = {position: cells[position] for position in columns}
    return Layout(separator, lines[:start] + beside, names, units, kept, np.array(rows) + 1)


def _single_row_as_column(lines: list[str], separator: str) -> list[str]:
    """A file whose only numbers are one long row holds one channel."""
    filled = [line for line in lines[:50] if line.strip() and not is_comment(line)]
    if len(filled) == 1 and not any(lines[50:]):
        require_within(filled[0].count(separator), MAX_ROWS, "values")
        cells = split(filled[0].strip().rstrip(separator), separator)
        if len(cells) > 2:
            return lines[: lines.index(filled[0])] + [cell or '""' for cell in cells]
    return lines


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
    return is_value(cells[0]) or (any(cells) and all(is_value(c) or is_missing(c) for c in cells))


def _first_row(lines: list[str], separator: str, columns: list[int], blank: list[int]) -> int:
    def cells(index: int) -> list[str]:
        return _pick(lines[index] if index < len(lines) else "", separator, columns)

    for start, line in enumerate(lines[:MAX_HEADER_LINES]):
        if is_comment(line) or not all(map(is_value, cells(start))):
            continue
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
    numbered = cells(start) == [str(index) for index in range(len(columns))]
    if numbered and len(columns) > 2 and not any(lines[:start]):
        if all(re.search("[.,]", cell) for cell in cells(start + 1)):
            return start + 1
    for index in range(start - 1, -1, -1):
        if not is_comment(lines[index]) and _is_damaged_row(cells(index)):
            start = index
        elif any(split(lines[index], separator)):
            break
    return start


def _body(
    lines: list[str], start: int, separator: str, columns: list[int], request: Request
) -> list[int]:
    """The lines that hold samples: not blank rows, comments, repeated headings or the footer."""
    headings = set(lines[:start])
    segments = lines[0].startswith("LabVIEW Measurement")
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
    footer = []
    while len(rows) > 1:
        cells = _pick(lines[rows[-1]], separator, columns)
        if _is_damaged_row(cells):
            break
        footer.append(rows.pop())
    if footer and (len(columns) == 1 or any(re.search(r"\d", lines[index]) for index in footer)):
        request.notes.append(
            f"The text from line {footer[-1] + 1} on ({lines[footer[-1]][:40]!r}) was left out."
        )
    return rows


def _headings(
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
        if len(cells) == columns[-1] > 1 and separator == "," and not is_comment(line):
            _refuse_short_heading(cells, columns)
        if len(cells) <= columns[-1]:
            if separator == "," and len(cells) > 1 and columns[-1] + 1 == 2 * len(cells):
                _refuse_short_heading(cells, columns)
            break
        own = [cells[index] for index in columns]
        if all(map(is_unit, own)):
            units = dict(enumerate(cells)) if any(own) else units
        elif any(is_number(cell) and not cell.isdigit() for cell in own):
            break
        elif re.search(r"[:=]\s*\d", own[0]) and not own[0].startswith("Unnamed"):
            break
        elif len(own) > 1 and not any(own[1:]):
            break  # a title that a spreadsheet padded with separators
        else:
            return dict(enumerate(cells)), units
    return units, {}


def _refuse_short_heading(cells: list[str], columns: list[int]) -> None:
    raise ValueError(
        f"The heading names {len(cells)} columns but the rows have {columns[-1] + 1}. If commas "
        "are also the decimal mark, export again with semicolons or tabs; otherwise pass "
        "skip_lines= to skip the heading."
    )


def _cut(lines: list[str], rows: list[int], separator: str, width: int) -> dict[int, str]:
    pieces: list[list[str]] = [[] for _ in range(width)]
    usual = Counter(
        len(split(line.rstrip(separator + " "), separator))
        for line in probe([lines[row] for row in rows[:: len(rows) // 300 + 1]])
    ).most_common(1)[0][0]
    for first in range(0, len(rows), _CHUNK):
        chunk = [lines[row] for row in rows[first : first + _CHUNK]]
        columns = _cut_chunk(chunk, separator)
        for position in range(max(width, len(columns))):
            column = columns[position] if position < len(columns) else [""] * len(chunk)
            if position < width:
                pieces[position].append("\n".join(column))
            if position == usual and any(column):
                _refuse_extra_numbers(column, rows[first:], usual)
    return {position: "\n".join(piece) for position, piece in enumerate(pieces)}


def _cut_chunk(chunk: list[str], separator: str) -> list[list[str]]:
    joined = separator.join(chunk)
    counts = {line.count(separator) for line in chunk}
    if separator != " " and len(counts) == 1 and '"' not in joined and "'" not in joined:
        cells, width = joined.split(separator), counts.pop() + 1
        return [cells[position::width] for position in range(width)]
    if separator == " " and '"' not in joined:
        table = [line.split() for line in chunk]
    else:
        try:
            table = list(csv.reader(chunk, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            table = []
        if len(table) != len(chunk) or "'" in joined or separator == " ":
            table = [split(line, separator) for line in chunk]
    width = min(max(map(len, table)), 2 * MAX_CHANNELS)
    return [[row[index] if index < len(row) else "" for row in table] for index in range(width)]


def _refuse_extra_numbers(column: list[str], rows: list[int], usual: int) -> None:
    extra = [row for row, cell in zip(rows, column, strict=False) if is_number(cell.strip())]
    if 0 < len(extra) <= max(1, len(column) / 20):
        raise ValueError(
            f"Line {extra[0] + 1} has more numbers than the {usual} of the other rows. Two rows "
            "may have run together, or a number may hold a separator. Correct or delete the line."
        )
