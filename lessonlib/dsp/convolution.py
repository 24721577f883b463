"""Full convolution of a whole signal."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from .validate import FloatArray, as_signal, as_taps


def convolve(x: ArrayLike, taps: ArrayLike) -> FloatArray:
    """The full convolution along axis 0: `len(x) + len(taps) - 1` frames.

    >>> convolve([1, 2, 3], [1, 1]).round(6)
    array([1., 3., 5., 3.])
    """
    samples, h = as_signal(x), as_taps(taps)
    if samples.size == 0:
        return np.zeros((len(samples) + len(h) - 1, *samples.shape[1:]))
    return signal.oaconvolve(samples, h if samples.ndim == 1 else h[:, None], axes=0)
