import numpy as np
from scipy import signal

from lessonlib.dsp import Spec, db_to_gain, design, measure, ripple_db_to_delta


def peak(quoted, per_decade=20, sign=1):
    ratio = 10 ** (quoted / per_decade)
    return sign * per_decade * np.log10(1 + sign * (ratio - 1) / (ratio + 1))


def note(**changes):
    right = dict(fs=48_000, stopband=3000, passband=4800, ripple_db=0.172, attenuation_db=54)
    return Spec.highpass(**right | changes)


def on_grid(taps, fs, passband, stopband, points=2**16, stray=abs, sides=(0, 1)):
    f, response = signal.freqz(taps, worN=points, fs=fs)
    gain, stops = abs(response), (f <= stopband[0], f >= stopband[1])
    inside = (f >= passband[0]) & (f <= passband[1])
    return stray(gain[inside] - 1).max(), max(gain[stops[side]].max() for side in sides)


def per_band(taps, fs, passband, stopband, points=2000, size=abs):
    lower, middle, upper = (
        signal.freqz(taps, worN=np.linspace(*band, points), fs=fs)[1]
        for band in ((0, stopband[0]), passband, (stopband[1], fs / 2))
    )
    return abs(size(middle) - 1).max(), max(abs(lower).max(), abs(upper).max())


def by_measure(taps, fs, passband, stopband, fields=("delta_p", "delta_s")):
    spec = Spec.bandpass(
        fs=fs, passband=passband, stopband=stopband, ripple_db=1, attenuation_db=20
    )
    return [getattr(measure(taps, spec), field) for field in fields]


def monitor(edge, numtaps=41):
    spec = Spec.lowpass(fs=8000, passband=edge, stopband=1500, ripple_db=0.1, attenuation_db=60)
    return edge, design(spec, numtaps=numtaps)


def scipy_monitor(edge):
    weight = [1, 11.58]
    return edge, signal.remez(41, [0, edge, 1500, 4000], [1, 0], weight=weight, fs=8000)


RIGHT = {
    "01.1": [
        lambda r, a: (10 ** (r / 20) - 1, 10 ** (-a / 20)),
        lambda r, a: np.exp(np.array([r, -a]) * np.log(10) / 20) - [1, 0],
    ],
    "01.2": [peak, lambda q: 20 * np.log10(2 / (1 + 10 ** (-q / 20)))],
    "01.3": [
        note(),
        note(ripple_db=0.17),
        Spec.from_bands(
            fs=48_000, bands=[0, 3000, 4800, 24_000], gains=[0, 1], tolerances=[0.002, 0.02]
        ),
    ],
    "01.4": [on_grid, per_band, lambda *case: per_band(*case, points=200)],
    "01.5": [monitor(990), scipy_monitor(985)],
}

WRONG = {
    "01.1": [
        (lambda r, a: (10 ** (r / 20), 10 ** (-a / 20)), "Subtract the 1"),
        (lambda r, a: (10 ** (r / 10) - 1, 10 ** (-a / 20)), "not 10 log10"),
        (lambda r, a: (10 ** (r / 20) - 1, 10 ** (-a / 10)), "not 10 log10"),
        (lambda r, a: (1 - 10 ** (-r / 20), 10 ** (-a / 20)), "another ripple convention"),
        (lambda r, a: (10 ** (r / 20) - 1, 10 ** (a / 20)), "minus sign"),
        (lambda r, a: (10 ** (-a / 20), 10 ** (r / 20) - 1), "Return δp first"),
        (lambda r, a: (ripple_db_to_delta(r), db_to_gain(-a)), "without it"),
    ],
    "01.2": [
        (lambda q: q / 2, "Halving"),
        (lambda q: q, "still the peak-to-peak"),
        (lambda q: ripple_db_to_delta(q, "peak_to_peak"), "δ itself"),
        (lambda q: 20 * np.log10(ripple_db_to_delta(q, "peak_to_peak")), "level of δ"),
        (lambda q: peak(q) * np.log(10), "natural logarithm"),
        (lambda q: peak(q, sign=-1), "another ripple convention"),
        (lambda q: peak(q, per_decade=10), "not 10 log10"),
    ],
    "01.3": [
        (
            Spec.lowpass(fs=48_000, passband=3000, stopband=4800, ripple_db=1, attenuation_db=54),
            "This is a lowpass",
        ),
        (note(fs=48, stopband=3, passband=4.8), "in Hz"),
        (note(passband=9600), "factor of 2"),
        (note(stopband=3000 / np.pi), "π or 2π"),
        (note(ripple_db=0.02), "δp itself"),
        (note(ripple_db=0.3475), "another ripple convention"),
        (note(ripple_db=0.1755), "another ripple convention"),
        (note(attenuation_db=27), "not 10 log10"),
    ],
    "01.4": [
        (lambda *case: on_grid(*case, stray=np.asarray), "below 1 as well"),
        (lambda *case: on_grid(*case, sides=[0]), "two stopbands"),
        (lambda *case: on_grid(*case, sides=[1]), "two stopbands"),
        (lambda *case: on_grid(*case, points=512), "band edges"),
        (lambda *case: per_band(*case, points=2), "on a ripple"),
        (lambda *case: per_band(*case, points=10), "fine grid"),
        (lambda *case: per_band(*case, size=np.asarray), "H is complex"),
        (lambda *case: (1 + on_grid(*case, stray=np.asarray)[0], 0), "highest gain"),
        (lambda *case: by_measure(*case, fields=("ripple_db", "attenuation_db")), "not decibels"),
        (by_measure, "come from `measure`"),
    ],
    "01.5": [
        (monitor(1000, numtaps=42), "(N − 1)/2"),
        (monitor(1050), "too narrow"),
        (monitor(900), "at least 20 Hz above"),
        (monitor(960, numtaps=40), "use only"),
        ((0.25, monitor(990)[1]), "in Hz"),
    ],
}
