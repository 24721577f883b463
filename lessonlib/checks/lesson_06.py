"""Checks and hints for lesson 06, the Remez exchange."""

from typing import Any

import numpy as np
from scipy.signal import find_peaks

from lessonlib.dsp import Spec, amplitude, db_to_gain, measure, remez, ripple_db_to_delta
from lessonlib.dsp.validate import FloatArray

from .answers import as_array, as_function, as_integer, as_number, as_parts, as_taps
from .diagnosis import is_close, require_close, require_meets, require_symmetric, summary
from .engine import NotYet, exercise
from .own_work import require_own_work

AUDIO = Spec.bandpass(
    fs=44_100, passband=(1000, 3000), stopband=(800, 3500), ripple_db=0.5, attenuation_db=40
)
GAPPED = Spec.from_bands(
    fs=1, bands=[0, 0.29, 0.301, 0.36, 0.402, 0.5], gains=[0, 1, 0], tolerances=[0.007] * 3
)
_SHORTEST_AUDIO = 326
_SWAPPED = "The weights are the wrong way round: the tighter band needs the larger one."


@exercise(
    "06.1",
    "Weights from decibels",
    hints=[
        "Weights come from the tolerances δp and δs, so leave decibels first.",
        "δp = 10^(ripple_db / 20) − 1, and δs = 10^(−attenuation_db / 20).",
        "The weighted ripples are equal: 1 · δp = Ws · δs.",
    ],
)
def stopband_weight(answer: Any) -> str:
    weight_of = as_function(answer, "stopband_weight(ripple_db, attenuation_db)")
    for ripple, attenuation in ((0.8, 46.0), (0.02, 35.0), (2.0, 75.0)):
        delta_p, delta_s = ripple_db_to_delta(ripple), db_to_gain(-attenuation)
        name = f"stopband_weight({ripple:g}, {attenuation:g})"
        convention = "That is another ripple convention. Here the ripple is 20 log10(1 + δp)."
        require_close(
            as_number(weight_of(ripple, attenuation), name),
            delta_p / delta_s,
            name,
            tolerance=1e-3,
            mistakes=[
                (delta_s / delta_p, _SWAPPED),
                (attenuation / ripple, "That is a ratio of decibels. Convert to δp and δs first."),
                ((1 + delta_p) / delta_s, "The ripple gives 1 + δp: subtract the 1."),
                (((1 + delta_p) ** 2 - 1) / delta_s**2, "Gains take 20 log10, not 10 log10."),
                (1 / delta_s, "That goes with Wp = 1 / δp. Scale both so that Wp is 1."),
                (ripple_db_to_delta(ripple, convention="dip") / delta_s, convention),
                (ripple_db_to_delta(ripple, convention="peak_to_peak") / delta_s, convention),
            ],
            advice="The two weighted ripples must be equal.",
        )
    return "It is right for three masks, one of them with the passband as the tighter band."


@exercise(
    "06.2",
    "An exchange by hand",
    hints=[
        "A = b1 + 2·b0·cos ω. In the stopband the equation is 4·(A − 0) = ±δ.",
        "Round 1 gives δ = 4/13. Work out the weighted error at the edge that was left out.",
        "Keep the three edges whose errors alternate and include the worst. It takes three rounds.",
    ],
)
def by_hand(answer: Any) -> str:
    names = ("b0", "b1", "error")
    b0, b1, error = map(as_number, as_parts(answer, *names), names)
    edges, desired, weight = [0, 1 / 2, 2 / 3, 1], [1, 1, 0, 0], [1, 1, 4, 4]
    best = remez(3, edges, desired, weight, fs=2, start=[0, 1 / 2, 1])
    if not is_close([b0, b1], best.taps[:2], 0.005):
        errors = weight * (b1 + 2 * b0 * np.cos(np.pi * np.array(edges)) - desired)
        mistakes = [
            *((step.taps[:2], "That round is not the last.") for step in best.steps[:-1]),
            (best.taps[:2] * [2, 1], "The cosine's coefficient is 2·b0: halve it."),
            (best.taps[1::-1], "b1 is the centre tap, and b0 the outer two."),
            (remez(3, edges, desired, fs=2).taps[:2], "The stopband's weight of 4 is missing."),
        ]
        cause = next((text for wrong, text in mistakes if is_close([b0, b1], wrong, 0.01)), "")
        raise NotYet(
            f"At 0, π/2, 2π/3 and π these taps have weighted errors of "
            f"{', '.join(f'{e:+.3g}' for e in errors)}. The optimum reaches its largest size three "
            f"times, with alternating signs. {cause}".strip()
        )
    require_close(
        error,
        best.error,
        "The taps are right. The error",
        tolerance=0.005,
        mistakes=[
            (best.error / 4, "That is the stopband's deviation before it is weighted."),
            (-best.error, "Give its size, without the sign."),
        ],
        advice="Evaluate W·(A − D) at a point of your last reference.",
    )
    return "Three alternations, at π/2, 2π/3 and π: no three symmetric taps do better."


