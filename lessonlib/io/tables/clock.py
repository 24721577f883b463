"""Choose the column of times, and find its unit."""

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import Request
from .columns import Column, Table
from .headings import SECONDS_IN, time_unit_of, words_of
from .time_axis import usual_step

_EPOCH_SECONDS = (6e8, 4.2e9)  # the years 1989 to 2103, which also covers LabVIEW's 1904 epoch
_SERIAL_DAYS = (36_526, 55_000)  # the years 2000 to 2050, as a spreadsheet counts days
_TICKS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}


def choose_clock(
    table: Table, times: list[Column], channels: list[Column], request: Request
) -> Column | None:
    if request.time_column is False or not times:
        return None
    if request.time_column is not None:
        return times[-1]
    # Side-by-side recordings each follow a time column of their own.
    position = table.columns.index
    twins = [time for time in times if words_of(time.name) == words_of(times[0].name)]
    if len(twins) > 1 and not times[0].is_stamps:
        own = [
            max((t for t in twins if position(t) < position(c)), key=position, default=twins[0])
            for c in channels
        ]
        if not all(np.array_equal(time.values, own[0].values, equal_nan=True) for time in own):
            raise ValueError("The channels have different time columns. Pick one with column=.")
        return own[0]
    running = [time for time in times if time.steps.any()]
    return max(running, key=_clock_quality, default=None)


def _clock_quality(time: Column) -> tuple[bool, bool, int, bool]:
    has_unit = time.is_stamps or bool(time_unit_of(time.heading) or _epoch_unit(time.values[0]))
    small = bool(abs(time.values[0]) < _EPOCH_SECONDS[0])  # and so not rounded by float64
    return time.rises, has_unit, int(np.count_nonzero(time.steps)), small and not time.is_stamps


def _epoch_unit(stamp: float) -> float | None:
    low, high = _EPOCH_SECONDS
    return next((unit for unit in _TICKS if low < stamp * unit < high), None)


def time_unit(clock: Column, stamps: FloatArray, table: Table, request: Request) -> float | None:
    """Seconds in one unit of the time column, or None if a known rate makes that needless."""
    if clock.is_stamps:
        return 1.0
    if request.time_unit:
        return SECONDS_IN[request.time_unit]
    if unit := time_unit_of(clock.heading):
        return unit
    if "date" in clock.name.casefold() and _SERIAL_DAYS[0] < stamps[0] < _SERIAL_DAYS[1]:
        return SECONDS_IN["day"]
    step, fs = usual_step(stamps), request.fs or table.stated_fs
    if not clock.name and not table.stated_fs:
        request.notes.append(
            "The first column has no heading and rises steadily, so it was taken as time. "
            "Pass time_column=False to keep it as a channel, or time_unit= to confirm it."
        )
    if fs and (unit := next((tick for tick in _TICKS if 0.2 < step * tick * fs < 5), None)):
        return unit
    if unit := _epoch_unit(stamps[0]):
        # A counter from power-up reaches this size too, and then seems to crawl.
        if step * unit > 1.5 and not {"epoch", "unix", "utc"} & set(words_of(clock.name)):
            _note_guess(f"{_TICKS[unit]} since 1970", step * unit, request)
        return unit
    if fs:
        return 1.0 if step < 1 and not request.fs else None  # so that a conflict is reported
    if step < 1 and _SERIAL_DAYS[0] < stamps[0] < _SERIAL_DAYS[1]:
        raise ValueError(
            f"The time {stamps[0]:g} may be a spreadsheet's serial date, or seconds. "
            'Pass time_unit="day" or time_unit="s".'
        )
    if step < 1 and (stamps % 1).any():
        _note_guess("seconds", step, request)
        return 1.0
    raise ValueError(
        f"The time column {clock.name or 0!r} steps by {step:g} and states no unit. Pass "
        'time_unit="s", "ms" or "us", or the sample rate as fs=.'
    )


def _note_guess(unit: str, step: float, request: Request) -> None:
    request.notes.append(
        f"The times state no known unit and were taken as {unit}, which gives {1 / step:.6g} Hz. "
        'Pass time_unit="s", "ms", "us" or "ns" to confirm or correct that.'
    )
