import numpy as np
from scipy import signal

from lessonlib.dsp import linear_phase_type, remez


def phase_type(h, same=lambda a, b: abs(a - b).max() <= 1e-9 * abs(a).max(), odd=1):
    for sign, first in ((1, 1), (-1, 3)):
        if same(h, sign * h[::-1]):
            return first + (len(h) % 2 != odd)
    return 0


def by_roots(z):
    return np.poly(np.unique(np.round([z, z.conjugate(), 1 / z, 1 / z.conjugate()], 10))).real


def by_cases(z):
    r = abs(z)
    if z.imag == 0:
        return [1, -z.real] if r == 1 else [1, -z.real - 1 / z.real, 1]
    pair = np.array([1, -2 * z.real, r**2])
    return pair if np.isclose(r, 1) else np.convolve(pair, pair[::-1]) / r**2


def windowed(numtaps):
    return signal.firwin(numtaps, 0.4, scale=False) * (-1.0) ** np.arange(numtaps)


def minimax(numtaps, symmetry="even"):
    return remez(numtaps, [0, 0.5, 0.7, 1], [0, 1], [3.7, 1], fs=2, symmetry=symmetry)


def shifter(delay=lambda n: (n - 1) // 2, sign=1, turn=2 * np.pi):
    def shift_frequency(x, taps, shift, fs):
        angle = turn * shift * np.arange(len(x)) / fs
        turned = np.convolve(x, taps)[delay(len(taps)) :][: len(x)]
        return x * np.cos(angle) - sign * turned * np.sin(angle)

    return shift_frequency


def complex_shifter(x, taps, shift, fs):
    analytic = x + 1j * np.convolve(x, taps, "same")
    return np.real(analytic * np.exp(2j * np.pi * shift / fs * np.arange(len(x))))


IDEAL = np.array([2 / (np.pi * m) if m % 2 else 0 for m in range(-15, 16)])
SCIPY_HILBERT = signal.remez(31, [0.1, 0.9], [1], type="hilbert", fs=2)

RIGHT = {
    "07.1": [phase_type, lambda h: linear_phase_type(h) or 0],
    "07.2": [by_roots, by_cases],
    "07.3": [(windowed(37), windowed(36)), (minimax(29), minimax(28, "odd"))],
    "07.4": [IDEAL * np.kaiser(31, 4.5), -SCIPY_HILBERT],
    "07.5": [shifter(), complex_shifter],
}

WRONG = {
    "07.1": [
        (lambda h: phase_type(h, odd=0), "order plus 1"),
        (lambda h: phase_type(h, np.array_equal), "rounding error"),
        (lambda h: phase_type(h, np.allclose), "scale the tolerance"),
        (lambda h: phase_type(h, lambda a, b: np.allclose(a[:2], b[:2])), "centre tap"),
        (lambda h: phase_type(h, lambda a, b: abs(a - b).max() <= 1e-9 * a.max()), "its sign"),
    ],
    "07.2": [
        (lambda z: np.poly([z, z.conjugate()]), "not yet symmetric"),
        (lambda z: np.poly([z, 1 / z]), "need the conjugate"),
        (lambda z: np.poly([z, z.conjugate(), 1 / z, 1 / z.conjugate()]), "Count each once"),
        (lambda z: np.poly([*{z, z.conjugate(), 1 / z, 1 / z.conjugate()}]), "within 1e-9"),
    ],
    "07.3": [
        ((windowed(37), signal.firwin(36, 0.6)), "Symmetric taps of even length"),
        ((windowed(37), IDEAL), "Antisymmetric taps of odd length"),
        ((windowed(36), windowed(37)), "type I first"),
        ((windowed(37), windowed(34)), "The type IV filter: With these 34 taps"),
        ((windowed(61), windowed(36)), "needlessly long"),
    ],
    "07.4": [
        (SCIPY_HILBERT, "SciPy's sign"),
        (-signal.remez(30, [0.1, 0.9], [1], type="hilbert", fs=2), "the order is 29"),
        (IDEAL * np.hamming(31), "too wide"),
        (IDEAL * np.kaiser(31, 5), "taper less"),
        (IDEAL * np.kaiser(31, 3), "Taper the ideal taps more"),
        (IDEAL, "Taper the ideal taps more"),
        (abs(IDEAL), "antisymmetric"),
        (np.where(np.arange(31) == 15, np.nan, IDEAL), "at the centre"),
    ],
    "07.5": [
        (shifter(delay=lambda n: 0), "not been removed"),
        (shifter(delay=lambda n: (n + 1) // 2), "not N/2"),
        (shifter(sign=-1), "wrong way"),
        (shifter(sign=0), "both up and down"),
        (shifter(turn=1), "2π is missing"),
        (lambda x, taps, shift, fs: np.convolve(x, taps), "must have x's"),
    ],
}
