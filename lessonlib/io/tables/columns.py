"""Tell the channels of a table from its time and index columns."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...dsp.validate import FloatArray
from ..picking import pick
from ..reading import Request, listed
from .headings import hints_at_time, names_index, names_time, time_unit_of, words_of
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
    """Columns of one length, and what else a reader found out about them."""

    columns: list[Column]
    stated_fs: float | None = None
    rate_doubts: list[str] = field(default_factory=list)  # warnings, if `stated_fs` is used
    lines: np.ndarray | None = None  # each row's line in a text file
    left_out: list[str] = field(default_factory=list)  # parts of the file that may hold values
    blank_line: int | None = None  # in a single column, where it may stand for a missing sample

    @property
    def is_text(self) -> bool:
        return self.lines is not None

    def place(self, row: int) -> str:
        return f"index {row}" if self.lines is None else f"line {self.lines[row]}"


def leading_settings(values: FloatArray) -> int:
    """How many values at the top look like a count, a rate or a date, and not like the rest."""
    for count in range(min(4, len(values) // 4), 0, -1):
        value, rest = values[count - 1], values[count:]
        is_far_above = np.ptp(rest) > 0 and value > rest.max() + 2 * np.ptp(rest)
        if value % 1 == 0 and value > 1 and (is_far_above or value == len(rest)):
            return count
    return 0


def sort_columns(table: Table, request: Request) -> tuple[list[Column], list[Column], list[Column]]:
    """The time columns, the index columns and the channels."""
    columns = table.columns
    times = [column for column in columns if _is_time(column, column is columns[0])]
    # Beside a time column, a rising "T" is more likely a temperature.
    times = [time for time in times if time is times[0] or _is_second_clock(time, times[0])]
    if request.time_column is not None and request.time_column is not False:
        chosen = pick(columns, [column.name for column in columns], request.time_column)
        times = [column for column in times if column not in chosen] + chosen
    indexes = [column for column in columns if column not in times and _is_index(column, table)]
    rest = [column for column in columns if column not in times + indexes]
    may_guess = not times and len(rest) > 1 and request.time_column is None
    if may_guess and _is_unnamed_time(rest[0], table.stated_fs or request.fs):
        # Tektronix repeats the time column beside each channel.
        times = rest[:1] + [c for c in rest[1:] if np.array_equal(c.values, rest[0].values)]
    elif may_guess and rest[0] is columns[0] and table.is_text and _is_ramp(rest[0]):
        indexes.append(rest.pop(0))
        request.notes.append(
            "The first column rises in equal steps, so it was taken as an index. "
            "Pass time_column=False to keep it as a channel."
        )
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
        # A name that only ends in "time" may be a channel in the time domain, as in "DE_time".
        starts_so = names_time(words_of(column.heading)[0]) or has_unit
        return column.rises or (is_first and (starts_so or not (column.steps > 0).any()))
    if not column.rises:
        return False
    if hints_at_time(column.name):
        is_temperature = re.search(r"°|deg|[(\[_ ][CKF]\b", column.heading) is not None
        return not is_temperature and (is_first or bool((column.steps > 0).all()))
    return is_first and has_unit and column.name not in ("d", "h")


def _is_index(column: Column, table: Table) -> bool:
    if len(table.columns) == 1 or not column.counts or not names_index(column.name):
        return False
    if column.name.casefold() not in ("", "x"):
        return True
    return table.is_text and (column is table.columns[0] or table.stated_fs is not None)


def _is_ramp(column: Column) -> bool:
    steps = column.steps
    return len(steps) >= 10 and bool(np.ptp(steps) < 1e-6 * steps[0])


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
