import numpy as np
from scipy import signal

from lessonlib.dsp import convolve, crossover, invert

FS = 48_000


def impulse(taps, shift=0):
    return signal.unit_impulse(len(taps), len(taps) // 2 + shift)


def by_spectrum(woofer):
    delay = np.exp(-2j * np.pi * np.fft.fftfreq(len(woofer)) * (len(woofer) - 1) / 2)
    return np.fft.ifft(delay - np.fft.fft(woofer))


def in_place(woofer):
    woofer *= -1
    woofer[len(woofer) // 2] += 1
    return woofer


def listener(combine=lambda low, high: abs(low + high), seconds=lambda t, fs: t):
    def gain(woofer, tweeter, offset, f, fs):
        low, high = (signal.freqz(h, worN=f, fs=fs)[1] for h in (woofer, tweeter))
        return combine(low, high * np.exp(-2j * np.pi * f * seconds(offset / 343, fs)))

    return gain


def by_arrival_times(woofer, tweeter, offset, f, fs):
    times = np.r_[np.arange(len(woofer)) / fs, np.arange(len(tweeter)) / fs + offset / 343]
    return abs(np.exp(-2j * np.pi * np.outer(f, times)) @ np.r_[woofer, tweeter])


def splitter(start=lambda n: n // 2, scale=False, frames=len):
    def split(x, cutoffs, numtaps, fs):
        edges = [None, *cutoffs, None]
        bands = []
        for low, high in zip(edges[:-1], edges[1:], strict=True):
            cutoff = [f for f in (low, high) if f]
            taps = signal.firwin(numtaps, cutoff, pass_zero=not low, fs=fs, scale=scale)
            y = np.apply_along_axis(np.convolve, 0, x, taps)
            bands.append(y[start(numtaps) :][: frames(x)])
        return bands

    return split


def by_differences(x, cutoffs, numtaps, fs, axis=0):
    lowpasses = [signal.firwin(numtaps, f, window="blackman", fs=fs) for f in cutoffs]
    below = [np.apply_along_axis(signal.convolve, axis, x, h, "same") for h in lowpasses]
    return np.diff([0 * x, *below, x], axis=0)


def late_lowpasses(x, cutoffs, numtaps, fs):
    below = [signal.lfilter(signal.firwin(numtaps, f, fs=fs), 1, x, axis=0) for f in cutoffs]
    return np.diff([0 * x, *below, x], axis=0)


def borrowed(x, cutoffs, numtaps, fs):
    return [convolve(x, h)[numtaps // 2 :][: len(x)] for h in crossover(numtaps, cutoffs, fs=fs)]


def overlapping(x, cutoffs, numtaps, fs):
    return [*(x for _ in cutoffs), x]


def pair(woofer):
    return woofer, impulse(woofer) - woofer


def minimax(numtaps, weight=(1, 1)):
    return signal.remez(numtaps, [0, 1500, 2500, FS / 2], [1, 0], weight=weight, fs=FS)


def kaiser(numtaps, **options):
    return signal.firwin(numtaps, 2000, window=("kaiser", 5.8), fs=FS, **options)


RIGHT = {
    "14.1": [(385, 411.4), np.array([385.0, 412])],
    "14.2": [lambda h: impulse(h) - h, by_spectrum],
    "14.3": [listener(), by_arrival_times],
    "14.4": [splitter(), by_differences],
    "14.5": [pair(minimax(163)), pair(minimax(165, (1, 1.1)))],
}

WRONG = {
    "14.1": [
        ((384, 412), "not N/2"),
        ((193, 820), "half the filter's span"),
        ((385, 205.7), "not fs/2"),
        ((385, 3.3 / 385), "in Hz"),
    ],
    "14.2": [
        (lambda h: 1 - h, "not a 1 in each tap"),
        (lambda h: signal.unit_impulse(len(h)) - h, "delayed as much"),
        (lambda h: impulse(h, 1) - h, "one tap off"),
        (lambda h: h - impulse(h), "sign is reversed"),
        (lambda h: h * (-1) ** np.arange(len(h)), "Alternating signs"),
        (in_place, "overwritten"),
        (invert, "come from `invert`"),
    ],
    "14.3": [
        (listener(lambda low, high: abs(low) + abs(high)), "ignores phase"),
        (listener(lambda low, high: np.hypot(abs(low), abs(high))), "Powers add only"),
        (listener(lambda low, high: 20 * np.log10(abs(low + high))), "not decibels"),
        (listener(lambda low, high: low + high), "Return its magnitude"),
        (listener(seconds=lambda t, fs: t / 2 / np.pi), "factor of 2π"),
        (listener(seconds=lambda t, fs: round(t * fs) / fs), "Do not round"),
        (listener(seconds=lambda t, fs: -t), "late, not early"),
    ],
    "14.4": [
        (splitter(start=lambda n: 0), "has not been removed"),
        (splitter(start=lambda n: (n + 1) // 2), "one sample out"),
        (splitter(scale=True), "firwin scaled"),
        (splitter(frames=lambda x: None), "as many frames"),
        (late_lowpasses, "before you subtract"),
        (borrowed, "come from `crossover`"),
        (overlapping, "the same lowpasses"),
        (lambda *args: by_differences(*args)[::-1], "low to high"),
        (lambda *args: by_differences(*args, axis=-1), "axis 0"),
    ],
    "14.5": [
        ((minimax(163), pair(minimax(165))[1]), "delays differ"),
        (pair(minimax(164)), "odd length"),
        (pair(minimax(163))[::-1], "swapped"),
        (pair(minimax(133, (1, 11))), "has become the tweeter's stopband"),
        (pair(minimax(155)), "only an estimate"),
        ((kaiser(181), kaiser(181, pass_zero=False)), "scaled separately"),
        (pair(minimax(201)), "needlessly long"),
        (pair(kaiser(181, scale=False)), "equiripple"),
    ],
}
