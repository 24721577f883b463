"""Read a text file as columns of numbers."""

import re

import numpy as np

from ..reading import Request
from ..tables.columns import Column, Table
from .cells import is_number, parse_numbers, proven_decimal
from .dates import is_stamp, parse_stamps
from .layout import Layout, find_layout
from .splitting import spread
from .stated_rate import stated_rate


def read_table(text: str, request: Request) -> Table:
    layout = find_layout(text, request)
    _refuse_unusable_audacity_export("\n".join(layout.metadata[:10]))
    samples = {
        position: [cell.strip() for cell in spread(cells[:200_000].split("\n"))]
        for position, cells in layout.cells.items()
    }
    file_decimal = proven_decimal(cell for sample in samples.values() for cell in sample)
    columns: list[Column] = []
    for position, cells in layout.cells.items():
        name, unit = layout.names.get(position, ""), layout.units.get(position, "")
        sample = samples[position]
        if sum(map(is_stamp, sample)) > sum(map(is_number, sample)):
            if columns and columns[-1].is_stamps:
                cells = _joined_stamps(columns, cells)
            columns.append(Column(name, np.empty(0), unit, is_stamps=True, text=cells))
        else:
            decimal = request.decimal or proven_decimal(sample) or file_decimal
            values = parse_numbers(cells, decimal or _unproven_decimal(cells, layout))
            columns.append(Column(name, values, unit, text=cells))
    for column in columns:  # only now, when each date has been joined to its clock time
        if column.is_stamps and request.time_column is not False:
            column.values = parse_stamps(column.text, request)
    if len(columns) == 1 and re.search(r"\d[.,]\d+$", columns[0].name):
        request.notes.append(f"{columns[0].name!r} was taken as a heading, and not as a sample.")
    doubts: list[str] = []
    fs = stated_rate(layout.metadata, layout.separator, doubts)
    return Table(columns, fs, doubts, layout.lines, layout.left_out, layout.blank_line)


def _joined_stamps(columns: list[Column], cells: str) -> str:
    """A column of dates and the column of clock times beside it are one stamp."""
    dates, clocks = sorted((columns[-1].text, cells), key=lambda text: ":" in text)
    if ":" in dates or ":" not in clocks:
        return cells
    columns.pop()
    pairs = zip(dates.split("\n"), clocks.split("\n"), strict=True)
    return "\n".join(f"{date.strip()} {clock.strip()}" for date, clock in pairs)


def _unproven_decimal(cells: str, layout: Layout) -> str:
    """The decimal mark of a column whose first cells are all like "12" or "1,234"."""
    if not (match := re.search(r"\S*\d([.,])\d\S*", cells)):
        return "."
    if proven := proven_decimal(spread(re.findall(r"\S*[.,]\S*", cells))):
        return proven
    # 998 beside 1.002 suggests thousands, where the separator allows that reading at all.
    hundreds = re.search(r"(?m)^ *-?\d{3} *$", cells) is not None
    if match[1] == "." and (layout.separator == "," or not hundreds):
        return "."
    if match[1] == "," and layout.separator == ";" and not hundreds:
        return ","
    line = layout.lines[cells.count("\n", 0, match.start())]
    raise ValueError(
        f"At line {line}, the {match[1]!r} in {match[0]!r} may mark decimals or thousands. "
        'Pass the decimal mark: decimal="." or decimal=",".'
    )


def _refuse_unusable_audacity_export(header: str) -> None:
    if "values on dB scale" in header:
        raise ValueError(
            "The samples are in dB, which has lost their signs. Export them on the linear scale."
        )
    if re.search(r"(?i)on alternate lines|left channel then right channel\.", header):
        raise ValueError(
            "The two channels share one column. Export them with left and right on the same line."
        )
