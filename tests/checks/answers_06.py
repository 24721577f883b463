import warnings

import numpy as np
from scipy import optimize, signal

from lessonlib import design, remez
from lessonlib.checks.lesson_06 import AUDIO, GAPPED

WEIGHTS = 1 / np.array(AUDIO.tolerances)


def weight(ripple, attenuation):
    return (10 ** (ripple / 20) - 1) * 10 ** (attenuation / 20)


def tall_signs(error):
    return np.sign(error[abs(error) >= 0.99 * abs(error).max()])


def count_in_a_loop(error):
    count, last, limit = 0, 0, 0.99 * max(abs(error))
    for value in error:
        if abs(value) >= limit and np.sign(value) != last:
            count, last = count + 1, np.sign(value)
    return count


def count_peaks(error, padding=(0,)):
    limit = 0.99 * abs(error).max()
    padded = np.r_[padding, error, padding]
    return sum(len(signal.find_peaks(side * padded, height=limit)[0]) for side in (1, -1))


def audio(numtaps, weights=WEIGHTS):
    with warnings.catch_warnings(action="ignore"):
        return remez(numtaps, AUDIO.edges, AUDIO.gains, weights, fs=AUDIO.fs).taps


def scipy_audio(numtaps, **options):
    return signal.remez(numtaps, AUDIO.edges, AUDIO.gains, weight=WEIGHTS, fs=AUDIO.fs, **options)


def gapped(edge, numtaps=200):
    with warnings.catch_warnings(action="ignore"):
        return remez(numtaps, [0, 0.29, 0.301, 0.36, edge, 0.5], [0, 1, 0], fs=1).taps


def by_scipy(numtaps, omega, desired, weights):
    first = np.r_[0, np.flatnonzero(np.diff(desired)) + 1]
    edges = np.column_stack([omega[first], omega[np.roll(first, -1) - 1]]).ravel()
    options = {"weight": weights[first], "fs": 2 * np.pi, "grid_density": 64}
    return signal.remez(numtaps, edges, desired[first], **options)


def by_exchange(numtaps, omega, desired, weights):
    size = numtaps // 2 + 1
    cosines = np.cos(np.outer(omega, np.arange(size - 1) + 0.5))
    points = np.linspace(0, len(omega) - 1, size, endpoint=False).astype(int)
    for _ in range(20):
        system = np.column_stack([cosines[points], (-1) ** np.arange(size) / weights[points]])
        *c, delta = np.linalg.solve(system, desired[points])
        error = weights * (cosines @ c - desired)
        tall = np.flatnonzero(abs(error) >= 0.999 * abs(delta))
        runs = np.split(tall, np.flatnonzero(np.diff(np.sign(error[tall]))) + 1)
        points = [run[abs(error[run]).argmax()] for run in runs]
        while len(points) > size:
            points.pop(0 if abs(error[points[0]]) < abs(error[points[-1]]) else -1)
    return np.r_[c[::-1], c] / 2


def by_linear_program(numtaps, omega, desired, weights):
    rows = weights[:, None] * np.cos(np.outer(omega, np.arange(numtaps // 2) + 0.5))
    limits = np.column_stack([np.vstack([rows, -rows]), -np.ones(2 * len(omega))])
    target, cost = weights * desired, np.eye(numtaps // 2 + 1)[-1]
    c = optimize.linprog(cost, limits, np.r_[target, -target], bounds=(None, None)).x[:-1]
    return np.r_[c[::-1], c] / 2


RIGHT = {
    "06.1": [weight, lambda r, a: round(np.expm1(r * np.log(10) / 20) / 0.1 ** (a / 20), 5)],
    "06.2": [(2 / 7, 3 / 7, 4 / 7), np.array([0.286, 0.429, 0.571])],
    "06.3": [count_in_a_loop, lambda e: 1 + np.count_nonzero(np.diff(tall_signs(e)))],
    "06.4": [(WEIGHTS, audio(326)), ([6, 1, 6], scipy_audio(326, grid_density=64))],
    "06.5": [gapped(0.373), gapped(0.377), design(GAPPED, limit_transitions=True)],
    "06.6": [by_exchange, by_linear_program],
}

WRONG = {
    "06.1": [
        (lambda r, a: 1 / weight(r, a), "wrong way round"),
        (lambda r, a: a / r, "ratio of decibels"),
        (lambda r, a: 10 ** ((r + a) / 20), "subtract the 1"),
        (lambda r, a: weight(2 * r, 2 * a), "not 10 log10"),
        (lambda r, a: 10 ** (a / 20), "Scale both"),
        (lambda r, a: -weight(-r, a), "ripple convention"),
        (lambda r, a: np.tanh(r * np.log(10) / 40) * 10 ** (a / 20), "ripple convention"),
    ],
    "06.2": [
        ((4 / 13, 9 / 13, 4 / 13), "not the last"),
        ((4 / 9, 5 / 9, 4 / 9), "not the last"),
        ((4 / 7, 3 / 7, 4 / 7), "halve it"),
        ((3 / 7, 2 / 7, 4 / 7), "centre tap"),
        ((1 / 3, 2 / 3, 1 / 3), "weight of 4"),
        ((2 / 7, 3 / 7, 1 / 7), "before it is weighted"),
        ((2 / 7, 3 / 7, -4 / 7), "without the sign"),
    ],
    "06.3": [
        (lambda e: count_in_a_loop(e) - 1, "not the changes"),
        (lambda e: len(tall_signs(e)), "Count them once"),
        (lambda e: 1 + np.count_nonzero(np.diff(np.sign(e))), "below 99 %"),
        (count_peaks, "same sign"),
        (lambda e: count_peaks(e, padding=()), "first and the last"),
        (lambda e: len(signal.find_peaks(abs(e), 0.99 * abs(e).max())[0]), "band edge"),
    ],
    "06.4": [
        ((AUDIO.tolerances, audio(326)), "wrong way round"),
        (([40, 0.5, 40], audio(326)), "not their decibels"),
        ((WEIGHTS, audio(312)), "only an estimate"),
        ((WEIGHTS, scipy_audio(326)), "default grid"),
        ((WEIGHTS, audio(327)), "a shorter filter"),
    ],
    "06.5": [
        (gapped(0.402), "peak in a transition band"),
        (gapped(0.371), "more room"),
        (gapped(0.371, 240), "needlessly long"),
    ],
    "06.6": [
        (lambda *args: 2 * by_scipy(*args), "half of its coefficient"),
        (lambda *args: np.fft.fftshift(by_scipy(*args)), "swapped"),
        (lambda n, omega, d, w: by_scipy(n, omega, d, w**0), "weights W"),
        (lambda n, *grid: by_scipy(n + 1, *grid), "gives two taps"),
        (lambda n, *grid: signal.firwin(n, 0.4), "exchange until"),
        (by_scipy, "come from `remez`"),
    ],
}
