"""Lesson 09: one specification, and every method's shortest filter."""

import warnings
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from lessonlib.dsp import (
    Design,
    Spec,
    TransitionPeakWarning,
    db,
    design,
    frequency_response,
    ideal_taps,
    window,
)
from lessonlib.dsp.validate import FloatArray
from lessonlib.views import Choice, Explorer, Line, Note, Panel, Scene, Slider, response_panel

__all__ = ["ceiling_panel", "methods_explorer"]

_METHODS = {
    "Hamming": "hamming",
    "Blackman": "blackman",
    "Kaiser": "kaiser",
    "Frequency sampling": "frequency_sampling",
    "Least squares": "least_squares",
    "Remez": "remez",
}
_PASSBAND = 2000
# The largest delays M to screen, in turn: the cost goes as M², and most masks need few taps.
_FIXED_WINDOWS = {"hamming": (120, 400, 900), "blackman": (120,)}
_FROM_EDGE = np.r_[0, np.geomspace(1, 1500, 80)]  # Hz: a window's tallest ripples are close by


def ceiling_panel(filters: Mapping[str, FloatArray], *, spec: Spec) -> Panel:
    """For each {name: lowpass taps}, the highest gain in dB from each stopband frequency on.

    >>> spec = Spec.lowpass(fs=2, passband=0.3, stopband=0.5, ripple_db=0.1, attenuation_db=50)
    >>> bool(ceiling_panel({"Remez": design(spec).taps}, spec=spec).marks[0].y[0] < -50)
    True
    """
    f = np.linspace(spec.bands[-1].low, spec.fs / 2, 2001)
    marks = []
    for name, taps in filters.items():
        level = db(frequency_response(taps, f, fs=spec.fs))
        marks.append(Line(f, np.maximum.accumulate(level[::-1])[::-1], name, width=2))
    return Panel(marks, "The ceiling of each stopband", "Frequency (Hz)", "Gain (dB)")


def methods_explorer() -> Explorer:
    """Set a lowpass mask (in Hz and dB, at fs = 16 kHz) and see each method's shortest filter.

    >>> "Remez needs 36 taps" in methods_explorer().set(ripple_db=0.5).scene.readout
    True
    """
    return Explorer(
        "One specification, every method's shortest filter",
        _scene,
        attenuation_db=Slider("Attenuation (dB)", 30, 70, value=60, step=2, live=False),
        ripple_db=Choice("Ripple (dB)", (0.0087, 0.02, 0.1, 0.5, 1.0)),
        width=Slider("Transition (Hz)", 500, 2000, value=1000, step=100, live=False),
        rival=Choice("Draw Remez and", list(_METHODS)[:-1], value="Kaiser"),
    )


@lru_cache
def _half_windows(name: str, longest: int) -> FloatArray:
    """Row M holds the window of 2M + 1 points from its centre on, padded with zeros."""
    halves = np.zeros((longest + 1,) * 2)
    for delay, row in enumerate(halves):
        row[: delay + 1] = window(name, 2 * delay + 1)[delay:]
    return halves


def _likely_lengths(spec: Spec, name: str, longest: int) -> list[int]:
    """The odd lengths, up to a delay of `longest`, that meet the mask near its band edges."""
    m = np.arange(longest + 1)
    ideal = ideal_taps("lowpass", 2 * longest + 1, spec.cutoffs, fs=spec.fs)[longest:]
    f = np.r_[spec.edges[1] - _FROM_EDGE, spec.edges[2] + _FROM_EDGE]
    terms = np.where(m, 2 * ideal, ideal)[:, None] * np.cos(np.outer(m, 2 * np.pi * f / spec.fs))
    gains = np.abs(_half_windows(name, longest) @ terms)
    error = np.abs(gains - np.repeat(spec.gains, len(_FROM_EDGE)))
    passes = (error <= np.repeat(spec.tolerances, len(_FROM_EDGE))).all(axis=1)
    return [2 * int(delay) + 1 for delay in m[passes]]


def _design(spec: Spec, method: str) -> Design:
    """As `design`, but quicker for a fixed window, whose search may try hundreds of lengths.

    One matrix product gives every odd length's amplitude near the band edges. Only the lengths
    that pass there need to be measured.
    """
    for longest in _FIXED_WINDOWS.get(method, ()):
        for numtaps in _likely_lengths(spec, method, longest):
            fir = design(spec, method, numtaps=numtaps)
            if fir.report.meets:
                return fir
    return design(spec, method, progress=False)


@lru_cache(maxsize=256)
def _shortest(spec: Spec) -> dict[str, Design]:
    with warnings.catch_warnings():
        # A fixed window's own overshoot, of hundredths of a dB, is beside the point here.
        warnings.simplefilter("ignore", TransitionPeakWarning)
        return {name: _design(spec, method) for name, method in _METHODS.items()}


def _scene(attenuation_db: int, ripple_db: float, width: int, rival: str) -> Scene:
    spec = Spec.lowpass(
        fs=16000,
        passband=_PASSBAND,
        stopband=_PASSBAND + width,
        ripple_db=ripple_db,
        attenuation_db=attenuation_db,
    )
    designs = _shortest(spec)
    best, other = len(designs["Remez"]), len(designs[rival])
    reach = 3 * best  # a fixed window can need so many that it dwarfs the other bars
    bars: list[Line | Note] = []
    for row, (name, fir) in enumerate(designs.items()):
        color = {"Remez": "blue", rival: "orange"}.get(name, "grey")
        length = min(len(fir), reach)
        beyond = " (bar cut short)" if len(fir) > reach else ""
        bars.append(Line([0, length], [-row, -row], color=color, dash="solid", width=7))
        bars.append(Note(0, 0.4 - row, f"{name}: {len(fir):,} taps{beyond}", side="right"))
    lengths = Panel(
        bars, "The shortest that meets the mask", xlim=(0, reach), ylim=(-5.5, 0.9), bare=True
    )
    pair = {name: designs[name].taps for name in ("Remez", rival)}
    return Scene(
        [lengths, response_panel(pair, spec=spec, ylim=(-120, 8))],
        f"Remez needs {best} taps. {rival} needs {other:,}, which is {other / best:.2f} times as "
        f"many. The tolerances are in the ratio δp / δs = {spec.delta_p / spec.delta_s:.3g}.",
    )
