"""Checks and hints for lesson 13, vibration."""

from typing import Any

import numpy as np
from scipy import signal

from lessonlib.dsp import (
    Spec,
    bearing_vibration,
    convolve,
    db,
    frequency_response,
    tone,
    white_noise,
    window_taps,
)

from .answers import as_array, as_function, as_number, as_parts, as_taps
from .diagnosis import is_close, require_close, require_meets, require_symmetric, summary
from .engine import NotYet, exercise

SPEC = Spec.bandpass(
    fs=2000, passband=(80, 120), stopband=(50, 160), ripple_db=0.1, attenuation_db=60
)


def _damping_mistakes(zeta: float) -> list[tuple[float, str]]:
    return [
        (-zeta, "A falling envelope has a negative slope, but a positive damping ratio."),
        (2 * np.pi * zeta, "Divide by the frequency in rad/s, which is 2π times that in Hz."),
        (float(db(np.e)) * zeta, "The slope is in dB/s: turn it into α first."),
        (2 * zeta, "An envelope is an amplitude, so it takes 20 log10, not 10 log10."),
        (100 * zeta, "Give a plain ratio, not a percentage."),
    ]


@exercise(
    "13.1",
    "From slope to damping",
    hints=[
        "The envelope is exp(−αt). Take 20 log10 of that, and read off the slope.",
        "The slope is −8.686 α dB/s.",
        "ζ is α divided by the frequency in rad/s.",
    ],
)
def slope_to_damping(answer: Any) -> str:
    damping_ratio = as_function(answer, "damping_ratio(frequency, slope)")
    for frequency, slope in ((440, -25), (2.5, -3), (1800, -900)):
        name, zeta = (
            f"damping_ratio({frequency}, {slope})",
            -slope / db(np.e) / (2 * np.pi * frequency),
        )
        require_close(
            as_number(damping_ratio(frequency, slope), name),
            zeta,
            name,
            tolerance=0.01,
            mistakes=_damping_mistakes(zeta),
            advice="Find α from the slope, and then compare it with the frequency in rad/s.",
        )
    return "It is right from a swaying bridge to a ringing bracket."


@exercise(
    "13.2",
    "A filter for a fan",
    hints=[
        "Divide rpm by 60 for turns a second. Four blades go by in each turn.",
        "Twice the blade rate is lowest at the lowest speed. That is the upper stopband's edge.",
        "Put the four edges in `Spec.bandpass`, and design by Kaiser. Blackman is too long here, "
        "and Remez peaks in the wider transition unless you narrow it to match the other.",
    ],
)
def filter_for_a_fan(answer: Any) -> str:
    taps = as_taps(answer)
    shaft, blades, twice = np.abs(frequency_response(taps, [25, 100, 165], fs=SPEC.fs))
    if shaft > 0.5 > blades:
        raise NotYet(
            f"The gain is {shaft:.2f} at 25 Hz and {blades:.2f} at 100 Hz. That passes the rate of "
            "the shaft, but four blades go by in each turn."
        )
    if twice > 0.1 and blades > 0.9 and shaft < 0.1:
        raise NotYet(
            f"The gain at 165 Hz is {twice:.2f}, where 60 dB allows 0.001. Twice the blade "
            "rate comes down that far when the fan runs slowly."
        )
    report = require_meets(taps, SPEC, longest=260)
    require_symmetric(taps)
    return summary(report)


@exercise(
    "13.3",
    "Three axes at once",
    hints=[
        "Time runs down the columns. SciPy's filters work along the last axis unless told.",
        "Gravity makes a large transient. Keep only outputs for which every tap lay on the record.",
        "Take `signal.lfilter(taps, 1, x, axis=0)[len(taps) - 1 :]`, then the RMS along axis 0.",
    ],
)
def three_axes(answer: Any) -> str:
    band_rms = as_function(answer, "band_rms(x, taps)")
    for numtaps, frequency in ((171, 42), (241, 47)):
        taps = window_taps("bandpass", numtaps, (25, 60), fs=1000, window="blackman")
        shaking = np.outer(tone(frequency, 1.5, fs=1000), [900, 400, 600])
        other = tone(210, 1.5, fs=1000, amplitude=2000)[:, None]
        x = np.rint(shaking + other + [120, -300, 16384]).astype(np.int16)
        full, name = convolve(x, taps), "The RMS of the three axes"
        settled, m = full[numtaps - 1 : len(x)], numtaps // 2
        result = band_rms(x, taps)
        if isinstance(result, float):
            raise NotYet(f"{name} is the one number {result:.4g}. Average along axis 0 only.")
        transient = "Gravity's transient is still in: keep only outputs where every tap had data."
        require_close(
            as_array(result, name, (3,)),
            _rms(settled),
            name,
            tolerance=0.02,
            mistakes=[
                *((_rms(y), transient) for y in (full, full[m:-m], full[: len(x)])),
                (
                    _rms(full[m : len(x)]),
                    "Without removing the delay, the transient is N − 1 long.",
                ),
                (_rms(settled) ** 2, "That is the mean square: take its root."),
                (_rms(settled) * np.sqrt(2), "That is the amplitude, √2 times a sine's RMS."),
                (
                    _rms(signal.lfilter(taps, 1, x)),
                    "The filter ran across the three axes, not along time: pass axis=0.",
                ),
            ],
            advice="Filter each column along time, in floats, and leave out the transient.",
        )
    return "It filters along time, and gravity's transient does not reach the reading."


