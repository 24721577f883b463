"""Lesson 01: which filters a mask lets through, and what the mask costs."""

from functools import cache, lru_cache

import numpy as np

from lessonlib.dsp import Spec, design, measure
from lessonlib.dsp.validate import FloatArray
from lessonlib.io import load_recording
from lessonlib.views import Choice, Explorer, Scene, Slider, listen, passband_panel, response_panel
from lessonlib.views.audio import Players

__all__ = ["mask_explorer"]

_FS = 16_000
_MADE_TO_MEASURE = "made to measure"


def mask_explorer() -> Explorer:
    """Move a lowpass mask (in Hz and dB): see which of three filters pass, and the length it needs.

    >>> print(mask_explorer().set(width=1200).scene.readout)
    A (32 taps) passes. B (41 taps) fails. C (79 taps) passes.
    Made to measure, this mask costs 32 taps and 0.97 ms of delay.
    """
    return Explorer(
        "Move the mask",
        _mask_scene,
        edge=Slider("Passband edge (Hz)", 500, 4000, value=2400, step=100),
        width=Slider("Transition width (Hz)", 200, 2000, value=600, step=100),
        ripple_db=Slider("Ripple (dB)", 0.01, 1, value=0.1, step=0.1, log=True),
        attenuation_db=Slider("Attenuation (dB)", 20, 90, value=50, step=5),
        shown=Choice("Filter shown", ["A", "B", "C", _MADE_TO_MEASURE]),
    )


def _lowpass(edge: float, width: float, ripple_db: float, attenuation_db: float) -> Spec:
    return Spec.lowpass(
        fs=_FS,
        passband=edge,
        stopband=edge + width,
        ripple_db=ripple_db,
        attenuation_db=attenuation_db,
    )


@lru_cache(maxsize=256)
def _shortest(spec: Spec) -> FloatArray:
    return design(spec, progress=False).taps


@cache
def _ready_made() -> dict[str, FloatArray]:
    return {
        "A": _shortest(_lowpass(2400, 1200, 0.1, 50)),
        "B": _shortest(_lowpass(2400, 600, 1, 50)),
        "C": _shortest(_lowpass(2400, 600, 0.1, 70)),
    }


def _mask_scene(
    edge: float, width: float, ripple_db: float, attenuation_db: float, shown: str
) -> Scene:
    spec = _lowpass(edge, width, ripple_db, attenuation_db)
    shortest = _shortest(spec)
    taps = shortest if shown == _MADE_TO_MEASURE else _ready_made()[shown]
    verdicts = " ".join(
        f"{name} ({len(h)} taps) {'passes' if measure(h, spec).meets else 'fails'}."
        for name, h in _ready_made().items()
    )
    delay_ms = 1000 * (len(shortest) - 1) / 2 / _FS
    cost = f"Made to measure, this mask costs {len(shortest)} taps and {delay_ms:.2f} ms of delay."
    return Scene(
        [
            response_panel(taps, spec=spec, ylim=(-110, 8), title=f"Filter: {shown}"),
            passband_panel(taps, spec=spec),
        ],
        f"{verdicts}\n{cost}",
        lambda: _siren_through(taps),
    )


def _siren_through(taps: FloatArray) -> Players:
    speech = load_recording("speech").samples
    pitch = 4000 + 1000 * np.sin(2 * np.pi * np.arange(len(speech)) / _FS)
    spoiled = speech + 0.2 * np.sin(2 * np.pi * np.cumsum(pitch) / _FS)
    return listen({"Before": spoiled, "After": np.convolve(spoiled, taps)}, fs=_FS)
