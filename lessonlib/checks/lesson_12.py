"""Checks and hints for lesson 12, speech."""

from functools import cache
from typing import Any

import numpy as np
from scipy import signal

from lessonlib.dsp import db, filter_aligned, snr_db, spectrum, tone, white_noise
from lessonlib.dsp.validate import FloatArray
from lessonlib.io import load_recording
from lessonlib.views import response_panel, spectrum_panel

from .answers import as_array, as_function, as_number, as_taps
from .diagnosis import require_close, require_symmetric
from .engine import NotYet, exercise


@cache
def _voice(fs: int) -> FloatArray:
    return signal.resample_poly(load_recording("speech").samples, fs, 16000)


@exercise(
    "12.1",
    "Where does it land?",
    hints=[
        "Adding fs to a tone's frequency changes none of its samples.",
        "`frequency % fs` lies between 0 and fs. The upper half of that still has to fold.",
        "With r = frequency % fs, the answer is the smaller of r and fs − r.",
    ],
)
def where_it_lands(answer: Any) -> str:
    alias = as_function(answer, "alias(frequency, fs)")
    for frequency, fs in ((5300, 8000), (700, 8000), (9100, 8000), (1460, 500), (50_000, 44100)):
        name = f"alias({frequency}, {fs})"
        offset = frequency - fs * round(frequency / fs)
        require_close(
            as_number(alias(frequency, fs), name),
            abs(offset),
            name,
            mistakes=[
                (frequency % fs, "That is above fs/2, so it still has to fold."),
                (frequency % (fs / 2), "The spectrum folds like a mirror; it does not slide down."),
                (-abs(offset), "A tone at −f sounds at f: drop the sign."),
                (abs(fs - frequency), "Measure from the nearest multiple of fs, which may be 0."),
            ],
            advice="Find the distance from the tone to the nearest multiple of fs.",
        )
    return "It places tones from below fs/2 to nearly three times fs."


