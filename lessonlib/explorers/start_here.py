"""Lesson 00: what a moving average does to a recording, and to one sinusoid."""

from functools import cache

import numpy as np

from lessonlib.dsp import frequency_response
from lessonlib.dsp.validate import FloatArray
from lessonlib.io import load_recording
from lessonlib.views import (
    Explorer,
    Line,
    Panel,
    Points,
    Scene,
    Slider,
    listen,
    response_panel,
)

__all__ = ["alarm_explorer", "sinusoid_explorer"]

_FS = 44_100
_ALARM_HZ = 2100
_IN_A_BEEP = slice(22_000, 22_220)


def alarm_explorer() -> Explorer:
    """Average N samples of music with a 2,100 Hz alarm in it, and see and hear what is left.

    >>> alarm_explorer().set(numtaps=21).scene.readout
    'With N = 21, 0 % of the alarm is left.'
    """
    return Explorer(
        "A moving average against the alarm",
        _alarm_scene,
        numtaps=Slider("Samples averaged, N", 1, 63, value=10),
    )


@cache
def _music_and_alarm() -> tuple[FloatArray, FloatArray]:
    music = load_recording("music").samples[: 3 * _FS].mean(axis=1)
    t = np.arange(len(music)) / _FS
    return music, 0.3 * np.sin(2 * np.pi * _ALARM_HZ * t) * np.sin(3 * np.pi * t) ** 4


def _alarm_scene(numtaps: int) -> Scene:
    music, alarm = _music_and_alarm()
    taps, spoiled = np.ones(numtaps) / numtaps, music + alarm
    panels = []
    for title, x in {"Music and alarm": spoiled, "The alarm alone": alarm}.items():
        y = np.convolve(x[: _IN_A_BEEP.stop], taps)
        panels.append(_before_and_after(x[_IN_A_BEEP], y[_IN_A_BEEP], title, reach=0.9))
    left = abs(frequency_response(taps, _ALARM_HZ, fs=_FS))
    return Scene(
        panels,
        f"With N = {numtaps}, {100 * left:.0f} % of the alarm is left.",
        lambda: listen({"Before": spoiled, "After": np.convolve(spoiled, taps)}, fs=_FS),
    )


def sinusoid_explorer() -> Explorer:
    """Send a cosine (in Hz, at fs = 44,100 Hz) through a moving average; read its gain and phase.

    >>> sinusoid_explorer().set(frequency=1050).scene.readout
    '1,050 Hz is 0.150 rad/sample. The gain is 0.637 and the phase is -86°.'
    """
    return Explorer(
        "One sinusoid through a moving average",
        _sinusoid_scene,
        frequency=Slider("Frequency (Hz)", 0, 7000, value=700, step=50),
        numtaps=Slider("Samples averaged, N", 1, 63, value=21),
    )


def _sinusoid_scene(frequency: float, numtaps: int) -> Scene:
    taps, omega = np.ones(numtaps) / numtaps, 2 * np.pi * frequency / _FS
    # Start N - 1 samples early, so that the filter is already full at n = 0.
    x = np.cos(omega * np.arange(1 - numtaps, 133))
    y = np.convolve(x, taps, mode="valid")
    response = complex(frequency_response(taps, frequency, fs=_FS))
    gain = abs(response)
    curve = response_panel(taps, fs=_FS, decibels=False, xlim=(0, 7000), title="Gain")
    phase = f"the phase is {round(np.angle(response, deg=True))}°"
    return Scene(
        [
            _before_and_after(x[numtaps - 1 :], y, "The sinusoid", reach=1.5),
            curve.add(Points([frequency], [gain], "this sinusoid", color="red", size=9)),
        ],
        f"{frequency:,.0f} Hz is {omega:.3f} rad/sample. The gain is {gain:.3f} and "
        f"{phase if gain > 1e-9 else 'nothing comes out'}.",
    )


def _before_and_after(x: FloatArray, y: FloatArray, title: str, reach: float) -> Panel:
    time = 1000 * np.arange(len(x)) / _FS
    lines = [Line(time, x, "in", width=1), Line(time, y, "out", dash="solid", width=2.6)]
    return Panel(lines, title, "Time (ms)", "Amplitude", ylim=(-reach, reach))
