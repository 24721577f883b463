"""Make a signal of a table's columns: deal with bad cells, then settle the sample rate."""

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import Request, listed
from ..signal import Signal
from .columns import Column, Table, pick, sort_columns
from .headings import SECONDS_IN, time_unit_of, words_of
from .time_axis import even_rate, find_gaps, resample

_EPOCH_SECONDS = (6e8, 4.2e9)  # the years 1989 to 2103, which also covers LabVIEW's 1904 epoch


def assemble(table: Table, request: Request) -> Signal:
    times, indexes, channels = sort_columns(table, request)
    names = [column.name or f"channel {number}" for number, column in enumerate(channels)]
    channels, names = pick(channels, names, request.column), pick(names, names, request.column)
    clock = _choose_clock(table, times, channels, request)
    counter = next(
        (c for c in indexes if (c.steps > 0).all() and request.time_column is None), None
    )
    axis = clock or counter
    rows = _usable_rows(table, axis, channels, names, request)
    samples = np.column_stack([_filled(column.values[rows]) for column in channels])
    if axis is None or len(rows) < 2:
        return make_signal(samples, settle_rate(table.stated_fs, request), names)
    if (np.diff(axis.values[rows]) <= 0).all() and axis.values[rows[0]] > axis.values[rows[-1]]:
        request.notes.append("The newest row comes first, so the rows were reversed.")
        rows, samples = rows[::-1], samples[::-1]
    stamps = axis.values[rows]
    _require_forward(stamps, rows, table)
    unit = _time_unit(clock, stamps, table, request) if clock else None
    if unit is None:  # the column only gives the order and the gaps
        fs = settle_rate(table.stated_fs, request)
        if even_rate(stamps):
            return make_signal(samples, fs, names)
        unit = 1 / (fs * _usual_step(stamps))
    if rate := even_rate(stamps, unit, request.fs or table.stated_fs):
        fs = settle_rate(rate, request)
    else:
        seconds = (stamps - stamps[0]) * unit
        samples, fs = resample(
            seconds, samples, request.fs, lambda row: table.place(rows[row]), request.notes
        )
    if table.stated_fs and not request.fs and abs(table.stated_fs / fs - 1) > 0.02:
        request.notes.append(
            f"The header states {table.stated_fs:g} Hz but the times give {fs:g} Hz, which was "
            "used. Pass time_column=False to use the header."
        )
    return make_signal(samples, fs, names)


def make_signal(samples: FloatArray, fs: float, names: list[str]) -> Signal:
    return Signal(samples[:, 0] if samples.shape[1] == 1 else samples, fs, tuple(names))


def settle_rate(own: float | None, request: Request) -> float:
    """The caller's rate wins over the file's own, but not silently."""
    if request.fs is None:
        if own is None:
            raise ValueError(
                "The sample rate is not in the file. Pass it in Hz, such as fs=1000, or name a "
                "column of times with time_column=."
            )
        return own
    if own and abs(own / request.fs - 1) > 1e-3:
        request.notes.append(
            f"The file's rate is {own:g} Hz, but fs={request.fs:g} was used as you asked. "
            "The samples were not resampled."
        )
    return request.fs


