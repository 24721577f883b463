"""Checks and hints for lesson 08, transformations."""

from typing import Any

import numpy as np

from lessonlib.dsp import (
    Spec,
    alternate_signs,
    amplitude,
    db,
    invert,
    linear_phase_type,
    measure,
    modulate,
    window_taps,
)
from lessonlib.dsp.validate import FloatArray

from .answers import as_array, as_function, as_parts, as_taps
from .diagnosis import (
    is_close,
    mask_panels,
    require_close,
    require_meets,
    require_symmetric,
    shortfall,
    summary,
)
from .engine import NotYet, exercise
from .own_work import require_own_work

HIGHPASS = Spec.highpass(fs=8000, stopband=1000, passband=1400, ripple_db=0.5, attenuation_db=60)


@exercise(
    "08.1",
    "Invert a lowpass",
    hints=[
        "The filter that passes everything is one tap of 1 among zeros.",
        "That tap must have the lowpass's delay, so it sits at the centre.",
        "Negate all the taps, and then add 1 at index `len(taps) // 2`.",
    ],
)
def invert_a_lowpass(answer: Any) -> str:
    inverted = as_function(answer, "inverted(taps)")
    for numtaps, cutoff in ((11, 0.3), (41, 0.15), (75, 0.6)):
        h = window_taps("lowpass", numtaps, cutoff, fs=2)
        impulse, name = np.eye(numtaps), f"The result for {numtaps} taps"
        off_centre = "The impulse is one tap off the centre, which is index (N − 1)/2."
        mistakes = [
            (1 - h, "A gain of 1 at every frequency is a single impulse, not a 1 at every tap."),
            (-h, "Negating changes no gain. Subtract the taps from an impulse."),
            (impulse[0] - h, "The impulse is at n = 0. Delay it as much as the lowpass delays."),
            *((impulse[numtaps // 2 + step] - h, off_centre) for step in (-1, 1)),
            (-invert(h), "That is h − δ, which turns the output upside down."),
            *(
                (sign * alternate_signs(h), "That alternates the signs, which moves the edges.")
                for sign in (1, -1)
            ),
        ]
        advice = "The result and the lowpass should add up to a pure delay."
        require_close(
            as_array(inverted(h), name), invert(h), name, mistakes=mistakes, advice=advice
        )
    require_own_work(answer, "invert", "complement")
    return "Each result and its lowpass add up to a pure delay."


@exercise(
    "08.2",
    "Where the edges land",
    hints=[
        "Sketch the prototype's mask, then 1 − A(f), then A(fs/2 − f).",
        "Ask of each new stopband which old band it came from. It brings that band's δ with it.",
        "Inversion: the old passband is the new stopband. Alternation: f goes to 24,000 − f.",
    ],
)
def where_the_edges_land(answer: Any) -> str:
    first, second = as_parts(answer, "by_inversion", "by_alternation")
    from_passband, from_stopband = -db(0.02), -db(0.0005)
    for name, given, edges, level in (
        ("by_inversion", first, (3000, 4000), from_passband),
        ("by_alternation", second, (20_000, 21_000), from_stopband),
    ):
        values = as_array(given, name, (3,))
        edge_mistakes = [
            (edges[::-1], "A highpass has its stopband edge below its passband edge."),
            ((44_000, 45_000), "The mirror takes f to fs/2 − f, not to fs − f."),
            ((3000, 4000), "Alternation mirrors the frequency axis, so the edges move."),
            ((20_000, 21_000), "Inversion leaves the frequency axis alone."),
        ]
        for got, wanted, which in zip(values, edges, ("stopband", "passband"), strict=False):
            mistakes = [(got, text) for wrong, text in edge_mistakes if tuple(values[:2]) == wrong]
            label = f"In {name}, the {which} edge"
            require_close(got, wanted, label, mistakes=mistakes, advice="Give it in Hz.")
        require_close(
            values[2],
            level,
            f"In {name}, the attenuation",
            tolerance=0.1 / level,
            mistakes=[
                (from_stopband, "Inversion swaps the ripples: which band became the stopband?"),
                (from_passband, "Alternation moves each band with its own ripple."),
                (level / 2, "Gains take 20 log10, not 10 log10."),
                (-level, "Give the attenuation as a positive number."),
            ],
            advice="It is −20 log10 of the deviation in the band that became the stopband.",
        )
    return "One prototype gives two highpass filters, 17 kHz and 32 dB apart."


@exercise(
    "08.3",
    "Tune a bandpass",
    hints=[
        "Convert the centre to rad/sample: ω0 = 2π·centre / fs.",
        "Count time from the middle, m = n − (N − 1)/2, which is a half-integer for even N.",
        "A cosine makes two images of half the size each, so multiply by 2·cos(ω0·m).",
    ],
)
def tune_a_bandpass(answer: Any) -> str:
    tuned = as_function(answer, "tuned(taps, centre, fs)")
    for numtaps, centre, fs in ((41, 1730, 8000), (64, 9100, 44_100), (91, 137, 1000)):
        h = window_taps("lowpass", numtaps, fs / 25, fs=fs)
        n, w0, middle = np.arange(numtaps), 2 * np.pi * centre / fs, (numtaps - 1) / 2
        wanted, name = modulate(h, centre, fs=fs), f"The result for {numtaps} taps"
        carriers = [
            (w0 * n, "The cosine starts at the first tap, which spoils the symmetry. Centre it."),
            (w0 * (n - numtaps / 2), "The centre is (N − 1)/2, not N/2."),
            (w0 * (n - int(middle)), "An even length is centred between two taps: do not round."),
            (w0 / 2 * (n - middle), "The centre is off by a factor of 2: ω0 = 2πf / fs."),
            (centre / fs * (n - middle), "The centre is off by a factor of 2π: ω0 = 2πf / fs."),
        ]
        mistakes = [(2 * h * np.cos(angle), text) for angle, text in carriers]
        mistakes.append((wanted / 2, "The passband gain is one half: each image gets only half."))
        advice = "Multiply the taps by a cosine that peaks at their centre."
        got = as_array(tuned(h, centre, fs), name)
        # Scaling to a gain of exactly 1 at the centre is as good as the factor of 2.
        if not is_close(got, wanted / amplitude(wanted, centre, fs=fs), 1e-6):
            require_close(got, wanted, name, mistakes=mistakes, advice=advice)
    require_own_work(answer, "modulate")
    return "It tunes prototypes of odd and even length, with unit gain and linear phase."


@exercise(
    "08.4",
    "Design backwards",
    hints=[
        "Turn both limits of the highpass into deviations δ. Which band of the prototype has each?",
        "The prototype's passband, up to 1,000 Hz, must stay within 0.001 of 1.",
        "Give `remez` the weights 1/δ of those two bands, and try odd lengths until it is met.",
    ],
)
def design_backwards(answer: Any) -> str:
    prototype = as_taps(answer, "prototype")
    if len(prototype) % 2 == 0:
        raise NotYet(f"{len(prototype)} taps have no centre tap to invert at. Use an odd length.")
    require_symmetric(prototype)
    prototype = (prototype + prototype[::-1]) / 2
    low, high = np.abs(amplitude(prototype, [0, HIGHPASS.fs / 2], fs=HIGHPASS.fs))
    if high >= low:
        raise NotYet("This is no lowpass. Hand in the prototype: the check inverts it.")
    highpass = invert(prototype)
    report = measure(highpass, HIGHPASS)
    if amplitude(prototype, HIGHPASS.fs / 2 - 1600, fs=HIGHPASS.fs) > 0.9:
        raise NotYet(
            "The prototype's passband is far too wide. It is alternation that mirrors the edges: "
            "inversion leaves them where they are."
        )
    if not report.meets and report.delta_p / 2 < report.delta_s < 0.2:
        raise NotYet(
            f"After inversion: {shortfall(report)} Inversion swaps the ripples, so it is the "
            "prototype's passband that needs the tight tolerance.",
            *mask_panels(highpass, HIGHPASS),
        )
    return f"Inverted, {summary(require_meets(highpass, HIGHPASS, longest=47))}"


@exercise(
    "08.5",
    "Every harmonic",
    hints=[
        "Design one odd-length prototype with edges at 0.5 and 2 Hz, and leave it some margin.",
        "Subtract from an impulse the prototype, and one modulated copy for each harmonic.",
        "At 0 Hz and at exactly fs/2 the two images coincide, so there the factor is 1, not 2.",
    ],
)
def every_harmonic(answer: Any) -> str:
    hum_filter = as_function(answer, "hum_filter(mains, fs)")
    for mains, fs in ((50, 360), (60, 500), (50, 400)):
        name = f"hum_filter({mains}, {fs})"
        taps = as_taps(hum_filter(mains, fs), name)
        if len(taps) > 3 * fs:
            raise NotYet(f"{name} is needlessly long: {len(taps)} taps, where {3 * fs} will do.")
        if len(taps) % 2 == 0 or linear_phase_type(taps) != 1:
            raise NotYet(f"{name} should be symmetric and of odd length (type I).")
        notches = np.arange(0, fs / 2 + 1e-9, mains)
        _require_notches(taps, notches, fs, name)
        edges = np.add.outer(notches, [-2, -0.5, 0.5, 2]).ravel()
        bands = [0, *edges[(edges > 0) & (edges < fs / 2)], fs / 2]
        gains = [index % 2 for index in range(len(bands) // 2)]
        spec = Spec.from_bands(fs=fs, bands=bands, gains=gains, tolerances=[0.01] * len(gains))
        if not (report := measure(taps, spec)).meets:
            worst = max(report.bands, key=lambda band: not band.meets)
            gain = abs(float(amplitude(taps, worst.frequency, fs=fs)))
            raise NotYet(
                f"{name} has a gain of {gain:.4f} at {worst.frequency:.1f} Hz (asked: within 0.01 "
                f"of {worst.band.gain:g}). Check the prototype's edges, and give it some margin: "
                "the ripples of all its images add.",
                *mask_panels(taps, spec),
            )
    return "It removes the wander and every harmonic at three settings, one with a notch at fs/2."


def _require_notches(taps: FloatArray, notches: FloatArray, fs: float, name: str) -> None:
    for notch, value in zip(notches, amplitude(taps, notches, fs=fs), strict=True):
        found = f"{name} has an amplitude of {value:.2f} at {notch:g} Hz, where 0 is asked."
        if abs(value + 1) < 0.1 and notch in (0, fs / 2):
            raise NotYet(f"{found} The two images coincide there, so twice too much is taken away.")
        if abs(value - 1) < 0.1:
            raise NotYet(f"{found} Every multiple from 0 up to and including fs/2 needs a notch.")
        if abs(value - 0.5) < 0.1:
            raise NotYet(f"{found} Only half is taken away: modulation needs its factor of 2.")
