"""Checks and hints for lesson 04, the Kaiser window."""

from typing import Any

import numpy as np

from lessonlib.dsp import Spec, amplitude, db, kaiser_beta, kaiser_numtaps, measure, window_taps
from lessonlib.dsp.decibels import ripple_db_to_delta
from lessonlib.dsp.validate import FloatArray

from .answers import as_array, as_function, as_integer, as_number, as_parts, as_taps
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

SPEC = Spec.lowpass(fs=20_000, passband=3000, stopband=4000, ripple_db=0.1, attenuation_db=50)
LOOSE_SPEC = Spec.lowpass(fs=20_000, passband=3000, stopband=4000, ripple_db=1, attenuation_db=50)
_HIGHPASSES = (
    Spec.highpass(fs=16_000, stopband=3000, passband=4000, ripple_db=0.5, attenuation_db=70),
    Spec.highpass(fs=48_000, stopband=6000, passband=9000, ripple_db=0.005, attenuation_db=45),
    Spec.highpass(fs=1000, stopband=100, passband=180, ripple_db=0.1, attenuation_db=45),
    Spec.highpass(fs=8000, stopband=2000, passband=2800, ripple_db=0.1, attenuation_db=85),
)
_CHALLENGE_NUMTAPS = 49


def _estimate(spec: Spec, target_db: float) -> FloatArray:
    """What Kaiser's formulas give for `target_db`, at an odd length."""
    numtaps = kaiser_numtaps(target_db, spec.transition_width, fs=spec.fs) | 1
    beta = kaiser_beta(target_db)
    return window_taps(spec.kind, numtaps, spec.cutoffs, fs=spec.fs, window="kaiser", beta=beta)


@exercise(
    "04.1",
    "β and the order, by hand",
    hints=[
        "Turn both tolerances into δ, and take A from the smaller.",
        "A = 50 belongs to the middle branch of the β formula. Δω is 2π·Δf / fs.",
        "The order is (A − 7.95) / (2.285 Δω), rounded up to the next even number.",
    ],
)
def by_hand(answer: Any) -> str:
    beta, order = as_parts(answer, "beta", "order")
    target, width = SPEC.attenuation_db, SPEC.transition_width
    require_close(
        as_number(beta, "β"),
        kaiser_beta(target),
        "β",
        tolerance=0.005 / kaiser_beta(target),
        mistakes=[
            (0.1102 * (target - 8.7), "That branch is for A above 50. Use the middle one."),
            (kaiser_beta(-db(SPEC.delta_p)), "That is for the passband, the looser tolerance."),
            (kaiser_beta(target / 2), "Gains take 20 log10, not 10 log10."),
        ],
        advice="Find A from the tighter tolerance, and pick the branch that holds it.",
    )
    numtaps = kaiser_numtaps(target, width, fs=SPEC.fs)
    wanted = (numtaps | 1) - 1
    require_close(
        as_integer(order, "The order"),
        wanted,
        "The order",
        mistakes=[
            (wanted + 1, "That is the length. The order is one less."),
            *((n, "Round up, and to an even number.") for n in (wanted - 1, wanted - 2)),
            *((n, "Δω is off by a factor of 2: it is 2π·Δf / fs.") for n in (30, 118)),
            *((n, "Δω is in rad/sample: the 2π is missing.") for n in (368, 369, 370)),
        ],
        advice="Use (A − 7.95) / (2.285 Δω), with Δω in rad/sample.",
    )
    return (
        f"β = {kaiser_beta(target):.4f} and order {wanted}, so {wanted + 1} taps. Now measure it."
    )


@exercise(
    "04.2",
    "Design it, verify it, and find its delay",
    hints=[
        '`signal.firwin` takes the length, the midway cutoff and `window=("kaiser", beta)`.',
        "Look at `measure(taps, spec)`. Symmetric taps delay every frequency by (N − 1)/2 samples.",
        "One sample lasts 1000 / fs milliseconds.",
    ],
)
def design_and_delay(answer: Any) -> str:
    given, delay_ms = as_parts(answer, "taps", "delay_ms")
    taps = as_taps(given, "taps")
    report = require_meets(taps, SPEC, longest=71)
    require_symmetric(taps)
    samples, sample_ms = (len(taps) - 1) / 2, 1000 / SPEC.fs
    require_close(
        as_number(delay_ms, "The delay"),
        samples * sample_ms,
        "The delay",
        tolerance=0.005,
        mistakes=[
            (samples, "That is in samples. Convert it to milliseconds."),
            (samples / SPEC.fs, "That is in seconds. Convert it to milliseconds."),
            (len(taps) / 2 * sample_ms, "The delay is (N − 1)/2 samples, not N/2."),
            *((n * sample_ms, "The delay is half the order.") for n in (2 * samples, len(taps))),
        ],
        advice="Read the group delay in the passband, and convert it to milliseconds.",
    )
    return f"{summary(report)} Every frequency is delayed by {samples * sample_ms:g} ms."


