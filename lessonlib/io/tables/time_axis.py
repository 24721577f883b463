"""The sample rate behind a column of times, and resampling when the times are uneven."""

from collections.abc import Callable, Iterator

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import MAX_VALUES, listed

_JITTER = 0.01  # of a step: stamps this close to a grid count as even
_MAX_GROWTH = 20  # resampled frames for each frame read


def even_rate(times: FloatArray, unit: float = 1.0, stated: float | None = None) -> float | None:
    """The rate in Hz if `times` (in `unit` seconds) are an even grid but for rounding."""
    elapsed, index = times - times[0], np.arange(len(times))
    if elapsed[-1] <= 0:
        return None
    steps, mean_step = np.diff(elapsed), elapsed[-1] / index[-1]
    noise = 4 * float(np.spacing(np.abs(times).max())) + 1e-9 * mean_step
    rounding = np.full(len(times), noise)
    if np.ptp(steps) > 2 * noise:
        # One or two steps of double length are lost samples, though rounding could also do that.
        usual = np.median(steps)
        odd = steps[np.abs(steps - usual) > 2 * noise]
        if 0 < len(odd) <= 2 and usual > 0 and np.abs(odd - usual).max() > 0.9 * usual:
            return None
        rounding += _resolution(times)
    weights = 1 / np.maximum(rounding, _JITTER * mean_step)
    step, offset = np.polyfit(index, elapsed, 1, w=weights / weights.max())
    if (
        step <= 0
        or (np.abs(elapsed - step * index - offset) > 0.8 * rounding + _JITTER * step).any()
    ):
        return None
    fitted = float(1 / (step * unit))
    for rate in _simple_rates(fitted, stated):
        error = elapsed - index / (rate * unit)
        if (error - rounding / 2).max() <= (error + rounding / 2).min():
            return rate
    return fitted


def _simple_rates(rate: float, stated: float | None) -> Iterator[float]:
    """Rates near `rate`, the roundest first. Clocks are set to a round rate or a round period."""
    if stated:
        yield stated
    for digits in range(1, 13):
        yield float(f"{rate:.{digits}g}")
        yield 1 / float(f"{1 / rate:.{digits}g}")


def _resolution(times: FloatArray) -> FloatArray:
    """The last place of each stamp, be it written with fixed decimals or significant digits."""
    noise = 4 * np.spacing(np.abs(times))

    def fits(place: float | FloatArray) -> bool:
        return bool((np.abs(times - np.round(times / place) * place) <= noise).all())

    places = [60.0, *(10.0**power for power in range(9, -16, -1))]
    fixed = max((place for place in places if place < np.ptp(times) and fits(place)), default=0)
    decade = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-30)))
    digits = next((count for count in range(3, 11) if fits(decade / 10 ** (count - 1))), 17)
    single = np.spacing(np.abs(times).astype(np.float32))
    if fixed < single.max() and digits > 7 and fits(single.astype(float)):
        return single.astype(float)
    return np.maximum(fixed, decade / 10 ** (digits - 1))


def resample(
    times: FloatArray,
    samples: FloatArray,
    fs: float | None,
    place: Callable[[int], str],
    notes: list[str],
) -> tuple[FloatArray, float]:
    """Put samples taken at uneven `times` (seconds) on an even grid, and note how uneven."""
    from scipy.interpolate import PchipInterpolator

    repeats = int(np.count_nonzero(np.diff(times) == 0))
    written = np.diff(times)
    times = _spread_repeats(times - times[0])
    steps = np.diff(times)
    is_gap = _find_gaps(steps)
    own_rate = float(f"{1 / steps[~is_gap].mean():.7g}")
    rate = fs or own_rate
    gaps = [f"{steps[row]:.4g} s before {place(row + 1)}" for row in np.flatnonzero(is_gap)[:5]]
    frames = int(times[-1] * rate + 0.01) + 1
    if frames > _MAX_GROWTH * len(times) or frames * samples.shape[1] > MAX_VALUES:
        row = int(steps.argmax())
        raise ValueError(
            f"Resampling at {rate:g} Hz would turn {len(times):,} rows into {frames:,}. "
            f"The longest step is {steps[row]:.4g} s, before {place(row + 1)}. Split the file "
            "there, or pass time_column=False and fs= to ignore the times."
        )
    note = (
        f"The time steps are uneven: {written.min():.4g} to {written.max():.4g} s, with a "
        f"standard deviation of {100 * written.std() / written.mean():.3g} % of their mean. "
        f"The {len(times):,} samples were resampled to {frames:,} at {rate:.6g} Hz."
    )
    if gaps:
        note += f" Gaps filled by interpolation: {np.count_nonzero(is_gap):,} ({listed(gaps)})."
    if repeats:
        note += f" {repeats:,} repeated time stamps were spread out evenly."
    if rate < 0.95 * own_rate:
        note += f" That is below the file's {own_rate:.4g} Hz, so high frequencies may alias."
    notes.append(note)
    # Unlike a spline, this curve cannot overshoot in a gap or between two close stamps.
    with np.errstate(over="ignore"):
        return PchipInterpolator(times, samples)(np.arange(frames) / rate), rate


def usual_step(times: FloatArray) -> float:
    """The mean step, leaving out the gaps."""
    steps = np.diff(times)
    return float(steps[~_find_gaps(steps)].mean() or steps.mean())


def _find_gaps(steps: FloatArray) -> np.ndarray:
    """Which steps are longer than jitter explains."""
    low, middle, high = np.percentile(steps, [10, 50, 75])
    return steps > max(1.6 * middle, high + 2 * (high - low))


def _spread_repeats(times: FloatArray) -> FloatArray:
    """Samples that share a stamp arrived in one burst; they were taken one after another."""
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf) > 0)
    if len(firsts) == len(times):
        return times
    end = times[-1] + (len(times) - firsts[-1]) * times[-1] / firsts[-1]
    return np.interp(np.arange(len(times)), [*firsts, len(times)], [*times[firsts], end])