def _choose_clock(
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
    return next((unit for unit in (1, 1e-3, 1e-6, 1e-9) if low < stamp * unit < high), None)


def _usual_step(stamps: FloatArray) -> float:
    steps = np.diff(stamps)
    return float(steps[~find_gaps(steps)].mean() or steps.mean())


def _time_unit(clock: Column, stamps: FloatArray, table: Table, request: Request) -> float | None:
    """Seconds in one unit of the time column, or None if a known rate makes that needless."""
    if clock.is_stamps:
        return 1.0
    if request.time_unit:
        return SECONDS_IN[request.time_unit]
    if unit := time_unit_of(clock.heading):
        return unit
    step = _usual_step(stamps)
    if not clock.name and not table.stated_fs and (step < 1 or request.fs or stamps[0] > 1e8):
        request.notes.append(
            "The first column has no heading and rises steadily, so it was taken as time"
            f"{' in seconds' if step < 1 and not request.fs else ''}. Pass time_column=0 and "
            "time_unit= to confirm it, or time_column=False to keep it as a channel."
        )
    if unit := _epoch_unit(stamps[0]):
        return unit
    if "date" in clock.name.casefold() and 20_000 < stamps[0] < 80_000:
        return SECONDS_IN["day"]  # a spreadsheet's serial date
    if fs := request.fs or table.stated_fs:
        units = (1, 1e-3, 1e-6, 1e-9)
        otherwise = 1.0 if step < 1 and not request.fs else None  # so that a conflict is reported
        return next((unit for unit in units if 0.2 < step * unit * fs < 5), otherwise)
    if step < 1 and 36_526 < stamps[0] < 55_000:  # as serial dates, the years 2000 to 2050
        raise ValueError(
            f"The time {stamps[0]:g} may be a spreadsheet's serial date, or seconds. "
            'Pass time_unit="day" or time_unit="s".'
        )
    if step < 1 and (stamps % 1).any():
        return 1.0
    raise ValueError(
        f"The time column {clock.name or 0!r} steps by {step:g} and states no unit. Pass "
        'time_unit="s", "ms" or "us", or the sample rate as fs=.'
    )


def _require_forward(stamps: FloatArray, rows: np.ndarray, table: Table) -> None:
    backward = np.flatnonzero(np.diff(stamps) < 0)
    if backward.size or stamps[0] == stamps[-1]:
        row = rows[backward[0] + 1] if backward.size else rows[1]
        raise ValueError(
            f"Time {'runs backwards' if backward.size else 'stands still'} at {table.place(row)}. "
            "Sort or split the file there, or pass time_column=False and fs= to ignore the times."
        )


def _usable_rows(
    table: Table, axis: Column | None, channels: list[Column], names: list[str], request: Request
) -> np.ndarray:
    """Refuse bad cells, or note them. Incomplete rows at either end are left out."""
    used = [*channels, *([axis] if axis else [])]
    bad = np.column_stack([np.isnan(column.values) for column in used])
    rows = np.arange(len(bad))
    if not bad.any():
        return rows
    good = np.flatnonzero(~bad.any(axis=1))
    faulty = np.flatnonzero(bad.any(axis=1))
    inner = faulty[(faulty > good[0]) & (faulty < good[-1])] if good.size else faulty
    row = (inner if inner.size else faulty)[0]
    which = int(bad[row].argmax())
    text = used[which].text
    cell = text.split("\n", row + 1)[row].strip()[:40] if text else "NaN or infinite"
    problem = (
        f"At {table.place(row)}, {[*names, 'the time'][which]!r} is "
        f"{repr(cell) if cell else 'empty'}, not a usable number."
    )
    if len(faulty) > 1:
        places = listed(map(table.place, faulty[:8]))
        problem += f" {len(faulty):,} rows have bad cells: {places}{', ...' * (len(faulty) > 8)}."
    if not good.size or ((inner.size or not table.is_text) and not request.fill_gaps):
        raise ValueError(
            f"{problem} Correct the file, pick another channel with column=, or pass "
            "fill_gaps=True to interpolate."
        )
    action = "Bad cells were interpolated, and incomplete" if inner.size else "Incomplete"
    request.notes.append(f"{problem} {action} rows at either end were left out.")
    rows = rows[good[0] : good[-1] + 1]
    if axis:  # a row without a time, or with nothing else, leaves a gap in the time axis
        rows = rows[~(bad[rows, -1] | bad[rows, :-1].all(axis=1))]
    return rows


def _filled(values: FloatArray) -> FloatArray:
    if (bad := np.isnan(values)).any():
        values[bad] = np.interp(np.flatnonzero(bad), np.flatnonzero(~bad), values[~bad])
    return values
