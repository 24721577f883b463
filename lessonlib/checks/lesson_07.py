"""Checks and hints for lesson 07, linear phase."""

from typing import Any

import numpy as np

from lessonlib.dsp import Spec, amplitude, hilbert_transformer, linear_phase_type
from lessonlib.dsp.validate import FloatArray
from lessonlib.views import Region, response_panel

from .answers import as_array, as_function, as_integer, as_parts, as_taps
from .diagnosis import is_close, require_close, require_meets
from .engine import NotYet, exercise

HIGHPASS = Spec.highpass(fs=2, stopband=0.5, passband=0.7, ripple_db=0.1, attenuation_db=50)
_NAMES = {None: "of no type", 1: "type I", 2: "type II", 3: "type III", 4: "type IV"}
_TYPE_CASES: list[tuple[list[float], str]] = [
    ([2, -1, 5, -1, 2], "Symmetric taps of odd length are type I. The length is the order plus 1."),
    ([-3, 1, 1, -3], "Symmetric taps of even length are type II."),
    ([1, -4, 0, 4, -1], "Antisymmetric taps of odd length are type III."),
    ([2, 5, -5, -2], "Antisymmetric taps of even length are type IV."),
    ([1, 2, 3, 1], "Every pair of taps must mirror, not only the outer one."),
    ([1, 2, 3, -2, -1], "An antisymmetric filter's centre tap must be 0: compare it too."),
    ([1, 2, 2, -1], "The sign must be the same for every pair."),
    ([0.1 + 0.2, 1, 0.3], "These differ only by rounding error. Use a tolerance, not ==."),
    ([0.1 + 0.2, -0.3], "These differ only by rounding error. Use a tolerance, not ==."),
    ([-0.1 - 0.2, -1, -0.3], "Scale the tolerance by the largest size, whatever its sign."),
    ([1e-12, 2e-12, 3e-12], "Tiny taps can be lopsided too: scale the tolerance by the largest."),
]


@exercise(
    "07.1",
    "Tell the type",
    hints=[
        "`taps[::-1]` is the mirror image. Compare the taps with it, and with its negative.",
        "Take `tolerance = 1e-9 * abs(taps).max()`, and test the largest difference against it.",
        "Symmetric gives 1 or 2 and antisymmetric 3 or 4; the odd length has the odd number.",
    ],
)
def tell_the_type(answer: Any) -> str:
    type_of = as_function(answer, "phase_type(taps)")
    for taps, advice in _TYPE_CASES:
        got = as_integer(type_of(np.array(taps, dtype=float)), "The type")
        if got != (linear_phase_type(taps) or 0):
            kind = _NAMES[linear_phase_type(taps)]
            raise NotYet(f"It returns {got} for {taps}, which are {kind}. {advice}")
    return f"It sorts {len(_TYPE_CASES)} filters rightly, rounding errors and near misses included."


@exercise(
    "07.2",
    "One zero brings its family",
    hints=[
        "Real taps bring the conjugate, and linear phase brings the reciprocals of both.",
        "Some of the four coincide if z is real or on the unit circle. Keep each only once.",
        "Add a candidate to a list unless it is within 1e-9 of a member. Then use `np.poly`.",
    ],
)
def family_of_a_zero(answer: Any) -> str:
    taps_with = as_function(answer, "taps_with_zero(z)")
    # w is a hair off the circle, so that comparing with == fails on every machine alike.
    z, w = 0.6 + 0.5j, np.exp(2j) * (1 + 1e-13)
    families = [[z, z.conjugate(), 1 / z, 1 / z.conjugate()], [-2.5, -0.4], [w, 1 / w], [1], [-1]]
    for family in map(np.array, families):
        zero = complex(family[0])
        name, four = f"For z = {zero:.3g}, the result", [zero, zero.conjugate()]
        four += [1 / member for member in four]
        twice = "Some members of this family coincide, to within 1e-9. Count each once."
        require_close(
            as_array(taps_with(zero), name, complex_ok=True),
            np.poly(family).real,
            name,
            mistakes=[
                (np.poly(four), twice),
                (np.poly([*family, *family]), twice),
                (np.poly(four[:2]), "The conjugate makes the taps real, but not yet symmetric."),
                *(
                    (np.poly([zero, partner]), "Real taps need the conjugate of every zero.")
                    for partner in four[2:]
                ),
            ],
            advice="Multiply out one factor for each distinct zero, so that h[0] is 1.",
        )
    return "It builds families of four, two and one."


@exercise(
    "07.3",
    "Two highpass filters",
    hints=[
        "`remez(numtaps, [0, 0.5, 0.7, 1], [0, 1], weight, fs=2)` designs a highpass.",
        "Type I needs an odd length. Type IV needs an even length and `symmetry='odd'`.",
        "Weight the stopband by spec.delta_p / spec.delta_s, and lengthen until `measure` agrees.",
    ],
)
def two_highpass_filters(answer: Any) -> str:
    lengths = []
    for part, wanted in zip(as_parts(answer, "type_one", "type_four"), (1, 4), strict=True):
        name = f"The {_NAMES[wanted]} filter"
        taps = as_taps(part, name)
        if (kind := linear_phase_type(taps)) != wanted:
            cause = {
                None: "They must mirror about (N − 1)/2.",
                2: "Symmetric taps of even length are always zero at π.",
                3: "Antisymmetric taps of odd length are always zero at π.",
            }.get(kind, "Give type I first and type IV second.")
            raise NotYet(f"{name} has {len(taps)} taps, and they are {_NAMES[kind]}. {cause}")
        try:
            require_meets(taps, HIGHPASS, longest=45)
        except NotYet as miss:
            raise NotYet(f"{name}: {miss}", *miss.panels) from None
        lengths.append(len(taps))
    return f"Both meet the mask: type I with {lengths[0]} taps, and type IV with {lengths[1]}."