def _grid(edges: list[float], gains: list[int], weights: list[int]) -> tuple[FloatArray, ...]:
    """ω, D and W, evenly spread over bands whose edges are in fractions of Nyquist."""
    bands = np.reshape(edges, (-1, 2))
    counts = np.rint(1500 * np.diff(bands).ravel()).astype(int)
    pieces = [np.linspace(low, high, n) for (low, high), n in zip(bands, counts, strict=True)]
    desired, weight = (np.repeat(values, counts).astype(float) for values in (gains, weights))
    return np.pi * np.concatenate(pieces), desired, weight


@exercise(
    "06.3",
    "Certify a filter",
    hints=[
        "First keep only the samples with |E| ≥ 0.99 · max |E|.",
        "Neighbours of one sign count once, so only the signs of those samples matter.",
        "Count the changes of sign, with np.diff, and add one.",
    ],
)
def count_alternations(answer: Any) -> str:
    count = as_function(answer, "alternations(E)")
    edges, gains, weights = [0, 0.3, 0.42, 1], [1, 0], [1, 3]
    omega, desired, weight = _grid(edges, gains, weights)
    taps = remez(25, edges, gains, weights, fs=2).taps
    optimal = weight * (amplitude(taps, omega, fs=2 * np.pi) - desired)
    dented = np.where((optimal < 0) & (omega > 2), 0.8, 1) * optimal
    for name, error in (
        ("an optimal 25-tap filter", optimal),
        ("an error with some shallow troughs", 40 * dented),
        ("an error whose largest values are all negative", optimal - 0.2 * optimal.max()),
    ):
        size = np.abs(error)
        tall = size >= 0.99 * size.max()
        wanted = 1 + np.count_nonzero(np.diff(np.sign(error[tall])))
        lobes = 1 + np.count_nonzero(np.diff(np.sign(error)))
        peaks = np.count_nonzero(np.diff(np.r_[0, tall * np.sign(error)]) * tall)
        interior = len(find_peaks(size, height=0.99 * size.max())[0])
        label = f"For {name}, the count"
        require_close(
            as_integer(count(error), label),
            wanted,
            label,
            mistakes=[
                (wanted - 1, "Count the points, not the changes of sign between them."),
                (wanted - 2, "The first and the last sample can be peaks too."),
                (interior, "The first and the last sample can be peaks, and so can a band edge."),
                (tall.sum(), "Several neighbouring samples lie on each peak. Count them once."),
                (lobes, "Peaks below 99 % of the largest do not count."),
                (peaks, "Two tall peaks of the same sign in a row count as one."),
            ],
            advice="Compare |E| with 99 % of the largest |E|, and then look at the signs.",
        )
    return "It certifies an optimal filter, and is not fooled by two spoiled error curves."


