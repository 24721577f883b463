import numpy as np
from scipy import signal


def doubled(x):
    return 2 * abs(np.fft.rfft(x)) / len(x)


def halved(x, *bins):
    amplitudes = doubled(x)
    amplitudes[list(bins)] /= 2
    return amplitudes


def from_periodogram(x):
    power = signal.periodogram(x, detrend=False, scaling="spectrum")[1]
    power[1 : (len(x) + 1) // 2] *= 2
    return np.sqrt(power)


def snr(clean, noisy, taps, shift=None, trim=True, factor=10):
    m = len(taps) // 2
    error = np.convolve(noisy, taps)[m if shift is None else shift :][: len(clean)] - clean
    kept = slice(m, -m) if trim else slice(None)
    return factor * np.log10(np.mean(clean[kept] ** 2) / np.mean(error[kept] ** 2))


def snr_trimmed_twice(clean, noisy, taps):
    kept = slice(len(taps) - 1, 1 - len(taps))
    error = np.convolve(noisy, taps, "same") - clean
    return 10 * np.log10(np.sum(clean[kept] ** 2) / np.sum(error[kept] ** 2))


def snr_of_output(clean, noisy, taps):
    output, m = np.convolve(noisy, taps, "valid"), len(taps) // 2
    return 10 * np.log10(np.sum(output**2) / np.sum((output - clean[m:-m]) ** 2))


def snr_by_lfilter(clean, noisy, taps):
    output = signal.lfilter(taps, 1, noisy)[len(taps) - 1 :]
    wanted = clean[len(taps) // 2 :][: len(output)]
    return 20 * np.log10(np.linalg.norm(wanted) / np.linalg.norm(output - wanted))


def gain(taps, frequency, fs):
    return abs(signal.freqz(taps, worN=[frequency], fs=fs)[1])


def by_area(taps, frequency, fs):
    area = np.mean(abs(np.fft.fft(taps, 512)) ** 2)
    return 10 * np.log10(gain(taps, frequency, fs) ** 2 / area)


def lowpass(numtaps, cutoff, window="hamming"):
    return signal.firwin(numtaps, cutoff, window=window, fs=8000, scale=False)


ANGLE = np.pi / 8 * np.arange(64)

RIGHT = {
    "11.1": [lambda x: halved(x, 0) if len(x) % 2 else halved(x, 0, -1), from_periodogram],
    "11.2": [snr, snr_by_lfilter],
    "11.3": [lambda h, f, fs: 10 * np.log10(gain(h, f, fs) ** 2 / (h @ h)), by_area],
    "11.4": [
        lowpass(61, 450, ("kaiser", 3.4)),
        signal.remez(80, [0, 300, 550, 4000], [1, 0], fs=8000),
    ],
    "11.5": [np.cos(ANGLE) / 32, np.sin(ANGLE + 1) / 32],
}

WRONG = {
    "11.1": [
        (lambda x: doubled(x) / 2, "double those bins"),
        (doubled, "0 Hz has no mirror"),
        (lambda x: halved(x, -1), "0 Hz has no mirror"),
        (lambda x: halved(x, 0), "even length has a bin"),
        (lambda x: halved(x, 0, -1), "odd length has no bin"),
        (lambda x: abs(np.fft.rfft(x)), "Divide by the number"),
    ],
    "11.2": [
        (lambda *a: snr(*a, shift=0), "delay has not been removed"),
        (lambda *a: snr(*a, shift=0, trim=False), "delay has not been removed"),
        (lambda c, x, h: snr(c, x, h, shift=(len(h) + 1) // 2), "not N/2"),
        (lambda *a: snr(*a, trim=False), "transient is still in"),
        (lambda *a: snr(*a, factor=20), "not 20 log10"),
        (snr_trimmed_twice, "Too much is left out"),
        (snr_of_output, "not of the output"),
    ],
    "11.3": [
        (lambda h, f, fs: -10 * np.log10(h @ h), "noise alone"),
        (lambda h, f, fs: 10 * np.log10(gain(h, f, fs) / (h @ h)), "square of the gain"),
        (lambda h, f, fs: 20 * np.log10(gain(h, f, fs) / h.sum()), "Square each tap"),
        (lambda *a: -by_area(*a), "upside down"),
    ],
    "11.4": [
        (lowpass(81, 500), "through the transition band"),
        (lowpass(161, 420), "5 are allowed"),
        (lowpass(81, 430), "cutoff is too low"),
        (lowpass(81, 300), "at the passband edge"),
    ],
    "11.5": [
        (np.cos(ANGLE), "Scale the taps"),
        (np.cos(ANGLE / 2) / 32, "tuned to"),
        (np.cos(ANGLE[:48]) / 24, "use all 64"),
        (np.cos(np.pi / 8 * np.arange(128)) / 64, "at most 64"),
        (lowpass(63, 750), "A lowpass keeps"),
        (signal.firwin(64, [499, 501], pass_zero=False, fs=8000), "window widens"),
    ],
}