@exercise(
    "07.4",
    "A Hilbert transformer",
    hints=[
        "Order 30 means 31 taps, at m = −15 to 15. The ideal taps are 2/(πm) at odd m, else 0.",
        "A Hamming window's transitions are a little too wide here. Kaiser's can be tuned.",
        "Try β from 3 to 6 in steps of 0.5, or use a minimax design and mind its sign.",
    ],
)
def hilbert_of_order_30(answer: Any) -> str:
    taps = as_taps(answer)
    if len(taps) != 31:
        raise NotYet(f"There are {len(taps)} taps, so the order is {len(taps) - 1}; 30 is asked.")
    if (kind := linear_phase_type(taps)) != 3:
        raise NotYet(f"The taps are {_NAMES[kind]}. A 90° shift needs antisymmetric taps.")
    f = np.linspace(0.1, 0.9, 1601)
    signed = amplitude(taps, f, fs=2)
    if signed.min() > 0:
        raise NotYet("The shift is +90°, which is SciPy's sign; −90° is asked.")
    errors = np.abs(signed + 1)
    if errors.max() > 0.01:
        forbidden = [Region((0.1, 0.9), y, "forbidden") for y in ((1.01, None), (None, 0.99))]
        cause = (
            "The transitions at 0 and π are too wide: taper less, or design by minimax."
            if errors[200:-200].max() < 0.01 and signed.min() >= -1.01
            else "Taper the ideal taps more, and check their scale and the band's unit."
        )
        raise NotYet(
            f"The gain is off by {errors.max():.2%} between 0.1π and 0.9π; 1% is allowed. {cause}",
            response_panel(taps, fs=2, decibels=False, ylim=(0.85, 1.15)).add(*forbidden),
        )
    return f"It turns the phase by −90°, with a gain within {errors.max():.2%} of 1."


@exercise(
    "07.5",
    "A frequency shifter",
    hints=[
        "The analytic signal has positive frequencies only, so a complex exponential slides it.",
        "`np.convolve(x, taps)[M : M + len(x)]` lines the transformer's output up with x.",
        "Take the real part of (x + 1j * turned) * np.exp(2j * np.pi * shift * n / fs).",
    ],
)
def frequency_shifter(answer: Any) -> str:
    shifter = as_function(answer, "shift_frequency(x, taps, shift, fs)")
    for numtaps, shift, fs in ((63, 130.0, 8000), (41, -310.0, 11_025)):
        taps = hilbert_transformer(numtaps, (0.05 * fs, 0.45 * fs), fs=fs).taps
        n = np.arange(600)
        x = np.cos(0.9 * n) + 0.5 * np.sin(1.7 * n + 1)
        got = as_array(shifter(x, taps, shift, fs), "The output")
        if len(got) != len(x):
            raise NotYet(f"The output has {len(got)} samples; it must have x's {len(x)}.")
        _require_shifted(got, x, taps, 2 * np.pi * shift / fs)
    return "It moves every frequency up or down by the same amount, with no mirror image."


def _require_shifted(got: FloatArray, x: FloatArray, taps: FloatArray, step: float) -> None:
    middle, steady = len(taps) // 2, slice(len(taps), -len(taps))

    def shifted(delay: int = middle, sign: int = 1, omega: float = step) -> FloatArray:
        turned = sign * np.convolve(x, taps)[delay : delay + len(x)]
        return ((x + 1j * turned) * np.exp(1j * omega * np.arange(len(x)))).real[steady]

    if is_close(got[steady], shifted(), 0.01):
        return
    mistakes = [
        (shifted(delay=0), "The transformer's delay has not been removed."),
        (shifted(delay=middle + 1), "It is one sample out: the delay is (N − 1)/2, not N/2."),
        (shifted(delay=middle - 1), "It is one sample out: the delay is (N − 1)/2."),
        (shifted(sign=-1), "The frequencies move the wrong way. Check the sign of the sine term."),
        (shifted(sign=0), "A cosine alone moves each tone both up and down. Use the taps too."),
        (shifted(omega=step / (2 * np.pi)), "The angle is 2π·shift·n/fs: the 2π is missing."),
    ]
    advice = "Form the analytic signal, turn it by the shift from n = 0, and keep the real part."
    cause = next((text for wrong, text in mistakes if is_close(got[steady], wrong, 0.01)), advice)
    error = np.abs(got[steady] - shifted()).max() / np.abs(shifted()).max()
    raise NotYet(f"Away from its ends the output is off by {error:.0%}; 1% is allowed. {cause}")
