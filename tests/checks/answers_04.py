import numpy as np
from scipy import signal

from tests.reference import meets


def lowpass(numtaps, cutoff=3500, beta=4.5335):
    return signal.firwin(numtaps, cutoff, window=("kaiser", beta), fs=20_000, scale=False)


def peak(ripple_db):
    return 10 ** (ripple_db / 20) - 1


def parameters(ripple, attenuation, width, fs, delta=peak, pick=max, odd=1):
    a = pick(-20 * np.log10(delta(ripple)), attenuation)
    numtaps, beta = signal.kaiserord(a, width / (fs / 2))
    return numtaps | odd, beta


def written_out(ripple, attenuation, width, fs):
    a = -20 * np.log10(min(peak(ripple), 10 ** (-attenuation / 20)))
    order = (a - 7.95) / (2.285 * 2 * np.pi * width / fs)
    return [2 * np.ceil(order / 2) + 1, signal.kaiser_beta(a)]


def highpass(spec, margin=0.0, extra=0, kind="highpass", delta=None):
    a = margin - 20 * np.log10(delta or min(spec.tolerances))
    numtaps, beta = signal.kaiserord(a, 2 * spec.transition_width / spec.fs)
    options = {"window": ("kaiser", beta), "pass_zero": kind, "fs": spec.fs, "scale": False}
    return signal.firwin((numtaps | 1) + extra, spec.cutoffs, **options)


def first(spec, candidates):
    return next(h for h in candidates if meets(h, spec))


RIGHT = {
    "04.1": [(4.5335, 60), [4.53, 60.0]],
    "04.2": [(lowpass(61), 1.5), (lowpass(60), 1.475), (lowpass(69, beta=5), 1.7)],
    "04.3": [parameters, written_out],
    "04.4": [
        lambda s: first(s, (highpass(s, margin) for margin in np.arange(0, 9, 0.5))),
        lambda s: first(s, (highpass(s, extra=extra) for extra in range(0, 30, 2))),
    ],
    "04.5": [(4.6, 3350), np.array([4.8, 3345])],
}

WRONG = {
    "04.1": [
        ((4.551, 60), "middle one"),
        ((signal.kaiser_beta(38.73), 60), "looser tolerance"),
        ((signal.kaiser_beta(25), 60), "not 10 log10"),
        ((4.5335, 61), "That is the length"),
        ((4.5335, 59), "even number"),
        ((4.5335, 118), "factor of 2"),
        ((4.5335, 368), "2π is missing"),
        ((4.5335, 370), "2π is missing"),
    ],
    "04.2": [
        ((lowpass(61, 3000), 1.5), "at the passband edge"),
        ((lowpass(63), 1.55), "only an estimate"),
        ((lowpass(121, beta=6), 3), "needlessly long"),
        ((lowpass(61), 30), "in samples"),
        ((lowpass(61), 0.0015), "in seconds"),
        ((lowpass(61), 1.525), "not N/2"),
        ((lowpass(61), 3), "half the order"),
    ],
    "04.3": [
        (lambda *a: parameters(*a, pick=lambda p, s: s), "passband is the tighter"),
        (lambda *a: parameters(*a, pick=min), "smaller δ"),
        (lambda *a: parameters(*a, delta=lambda r: peak(r) / (peak(r) + 2)), "convention"),
        (lambda *a: parameters(*a, delta=lambda r: -peak(-r)), "convention"),
        (lambda *a: parameters(*a, odd=0), "odd length"),
        (lambda *a: parameters(*a)[::-1], "length first"),
        (lambda r, a, width, fs: parameters(r, a, width / 2, fs), "factor of 2"),
    ],
    "04.4": [
        (highpass, "not verified"),
        (lambda s: highpass(s, 3, delta=s.delta_s), "passband has the tighter"),
        (lambda s: highpass(s, 30), "needlessly long"),
        (lambda s: highpass(s, kind="lowpass"), "stops what it should pass"),
        (lambda s: highpass(s, extra=1), "even number of coefficients"),
    ],
    "04.5": [
        ((4.5335, 3500), "room to spare"),
        ((4.6, 3200), "cutoff is too low"),
        ((3.5, 3350), "on a ripple"),
        ((8, 3350), "too wide"),
        ((3350, 4.6), "β first"),
        ((4.6, 0.335), "in Hz"),
    ],
}
