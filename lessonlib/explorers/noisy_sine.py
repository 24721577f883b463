"""Lesson 11: what a lowpass does for a tone in white noise."""

import numpy as np

from lessonlib.dsp import (
    average_spectrum,
    db,
    filter_aligned,
    frequency_response,
    snr_db,
    tone,
    white_noise,
    window_taps,
)
from lessonlib.views import (
    Choice,
    Explorer,
    Guide,
    Line,
    Panel,
    Scene,
    Slider,
    listen,
)
from lessonlib.views.marks import Mark

__all__ = ["noisy_sine_explorer"]

_FS = 8000
_WINDOWS = ("rectangular", "hann", "hamming", "blackman")


def noisy_sine_explorer() -> Explorer:
    """Lowpass a simulated tone of power 1 in white noise, and measure the SNR in dB.

    >>> "predicts +6.6 dB" in noisy_sine_explorer().set(variance=1.0).scene.readout
    True
    """
    return Explorer(
        "A tone, some noise and a lowpass",
        _scene,
        frequency=Slider("Tone (Hz)", 100, 3000, value=500, step=50),
        variance=Slider("Noise variance", 0.01, 10, value=0.1, step=0.25, log=True),
        cutoff=Slider("Cutoff (Hz)", 200, 3500, value=900, step=25),
        numtaps=Slider("Length N (taps)", 11, 401, value=135, step=2),
        name=Choice("Window", _WINDOWS, value="hamming"),
    )


def _scene(frequency: int, variance: float, cutoff: int, numtaps: int, name: str) -> Scene:
    clean = tone(frequency, 2, fs=_FS, amplitude=np.sqrt(2))
    noisy = clean + white_noise(2, fs=_FS, std=np.sqrt(variance), seed=4)
    taps = window_taps("lowpass", numtaps, cutoff, fs=_FS, window=name)
    output = filter_aligned(noisy, taps)
    steady = slice(numtaps // 2, -(numtaps // 2))
    before, after = (snr_db(clean[steady], x[steady]) for x in (noisy, output))

    n = np.arange(800, 865)
    ms, reach = 1000 * n / _FS, 2 + 3 * np.sqrt(variance)
    waveforms = [
        Line(ms, noisy[n], "input", color="grey", dash="solid", width=0.8),
        Line(ms, output[n], "output", color="blue", dash="solid", width=2.2),
        Line(ms, clean[n], "clean tone", color="orange", dash="dash"),
    ]
    spectra: list[Mark] = [
        Line(*average_spectrum(noisy, fs=_FS, segment=512), "input", color="grey", dash="dot"),
        Line(*average_spectrum(output[steady], fs=_FS, segment=512), "output", dash="solid"),
        Guide(x=cutoff, label="cutoff"),
    ]
    panels = [
        Panel(waveforms, "Delay removed", "Time (ms)", "Amplitude", ylim=(-reach, reach)),
        Panel(spectra, "Average spectrum", "Frequency (Hz)", "Level (dB)", ylim=(-110, 10)),
    ]
    gain = float(abs(frequency_response(taps, frequency, fs=_FS)))
    readout = (
        f"The SNR goes from {before:.1f} dB to {after:.1f} dB, a change of "
        f"{after - before:+.1f} dB. The noise gain predicts {-db(np.linalg.norm(taps)):+.1f} dB. "
        f"The tone's gain is {gain:.2f}, and the delay {1000 * (numtaps // 2) / _FS:.1f} ms."
    )
    return Scene(panels, readout, lambda: listen({"Input": noisy, "Output": output}, fs=_FS))
