"""Of the sets of numbers in a file, choose the taps, and make sure that the filter is FIR."""

import re
from collections.abc import Callable, Collection, Mapping

import numpy as np

from ...dsp.validate import FloatArray
from ..picking import pick
from ..reading import Request, listed

USUAL_NAMES = ("b", "ba", "h", "taps", "num", "numerator", "coeffs", "coefficients")
DENOMINATORS = ("a", "den", "denominator")
_NOT_TAPS = re.compile(r"(?i)state|buffer|history|delay")


def choose(names: Collection[str], read: Callable[[str], np.ndarray], request: Request) -> str:
    """The name of the taps. `read` gives a name's numbers, and is used for denominators only."""
    candidates = list(names)
    if request.column is not None:
        candidates = pick(candidates, candidates, request.column)
    elif "sos" in map(_plain, names):
        refuse_sections()
    else:
        candidates = [name for name in candidates if not _NOT_TAPS.search(name)] or candidates
        candidates = [name for name in candidates if _plain(name) in USUAL_NAMES] or candidates
    if len(candidates) > 1:
        raise ValueError(
            f"There are several sets of numbers: {listed(map(repr, candidates))}. "
            "Pass one as column=."
        )
    for name in names:
        if name != candidates[0] and _plain(name) in DENOMINATORS:
            require_fir(read(name))
    return candidates[0]


def from_arrays(arrays: Mapping[str, np.ndarray], request: Request) -> FloatArray:
    """The taps among named arrays. Single numbers, such as `fs`, count only as denominators."""
    if not arrays:
        raise ValueError('There is no list of numbers in the file. Save one called "taps".')
    names = [n for n, array in arrays.items() if array.size > 1 or _plain(n) in DENOMINATORS]
    if not any(arrays[name].size > 1 for name in names):
        names = list(arrays)
    taps = np.atleast_1d(arrays[choose(names, arrays.__getitem__, request)].squeeze())
    if taps.ndim == 1:
        return taps
    rows = taps if len(taps) == 2 else taps.T
    if rows.ndim == 2 and len(rows) == 2 and rows[1, 0] == 1:  # b above a, as pyfda saves them
        require_fir(rows[1])
        return rows[0]
    raise ValueError(f"The array has shape {taps.shape}. Save the taps as one row or one column.")


def is_one(denominator: np.ndarray) -> bool:
    return np.trim_zeros(denominator.ravel(), "b").tolist() == [1]


def require_fir(denominator: np.ndarray) -> None:
    if not is_one(denominator):
        raise ValueError(
            "The denominator is not 1, so the numerator alone is not this filter. Only FIR filters "
            "are read: remove the denominator if you want the numerator."
        )


def refuse_sections() -> None:
    raise ValueError(
        "These are the second-order sections of an IIR filter. Only FIR filters are read: design "
        "one, or save this filter's impulse response."
    )


def _plain(name: str) -> str:
    return name.rpartition(".")[2].casefold()
