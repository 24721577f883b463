"""Checks and hints for lesson 16, fixed point."""

from typing import Any

import numpy as np

from lessonlib.dsp import Spec, fixed_point_filter, measure, quantize

from .answers import as_array, as_function, as_integer, as_number, as_parts, as_taps
from .diagnosis import require_close, require_meets, summary
from .engine import NotYet, exercise

SPEC = Spec.lowpass(fs=48_000, passband=6000, stopband=9000, ripple_db=0.1, attenuation_db=50)
_EXACT = 1e-13


def _wrapped(values: Any, bits: int) -> Any:
    return (values + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def require_words(values: Any, bits: int) -> None:
    """Accept whole numbers that a signed word of `bits` bits can hold."""
    if (values != np.round(values)).any():
        raise NotYet("The taps must be whole numbers. Multiply them by the scale, then round.")
    low, high = -(2 ** (bits - 1)), 2 ** (bits - 1) - 1
    if values.min() < low or values.max() > high:
        raise NotYet(
            f"The integers run from {values.min():.0f} to {values.max():.0f}, but {bits} bits "
            f"hold only {low} to {high}: one of the bits is the sign."
        )


@exercise(
    "16.1",
    "Into Q15",
    hints=[
        "A Q15 integer counts steps of 2⁻¹⁵, so multiply by 2**15.",
        "`astype(int)` alone cuts towards zero. Use `np.round` first.",
        "1.0 becomes 32,768, which does not fit. Use `np.clip` before any conversion to int16.",
    ],
)
def into_q15(answer: Any) -> str:
    to_q15 = as_function(answer, "to_q15(values)")
    inside = np.random.default_rng(16).uniform(-1, 1, 40)
    for values in (inside, np.array([1.0, -1.0, 0.99999, 1.5, -1.25])):
        scaled = values * 2**15
        require_close(
            as_array(to_q15(values), "to_q15(values)"),
            quantize(values, 16, fraction_bits=15).integers,
            "to_q15(values)",
            tolerance=_EXACT,
            mistakes=[
                (np.round(scaled), "That does not fit in 16 bits. Saturate it."),
                (_wrapped(np.round(scaled), 16), "It wrapped round. Clip before converting."),
                (np.trunc(scaled), "The fraction was cut off. Round to the nearest integer."),
                (np.floor(scaled), "The fraction was cut off. Round to the nearest integer."),
                (np.round(values * 32767), "The scale is 2¹⁵ = 32,768, not 32,767."),
                (np.round(scaled) / 2**15, "Return the integers, not the values they stand for."),
            ],
            advice="Scale by 2¹⁵, round, and hold the result within −32,768 to 32,767.",
        )
    return "It rounds to the nearest step, and saturates at both ends."


@exercise(
    "16.2",
    "Size the accumulator",
    hints=[
        "The worst input is at full scale, with the signs of the taps.",
        "No sum is larger than S = Σ|c[k]| × 2**(sample_bits − 1). Work in Python's integers.",
        "`int(S).bit_length()` counts the bits of S. The sign takes one more.",
    ],
)
def size_the_accumulator(answer: Any) -> str:
    bits_for = as_function(answer, "accumulator_bits(integers, sample_bits)")
    rng = np.random.default_rng(2)
    for numtaps, reach, sample_bits in ((90, 3000, 16), (7, 100, 12), (300, 30_000, 24)):
        integers = rng.integers(-reach, reach, numtaps)
        wanted, signed, crude = (
            int(total).bit_length() + sample_bits
            for total in (np.abs(integers).sum(), abs(integers.sum()), numtaps * 2**15)
        )
        name = f"For {numtaps} taps and {sample_bits}-bit samples, the width"
        require_close(
            as_integer(bits_for(integers, sample_bits), name),
            wanted,
            name,
            mistakes=[
                (wanted - 1, "Have you left room for the sign?"),
                (
                    wanted + 1,
                    "A full-scale sample is 2**(sample_bits − 1), as one bit is the sign.",
                ),
                (signed, "Negative taps meet negative samples: sum the absolute values."),
                *(
                    (width, "That is safe for any 16-bit taps. These need less: use their sum.")
                    for width in (crude, crude + 1)
                ),
                (wanted - sample_bits + 16, "The samples are not always 16 bits wide."),
            ],
            advice="Find the largest possible sum, and count its bits.",
        )
    return "It gives the narrowest safe width for three filters that you have not seen."


@exercise(
    "16.3",
    "A filter, bit for bit",
    hints=[
        "Convert both arrays to `np.int64` first. `np.convolve` is then exact.",
        "Keep the first `len(x)` sums. Add half a step, 2**14, and shift right by 15.",
        "Last, `np.clip` to −32,768 and 32,767.",
    ],
)
def bit_for_bit(answer: Any) -> str:
    fir_q15 = as_function(answer, "fir_q15(x, integers)")
    rng = np.random.default_rng(3)
    for reach, largest in ((2000, 0.3), (32_767, 0.9)):
        x = rng.integers(-reach, reach, 200).astype(np.int16)
        taps = quantize(rng.uniform(-largest, largest, 12), 16)
        sums = np.convolve(x.astype(np.int64), taps.integers)[: len(x)]
        got = as_array(fir_q15(x, taps.integers.astype(np.int16)), "The output")
        wanted = fixed_point_filter(x, taps)
        if got.shape == x.shape and reach < 32_767 and np.abs(got).max() <= 1:
            raise NotYet(
                f"The output never passes ±1, where it should reach {np.abs(wanted).max()}. The "
                "products overflow in int16: convert to int64 before multiplying."
            )
        if len(got) == len(x) + 11:
            raise NotYet("The output has the convolution's tail. Keep one output for each input.")
        backwards = quantize(taps.taps[::-1], 16)
        require_close(
            got,
            wanted,
            "The output",
            tolerance=_EXACT,
            mistakes=[
                (sums >> 15, "A shift alone rounds down. Add half a step first."),
                (sums, "Those are the sums. Shift them back to Q15."),
                (fixed_point_filter(x, taps, overflow="wrap"), "A loud output wrapped round."),
                ((sums + 2**14) >> 15, "That does not fit in 16 bits. Saturate it."),
                (
                    np.clip((_wrapped(sums, 32) + 2**14) >> 15, -32768, 32767),
                    "These taps overflow a 32-bit accumulator. Use 64 bits.",
                ),
                (fixed_point_filter(x, backwards), "The taps are reversed: c[0] takes x[n]."),
            ],
            advice="Start from silence, and round once, after the whole sum.",
        )
    odd = np.arange(-7, 9, 2, dtype=np.int16)  # halved, each lands midway between two steps
    require_close(
        as_array(fir_q15(odd, np.array([2**14, 0], np.int16)), "The output"),
        (odd + 1) // 2,
        "With the taps 0.5 and 0, the output",
        tolerance=_EXACT,
        mistakes=[(np.round(odd / 2), "np.round sends a tie to the even side; the chip goes up.")],
        advice="A sum midway between two steps goes up: add 2**14, then shift right by 15.",
    )
    return "It matches the processor bit for bit, on quiet input and on input that saturates."


@exercise(
    "16.4",
    "Fold it",
    hints=[
        "Tap k and tap N − 1 − k are equal, so add their two samples before multiplying.",
        "Convert to `np.int64` first: the sum of two 16-bit samples needs 17 bits.",
        "With an odd length the centre sample has no partner. Its product is the last one.",
    ],
)
def fold_it(answer: Any) -> str:
    products_of = as_function(answer, "folded_products(history, integers)")
    rng = np.random.default_rng(4)
    for numtaps, low in ((8, -150), (9, -150), (21, 20_000)):
        history = rng.integers(low, 150 if low < 0 else 32_767, numtaps)
        count = (numtaps + 1) // 2
        half = rng.integers(1, 100, count)
        integers = np.r_[half, half[: numtaps // 2][::-1]]
        doubled = (history + history[::-1])[:count]
        paired = np.r_[doubled[: numtaps // 2], history[numtaps // 2 : count]]
        name = f"With {numtaps} taps, the result"
        overflow = "The int16 arithmetic overflowed. Convert to int64 before adding."
        require_close(
            as_array(products_of(history.astype(np.int16), integers.astype(np.int16)), name),
            half * paired,
            name,
            tolerance=_EXACT,
            mistakes=[
                (half * doubled, "The centre sample was counted twice."),
                ((half * paired)[: numtaps // 2], "The centre tap's product is missing."),
                (history * integers, "That is one product a tap. Add the pairs first."),
                (half * _wrapped(paired, 16), overflow),
                (_wrapped(half * paired, 16), overflow),
            ],
            advice="Pair sample k with sample N − 1 − k, counting from k = 0.",
        )
    return "Half the multiplications, and the same sum, at odd and even lengths."


@exercise(
    "16.5",
    "Ten bits",
    hints=[
        "The shortest design has no margin. Start from `design(spec, numtaps=48)`.",
        "The largest tap is about 0.3, so a scale of 512 wastes most of the range of ±511.",
        "Each scale rounds differently. Try every whole scale that fits, and measure each.",
    ],
)
def ten_bits(answer: Any) -> str:
    integers, scale = as_parts(answer, "integers", "scale")
    integers, scale = as_taps(integers, "integers"), as_number(scale, "scale")
    require_words(integers, 10)
    if scale < 1:
        raise NotYet(f"The scale is {scale:g}. The taps are integers / scale, so it is above 1.")
    largest = np.abs(integers).max()
    advice = "The range is well used. Other scales round differently: search, measuring each."
    if largest < 256:
        advice = f"The largest integer is only {largest:.0f}, so a bit is idle. Raise the scale."
    elif len(integers) < 42:
        advice = "So short a filter has too little margin for rounding. Use more taps."
    report = measure(integers / scale, SPEC)
    if not report.meets and report.worst_ratio < 10:
        raise NotYet(f"{summary(report)} Asked: 0.1 dB and 50 dB. {advice}")
    return f"{summary(require_meets(integers / scale, SPEC, longest=48))} All in 10 bits."
