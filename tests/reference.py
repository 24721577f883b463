"""A judge of taps that shares no arithmetic with lessonlib, and random specifications to try."""

import numpy as np
from scipy import signal

from lessonlib import Spec

KINDS = ("lowpass", "highpass", "bandpass", "bandstop")


def band_errors(taps, spec):
    """The largest | |H| - gain | in each band, by brute force on a dense grid plus the edges."""
    f, response = signal.freqz(taps, worN=2 ** int(np.log2(512 * len(taps))), fs=spec.fs)
    errors = []
    for low, high, gain, _ in spec.bands:
        at_edges = signal.freqz(taps, worN=np.array([low, high], dtype=float), fs=spec.fs)[1]
        magnitude = np.abs(np.r_[at_edges, response[(f > low) & (f < high)]])
        errors.append(np.abs(magnitude - gain).max())
    return np.array(errors)


def meets(taps, spec):
    return bool(np.all(band_errors(taps, spec) <= spec.tolerances))


def random_spec(rng, kind, attenuation_db=(25, 90)):
    fs = float(rng.choice([2, 360, 8000, 44100]))
    gaps = 0.025 + rng.dirichlet(np.ones(3 if kind in KINDS[:2] else 5)) * 0.4
    edges = np.cumsum(gaps / gaps.sum())[:-1] * fs / 2
    inner, outer = (edges[0], edges[1]) if len(edges) == 2 else (edges[1:3], edges[::3])
    passband, stopband = (inner, outer) if kind in ("lowpass", "bandpass") else (outer, inner)
    return getattr(Spec, kind)(
        fs=fs,
        passband=passband,
        stopband=stopband,
        ripple_db=10 ** rng.uniform(-2, 0),
        attenuation_db=rng.uniform(*attenuation_db),
    )
