"""Make a signal of a table's columns: deal with bad cells, then settle the sample rate."""

import numpy as np

from ...dsp.validate import FloatArray
from ..picking import pick
from ..reading import Request, listed
from ..signal import Signal
from .clock import choose_clock, time_unit
from .columns import Column, Table, leading_settings, sort_columns
from .time_axis import even_rate, resample, usual_step


def assemble(table: Table, request: Request) -> Signal:
    """The chosen channels on an even time grid."""
    times, indexes, channels = sort_columns(table, request)
    names = [column.name or f"channel {number}" for number, column in enumerate(channels)]
    channels, names = pick(channels, names, request.column), pick(names, names, request.column)
    clock = choose_clock(table, times, channels, request)
    counter = next(
        (c for c in indexes if (c.steps > 0).all() and request.time_column is None), None
    )
    axis = clock or counter
    rows = _usable_rows(table, axis, channels, names, request)
    samples = np.column_stack([_filled(column.values[rows]) for column in channels])
    _note_doubts(table, clock, request)
    if axis is None or len(rows) < 2:
        _note_leading_settings(table, samples, rows, request)
        return make_signal(samples, settle_rate(table.stated_fs, request), names)
    if (np.diff(axis.values[rows]) <= 0).all() and axis.values[rows[0]] > axis.values[rows[-1]]:
        request.notes.append("The newest row comes first, so the rows were reversed.")
        rows, samples = rows[::-1], samples[::-1]
    stamps = axis.values[rows]
    _require_forward(stamps, rows, table)
    unit = time_unit(clock, stamps, table, request) if clock else None
    if unit is None:  # the column only gives the order and the gaps
        fs = settle_rate(table.stated_fs, request)
        if even_rate(stamps):
            return make_signal(samples, fs, names)
        unit = 1 / (fs * usual_step(stamps))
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


def _note_doubts(table: Table, clock: Column | None, request: Request) -> None:
    request.notes += [f"{part} was left out." for part in table.left_out]
    if table.blank_line:
        request.notes.append(
            f"Blank lines, such as line {table.blank_line}, were skipped. If they stand for "
            "missing samples, write NaN in them."
        )
    if not (clock or request.fs):
        request.notes += table.rate_doubts


def _note_leading_settings(
    table: Table, samples: FloatArray, rows: np.ndarray, request: Request
) -> None:
    if table.lines is not None and (count := max(map(leading_settings, samples.T))):
        line = table.lines[rows[count - 1]]
        values = listed(f"{value:g}" for value in samples[count - 1])
        request.notes.append(
            f"Line {line} ({values}) looks like a count or a setting, but was kept as a sample. "
            f"To leave it out, pass skip_lines={line}."
        )


def _require_forward(stamps: FloatArray, rows: np.ndarray, table: Table) -> None:
    backward = np.flatnonzero(np.diff(stamps) < 0)
    if backward.size or stamps[0] == stamps[-1]:
        row = rows[backward[0] + 1] if backward.size else rows[1]
        raise ValueError(
            f"Time {'runs backwards' if backward.size else 'stands still'} at {table.place(row)}. "
            "Sort or split the file there, or pass time_column=False and fs= to ignore the times."
            + (" Or skip the lines above it with skip_lines=." if table.is_text and row < 4 else "")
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
