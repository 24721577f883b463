import numpy as np
from scipy import signal

from lessonlib import Spec, design


def fan(passband=(80, 120), stopband=(50, 160), method="kaiser"):
    edges = {"passband": passband, "stopband": stopband}
    return design(Spec.bandpass(fs=2000, **edges, ripple_db=0.1, attenuation_db=60), method).taps


def rms(y):
    return np.sqrt(np.mean(y**2, axis=0))


def columns(x, taps, mode="valid"):
    return np.transpose([np.convolve(column, taps, mode) for column in x.T])


def band(x, fs, centre, reach):
    lowpass = signal.firwin(int(3 * fs / reach) | 1, reach / 3, window="blackman", fs=fs)
    return signal.fftconvolve(
        x * np.exp(-2j * np.pi * centre * np.arange(len(x)) / fs), lowpass, "valid"
    )


def ring_down(x, fs, near, reach=50, to_the_end=False):
    z = band(x, fs, near, reach)
    z = z[abs(z).argmax() + fs // 15 :]
    step = np.log(np.vdot(z[: fs // 4], z[1 : fs // 4 + 1]) / np.vdot(z[: fs // 4], z[: fs // 4]))
    alpha = -np.polyfit(np.arange(len(z)), np.log(abs(z)), 1)[0] if to_the_end else -step.real
    frequency = near + step.imag * fs / 2 / np.pi
    return frequency, alpha * fs / (2 * np.pi * frequency)


def ring_down_by_hilbert(x, fs, near):
    taps = signal.firwin(
        fs // 8 + 1, [near - 30, near + 30], pass_zero=False, window="blackman", fs=fs
    )
    z = signal.hilbert(signal.fftconvolve(x - x.mean(), taps, "valid"))
    z = z[abs(z).argmax() + len(taps) // 2 :][: fs // 5]
    seconds = np.arange(len(z)) / fs
    turning = np.polyfit(seconds, np.unwrap(np.angle(z)), 1)[0]
    return turning / 2 / np.pi, -np.polyfit(seconds, np.log(abs(z)), 1)[0] / turning


def monitor(x, fs, centres=range(2000, 5001, 500), reach=900, threshold=7, low=55):
    lines = []
    for centre in centres:
        envelope = abs(band(x, fs, centre, reach))
        depth = abs(np.fft.rfft(envelope - envelope.mean(), 2 * fs))[2 * low : 410]
        lines.append((depth.max() / np.median(depth), low + depth.argmax() / 2))
    height, rate = max(lines)
    return rate if height > threshold else 0


def monitor_by_squaring(x, fs):
    high = np.convolve(x, signal.firwin(61, 1500, pass_zero=False, fs=fs), "valid")
    f, power = signal.periodogram(high**2, fs)
    f, power = f[(f > 55) & (f < 205)], power[(f > 55) & (f < 205)]
    return f[power > power.max() / 2][0] if power.max() > 30 * np.median(power) else 0


RIGHT = {
    "13.1": [
        lambda f, slope: -slope / 54.575 / f,
        lambda f, slope: np.sin(np.arctan2(-np.log(10 ** (slope / 20)), 2 * np.pi * f)),
    ],
    "13.2": [fan(), fan(stopband=(50, 150), method="remez")],
    "13.3": [
        lambda x, h: rms(columns(x, h)),
        lambda x, h: list(signal.lfilter(h, 1, x, axis=0)[len(h) :].std(axis=0)),
    ],
    "13.4": [ring_down, ring_down_by_hilbert],
    "13.5": [monitor, monitor_by_squaring],
}

WRONG = {
    "13.1": [
        (lambda f, slope: slope / 54.575 / f, "positive damping"),
        (lambda f, slope: -slope / 8.686 / f, "2π times"),
        (lambda f, slope: -slope / 2 / np.pi / f, "into α first"),
        (lambda f, slope: -slope / 4.343 / 2 / np.pi / f, "not 10 log10"),
        (lambda f, slope: -slope / 0.54575 / f, "percentage"),
    ],
    "13.2": [
        (signal.firwin(259, [15, 35], pass_zero=False, fs=2000), "four blades"),
        (fan(stopband=(50, 240)), "runs slowly"),
        (fan(stopband=(50, 200)), "60 dB allows 0.001"),
        (fan(method="blackman"), "needlessly long"),
        (signal.firwin(259, [80, 120], pass_zero=False, fs=2000), "at the passband edge"),
    ],
    "13.3": [
        (lambda x, h: rms(columns(x, h, "same")), "transient is still in"),
        (lambda x, h: rms(signal.lfilter(h, 1, x, axis=0)[len(h) // 2 :]), "N − 1 long"),
        (lambda x, h: rms(signal.lfilter(h, 1, x)), "pass axis=0"),
        (lambda x, h: rms(signal.lfilter(h, 1, x)[len(h) - 1 :]), "pass axis=0"),
        (lambda x, h: rms(columns(x, h)) ** 2, "take its root"),
        (lambda x, h: rms(columns(x, h).ravel()), "axis 0 only"),
    ],
    "13.4": [
        (lambda x, fs, near: (near, 0.006), "only where to look"),
        (lambda *a: ring_down(*a, reach=600), "other mode"),
        (lambda *a: ring_down(*a, to_the_end=True), "stop above the noise"),
        (lambda *a: np.multiply(ring_down(*a), [1, 100]), "percentage"),
    ],
    "13.5": [
        (lambda x, fs: monitor(x, fs, threshold=0), "healthy gearbox"),
        (lambda x, fs: monitor(x, fs, centres=[700], reach=300, low=10), "That is the shaft"),
        (lambda x, fs: monitor(x, fs, centres=[3200]), "on the hump"),
        (lambda x, fs: monitor(x, fs, threshold=100), "threshold is too high"),
        (lambda x, fs: 0.5, "mean removed"),
        (lambda x, fs: 2 * monitor(x, fs), "second of the row"),
    ],
}
