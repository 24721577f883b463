import numpy as np
from numpy.fft import irfft, rfft
from scipy import signal

import lessonlib


def by_fft(x, taps, size=None):
    size = size or len(x) + len(taps) - 1
    return irfft(rfft(x.T, size) * rfft(taps, size), size).T


def by_complex_fft(x, taps):
    length = len(x) + len(taps) - 1
    size = 2 ** length.bit_length()
    return np.fft.ifft(np.fft.fft(x.T, size) * np.fft.fft(taps, size)).T[:length]


def without_length(x, taps):
    size = len(x) + len(taps) - 1
    return irfft(rfft(x, size) * rfft(taps, size))


def with_history(block, taps, history, dtype=float):
    joined = np.concatenate([history, block])
    return np.convolve(joined.astype(dtype), taps, "valid"), joined[len(block) :]


def with_lfilter(block, taps, history):
    joined = [*map(float, history), *map(float, block)]
    return signal.lfilter(taps, 1.0, joined)[-len(block) :], joined[-len(history) :]


class OverlapAdd:
    def __init__(self, taps, block_size=256):
        self.taps, self.size, self.tail = taps, block_size, np.zeros(len(taps) - 1)

    def process(self, block):
        y = by_fft(block, self.taps)
        y[: len(self.tail)] += self.tail
        self.tail = y[len(block) :]
        return y[: len(block)]

    def flush(self):
        return self.tail


class WithFftconvolve(OverlapAdd):
    def process(self, block):
        y = signal.fftconvolve(block, self.taps) + np.pad(self.tail, (0, len(block)))
        output, self.tail = np.split(y, [len(block)])
        return output


class WithLfilter(OverlapAdd):
    def process(self, block):
        y, self.tail = signal.lfilter(self.taps, 1.0, block, zi=self.tail)
        return y


class Forgetful(OverlapAdd):
    def process(self, block):
        return by_fft(block, self.taps)[: len(block)]


class Circular(OverlapAdd):
    def process(self, block):
        return by_fft(block, self.taps, self.size)[: len(block)]


class ShortMemory(OverlapAdd):
    def process(self, block):
        y, count = by_fft(block, self.taps), min(len(block), len(self.tail))
        y[:count] += self.tail[:count]
        self.tail = y[len(block) :]
        return y[: len(block)]


class NoTail(OverlapAdd):
    def flush(self):
        return np.zeros_like(self.tail)


TIMES = {64: 2e-5, 256: 2.5e-5, 1024: 4e-5, 4096: 1e-4}

RIGHT = {
    "10.1": [(725, 50_299, 70), np.array([725.0, 50_299, 70])],
    "10.2": [by_fft, by_complex_fft],
    "10.3": [with_history, with_lfilter],
    "10.4": [OverlapAdd, WithFftconvolve],
    "10.5": [
        (TIMES, 4096),
        (TIMES | {16_384: 3e-4, 65_536: 3e-3}, 16_384),
        (TIMES | {64: 4e-4}, 4096),
    ],
}

WRONG = {
    "10.1": [
        ((1024, 50_299, 70), "wrap around"),
        ((724, 50_299, 70), "by the order"),
        ((725, 50_000, 70), "drops the tail"),
        ((725, 50_300, 70), "last index"),
        ((725, 50_299, 69), "partial block"),
        ((725, 50_299, 50), "not K"),
    ],
    "10.2": [
        (lambda x, h: by_fft(x, h, len(x)), "wrapped around"),
        (lambda x, h: by_fft(x, h)[: len(x)], "tail has been dropped"),
        (lambda x, h: by_fft(x, h, 512), "Trim the padding"),
        (without_length, "even length"),
        (lambda x, h: by_fft(x, h[::-1]), "correlation"),
        (lambda x, h: np.apply_along_axis(np.convolve, -1, x, h), "axis 0"),
        (lambda x, h: np.apply_along_axis(np.convolve, 0, x, h), "come from `convolve`"),
        (lambda x, h: np.apply_along_axis(signal.fftconvolve, 0, x, h), "from `fftconvolve`"),
    ],
    "10.3": [
        (lambda b, h, past: (with_history(b, h, past)[0], past), "state is lost"),
        (lambda b, h, past: (with_history(b, h, past)[0], b[-len(past) :]), "must survive"),
        (lambda b, h, past: (with_history(b, h, past)[0], b[-len(h) :]), "Keep N − 1"),
        (lambda b, h, past: with_history(b, h, past, b.dtype), "overflowed"),
        (lambda b, h, past: with_history(b, h, past, np.int64), "cut off"),
        (lambda b, h, past: signal.lfilter(h, 1.0, b, zi=past), "Keep past inputs"),
    ],
    "10.4": [
        (Forgetful, "state is lost"),
        (Circular, "wrapped around"),
        (ShortMemory, "must carry on"),
        (WithLfilter, "come from `lfilter`"),
        (NoTail, "final tail is dropped"),
        (lessonlib.StreamingFIRFilter, "lessonlib's own"),
        (OverlapAdd(np.ones(3)), "the class itself"),
    ],
    "10.5": [
        ((TIMES, 64), "many more of them"),
        (({size: t * 441_000 / size for size, t in TIMES.items()}, 4096), "divide by the number"),
        (({size: t / size for size, t in TIMES.items()}, 4096), "per sample"),
        (({size: t * 1e6 for size, t in TIMES.items()}, 4096), "unit seconds"),
        (({64: 2e-5}, 64), "no time for blocks of 256"),
        ((TIMES, 2048), "not one of the sizes"),
    ],
}
