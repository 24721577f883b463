"""From the studio's controls to a specification and a filter, and the table of all methods."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

from lessonlib.dsp import (
    Report,
    Spec,
    db,
    design,
    estimate_numtaps,
    filter_aligned,
    linear_phase_type,
    measure,
    quantize,
)
from lessonlib.dsp.validate import FloatArray
from lessonlib.views import Table

from .sources import LoadedTaps, Original

LOADED = "loaded taps"
EDGE_LABELS = {
    "lowpass": ("Pass up to", "Stop from"),
    "highpass": ("Stop up to", "Pass from"),
    "bandpass": ("Stop up to", "Pass from", "Pass up to", "Stop from"),
    "bandstop": ("Pass up to", "Stop from", "Stop up to", "Pass from"),
}
# Estimated lengths beyond which a search would hold up the controls for many seconds.
LONGEST = {
    "remez": 1200,
    "kaiser": 10_000,
    "least_squares": 600,
    "frequency_sampling": 250,
    "hamming": 10_000,
    "hann": 10_000,
    "blackman": 10_000,
}
# Ten decibels past the window table. Further down, the lengths run away.
_DEEPEST_DB = {"hann": 54, "hamming": 63, "blackman": 85}


@dataclass(frozen=True, eq=False)
class Filter:
    """Taps and their measurement. `original` is their file, if they were loaded."""

    taps: FloatArray
    report: Report
    method: str
    original: Original | None = None

    @property
    def delay(self) -> float:
        """The samples to take out: none if the phase is not linear, as no one delay is right."""
        return (len(self.taps) - 1) / 2 if linear_phase_type(self.taps) else 0

    def apply(self, samples: FloatArray, start: int = 0, stop: int | None = None) -> FloatArray:
        """Frames `start` to `stop` of the aligned output, from only the input that they need."""
        stop = len(samples) if stop is None else min(stop, len(samples))
        margin = len(self.taps) + 512  # an even length is interpolated, which reaches further
        first = max(0, start - margin)
        output = filter_aligned(samples[first : stop + margin], self.taps, delay=self.delay)
        return output[start - first : stop - first]


def spec_arguments(
    kind: str, edges: Sequence[float], ripple_db: float, attenuation_db: float, fs: float
) -> dict[str, Any]:
    """The keywords of `Spec.lowpass` or its kin. `edges` rise; any spare ones are ignored."""
    named = list(zip(EDGE_LABELS[kind], map(float, edges), strict=False))
    for label, edge in named:
        if not 0 < edge < fs / 2:
            raise ValueError(f'"{label}" is {edge:g} Hz. Put it between 0 and {fs / 2:g} Hz.')
    for (first, low), (second, high) in pairwise(named):
        if low >= high:
            raise ValueError(f'"{first}" ({low:g} Hz) must lie below "{second}" ({high:g} Hz).')
    arguments: dict[str, Any] = {"fs": float(fs)}
    for band in ("pass", "stop"):
        own = tuple(edge for label, edge in named if label.lower().startswith(band))
        arguments[f"{band}band"] = own if len(own) == 2 else own[0]
    return arguments | {"ripple_db": float(f"{ripple_db:.3g}"), "attenuation_db": attenuation_db}


def limits_transitions(method: str) -> bool:
    """A fixed window's overshoot cannot be designed away. Every other method's can."""
    return method not in _DEEPEST_DB


def make_filter(spec: Spec, method: str, loaded: LoadedTaps | None) -> Filter:
    if method == LOADED and loaded:
        return Filter(loaded.taps, measure(loaded.taps, spec), method, loaded.original)
    return _designed(spec, method)


@lru_cache(maxsize=64)
def _designed(spec: Spec, method: str) -> Filter:
    depth = -db(min(spec.tolerances))
    if depth > _DEEPEST_DB.get(method, depth) + 1e-9:
        raise ValueError(
            f"The tighter tolerance is {depth:.0f} dB down, too deep for a {method} window. "
            "Choose kaiser or remez."
        )
    if (estimate := estimate_numtaps(spec)) > LONGEST[method]:
        other = "choose kaiser, " if estimate <= LONGEST["kaiser"] else ""
        raise ValueError(
            f"This needs about {estimate:,} taps or more, and the studio stops at "
            f"{LONGEST[method]:,} for {method}. Widen the transition, {other}or call design()."
        )
    fir = design(spec, method, limit_transitions=limits_transitions(method), progress=False)
    return Filter(fir.taps, fir.report, method)


def comparison(spec: Spec, loaded: LoadedTaps | None, on_method: Callable[[str], None]) -> Table:
    """The shortest filter of each method. One that cannot be designed says why."""
    rows: list[list[object]] = []
    for method in [*LONGEST, *([LOADED] if loaded else [])]:
        on_method(method)
        try:
            fir = make_filter(spec, method, loaded)
            in_q15 = measure(quantize(fir.taps, 16).taps, spec)
        except ValueError as refusal:
            rows.append([method, *"–––––", str(refusal)])
            continue
        report = fir.report
        delay = f"{1000 * fir.delay / spec.fs:.4g}" if linear_phase_type(fir.taps) else "varies"
        levels = [f"{report.ripple_db:.3f}", f"{report.attenuation_db:.1f}"]
        verdicts = ["met" if each.meets else "missed" for each in (in_q15, report)]
        rows.append([method, len(fir.taps), delay, *levels, *verdicts])
    headings = ["Method", "Taps", "Delay (ms)", "Ripple (dB)", "Attenuation (dB)", "In Q15", "Mask"]
    return Table(headings, rows, repr(spec))