@exercise(
    "06.4",
    "The shortest audio bandpass",
    hints=[
        "With weights of 1 / spec.tolerances, a result meets the mask when its `.error` is ≤ 1.",
        "`estimate_numtaps(spec)` is a place to start, but here it is over ten taps short.",
        "Call `remez(n, spec.edges, spec.gains, weights, fs=spec.fs)`, raising n by one at a time.",
    ],
)
def audio_bandpass(answer: Any) -> str:
    given, candidate = as_parts(answer, "weights", "taps")
    weights = as_array(given, "weights", (3,))
    if weights.min() <= 0:
        raise NotYet(f"Every weight must be above zero, but one is {weights.min():g}.")
    ratio = AUDIO.delta_p / AUDIO.delta_s
    for stopband in weights[::2]:
        require_close(
            stopband / weights[1],
            ratio,
            "A stopband's weight over the passband's",
            tolerance=0.02,
            mistakes=[(1 / ratio, _SWAPPED), (80, "Use the tolerances, not their decibels.")],
            advice="The bands run stop, pass, stop, and each weight goes as 1 / tolerance.",
        )
    taps = as_taps(candidate, "taps")
    advice = ""
    if len(taps) >= _SHORTEST_AUDIO and measure(taps, AUDIO).worst_ratio < 1.03:
        advice = (
            "This length can do it. Keep the weights unrounded, and note that SciPy's default "
            "grid stops just short of the optimum: use lessonlib's remez, or grid_density=64."
        )
    report = require_meets(taps, AUDIO, advice=advice)
    require_symmetric(taps)
    if len(taps) > _SHORTEST_AUDIO:
        raise NotYet(
            f"These {len(taps)} taps meet the specification, but a shorter filter does too. Try "
            "both odd and even lengths, with unrounded weights and lessonlib's remez."
        )
    return f"{summary(report)} The error is {report.worst_ratio:.4f} of the limit."


@exercise(
    "06.5",
    "Tame the peak",
    hints=[
        "You may design for a stricter mask than the one you are measured against.",
        "Start the upper stopband somewhere between 0.371 and 0.402.",
        "Step that edge up from 0.371 by 0.001, and read `measure(taps, gapped)` each time.",
    ],
)
def tame_the_peak(answer: Any) -> str:
    taps = as_taps(answer)
    advice = "A little more room in the upper transition lowers the error in the bands."
    report = require_meets(taps, GAPPED, longest=200, advice=advice)
    require_symmetric(taps)
    return f"{summary(report)} The gain never passes {report.peak_gain_db:+.2f} dB."


@exercise(
    "06.6",
    "An exchange for even lengths",
    hints=[
        "There are N/2 coefficients, so the reference has N/2 + 1 points.",
        "Copy `level` and `exchange`, with np.arange(numtaps // 2) + 0.5 in the cosines.",
        "A(π) is always 0, so leave the last grid point out of the first reference. At the end, "
        "the taps are c reversed and then c, all halved.",
    ],
)
def even_lengths(answer: Any) -> str:
    exchange = as_function(answer, "even_exchange(numtaps, omega, D, W)")
    for numtaps, edges, gains, weights in (
        (12, [0, 0.3, 0.5, 1], [1, 0], [1, 1]),
        (40, [0, 0.4, 0.5, 1], [1, 0], [1, 8]),
        (28, [0, 0.2, 0.32, 0.55, 0.67, 1], [0, 1, 0], [3, 1, 3]),
    ):
        omega, desired, weight = _grid(edges, gains, weights)
        name = f"The result for {numtaps} taps"
        taps = as_taps(exchange(numtaps, omega, desired, weight), name)
        if len(taps) != numtaps:
            raise NotYet(f"{name} has {len(taps)} values. Each of N/2 coefficients gives two taps.")
        require_symmetric(taps)
        best = remez(numtaps, edges, gains, weights, fs=2)
        error = np.abs(weight * (amplitude(taps, omega, fs=2 * np.pi) - desired)).max()
        if error > 1.01 * best.error:
            mistakes = [
                (2 * best.taps, "Each tap is half of its coefficient."),
                (np.fft.fftshift(best.taps), "The halves are swapped: c[0] is next to the centre."),
                (remez(numtaps, edges, gains, fs=2).taps, "The weights W have not been used."),
            ]
            cause = next(
                (text for wrong, text in mistakes if is_close(taps, wrong, 1e-3)),
                "Use cosines of (k + ½)ω, and exchange until the largest error comes down to |δ|.",
            )
            raise NotYet(
                f"{name} has a largest weighted error of {error:.4g}, where {best.error:.4g} is "
                f"possible. {cause}"
            )
    require_own_work(answer, "remez", "design")
    return "It finds the optimum for two lowpass filters and a bandpass that you have not seen."
