"""Lesson 09: one specification, and every method's shortest filter."""

import warnings
from functools import lru_cache

from lessonlib.dsp import Design, Spec, TransitionPeakWarning, design
from lessonlib.views import Choice, Explorer, Line, Note, Panel, Scene, Slider, response_panel

__all__ = ["methods_explorer"]

_METHODS = {
    "Hamming": "hamming",
    "Blackman": "blackman",
    "Kaiser": "kaiser",
    "Frequency sampling": "frequency_sampling",
    "Least squares": "least_squares",
    "Remez": "remez",
}
_PASSBAND = 2000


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


@lru_cache(maxsize=256)
def _shortest(spec: Spec) -> dict[str, Design]:
    with warnings.catch_warnings():
        # A fixed window's own overshoot, of hundredths of a dB, is beside the point here.
        warnings.simplefilter("ignore", TransitionPeakWarning)
        return {name: design(spec, method, progress=False) for name, method in _METHODS.items()}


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