@exercise(
    "12.2",
    "Decimate by any factor",
    hints=[
        "Filter first, remove the delay, and only then take `[::factor]`.",
        "Only ratios matter. If you call the old rate 2 × factor, half the new rate is 1.",
        "Design for `Spec.lowpass(fs=2 * factor, passband=0.8, stopband=1, ...)`.",
    ],
)
def decimate_by_any_factor(answer: Any) -> str:
    decimate = as_function(answer, "decimate(x, factor)")
    for factor in (2, 5):
        # One call tests them all: after folding, each tone has a bin of its own.
        passed, stopped = np.array([0.11, 0.43, 0.8]), np.array([1.01, 1.05, 1.3, 1.75])
        angles = np.pi * np.outer(np.arange(12_000), [*passed, *stopped]) / factor
        x, name = np.cos(angles).sum(axis=1), f"With factor {factor}, the output"
        y = as_array(decimate(x, factor), name)
        if len(y) != len(x[::factor]):
            raise NotYet(
                f"{name} has {len(y):,} samples where {len(x[::factor]):,} are needed. Trim the "
                "convolution to the length of x, and then keep one sample in every factor."
            )
        middle = slice(len(y) // 4, len(y) // 4 * 3)
        gains = 2 * y[middle] @ np.exp(-1j * angles[::factor][middle]) / len(y[middle])
        _require_clean_decimation(gains[:3], gains[3:], passed, stopped, name)
    return "It keeps the passband in step, and nothing folds into it."


def _require_clean_decimation(
    kept: Any, folded: Any, passed: FloatArray, stopped: FloatArray, name: str
) -> None:
    worst = np.abs(folded).argmax()
    if db(abs(folded[worst])) > -50:
        if abs(folded[-1]) > 0.5:
            cause = "Filter before you drop samples, and below half the new rate, not the old."
        elif abs(folded[0]) > 0.2:
            cause = "The stopband must begin at half the new rate, so the cutoff lies below it."
        else:
            cause = "The filter is too short or too shallow: measure it."
        raise NotYet(
            f"{name} holds an alias of the tone at {stopped[worst]:g} times half the new rate, "
            f"at {db(abs(folded[worst])):.1f} dB where −50 dB is the limit. {cause}"
        )
    worst = np.abs(np.abs(kept) - 1).argmax()
    if abs(abs(kept[worst]) - 1) > 0.02:
        raise NotYet(
            f"{name} has a gain of {abs(kept[worst]):.3g} at {passed[worst]:g} times half the new "
            "rate, where 1 is needed. The passband must reach 0.8, with the cutoff above that."
        )
    if np.abs(kept - 1).max() > 0.02:
        raise NotYet(
            f"{name} has the right tones, but out of step. Remove the delay of (N − 1)/2 samples "
            "before you drop any."
        )


@exercise(
    "12.3",
    "The best cutoff, without the clean voice",
    hints=[
        "Powers add, so the voice's density is the mixture's less the pause's.",
        "For each cutoff, the error is the noise up to it plus the voice above it.",
        "Keeping a slice gains S − V. Find where `np.cumsum` of that is largest.",
    ],
)
def best_cutoff(answer: Any) -> str:
    cutoff_of = as_function(answer, "best_cutoff(f, mixture, pause)")
    f = np.linspace(0, 4000, 201)
    slope, hump = 30 * np.exp(-f / 400), np.exp(-(((f - 2700) / 350) ** 2))
    for case, voice, noise in (
        ("one crossing", slope, np.ones_like(f)),
        ("a strong second hump", slope + 9 * hump, 0.5 + f / 4000),
        ("a weak second hump", slope + 1.6 * hump, 1.5 - f / 8000),
    ):
        name = f"For a voice with {case}, the cutoff"
        got = as_number(cutoff_of(f, voice + noise, noise), name)
        wanted = f[np.cumsum(voice - noise).argmax()]
        mistakes = [
            (f[-1], "The mixture is above the noise everywhere. Subtract to get the voice alone."),
            (f[voice < noise][0], "That is the first crossing, but a later one has less error."),
            (f[voice > noise][-1], "That is the last crossing, but reaching it costs too much."),
            (np.cumsum(voice - noise).argmax(), "That is an index: return the frequency there."),
        ]
        if abs(got - wanted) > 1.01 * f[1]:
            advice = (
                "Add up the noise kept and the voice lost for every cutoff, and take the least."
            )
            cause = next((text for at, text in mistakes if abs(got - at) <= 1.01 * f[1]), advice)
            raise NotYet(
                f"{name} is {got:g} Hz, where the least error is at {wanted:g} Hz. {cause}"
            )
    return "It finds the least error, even when the spectra cross three times."


@exercise(
    "12.4",
    "An automatic whistle remover",
    hints=[
        "The tallest bin of `spectrum(x, fs=fs)` is the whistle.",
        "Put a bandstop's cutoffs some 40 Hz to each side. Its length must follow fs, and be odd.",
        "Transitions of 40 Hz need about 3.3 · fs / 40 Hamming taps. Use `filter_aligned`.",
    ],
)
def whistle_remover(answer: Any) -> str:
    remove = as_function(answer, "remove_whistle(x, fs)")
    results = []
    for fs, pitch in ((8000, 1615), (8000, 3071.3), (16000, 1188.6)):
        voice, name = _voice(fs), f"With a whistle at {pitch:g} Hz and fs = {fs}, the output"
        x = voice + tone(pitch, 4, fs=fs, amplitude=0.2)
        y = as_array(remove(x, fs), name)
        if len(y) != len(x):
            raise NotYet(
                f"{name} has {len(y):,} samples where {len(x):,} are needed. "
                "Slice off the delay and the tail."
            )
        inner = slice(fs // 4, -fs // 4)
        results.append(snr_db(voice[inner], y[inner]))
        if results[-1] < 20:
            raise NotYet(
                f"{name} has an SNR of {results[-1]:.1f} dB where 20 are asked. "
                + _whistle_fault(voice[inner], y[inner], pitch, fs),
                spectrum_panel({"your output": y, "clean voice": voice}, fs=fs),
            )
    return f"Three whistles that you have not heard are gone, at {min(results):.1f} dB or better."


def _whistle_fault(voice: FloatArray, y: FloatArray, pitch: float, fs: int) -> str:
    f, size = spectrum(y, fs=fs, window="flattop")
    if (left := size[np.abs(f - pitch) < 1].max() / 0.2) > 0.04:
        return (
            f"{left:.0%} of the whistle is left: the notch is off target, or too short to be deep."
        )
    lag = signal.correlate(y, voice, method="fft").argmax() - (len(voice) - 1)
    if lag and y.any():
        return f"It is {abs(lag)} samples out of step: remove the delay of (N − 1)/2."
    return "The whistle is gone, but so is too much of the voice. Remove a narrower band."


@exercise(
    "12.5",
    "The best gain for every slice",
    hints=[
        "Differentiate G²V + (1 − G)²S with respect to G, and set the result to zero.",
        "`signal.welch(x, fs, nperseg=256)` gives frequencies from 0 to fs/2, as firwin2 wants.",
        "The gain is S / (S + V), with S and V as power densities: no square root, no dB.",
    ],
)
def best_gains(answer: Any) -> str:
    taps, voice = as_taps(answer), _voice(8000)
    if len(taps) > 135:
        raise NotYet(f"There are {len(taps)} taps, and at most 135 are allowed.")
    if not taps.any():
        raise NotYet("Every tap is zero.")
    require_symmetric(taps)
    hiss = white_noise(4, fs=8000, std=voice.std() * 10 ** (-10 / 20), seed=1)
    result = snr_db(voice, filter_aligned(voice + hiss, taps))
    kept = np.mean(filter_aligned(hiss, taps) ** 2) / np.mean(voice**2)
    lost = np.mean((filter_aligned(voice, taps) - voice) ** 2) / np.mean(voice**2)
    accounts = f"hiss kept {100 * kept:.1f} %, voice lost {100 * lost:.1f} %"
    if result < 12.7:
        gain = np.abs(np.fft.rfft(taps, 1024))
        if np.mean((gain > 0.1) & (gain < 0.9)) < 0.25:
            cause = "These taps keep or drop nearly every slice. Use the gains in between."
        elif kept > 2 * lost:
            cause = "Too much hiss is kept. Is the gain a ratio of powers, with no square root?"
        elif lost > kept:
            cause = "Too much voice is lost. The gain should be near 1 where the voice is strong."
        else:
            cause = "Let each gain follow S and V: it should be one half where they are equal."
        raise NotYet(
            f"The SNR is {result:.2f} dB where 12.7 are asked ({accounts}). {cause}",
            response_panel(taps, fs=8000, decibels=False),
        )
    return f"The SNR is {result:.1f} dB ({accounts}). You have built a Wiener filter."