def _rms(x: Any) -> Any:
    return np.sqrt(np.mean(x**2, axis=0))


@exercise(
    "13.4",
    "A blow at an unknown time",
    hints=[
        "Choose the length from fs, so that the main lobe, ±3 fs / N, ends before 80 Hz.",
        "The filter rings for N − 1 samples after the blow, wherever the blow is.",
        "Start N samples after the envelope's peak, stop 25 dB further down, and fit as before.",
    ],
)
def blow_at_unknown_time(answer: Any) -> str:
    ring_down = as_function(answer, "ring_down(x, fs, near)")
    for fs, blow, near, mode, zeta, other in (
        (2000, 0.62, 240, 241.7, 0.006, 410),
        (8000, 0.23, 615, 612.6, 0.0012, 530),
    ):
        since = np.maximum(np.arange(3 * fs) / fs - blow, 0)
        x = 0.7 + white_noise(3, fs=fs, std=0.003, seed=fs)
        for hz, ratio, size in ((mode, zeta, 1), (other, 0.0008, 3)):
            x += size * np.exp(-2 * np.pi * hz * ratio * since) * np.sin(2 * np.pi * hz * since)
        case = f"For a mode near {near} Hz, struck at {blow} s and sampled at {fs} Hz,"
        parts = as_parts(ring_down(x, fs, near), "frequency", "zeta")
        frequency, got = as_number(parts[0], "The frequency"), as_number(parts[1], "zeta")
        if abs(frequency - mode) > 0.2:
            cause = "Fit the unwrapped angle after the blow, while the mode is above the noise."
            if frequency == near:
                cause = "That is only where to look: measure how fast the angle turns."
            elif (frequency - mode) / (other - mode) > 0.1:
                cause = "Is the other mode coming through? The length must follow fs."
            raise NotYet(f"{case} the frequency is {frequency:.2f} Hz, not {mode} Hz. {cause}")
        if not is_close(got, zeta, 0.05):
            cause = "The fit must start after the transient of the blow, and stop above the noise."
            slips = (text for wrong, text in _damping_mistakes(zeta) if is_close(got, wrong, 0.05))
            raise NotYet(f"{case} zeta is {got:.3g}, not {zeta}. {next(slips, cause)}")
    return "It measures two modes that you have not seen, each beside a stronger one."


@exercise(
    "13.5",
    "A bearing monitor",
    hints=[
        "Find the hump first: the highest point of a smooth spectrum, above the gear's 690 Hz.",
        "Keep the filter short, remove the envelope's mean, and look only from 60 to 200 Hz.",
        "Compare the tallest line with the median there. Noise alone gives about 3 times.",
    ],
)
def bearing_monitor(answer: Any) -> str:
    fault_rate = as_function(answer, "fault_rate(x, fs)")
    for seed, rate, resonance in (
        (21, 131, 3100),
        (22, 71, 4700),
        (23, 0, 3200),
        (24, 188, 2150),
        (25, 0, 3200),
    ):
        x = bearing_vibration(2, fs=12000, fault_rate=rate or None, resonance=resonance, seed=seed)
        got = as_number(fault_rate(x, 12000), "The rate")
        if abs(got - rate) <= 1.5:
            continue
        if not rate:
            raise NotYet(
                f"A healthy gearbox was given a fault at {got:.0f} Hz. Noise has a tallest line "
                "too: return 0 unless the line stands well above its neighbours."
            )
        if abs(got - 30) < 1.5:
            cause = "That is the shaft, seen in the gear's envelope: choose a band above the gear."
        elif abs(got - 2 * rate) < 3:
            cause = "That is the second of the row of lines. The rate is the first."
        elif got == 0:
            cause = (
                "It missed the fault. Is the band on the hump and at least twice the rate wide? "
                "If so, your threshold is too high."
            )
        else:
            cause = (
                "Is the band on the hump and at least twice the rate wide, and is the envelope's "
                "mean removed?"
            )
        raise NotYet(
            f"For knocks at {rate} Hz that ring at {resonance} Hz, it returned {got:.4g}. {cause}"
        )
    return "It finds three faults at three resonances, and leaves two healthy gearboxes alone."
