"""Lesson 16: what short words do to the taps, and what overflow does to the signal."""

from functools import cache

import numpy as np
from scipy import signal

from lessonlib.dsp import Spec, db, design, fixed_point_filter, measure, quantize, snr_db
from lessonlib.dsp.validate import FloatArray
from lessonlib.io import load_recording
from lessonlib.views import (
    Choice,
    Explorer,
    Guide,
    Line,
    Panel,
    Scene,
    Slider,
    Toggle,
    listen,
    passband_panel,
    response_panel,
)

__all__ = ["bits_explorer", "overflow_explorer"]

_SPEC = Spec.lowpass(fs=8000, passband=800, stopband=1000, ripple_db=0.02, attenuation_db=50)
_FULL_SCALE = 32767


def bits_explorer() -> Explorer:
    """Round an equiripple lowpass to a word length in bits, and hold it against its mask.

    >>> bits_explorer().set(bits=16, numtaps=112).scene.readout[:24]
    'Meets the specification:'
    """
    return Explorer(
        "Rounded taps against the mask",
        _bits_scene,
        bits=Slider("Word length B (bits)", 4, 20, value=10),
        numtaps=Slider("Length N (taps)", 110, 180, value=110, step=2),
        spare=Toggle("Use the two idle bits"),
    )


@cache
def _remez_taps(numtaps: int) -> FloatArray:
    return design(_SPEC, numtaps=numtaps).taps


def _bits_scene(bits: int, numtaps: int, spare: bool) -> Scene:
    exact = _remez_taps(numtaps)
    rounded = quantize(exact, bits, fraction_bits=bits + 1 if spare else bits - 1)
    report = measure(rounded.taps, _SPEC)
    both = {"rounded": rounded.taps, "exact": exact}
    floor = Guide(y=db(rounded.step * np.sqrt(numtaps / 12)), label="predicted error, rms")
    readout = (
        f"{'Meets' if report.meets else 'Misses'} the specification: ripple {report.ripple_db:.4f} "
        f"dB (at most 0.02), attenuation {report.attenuation_db:.1f} dB (at least 50). "
        f"{np.sum(rounded.integers == 0)} of the {numtaps} taps have been rounded to zero."
    )
    response = response_panel(both, spec=_SPEC, ylim=(-110, 8)).add(floor)
    return Scene([response, passband_panel(both, spec=_SPEC)], readout)


def overflow_explorer() -> Explorer:
    """Play loud music through a Q15 filter at a level in dB, and wrap or saturate the output.

    >>> overflow_explorer().set(level=-3).scene.readout[:24]
    '0 of 32,000 outputs over'
    """
    return Explorer(
        "Overflow in a 16-bit output",
        _overflow_scene,
        level=Slider("Input level (dB)", -12, 0, value=0.0, step=0.25),
        overflow=Choice("On overflow", ("wrap", "saturate")),
    )


@cache
def _loud_music() -> FloatArray:
    music = signal.resample_poly(load_recording("music").samples[:176_400].mean(axis=1), 80, 441)
    return np.clip(2 * music / np.abs(music).max(), -1, 1)


def _overflow_scene(level: float, overflow: str) -> Scene:
    x = np.round(_FULL_SCALE * 10 ** (level / 20) * _loud_music())
    taps = quantize(_remez_taps(110), 16)
    exact = np.convolve(x, taps.taps)[: len(x)]
    stored = fixed_point_filter(x, taps, overflow=overflow)
    around = np.abs(exact).argmax() + np.arange(-150, 150)
    time = 1000 * around / _SPEC.fs
    marks: list[Line | Guide] = [
        Line(time, exact[around], "exact", color="grey", dash="solid", width=3.5),
        Line(time, stored[around], "stored in 16 bits", color="red", dash="solid", width=1.2),
        Guide(y=_FULL_SCALE, label="full scale"),
        Guide(y=-_FULL_SCALE - 1),
    ]
    panel = Panel(marks, "The loudest moment", "Time (ms)", "Output (steps)", ylim=(-4e4, 4e4))
    readout = (
        f"{np.sum(np.abs(stored - exact) > 1):,} of {len(x):,} outputs overflow. The exact output "
        f"peaks at {np.abs(exact).max() / _FULL_SCALE:.2f} of full scale, and the stored one has "
        f"an SNR of {snr_db(exact, stored):.1f} dB."
    )
    return Scene([panel], readout, lambda: listen({"Exact": exact, "Stored": stored}, fs=_SPEC.fs))
