"""Checks and hints for lesson 15, minimum phase."""

from typing import Any

import numpy as np

from lessonlib.dsp import Spec, db, linear_phase_type, measure, minimum_phase, window_taps
from lessonlib.dsp.validate import FloatArray
from lessonlib.views import response_panel, taps_panel

from .answers import as_array, as_function, as_integer, as_taps
from .diagnosis import is_close, require_close, require_meets, shortfall, summary
from .engine import NotYet, exercise

SPEC = Spec.from_bands(fs=2, bands=[0, 0.35, 0.45, 1], gains=[1, 0], tolerances=[0.01, 0.001])
_HALVED = "The attenuation in dB is about halved, so this is the square root of the gain."


def _gain(taps: FloatArray) -> FloatArray:
    return np.abs(np.fft.rfft(taps, max(8192, len(taps))))


def _energy_so_far(taps: FloatArray) -> FloatArray:
    return np.cumsum(taps**2) / np.sum(taps**2)


def _require_minimum_phase(taps: FloatArray) -> None:
    """Judged by energy: the zeros on the unit circle stray to either side of it."""
    earliest = minimum_phase(taps)
    own, best = _energy_so_far(taps), _energy_so_far(earliest)
    if (best - own).max() <= 0.02:
        return
    cause = "Some zeros are still outside the unit circle."
    if linear_phase_type(taps):
        cause = "These taps still have linear phase."
    elif is_close(_energy_so_far(taps[::-1]), best, 0.02):
        cause = "This is maximum phase: the zeros went outside, or the wrong half was kept."
    n = int((best - own).argmax())
    raise NotYet(
        f"The gain is right, but by tap {n} only {own[n]:.0%} of the energy has arrived, where "
        f"{best[n]:.0%} could have. {cause}",
        taps_panel(taps),
    )


@exercise(
    "15.1",
    "Reflect a zero by hand",
    hints=[
        "The zeros are the roots of 2z² − 5z − 3. Only one is outside the unit circle.",
        "Write H(z) as a product of two factors of two taps each.",
        "Reverse the two taps of the factor whose zero is outside, and convolve again.",
    ],
)
def reflect_by_hand(answer: Any) -> str:
    taps, given = as_array(answer, "The three taps", (3,)), np.array([2.0, -5, -3])
    gain, wanted = _gain(taps), _gain(given)
    if not is_close(gain, wanted, 1e-3):
        cause = "Factor H(z), and reflect a zero z to 1/z, keeping its sign."
        if gain[0] and is_close(gain / gain[0], wanted / wanted[0], 1e-3):
            cause = "The shape is right, but moving a zero also scales the gain. Put that back."
        worst = np.abs(gain - wanted).argmax()
        raise NotYet(
            f"At {worst / (len(gain) - 1):.2f}π the gain is {gain[worst]:.3g}, where it was "
            f"{wanted[worst]:.3g}. {cause}"
        )
    _require_minimum_phase(taps)
    return "The gain is the same, and both zeros are inside the circle."


