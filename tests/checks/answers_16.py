import numpy as np
from scipy import signal

from lessonlib.checks.lesson_16 import SPEC
from tests.reference import meets


def saturate(values):
    return np.clip(values, -32768, 32767)


def sums(x, c):
    return np.convolve(x.astype(np.int64), c.astype(np.int64))[: len(x)]


def by_loop(x, c):
    totals = [
        sum(int(c[k]) * int(x[n - k]) for k in range(min(n + 1, len(c)))) for n in range(len(x))
    ]
    return [max(-32768, min(32767, (total + 16384) // 32768)) for total in totals]


def fold(x, c, kind=np.int64):
    x, half = x.astype(kind), len(x) // 2
    return np.r_[x[:half] + x[::-1][:half], x[half : len(x) - half]] * c[: len(x) - half].astype(
        int
    )


def fold_by_loop(x, c):
    pairs = ({k, len(x) - 1 - k} for k in range((len(x) + 1) // 2))
    return [int(c[min(pair)]) * sum(int(x[k]) for k in pair) for pair in pairs]


def equiripple(numtaps):
    return signal.remez(
        numtaps, SPEC.edges, [1, 0], weight=1 / np.array(SPEC.tolerances), fs=SPEC.fs
    )


def searched(numtaps):
    h = equiripple(numtaps)
    scales = range(int(511 / h.max()), 1000, -4)
    return next((np.round(h * s), s) for s in scales if meets(np.round(h * s) / s, SPEC))


RIGHT = {
    "16.1": [
        lambda v: saturate(np.round(v * 32768)).astype(np.int16),
        lambda v: [max(-32768, min(32767, round(value * 2**15))) for value in v],
    ],
    "16.2": [
        lambda c, b: (int(abs(c).sum()) << (b - 1)).bit_length() + 1,
        lambda c, b: np.ceil(np.log2(abs(c).sum())) + b,
    ],
    "16.3": [lambda x, c: saturate((sums(x, c) + 2**14) >> 15), by_loop],
    "16.4": [fold, fold_by_loop],
    "16.5": [searched(48), searched(46)],
}

WRONG = {
    "16.1": [
        (lambda v: np.round(v * 32768), "Saturate"),
        (lambda v: np.round(v * 32768).astype(int).astype(np.int16), "wrapped"),
        (lambda v: saturate(v * 32768).astype(int), "cut off"),
        (lambda v: np.round(v * 32767), "not 32,767"),
        (lambda v: np.round(v * 32768) / 32768, "Return the integers"),
    ],
    "16.2": [
        (lambda c, b: int(abs(c).sum()).bit_length() + b - 1, "room for the sign"),
        (lambda c, b: int(abs(c).sum()).bit_length() + b + 1, "full-scale sample"),
        (lambda c, b: int(abs(c.sum())).bit_length() + b, "absolute values"),
        (lambda c, b: np.ceil(np.log2(len(c))) + 15 + b, "need less"),
        (lambda c, b: np.ceil(np.log2(len(c))) + 16 + b, "need less"),
        (lambda c, b: int(abs(c).sum()).bit_length() + 16, "not always 16"),
    ],
    "16.3": [
        (lambda x, c: np.convolve(x, c)[: len(x)] >> 15, "overflow in int16"),
        (lambda x, c: saturate(sums(x, c) >> 15), "rounds down"),
        (lambda x, c: saturate(np.round(sums(x, c) / 2**15)), "even side"),
        (sums, "Shift them back"),
        (lambda x, c: ((sums(x, c) + 2**14) >> 15).astype(np.int16), "wrapped"),
        (lambda x, c: (sums(x, c) + 2**14) >> 15, "Saturate"),
        (lambda x, c: saturate((sums(x, c) + 2**14).astype(np.int32) >> 15), "32-bit"),
        (lambda x, c: by_loop(x, c[::-1]), "reversed"),
        (lambda x, c: np.convolve(x.astype(int), c) >> 15, "tail"),
    ],
    "16.4": [
        (lambda x, c: ((x.astype(int) + x[::-1]) * c)[: (len(x) + 1) // 2], "counted twice"),
        (lambda x, c: fold(x, c)[: len(x) // 2], "missing"),
        (lambda x, c: x.astype(int) * c, "Add the pairs"),
        (lambda x, c: fold(x, c, np.int16), "overflowed"),
    ],
    "16.5": [
        ((equiripple(48), 1), "whole numbers"),
        ((np.round(equiripple(48) * 2048), 2048), "is the sign"),
        ((np.round(equiripple(48) * 512), 512), "idle"),
        ((np.round(equiripple(38) * 1024), 1024), "too little margin"),
        ((np.round(equiripple(48) * 1024), 1024), "Other scales"),
        ((np.round(equiripple(48) * 1024), 1 / 1024), "above 1"),
        (searched(56), "needlessly long"),
    ],
}
