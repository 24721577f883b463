import numpy as np
from scipy import signal

from lessonlib.dsp import alternate_signs, amplitude, invert, modulate

INVERSION, ALTERNATION = (3000, 4000, 33.98), (20_000, 21_000, 66.02)


def tuned(middle=lambda n: (n - 1) / 2, turn=2 * np.pi, gain=2):
    return lambda h, f, fs: gain * h * np.cos(turn * f / fs * (np.arange(len(h)) - middle(len(h))))


def tuned_and_rescaled(h, f, fs):
    taps = tuned(gain=1)(h, f, fs)
    return taps / amplitude(taps, f, fs=fs)


def prototype(numtaps, weight=(59, 1), gains=(1, 0)):
    return signal.remez(numtaps, [0, 1000, 1400, 4000], gains, weight=weight, fs=8000)


def comb(seconds=2.4, ends=1, inner=2, first=0, beta=5):
    def hum_filter(mains, fs):
        numtaps = int(seconds * fs) | 1
        h = signal.firwin(numtaps, 1.25, window=("kaiser", beta), fs=fs)
        m = np.arange(numtaps) - numtaps // 2
        notches = np.arange(first * mains, fs / 2 + 1, mains)
        cosines = [
            (ends if f in (0, fs / 2) else inner) * np.cos(2 * np.pi * f / fs * m) for f in notches
        ]
        return (m == 0) - h * sum(cosines)

    return hum_filter


def multiband_window_design(mains, fs):
    cutoffs = np.add.outer(np.arange(0, fs, mains), [-1.25, 1.25]).ravel()
    cutoffs = cutoffs[(cutoffs > 0) & (cutoffs < fs / 2)]
    return signal.firwin(int(2.5 * fs) | 1, cutoffs, pass_zero=False, scale=False, fs=fs)


RIGHT = {
    "08.1": [
        lambda h: np.eye(len(h))[len(h) // 2] - h,
        lambda h: list(signal.unit_impulse(len(h), "mid") - h),
    ],
    "08.2": [(INVERSION, ALTERNATION), np.array([[3e3, 4e3, 34], [2e4, 2.1e4, 66]])],
    "08.3": [tuned(), tuned_and_rescaled],
    "08.4": [prototype(47), prototype(45, (55, 1))],
    "08.5": [comb(), multiband_window_design],
}

WRONG = {
    "08.1": [
        (lambda h: 1 - h, "single impulse"),
        (lambda h: -h, "changes no gain"),
        (lambda h: signal.unit_impulse(len(h)) - h, "at n = 0"),
        (lambda h: signal.unit_impulse(len(h), (len(h) + 1) // 2) - h, "one tap off"),
        (lambda h: -invert(h), "upside down"),
        (alternate_signs, "moves the edges"),
        (invert, "without it"),
    ],
    "08.2": [
        (((3000, 4000, 66.02), ALTERNATION), "swaps the ripples"),
        (((4000, 3000, 33.98), ALTERNATION), "below its passband edge"),
        (((3000, 4000, 16.99), ALTERNATION), "not 10 log10"),
        (((3000, 4000, -33.98), ALTERNATION), "positive"),
        ((ALTERNATION, INVERSION), "axis alone"),
        ((INVERSION, (44_000, 45_000, 66.02)), "not to fs − f"),
        ((INVERSION, (3000, 4000, 66.02)), "the edges move"),
        ((INVERSION, (20_000, 21_000, 33.98)), "its own ripple"),
    ],
    "08.3": [
        (tuned(gain=1), "one half"),
        (tuned(lambda n: 0), "spoils the symmetry"),
        (tuned(lambda n: n / 2), "not N/2"),
        (tuned(lambda n: (n - 1) // 2), "do not round"),
        (tuned(turn=np.pi), "factor of 2:"),
        (tuned(turn=1), "factor of 2π"),
        (lambda h, f, fs: modulate(h, f, fs=fs), "without it"),
    ],
    "08.4": [
        (prototype(46), "odd length"),
        (prototype(47, (1, 59)), "swaps the ripples"),
        (prototype(47, (1, 1)), "swaps the ripples"),
        (signal.remez(47, [0, 2600, 3000, 4000], [1, 0], fs=8000), "mirrors the edges"),
        (prototype(47, gains=(0, 1)), "no lowpass"),
        (prototype(41), "only an estimate"),
        (prototype(81), "needlessly long"),
    ],
    "08.5": [
        (comb(ends=2), "images coincide"),
        (comb(first=1), "needs a notch"),
        (comb(inner=1), "factor of 2"),
        (comb(seconds=1.4), "some margin"),
        (comb(seconds=5), "needlessly long"),
        (lambda mains, fs: comb()(mains, fs)[1:], "odd length"),
    ],
}
