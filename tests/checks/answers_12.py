import numpy as np
from scipy import linalg, signal

from lessonlib import load_recording

VOICE = signal.resample_poly(load_recording("speech").samples, 1, 2)
F, S = signal.welch(VOICE, 8000, nperseg=256)
V = VOICE.var() / 10 / 4000


def decimate(x, factor, cutoff=0.9, length=40, apply=lambda x, h: np.convolve(x, h, "same")):
    return apply(x, signal.firwin(length * factor + 1, cutoff / factor))[::factor]


def least_error(f, mixture, pause):
    errors = [pause[f < cutoff].sum() + (mixture - pause)[f >= cutoff].sum() for cutoff in f]
    return f[np.argmin(errors)]


def pitch_of(x, fs):
    return abs(np.fft.rfft(x)).argmax() * fs / len(x)


def notch(x, fs, half=40, seconds=0.08, pitch=None, mode="same"):
    edges = np.add(pitch or pitch_of(x, fs), [-half, half])
    return signal.fftconvolve(x, signal.firwin(int(seconds * fs) | 1, edges, fs=fs), mode)


def shaped(gains, numtaps=135):
    return signal.firwin2(numtaps, F, gains, fs=8000)


def by_normal_equations(numtaps=101):
    correlation = signal.correlate(VOICE, VOICE)[len(VOICE) - 1 :][:numtaps] / len(VOICE)
    matrix = linalg.toeplitz(correlation) + VOICE.var() / 10 * np.eye(numtaps)
    return np.linalg.solve(matrix, correlation[abs(np.arange(numtaps) - numtaps // 2)])


RIGHT = {
    "12.1": [
        lambda f, fs: min(f % fs, -f % fs),
        lambda f, fs: np.arccos(np.cos(2 * np.pi * f / fs)) * fs / 2 / np.pi,
    ],
    "12.2": [decimate, lambda x, factor: signal.resample(x, len(x) // factor)],
    "12.3": [lambda f, mixture, pause: f[np.cumsum(mixture - 2 * pause).argmax()], least_error],
    "12.4": [notch, lambda x, fs: signal.filtfilt(*signal.iirnotch(pitch_of(x, fs), 40, fs), x)],
    "12.5": [shaped(S / (S + V)), by_normal_equations()],
}

WRONG = {
    "12.1": [
        (lambda f, fs: f % fs, "still has to fold"),
        (lambda f, fs: f % (fs / 2), "like a mirror"),
        (lambda f, fs: f - fs * round(f / fs), "drop the sign"),
        (lambda f, fs: abs(fs - f), "which may be 0"),
    ],
    "12.2": [
        (lambda x, factor: x[::factor], "before you drop samples"),
        (lambda x, factor: signal.resample_poly(x, 1, factor), "stopband must begin"),
        (lambda x, factor: decimate(x, factor, length=20), "too short"),
        (lambda x, factor: decimate(x, factor, cutoff=0.8), "passband must reach"),
        (lambda x, factor: decimate(x, factor, apply=np.convolve), "Trim the convolution"),
        (lambda x, k: decimate(x, k, apply=lambda x, h: signal.lfilter(h, 1, x)), "out of step"),
    ],
    "12.3": [
        (lambda f, mixture, pause: f[np.cumsum(mixture - pause).argmax()], "Subtract"),
        (lambda f, mixture, pause: f[mixture < 2 * pause][0], "first crossing"),
        (lambda f, mixture, pause: f[mixture > 2 * pause][-1], "last crossing"),
        (lambda f, mixture, pause: np.cumsum(mixture - 2 * pause).argmax(), "an index"),
    ],
    "12.4": [
        (lambda x, fs: notch(x, fs, pitch=2345), "off target"),
        (lambda x, fs: notch(x, fs, seconds=0.01), "too short"),
        (lambda x, fs: notch(x, fs, half=600), "narrower band"),
        (lambda x, fs: notch(x, fs, mode="full"), "Slice off"),
        (lambda x, fs: notch(x, fs, mode="full")[: len(x)], "remove the delay"),
    ],
    "12.5": [
        (signal.firwin(135, 1400, fs=8000), "gains in between"),
        (shaped(np.sqrt(S / (S + V))), "no square root"),
        (signal.firwin(5, 1300, fs=8000), "one half where they are equal"),
        (shaped(V / (S + V)), "Too much voice"),
        (shaped(S / (S + V), 255), "at most 135"),
    ],
}
