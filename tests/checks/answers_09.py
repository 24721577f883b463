import math

import numpy as np
from scipy import signal

from lessonlib import design, measure, remez
from lessonlib.checks.lesson_09 import SPEC


def cost(n, fs):
    return math.ceil(n / 2) * fs, 500 * (n - 1) / fs


def gains(taps, low, high, fs):
    return abs(signal.freqz(taps, worN=np.linspace(low, high, 3000), fs=fs)[1])


def energy(*args):
    return 10 * np.log10(np.mean(gains(*args) ** 2))


def energy_by_autocorrelation(taps, low, high, fs):
    lags = np.arange(1 - len(taps), len(taps))
    kernel = high * np.sinc(2 * high * lags / fs) - low * np.sinc(2 * low * lags / fs)
    return 10 * np.log10(np.correlate(taps, taps, "full") @ kernel / (high - low))


def windowed(numtaps, window, cutoff=2250, scale=False):
    return signal.firwin(numtaps, cutoff, window=window, fs=16_000, scale=scale)


def minimax(numtaps, weight, edges=SPEC.edges, desired=SPEC.gains):
    return remez(numtaps, edges, desired, weight, fs=16_000).taps


def row(taps, spec, points=2**14):
    report = measure(taps, spec)
    f, response = signal.freqz(taps, worN=points, fs=spec.fs)
    width = f[abs(response) > spec.delta_s].max() - f[abs(response) < 1 - spec.delta_p].min()
    return [len(taps) - 1, report.ripple_db, report.attenuation_db, width]


def row_with(index, change):
    return lambda h, spec: [change(v) if i == index else v for i, v in enumerate(row(h, spec))]


HAMMING, KAISER, REMEZ = (design(SPEC, method).taps for method in ("hamming", "kaiser", "remez"))

RIGHT = {
    "09.1": [cost, lambda n, fs: np.array([(n - n // 2) * fs, (n - 1) / 2 / fs * 1e3])],
    "09.2": [energy, energy_by_autocorrelation],
    "09.3": [
        (HAMMING, KAISER, REMEZ),
        (
            windowed(110, "hamming", 2240, scale=True),
            windowed(101, ("kaiser", 4.8), scale=True),
            signal.remez(75, SPEC.edges, [1, 0], weight=[1, 4], fs=16_000),
        ),
    ],
    "09.4": [row, lambda h, spec: np.round(row(h, spec, 5000), 5)],
    "09.5": [
        minimax(81, [1, 1, 4, 70]),
        minimax(81, [1, 4, 30], [0, 2000, 2500, 2800, 2800, 8000], [1, 0, 0]),
    ],
}

WRONG = {
    "09.1": [
        (lambda n, fs: (n * fs, cost(n, fs)[1]), "without folding"),
        (lambda n, fs: (math.ceil(n / 2), cost(n, fs)[1]), "one output"),
        (lambda n, fs: (n // 2 * fs, cost(n, fs)[1]), "no partner"),
        (lambda n, fs: (cost(n, fs)[0], 500 * n / fs), "not at N/2"),
        (lambda n, fs: (cost(n, fs)[0], (n - 1) // 2 * 1000 / fs), "half sample"),
        (lambda n, fs: (cost(n, fs)[0], (n - 1) / 2), "in samples"),
        (lambda n, fs: (cost(n, fs)[0], (n - 1) / 2 / fs), "in seconds"),
        (lambda n, fs: cost(n, fs)[::-1], "count first"),
    ],
    "09.2": [
        (lambda *args: 2 * energy(*args), "not 20 log10"),
        (lambda *args: -energy(*args), "negative"),
        (lambda *args: 20 * np.log10(gains(*args).max()), "the peak"),
        (lambda *args: 20 * np.log10(gains(*args).mean()), "Square the gain"),
        (lambda *args: 20 * np.log10(gains(*args)).mean(), "not the decibels"),
        (lambda *args: np.mean(gains(*args) ** 2), "in decibels"),
        (lambda h, low, high, fs: energy(h, low, fs / 2, fs), "Stop at"),
        (lambda *args: 10 * np.log10(np.sum(gains(*args) ** 2)), "not the sum"),
    ],
    "09.3": [
        ((REMEZ, REMEZ, REMEZ), "Hamming window"),
        ((KAISER, KAISER, REMEZ), "Hamming window"),
        ((HAMMING, REMEZ, REMEZ), "Kaiser window"),
        ((windowed(107, "hamming", 2000), KAISER, REMEZ), "at the passband edge"),
        ((windowed(151, "hamming"), KAISER, REMEZ), "needlessly long"),
        ((HAMMING, KAISER, minimax(71, [1, 3.66])), "only an estimate"),
        ((HAMMING, KAISER, minimax(73, [1, 1])), "ripple to spare"),
        ((HAMMING, KAISER, minimax(73, [3.66, 1])), "1 / its tolerance"),
    ],
    "09.4": [
        (row_with(0, lambda order: order + 1), "That is the length"),
        (row_with(1, lambda ripple: 2 * ripple), "peak to peak"),
        (row_with(1, lambda ripple: 10 ** (ripple / 20) - 1), "That is δp"),
        (row_with(2, lambda attenuation: -attenuation), "positive"),
        (row_with(3, lambda width: 600), "what the specification asks"),
        (row_with(3, lambda width: width / 4000), "in Hz"),
        (lambda h, spec: row(h, spec, 512), "fine grid"),
    ],
    "09.5": [
        (minimax(81, [1, 10]), "stopband energy is"),
        (minimax(81, [1, 1, 4, 400]), "mask comes first"),
        (signal.firls(81, SPEC.edges, [1, 1, 0, 0], weight=[1, 13], fs=16_000), "mask comes first"),
        (design(SPEC, "least_squares"), "needlessly long"),
    ],
}
