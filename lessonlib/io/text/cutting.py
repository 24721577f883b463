"""Cut the rows of a table into columns, a block at a time to keep memory low."""

import csv
from collections import Counter

from ..reading import MAX_CHANNELS
from .cells import is_number
from .splitting import probe, split

_CHUNK = 20_000


def cut(
    lines: list[str], rows: list[int], separator: str, width: int, named: int
) -> dict[int, str]:
    """The first `width` columns, each as one line for each row. `named` of them have headings."""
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
            if position == usual >= named and any(column):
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