def _slips(original: FloatArray) -> list[tuple[FloatArray, str]]:
    """The taps that each usual slip in the cepstral method gives, and what to say about it."""
    half = 4096
    cepstrum = np.fft.irfft(np.log(np.maximum(np.abs(np.fft.rfft(original, 2 * half)), 1e-8)))

    def folded(causal: float = 2, anticausal: float = 0, scale: float = 1) -> FloatArray:
        weights = scale * np.repeat([1, causal, 1, anticausal], [1, half - 1, 1, half - 1])
        return np.fft.irfft(np.exp(np.fft.rfft(weights * cepstrum)))[: len(original)]

    root = folded(scale=0.5)
    return [
        (root[: len(root) // 2 + 1], f"{_HALVED} Give SciPy half=False."),
        (root, f"{_HALVED} Do not halve the logarithm."),
        (
            folded(scale=np.log10(np.e)),
            "exp undoes np.log, not np.log10: the logarithm is natural.",
        ),
        (folded(causal=1), "Double the causal half of the cepstrum."),
        (folded(anticausal=1), "Set the cepstrum's second half, the negative times, to zero."),
        (folded(causal=1, anticausal=1), "The cepstrum has not been folded."),
    ]


@exercise(
    "15.2",
    "A Hamming lowpass by the cepstrum",
    hints=[
        "Order 40 means 41 taps. Take the logarithm of the gain on a long FFT, with a floor.",
        "Transform back. Keep c[0] and c[K/2], double what lies between, and zero the rest.",
        "Then FFT, exp, inverse FFT, and keep the real part of the first 41 values.",
    ],
)
def hamming_by_the_cepstrum(answer: Any) -> str:
    taps = as_taps(answer)
    original = window_taps("lowpass", 41, 1300, fs=8000, window="hamming")
    gain, wanted = _gain(taps[:8192]), _gain(original)
    stopband = np.linspace(0, 4000, len(gain)) >= 1700
    got_db, wanted_db = -db(gain[stopband].max()), -db(wanted[stopband].max())
    figure = response_panel({"original": original, "yours": taps}, fs=8000)
    found = f"From 1,700 Hz on, the attenuation is {got_db:.1f} dB; it was {wanted_db:.1f}."
    # Several slips give much the same gain, so name the nearest and not the first that fits.
    distance, cause = min((np.abs(gain - _gain(h)).mean(), text) for h, text in _slips(original))
    if distance < 0.01:
        raise NotYet(f"{found} {cause}", figure)
    if len(taps) != 41:
        raise NotYet(f"There are {len(taps)} taps. Order 40 means 41, before and after.")
    if got_db < wanted_db - 0.5 and is_close(gain[~stopband], wanted[~stopband], 0.03):
        raise NotYet(f"{found} Is the floor above the stopband, or the FFT too short?", figure)
    if (error := np.abs(gain - wanted).max()) > 2e-4:
        cause = (
            "It is close. Use a longer FFT and a lower floor, and design with scale=False."
            if error < 0.1
            else "Check the cutoff, the FFT's length and the folding."
        )
        raise NotYet(f"The gain is off by up to {error:.2g}; 0.0002 is allowed. {cause}", figure)
    _require_minimum_phase(taps)
    return f"The gain is kept to within 0.0002, and the largest tap is at n = {abs(taps).argmax()}."


@exercise(
    "15.3",
    "When does the energy arrive?",
    hints=[
        "A tap's energy is its square. `np.cumsum` gives the running total.",
        "Compare the running total with `fraction` times the whole energy.",
        "`np.argmax(condition)` is the index of the first True.",
    ],
)
def arrival_time(answer: Any) -> str:
    arrival = as_function(answer, "arrival(taps, fraction)")
    rng = np.random.default_rng(15)
    for numtaps, decay, fraction in ((80, 20, 0.9), (50, 40, 0.5), (120, 9, 0.99)):
        taps = 3 * rng.standard_normal(numtaps) * np.exp(-np.arange(numtaps) / decay)
        wanted = np.argmax(_energy_so_far(taps) >= fraction)
        name = f"For {numtaps} taps and a fraction of {fraction}, the index"
        require_close(
            as_integer(arrival(taps, fraction), name),
            wanted,
            name,
            mistakes=[
                (wanted + 1, "That counts taps. Give the index n, which starts at 0."),
                (wanted - 1, "Give the first index that reaches the fraction, not the one before."),
                (np.argmax(_energy_so_far(np.abs(taps) ** 0.5) >= fraction), "Square the taps."),
                (np.argmax(np.cumsum(taps**2) >= fraction), "Divide by the total energy."),
            ],
            advice="Find where the running sum of h² first reaches that share of its total.",
        )
    if (index := as_integer(arrival(np.ones(4), 0.5), "The index")) != 1:
        raise NotYet(
            f"For four equal taps and a fraction of 0.5 it returns {index}, but half of the energy "
            "has arrived at n = 1. Reaching the fraction is enough: compare with >=."
        )
    return "It finds the arrival time of four filters that you have not seen."


@exercise(
    "15.4",
    "Undo an echo's colouring",
    hints=[
        "The inverse of a filter dies away only if every zero is inside the unit circle.",
        "Only the gain must be undone, so any filter with the channel's gain can stand in for it.",
        "Put an impulse through `signal.lfilter([1], minimum_phase(channel), impulse)`.",
    ],
)
def undo_the_colouring(answer: Any) -> str:
    equaliser_for = as_function(answer, "equaliser(channel, numtaps)")
    # None has fewer than three taps, which SciPy's minimum_phase would refuse.
    for channel, numtaps in (([1, 0, 0.5], 40), ([0.6, 0, 0, 1], 60), ([0.8, -2.2, -1.5], 24)):
        name = f"For the channel {channel}, the equaliser"
        taps = as_taps(equaliser_for(np.array(channel, dtype=float), numtaps), name)
        if len(taps) != numtaps:
            raise NotYet(f"{name} has {len(taps)} taps where {numtaps} are asked.")
        if np.abs(taps[numtaps // 2 :]).max() > 10 * np.abs(taps[: numtaps // 2]).max() > 0.1:
            raise NotYet(
                f"{name} grows with n. It inverts taps with a zero outside the unit circle."
            )
        both = np.convolve(channel, taps)
        if (error := np.abs(db(_gain(both))).max()) > 0.1:
            raise NotYet(
                f"{name} leaves the gain up to {error:.3g} dB from flat; 0.1 dB is allowed. Its "
                "own gain must be the reciprocal of the channel's.",
                response_panel({"channel": channel, "equalised": both}, fs=2, ylim=(-25, 25)),
            )
        _require_minimum_phase(taps)
    return "It flattens three channels to within 0.1 dB, with the least delay."


def _is_raised(taps: FloatArray) -> bool:
    """Whether the stopband is a level shelf below the passband, with no nulls in it."""
    gain = _gain(taps)
    stopband = gain[np.linspace(0, 1, len(gain)) >= 0.45]
    return bool(0.9 * stopband.max() < stopband.min() < 0.9 * gain[0])


@exercise(
    "15.5",
    "Shorter than linear phase allows",
    hints=[
        "Design the squared gain: a linear-phase prototype of 2N − 1 taps. Then take its root.",
        "The prototype may deviate by about 2δp in its passband and δs²/2 in its stopband.",
        "Add a little more than its stopband ripple to its centre tap, so that A stays positive. "
        "Then SciPy's default, half=True, is just what you need.",
    ],
)
def shorter_than_linear_phase(answer: Any) -> str:
    taps = as_taps(answer)
    report = measure(taps, SPEC)
    advice = "Weight the prototype for 2δp and δs²/2, lift it, and measure the result."
    cause = ""
    if len(taps) > 80 and not report.meets:
        cause = (
            "These are as long as a prototype. Take the square root: SciPy's default, half=True."
        )
    elif report.delta_p <= SPEC.delta_p and 25 < report.attenuation_db < 45:
        cause = "A square root halves the attenuation in dB, so the prototype needs twice as much."
    elif report.attenuation_db < 30 and _is_raised(taps):
        cause = "The lift is too large. The stopband's ripple is the error divided by its weight."
    if cause:
        raise NotYet(f"{shortfall(report)} {cause}", response_panel(taps, spec=SPEC))
    require_meets(taps, SPEC, advice=advice)
    if len(taps) > 46:
        raise NotYet(
            f"The mask is met with {len(taps)} taps, but 46 are enough. Converting keeps the "
            "length: to save taps, design the squared gain and take its root."
        )
    _require_minimum_phase(taps)
    return f"{summary(report)} Linear phase needs 54."
