import numpy as np
from scipy import signal

from lessonlib.dsp import minimum_phase, remez

HAMMING = signal.firwin(41, 1300, fs=8000, scale=False)


def cepstral(taps, size=2**16, floor=1e-8, double=2, rest=0, log=np.log):
    c = np.fft.irfft(log(np.maximum(abs(np.fft.rfft(taps, size)), floor)))
    c[1 : size // 2] *= double
    c[size // 2 + 1 :] *= rest
    return np.fft.irfft(np.exp(np.fft.rfft(c)))[: len(taps)]


def arrival(taps, fraction):
    return np.argmax(np.cumsum(taps**2) >= fraction * np.sum(taps**2))


def inverse(channel, numtaps):
    return signal.lfilter([1], channel, signal.unit_impulse(numtaps))


def root_design(numtaps, weight=4e4, root=signal.minimum_phase, lift=1.01):
    result = remez(2 * numtaps - 1, [0, 0.35, 0.45, 1], [1, 0], [1, weight], fs=2)
    return root(
        result.taps + lift * result.error / weight * signal.unit_impulse(2 * numtaps - 1, "mid")
    )


def by_scipy(channel, numtaps):
    return inverse(signal.minimum_phase(channel, half=False), numtaps)


def inner_zeros(prototype):
    z = np.roots(prototype)
    h = np.ones(1024, complex)
    for zero in z[abs(z) < 1]:
        h *= np.fft.fft([1, -zero], 1024)
    taps = np.fft.ifft(h).real[: len(prototype) // 2 + 1]
    return taps * np.sqrt(prototype.sum()) / taps.sum()


LINEAR = remez(54, [0, 0.35, 0.45, 1], [1, 0], [1, 10], fs=2).taps

RIGHT = {
    "15.1": [(6, 1, -1), -minimum_phase([2, -5, -3])],
    "15.2": [cepstral(HAMMING), signal.minimum_phase(HAMMING, half=False, n_fft=2**15)],
    "15.3": [arrival, lambda h, part: np.searchsorted(np.cumsum(h * h), part * (h @ h))],
    "15.4": [
        lambda channel, n: inverse(minimum_phase(channel), n),
        lambda channel, n: np.fft.irfft(1 / np.fft.rfft(cepstral(channel), 4096))[:n],
        by_scipy,
    ],
    "15.5": [root_design(45), root_design(46, root=inner_zeros)],
}

WRONG = {
    "15.1": [
        ((2, -5, -3), "still outside"),
        ((-1, 1, 6), "maximum phase"),
        (np.poly([1 / 3, -0.5]), "scales the gain"),
        ((6, 5, 1), "keeping its sign"),
    ],
    "15.2": [
        (signal.minimum_phase(HAMMING), "half=False"),
        (cepstral(HAMMING, double=1), "Double the causal half"),
        (cepstral(HAMMING, log=lambda gain: np.log(gain) / 2), "Do not halve"),
        (cepstral(HAMMING, rest=1), "negative times"),
        (cepstral(HAMMING, double=1, rest=1), "not been folded"),
        (HAMMING, "still have linear phase"),
        (cepstral(HAMMING)[::-1], "maximum phase"),
        (cepstral(HAMMING, floor=0.01), "floor above the stopband"),
        (cepstral(HAMMING, size=128), "FFT"),
        (cepstral(HAMMING, log=np.log10), "logarithm is natural"),
        (cepstral(signal.firwin(40, 1300, fs=8000, scale=False)), "Order 40 means 41"),
    ],
    "15.3": [
        (lambda h, part: arrival(h, part) + 1, "counts taps"),
        (lambda h, part: arrival(abs(h) ** 0.5, part), "Square the taps"),
        (lambda h, part: np.argmax(np.cumsum(h**2) >= part), "total energy"),
        (lambda h, part: np.argmax(np.cumsum(h**2) > part * (h @ h)), "compare with >="),
    ],
    "15.4": [
        (inverse, "zero outside the unit circle"),
        (lambda channel, n: np.pad(minimum_phase(channel), (0, n - len(channel))), "reciprocal"),
        (lambda channel, n: inverse(minimum_phase(channel), n + 1), "taps where"),
    ],
    "15.5": [
        (minimum_phase(LINEAR), "Converting keeps the length"),
        (signal.minimum_phase(remez(61, [0, 0.35, 0.45, 1], [1, 0], [1, 10], fs=2).taps), "twice"),
        (root_design(45)[::-1], "maximum phase"),
        (root_design(46, weight=10), "twice"),
        (root_design(46, lift=4e4), "lift is too large"),
        (root_design(46, root=minimum_phase), "half=True"),
        (root_design(42), "measure the result"),
    ],
}