@exercise(
    "04.3",
    "Let the tighter tolerance govern",
    hints=[
        "Convert both to δ first: the ripple is 20 log10(1 + δp), the attenuation −20 log10 δs.",
        "A is −20 log10 of the smaller δ. `signal.kaiserord(A, width / (fs / 2))` does the rest.",
        "δp = 10**(ripple_db / 20) − 1. If the length comes out even, add one.",
    ],
)
def kaiser_parameters(answer: Any) -> str:
    signature = "kaiser_parameters(ripple_db, attenuation_db, width, fs)"
    parameters = as_function(answer, signature)
    for case in (
        (0.5, 72, 300, 8000),
        (0.01, 40, 1500, 48_000),
        (0.5, 22, 12, 360),
        (1, 15, 90, 1000),
        (0.2, 44, 700, 16_000),
    ):
        ripple_db, attenuation_db, width, fs = case
        name = f"For kaiser_parameters{case},"
        numtaps, beta = as_parts(parameters(*case), "numtaps", "beta")
        numtaps, beta = as_number(numtaps, f"{name} numtaps"), as_number(beta, f"{name} β")
        passband_db = float(-db(ripple_db_to_delta(ripple_db)))
        target = max(passband_db, attenuation_db)
        if numtaps != beta and is_close(numtaps, kaiser_beta(target), 1e-4):
            raise NotYet(f"{name} the first value is β. Return the length first.")
        gain = 10 ** (ripple_db / 20)
        others = (1 - 1 / gain, (gain - 1) / (gain + 1))
        convention = "That is another ripple convention. Here ripple_db is 20 log10(1 + δp)."
        require_close(
            beta,
            kaiser_beta(target),
            f"{name} β",
            tolerance=1e-4,
            mistakes=[
                (kaiser_beta(attenuation_db), "Here the passband is the tighter, and it governs."),
                (kaiser_beta(passband_db), "Take the smaller δ, which is the larger A."),
                *((kaiser_beta(-db(delta)), convention) for delta in others),
                (0.1102 * (target - 8.7), "The β formula has three branches."),
                (kaiser_beta(target / 2), "Gains take 20 log10, not 10 log10."),
            ],
            advice="Find A from the smaller of δp and δs, and then β from A.",
        )
        estimate = kaiser_numtaps(target, width, fs=fs)
        halved, doubled = (kaiser_numtaps(target, width * k, fs=fs) for k in (0.5, 2))
        units = "The width is off by a factor of 2. kaiserord wants it divided by fs/2."
        require_close(
            numtaps,
            estimate | 1,
            f"{name} numtaps",
            mistakes=[
                ((estimate | 1) - 1, "That is even. Return an odd length, not the order."),
                *((n, units) for n in (halved, halved | 1, doubled, doubled | 1)),
            ],
            advice="Round the order up to an even number, and add one.",
        )
    return "It is right on all three branches, whichever band is the tighter."


@exercise(
    "04.4",
    "A highpass that always passes",
    hints=[
        "Start from the estimate, and loop until `measure(taps, spec).meets`.",
        '`firwin` needs `pass_zero="highpass"`, an odd length, and `spec.cutoffs` as the cutoff.',
        "On each miss ask the formulas for 0.1 dB more, and take both β and the length afresh.",
    ],
)
def verified_highpass(answer: Any) -> str:
    highpass = as_function(answer, "kaiser_highpass(spec)")
    lengths = []
    for spec in _HIGHPASSES:
        taps = as_taps(highpass(spec), "What kaiser_highpass returns")
        estimate = _estimate(spec, float(-db(min(spec.tolerances))))
        advice = ""
        if is_close(taps, estimate, 0.01):
            advice = "This is the estimate, not verified. Measure it, and adjust until it passes."
        elif spec.delta_p < spec.delta_s and len(taps) < 0.9 * len(estimate):
            advice = "Here the passband has the tighter tolerance, and it governs."
        try:
            require_meets(taps, spec, longest=int(1.2 * len(estimate)), advice=advice)
            require_symmetric(taps)
        except NotYet as miss:
            raise NotYet(f"It was given a {spec!r}. {miss}", *mask_panels(taps, spec)) from None
        lengths.append(str(len(taps)))
    return f"It meets four masks that you have not seen, with {', '.join(lengths)} taps."


@exercise(
    "04.5",
    "Spend the slack",
    hints=[
        "The passband may droop by 1 dB, so the transition can begin inside it.",
        "β must still give 50 dB. Move the cutoff down until the stopband edge is clear.",
        "Search β from 4.4 to 5 in steps of 0.1, and the cutoff from 3,250 to 3,500 Hz in tens.",
    ],
)
def spend_the_slack(answer: Any) -> str:
    spec = LOOSE_SPEC
    beta, cutoff = as_array(answer, "(beta, cutoff)", (2,))
    if not 0 <= beta <= 40:
        raise NotYet(f"β is {beta:g}, where 0 to 40 makes sense. Give β first, then the cutoff.")
    if not 10 < cutoff < spec.fs / 2:
        raise NotYet(f"The cutoff is {cutoff:g}. Give it in Hz, below {spec.fs / 2:g}.")
    taps = window_taps(
        "lowpass", _CHALLENGE_NUMTAPS, cutoff, fs=spec.fs, window="kaiser", beta=beta
    )
    report = measure(taps, spec)
    if report.meets:
        return (
            f"{summary(report)} Kaiser's recipe takes 61, and leaves the passband's slack unused."
        )
    passband, stopband = report.bands
    # The stopband edge can also sit on the flank of a ripple, beyond the first null.
    slope = amplitude(taps, np.linspace(cutoff, stopband.band.low, 50), fs=spec.fs)
    if not passband.meets and not stopband.meets and beta > kaiser_beta(spec.attenuation_db):
        cause = "Both bands miss: so large a β makes the transition too wide for any cutoff."
    elif not passband.meets:
        cause = "The passband droops too far: the cutoff is too low for this β."
    elif np.isclose(stopband.frequency, stopband.band.low) and slope.min() > 0:
        cause = "The gain is still falling at the stopband edge. Which band has room to spare?"
    else:
        cause = "The miss is on a ripple, and it is β that sets their height."
    raise NotYet(f"{shortfall(report)} {cause}", *mask_panels(taps, spec))
