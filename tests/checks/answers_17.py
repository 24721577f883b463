import numpy as np
from scipy import signal

from lessonlib import Spec, design
from lessonlib.checks.lesson_17 import MONITOR, SENSOR
from lessonlib.dsp import filter_aligned, minimum_phase, quantize


def audit(c, bits, fs, level=lambda gain: gain / 2, delay=lambda n: (n - 1) / 2):
    f, response = signal.freqz(c / 2**bits, worN=2**14, fs=fs)
    gain = c.sum() / 2**bits
    return gain, f[abs(response) < level(gain)][0], 1000 * delay(len(c)) / fs


def audit_by_fft(c, bits, fs):
    size = abs(np.fft.rfft(c, 100_000))
    return [
        size[0] / 2**bits,
        np.argmax(size < size[0] / 2) * fs / 100_000,
        (len(c) - 1) * 500 / fs,
    ]


def notches(edges, numtaps=2001):
    return signal.firwin(numtaps, edges, window=("kaiser", 4), fs=16_000)


def aligned(taps):
    return lambda x: signal.fftconvolve(x, taps, "same")


def by_spectrum(x):
    f, spectrum = np.fft.rfftfreq(len(x), 1 / 16_000), np.fft.rfft(x)
    spectrum[(abs(f - 1130) < 10) | (abs(f - 3390) < 10)] = 0
    return np.fft.irfft(spectrum, len(x))


BOTH = notches([1112, 1148, 3372, 3408])
FIVE_BANDS = Spec.from_bands(
    fs=16_000,
    bands=[0, 1100, 1125, 1135, 1160, 3360, 3385, 3395, 3420, 8000],
    gains=[1, 0, 1, 0, 1],
    tolerances=[0.01] * 5,
)
AS_HINTED = design(FIVE_BANDS, "kaiser", limit_transitions=True, progress=False).taps
LEVELS = {"ripple_db": 0.18, "attenuation_db": 52}
LOWPASS = design(Spec.lowpass(fs=360, passband=40, stopband=59, **LEVELS)).taps
NOTCH = design(Spec.bandstop(fs=360, passband=(40, 80), stopband=(59, 61), **LEVELS)).taps
BUMP = signal.firwin(len(LOWPASS), [130, 160], window="blackman", pass_zero=False, fs=360)


def bandpass(stopband, numtaps=None):
    spec = Spec.bandpass(
        fs=1280, passband=(200, 225), stopband=stopband, ripple_db=0.2, attenuation_db=60
    )
    return design(spec, numtaps=numtaps, limit_transitions=True).taps


WITH_A_LOOSE_BAND = Spec.from_bands(
    fs=1280,
    bands=[30, 40, 200, 225, 350, 540, 570, 590],
    gains=[0, 1, 0, 0],
    tolerances=[0.001, 0.023, 0.1, 0.001],
)
LEAST_SQUARES = signal.firls(
    15,
    np.repeat([0, 30, 40, 200, 225, 570, 590, 640], 2)[1:-1],
    np.repeat([0, 0, 0, 1, 0, 0, 0], 2),
    weight=[1, 2e6, 1, 5e3, 1, 2e6, 1],
    fs=1280,
)

RIGHT = {
    "17.1": [
        lambda w, i, m: max(0, 20 * np.log10(i / w) + m),
        lambda w, i, m: -20 * np.log10(min(1, w * 10 ** (-m / 20) / i)),
    ],
    "17.2": [audit, audit_by_fft],
    "17.3": [aligned(BOTH), by_spectrum, lambda x: filter_aligned(x, AS_HINTED)],
    "17.4": [minimum_phase(LOWPASS), minimum_phase(NOTCH)],
    "17.5": [
        quantize(design(WITH_A_LOOSE_BAND, numtaps=16, limit_transitions=True).taps, 16),
        list(np.round(LEAST_SQUARES * 2**15)),
    ],
}

WRONG = {
    "17.1": [
        (lambda w, i, m: 20 * np.log10(i / w) + m, "low enough already"),
        (lambda w, i, m: 10 * np.log10(i / w) + m, "not 10 log10"),
        (lambda w, i, m: 20 * np.log10(w / i) + m, "upside down"),
        (lambda w, i, m: 20 * np.log10(i / w) - m, "margin adds"),
        (lambda w, i, m: m, "start level"),
    ],
    "17.2": [
        (lambda c, b, fs: audit(c, 0, fs), "Divide the integers"),
        (lambda *a: audit(*a, level=lambda gain: gain / 2**0.5), "−3 dB"),
        (lambda *a: audit(*a, level=lambda gain: 0.5), "own gain"),
        (lambda c, b, fs: audit(c, b, 2 * np.pi), "in Hz"),
        (lambda *a: audit(*a, delay=lambda n: n / 2), "not N/2"),
        (lambda *a: audit(*a, delay=lambda n: (n - 1) / 2000), "milliseconds"),
    ],
    "17.3": [
        (lambda x: signal.fftconvolve(x, BOTH), "Keep the length"),
        (lambda x: signal.fftconvolve(x, BOTH)[: len(x)], "shifted by 1000"),
        (aligned(notches([1112, 1148])), "still there"),
        (aligned(notches(1000)), "too much of it"),
    ],
    "17.4": [
        (NOTCH, "need symmetry"),
        (LOWPASS + 3 * BUMP, "limit_transitions"),
        (minimum_phase(LOWPASS)[::-1], "reverse order"),
        (signal.minimum_phase(NOTCH), "attenuation from 59 to 61"),
        (design(MONITOR, limit_transitions=True).taps / 2, "ripple from 0 to 40"),
    ],
    "17.5": [
        (bandpass((40, 560)), "whole numbers"),
        (np.round(bandpass((40, 560)) * 2**18), "is the sign"),
        (np.round(bandpass((100, 325), 41) * 2**15), "needlessly long"),
        (np.round(bandpass((40, 560), 15) * 2**14), "shape is right"),
        (quantize(design(SENSOR, numtaps=16, limit_transitions=True).taps, 16), "noise power"),
    ],
}
