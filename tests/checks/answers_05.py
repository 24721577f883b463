import numpy as np
from scipy import signal

from lessonlib.dsp import frequency_sampling_taps, optimise_transition_samples

HZ, LEVELS = [0, 500, 1000, 1500, 2500, 4000], np.array([-6, 0, 5, -3, 2, -8])
F = np.linspace(0, 4000, 401)
SPEAKER = np.interp(F, HZ, LEVELS)


def by_dft(samples, n, delay=lambda n: (n - 1) / 2, mirror=np.conj):
    k = np.arange(len(samples))
    dft = np.zeros(n, complex)
    dft[k] = samples * np.exp(-2j * np.pi * k * delay(n) / n)
    dft[n - k[1:]] = mirror(dft[k[1:]])
    return np.fft.ifft(dft)


def by_cosines(samples, n):
    m = np.arange(n) - (n - 1) / 2
    return (
        sum(2 * a * np.cos(2 * np.pi * k * m / n) for k, a in enumerate(samples)) - samples[0]
    ) / n


def lowpass(numtaps, ones, *transition):
    samples = [1] * ones + list(transition)
    return samples + [0] * ((numtaps + 1) // 2 - len(samples)), numtaps


def equaliser(gains, numtaps=51, frequencies=F, window=None):
    return signal.firwin2(numtaps, frequencies, gains, fs=8000, window=window)


def band(first, last, count=11):
    return [float(first <= k <= last) for k in range(count)]


RIGHT = {
    "05.1": [
        band(4, 7),
        abs(np.arange(11) * 10_000 / 21 - 2425) <= 975,
        [3 < k < 8 for k in range(11)],
    ],
    "05.2": [by_dft, by_cosines],
    "05.3": [lowpass(32, 5, 0.39), lowpass(33, 5, 0.39)],
    "05.4": [
        equaliser(10 ** (-SPEAKER / 20)),
        signal.firls(49, np.repeat(F, 2)[1:-1], np.repeat(10 ** (-SPEAKER / 20), 2)[1:-1], fs=8000),
    ],
    "05.5": [
        (0.1043, 0.586, 0.6193, 0.1155),
        optimise_transition_samples(band(8, 10, 23), 45, [6, 7, 11, 12])[[6, 7, 11, 12]],
    ],
}

WRONG = {
    "05.1": [
        (band(4, 7, 10), "includes k = M"),
        (band(4, 7, 21), "upper half"),
        (band(3, 6), "not the order"),
        (band(7, 10), "not fs/2"),
        ([4, 5, 6, 7], "not its index"),
    ],
    "05.2": [
        (lambda a, n: by_dft(a, n, lambda n: 0), "linear-phase term is missing"),
        (lambda a, n: by_dft(a, n, lambda n: n / 2), "not N/2"),
        (lambda a, n: by_dft(a, n, lambda n: (n - 1) // 2), "do not round"),
        (lambda a, n: by_dft(a, n, lambda n: (1 - n) / 2), "minus sign"),
        (lambda a, n: by_dft(a, n, mirror=lambda half: half), "conjugate half"),
        (lambda a, n: by_dft(a, n, mirror=lambda half: 0).real, "upper half"),
        (lambda a, n: n * by_cosines(a, n), "divides by N"),
        (lambda a, n: by_cosines(a, 2 * len(a) - 1), "size the inverse DFT by numtaps"),
        (lambda a, n: frequency_sampling_taps(a, n), "without it"),
    ],
    "05.3": [
        (lowpass(32, 5), "jump straight"),
        (lowpass(32, 5, 0.5), "not the best"),
        (lowpass(32, 5, 0.3), "tune the transition"),
        (lowpass(48, 7, 0.59, 0.11), "needlessly long"),
        (([1] * 5 + [0] * 11, 33), "33 taps need 17 samples"),
    ],
    "05.4": [
        (equaliser(10 ** (SPEAKER / 20)), "the opposite"),
        (equaliser(10 ** (-SPEAKER / 10)), "twice too strong"),
        (equaliser(-SPEAKER), "passed as gains"),
        (equaliser(10 ** (-LEVELS / 20), frequencies=HZ), "straight in dB"),
        (equaliser(10 ** (-SPEAKER / 20), window="hamming"), "less window"),
        (equaliser(10 ** (-SPEAKER / 20), 21), "may use 51"),
        (by_cosines(10 ** (-np.interp(np.arange(26) * 8000 / 51, HZ, LEVELS) / 20), 51), "between"),
        (equaliser(10 ** (-SPEAKER / 20) * (F < 4000), 50), "odd length"),
        (equaliser(10 ** (-SPEAKER / 20), 201), "needlessly long"),
    ],
    "05.5": [
        ((0.11, 0.5962, 0.5962, 0.11), "need not mirror"),
        ((0.586, 0.1043, 0.6193, 0.1155), "order of frequency"),
        ((-19.6, -4.6, -4.2, -18.7), "not in decibels"),
        ((0.2, 0.6, 0.7, 0.3), "from above and from below"),
        ((0.10, 0.59, 0.62, 0.12), "Do not round"),
        ((0.1043, 0.586, 0.6193, 0.1155, 0.0005), "leave it out"),
    ],
}
