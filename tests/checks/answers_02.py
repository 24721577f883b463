import numpy as np
from scipy import signal

from lessonlib.dsp import amplitude
from lessonlib.dsp import ideal_taps as renamed


def highpass(n, cutoff, fs, centre=None, pi=1):
    m, r = np.arange(n) - ((n - 1) / 2 if centre is None else centre), 2 * cutoff / fs
    return signal.unit_impulse(n, "mid") - r * np.sinc(pi * r * m)


def boxcar(n, cutoff, fs, kind="lowpass"):
    return signal.firwin(n, cutoff, window="boxcar", pass_zero=kind, scale=False, fs=fs)


def mirrored_lowpass(n, cutoff, fs):
    m, r = np.arange(n) - n // 2, 1 - 2 * cutoff / fs
    return list((-1.0) ** m * r * np.sinc(r * m))


def divided_by_zero(n, cutoff, fs):
    m = np.arange(n) - n // 2
    with np.errstate(invalid="ignore"):
        return (m == 0) - np.sin(2 * np.pi * cutoff / fs * m) / (np.pi * m)


def undelayed(h, omega, delay):
    return signal.freqz(h, worN=omega)[1] * np.exp(1j * omega * delay)


def cosines(h, omega):
    return np.cos(np.outer(omega, np.arange(len(h)) - (len(h) - 1) / 2)) @ h


def even_highpass(n):
    m = np.arange(n) - (n - 1) / 2
    return np.sinc(m) - 0.375 * np.sinc(0.375 * m)


def parts(h, omega_c):
    ideal = boxcar(len(h), omega_c, 2 * np.pi)
    return np.sum((h - ideal) ** 2), omega_c / np.pi - ideal @ ideal


def by_quadrature(h, omega_c):
    x, weights = np.polynomial.legendre.leggauss(300)
    return sum(
        (b - a) / (2 * np.pi) * weights @ (cosines(h, a + (b - a) * (x + 1) / 2) - gain) ** 2
        for a, b, gain in ((0, omega_c, 1), (omega_c, np.pi, 0))
    )


def on_a_grid(h, omega_c):
    omega = np.linspace(0, np.pi, 4002)
    return np.mean((cosines(h, omega) - (omega < omega_c)) ** 2)


RIGHT = {
    "02.1": [highpass, mirrored_lowpass],
    "02.2": [cosines, lambda h, w: undelayed(h, w, (len(h) - 1) / 2)],
    "02.3": [(6000 + 48_000 / 241, 3.179), [6200, 3.18]],
    "02.4": [
        highpass(93, 3000, 16_000),
        boxcar(99, 3000, 16_000, "highpass"),
        highpass(75, 3100.4, 16_000),
        signal.firwin(93, 3000, window="boxcar", pass_zero=False, fs=16_000),
    ],
    "02.5": [lambda h, w: sum(parts(h, w)), by_quadrature],
}

WRONG = {
    "02.1": [
        (boxcar, "That is the lowpass"),
        (lambda *a: 1 - boxcar(*a), "every tap"),
        (lambda *a: -boxcar(*a), "impulse is missing"),
        (lambda *a: -highpass(*a), "sign is reversed"),
        (lambda n, c, fs: signal.unit_impulse(n) - boxcar(n, c, fs), "Delay the impulse"),
        (lambda n, c, fs: highpass(n, c / 2, fs), "factor of 2"),
        (lambda n, c, fs: highpass(n, c, fs, pi=np.pi), "π built in"),
        (lambda n, c, fs: highpass(n, c, fs, centre=n / 2), "not at N/2"),
        (lambda n, c, fs: highpass(n + 1, c, fs), "not the order"),
        (divided_by_zero, "NaN at the centre"),
        (lambda n, c, fs: renamed("highpass", n, c, fs=fs), "come from `ideal_taps`"),
        (
            lambda n, c, fs: signal.firwin(
                n, c, window="boxcar", pass_zero=False, scale=False, fs=fs
            ),
            "come from `firwin`",
        ),
    ],
    "02.2": [
        (lambda h, w: abs(cosines(h, w)), "keeps its sign"),
        (lambda h, w: undelayed(h, w, 0), "delay is still in it"),
        (lambda h, w: undelayed(h, w, 0).real, "delay is still in it"),
        (lambda h, w: undelayed(h, w, len(h) / 2).real, "not N/2"),
        (lambda h, w: undelayed(h, w, len(h) // 2).real, "N // 2"),
        (lambda h, w: (cosines(h, w) + h[len(h) // 2]) / 2, "counts twice"),
        (lambda h, w: amplitude(h, w, fs=2 * np.pi), "come from `amplitude`"),
    ],
    "02.3": [
        ((5801, 3.179), "the trough"),
        ((6000, 3.179), "halfway"),
        ((6100, 3.179), "factor of 2"),
        ((6398, 3.179), "trough to peak"),
        ((199, 3.179), "frequency itself"),
        ((6199, 3.27), "share of the jump"),
        ((6199, 3.09), "larger than 1"),
        ((6199, 0.179), "overshoot alone"),
    ],
    "02.4": [
        (highpass(101, 3000, 16_000), "not always better"),
        (highpass(201, 3000, 16_000), "needlessly long"),
        (highpass(93, 3400, 16_000), "at the passband edge"),
        (even_highpass(94), "odd length"),
        (boxcar(93, 3000, 16_000), "stops what it should pass"),
        (signal.firwin(71, 3000, pass_zero=False, fs=16_000), "not a truncated"),
        (highpass(93, 3000, 16_000) * np.kaiser(93, 1.5), "not a truncated"),
    ],
    "02.5": [
        (lambda h, w: parts(h, w)[0], "beyond M are missing"),
        (lambda h, w: parts(h, w)[1], "tail alone"),
        (lambda h, w: np.dot(parts(h, w), (1, 0.5)), "both sides"),
        (lambda h, w: w / np.pi - h @ h, "square afterwards"),
        (lambda h, w: 2 * np.pi * sum(parts(h, w)), "a mean"),
        (on_a_grid, "not exact"),
    ],
}
