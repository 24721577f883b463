"""Checks and hints for lesson 14, the loudspeaker crossover."""

from typing import Any

import numpy as np

from lessonlib.dsp import (
    Spec,
    convolve,
    crossover,
    db,
    frequency_response,
    measure,
    window_taps,
)
from lessonlib.dsp.validate import FloatArray
from lessonlib.views import response_panel

from .answers import as_array, as_function, as_integer, as_number, as_parts, as_taps, run
from .diagnosis import is_close, require_close, require_meets, require_symmetric
from .engine import NotYet, exercise
from .own_work import require_own_work

FS = 48_000
WOOFER = Spec.lowpass(fs=FS, passband=1500, stopband=2500, ripple_db=0.1, attenuation_db=60)
TWEETER = Spec.highpass(fs=FS, stopband=1500, passband=2500, ripple_db=0.1, attenuation_db=60)
_LONGEST = 165
_SPEED_OF_SOUND = 343  # m/s


@exercise(
    "14.1",
    "A latency budget",
    hints=[
        "Turn 4 ms into samples first. That is the largest delay M allowed.",
        "Symmetric taps delay by M = (N − 1)/2 samples.",
        "For a Hamming window, Δf = 3.3 fs / N.",
    ],
)
def latency_budget(answer: Any) -> str:
    length, width = as_parts(answer, "numtaps", "transition")
    delay = round(0.004 * FS)
    numtaps = 2 * delay + 1
    require_close(
        as_integer(length, "numtaps"),
        numtaps,
        "numtaps",
        mistakes=[
            *((n, "The delay is (N − 1)/2, not N/2.") for n in (numtaps - 1, numtaps - 2)),
            *((delay + k, "The delay is only half the filter's span.") for k in (-1, 0, 1)),
        ],
        advice="Find the delay in samples at 48 kHz, and then the length that has that delay.",
    )
    wanted = 3.3 * FS / numtaps
    require_close(
        as_number(width, "transition"),
        wanted,
        "transition",
        tolerance=0.01,
        mistakes=[
            (wanted / 2, "The table's constant goes with fs, not fs/2, and gives the full width."),
            (wanted / FS, "That is in cycles/sample. Give it in Hz."),
        ],
        advice="Use Hamming's constant from the window table, with the length that you found.",
    )
    return f"4 ms buy a transition of {wanted:.0f} Hz, and would at any other sample rate."


@exercise(
    "14.2",
    "The other half",
    hints=[
        "Woofer plus tweeter must be a pure delay. What are the taps of a pure delay?",
        "They are all zero but for a 1 at the woofer's own delay, index (N − 1)/2.",
        "Negate the woofer's taps, and add 1 to the centre one.",
    ],
)
def other_half(answer: Any) -> str:
    tweeter_for = as_function(answer, "tweeter_for(woofer)")
    for numtaps, cutoff, gain in ((31, 3000, 1), (101, 9000, 0.98), (255, 700, 1)):
        woofer = gain * window_taps("lowpass", numtaps, cutoff, fs=FS, window="hamming")
        n, centre, name = np.arange(numtaps), numtaps // 2, f"For {numtaps} taps, the tweeter"
        require_close(
            as_array(tweeter_for(woofer), name),
            (n == centre) - woofer,
            name,
            mistakes=[
                (1 - woofer, "A gain of 1 at every frequency is one impulse, not a 1 in each tap."),
                ((n == 0) - woofer, "The impulse must be delayed as much as the woofer is."),
                *(
                    ((n == centre + k) - woofer, "The impulse is one tap off: use (N − 1)/2.")
                    for k in (-1, 1)
                ),
                (woofer - (n == centre), "The sign is reversed, like a driver with swapped wires."),
                *(
                    (sign * (-1) ** n * woofer, "Alternating signs moves the edge to fs/2 − fc.")
                    for sign in (-1, 1)
                ),
            ],
            advice="Added to the woofer, it should leave a single 1 among zeros.",
        )
    lent = woofer.copy()
    run("tweeter_for(woofer)", answer, lent)
    if not np.array_equal(lent, woofer):
        raise NotYet(
            "The tweeter is right, but making it has overwritten the woofer's taps. Work on a copy."
        )
    require_own_work(answer, "invert", "complement")
    return "With three woofers that you have not seen, the pair sums to a pure delay."


@exercise(
    "14.3",
    "What the listener gets",
    hints=[
        "`frequency_response(taps, frequencies, fs=fs)` gives each driver's complex response.",
        "The tweeter is late by t = offset / 343 seconds, which multiplies it by exp(−j·2π·f·t).",
        "Add the two complex responses first, and take the magnitude last.",
    ],
)
def summed_gain(answer: Any) -> str:
    gain_of = as_function(answer, "summed_gain(woofer, tweeter, offset, frequencies, fs)")
    for numtaps, cutoff, fs, offset, lag in ((121, 2000, FS, 0.06, 0), (75, 900, 16_000, 0.13, 2)):
        woofer, tweeter = crossover(numtaps, cutoff, fs=fs)
        tweeter = np.pad(tweeter, (lag, 0))
        f = np.linspace(0.5 * cutoff, 1.5 * cutoff, 41)
        low, high = (frequency_response(taps, f, fs=fs) for taps in (woofer, tweeter))
        late = offset / _SPEED_OF_SOUND
        wanted, unturned, rounded, early = (
            abs(low + high * np.exp(-2j * np.pi * f * t))
            for t in (late, late / 2 / np.pi, round(late * fs) / fs, -late)
        )
        name = f"For a crossover at {cutoff} Hz and an offset of {offset} m, the gain"
        got = as_array(gain_of(woofer, tweeter, offset, f, fs), name, complex_ok=True)
        if np.iscomplexobj(got):
            raise NotYet(f"{name} is complex. Return its magnitude.")
        require_close(
            got,
            wanted,
            name,
            tolerance=1e-4,
            mistakes=[
                (abs(low) + abs(high), "Adding magnitudes ignores phase. Add the responses."),
                (np.hypot(abs(low), abs(high)), "Powers add only for unrelated signals."),
                (db(wanted), "Return a plain ratio, not decibels."),
                (unturned, "The phase is off by a factor of 2π: f is in Hz."),
                (rounded, "Sound does not wait for a whole number of samples. Do not round."),
                (early, "The tweeter is late, not early: check the sign of the exponent."),
            ],
            advice="Use each filter's complex response: the two need not have the same delay.",
        )
    return "It predicts the notch for two pairs that you have not seen."


@exercise(
    "14.4",
    "Split a recording",
    hints=[
        "Make a lowpass for each cutoff. The bands are the differences between neighbours.",
        "The lowest band is the first lowpass. The highest is the input minus the last lowpass.",
        "Keep `len(x)` frames of each convolution, from index (N − 1)/2. `convolve` takes stereo.",
    ],
)
def split_a_recording(answer: Any) -> str:
    split = as_function(answer, "split(x, cutoffs, numtaps, fs)")
    rng = np.random.default_rng(14)
    for cutoffs, numtaps, fs, shape in (
        ([500, 2000], 201, 8000, (3000,)),
        ([1500], 151, 16_000, (3000,)),
        ([1500, 4000, 9000], 301, 44_100, (3000, 2)),
    ):
        x = rng.normal(size=shape)
        case = f"For x of shape {shape} and cutoffs {cutoffs}"
        try:
            parts = as_parts(split(x, cutoffs, numtaps, fs), *["band"] * (len(cutoffs) + 1))
            bands = np.array([as_array(part, "Each band", shape) for part in parts])
        except NotYet as reason:
            advice = "Time runs down axis 0." if x.ndim == 2 else "Keep as many frames as x has."
            raise NotYet(f"{case}: {reason} {advice}") from None
        _require_sum(bands.sum(axis=0), x, numtaps // 2, case)
        delayed = [convolve(x, taps) for taps in crossover(numtaps, cutoffs, fs=fs)]
        wanted = [band[numtaps // 2 :][: len(x)] for band in delayed]
        if is_close(bands[0], delayed[0][: len(x)], 0.25):
            raise NotYet(
                f"{case}, the bands sum to x, but the lowest is {numtaps // 2} samples late, so "
                "the highest still holds bass. Remove each lowpass's delay before you subtract."
            )
        # The tolerance admits any window, since only the transitions then differ.
        for number, (band, reference) in enumerate(zip(bands, wanted, strict=True), 1):
            if (error := np.std(band - reference) / np.std(reference)) > 0.25:
                advice = "Order the bands from low to high, with the cutoffs in Hz."
                raise NotYet(
                    f"{case}, the bands sum to x, but band {number} is {error:.0%} away from that "
                    f"part of the spectrum. {'Filter down axis 0.' if x.ndim == 2 else advice}"
                )
    require_own_work(answer, "crossover")
    return "Two, three and four bands each hold their own frequencies and add up to the input."


def _require_sum(total: FloatArray, x: FloatArray, delay: int, case: str) -> None:
    if is_close(total, x, 1e-9):
        return
    cause = "Build every band from the same lowpasses, so that they cancel in the sum."
    if is_close(total[delay:], x[:-delay], 0.01):
        cause = "The sum is a delayed copy: the filters' delay has not been removed."
    elif is_close(total[:-1], x[1:], 0.01) or is_close(total[1:], x[:-1], 0.01):
        cause = "The sum is one sample out. The delay is (N − 1)/2."
    elif is_close(total, x, 0.01):
        cause = "That is close. Has firwin scaled each band by a different amount?"
    raise NotYet(f"{case}, the bands' sum is up to {abs(total - x).max():.2g} from x. {cause}")


@exercise(
    "14.5",
    "A crossover for a two-way monitor",
    hints=[
        "Design the woofer only, with an odd length, and subtract it from a delay.",
        "The tweeter's stopband error is the woofer's passband error. Which tolerance is tighter?",
        "Give `Spec.from_bands` the tighter tolerance in both bands, and `design` for that.",
    ],
)
def two_way_monitor(answer: Any) -> str:
    parts = as_parts(answer, "woofer", "tweeter")
    woofer, tweeter = as_taps(parts[0], "woofer"), as_taps(parts[1], "tweeter")
    if len(woofer) != len(tweeter):
        raise NotYet(
            f"The woofer has {len(woofer)} taps and the tweeter {len(tweeter)}, so their delays "
            "differ. Give both the same length."
        )
    if len(woofer) % 2 == 0:
        raise NotYet(
            f"{len(woofer)} taps have no centre tap to hold the impulse. Use an odd length."
        )
    if abs(tweeter.sum()) > 0.5 > abs(woofer.sum()):
        raise NotYet("The tweeter passes the bass and the woofer does not: the two are swapped.")
    swapped = (
        "The woofer's passband ripple has become the tweeter's stopband. Design the woofer to "
        "the tighter tolerance in both bands."
    )
    impulse = np.arange(len(woofer)) == len(woofer) // 2
    error = np.abs(woofer + tweeter - impulse).max()
    for name, taps, spec in (("woofer", woofer, WOOFER), ("tweeter", tweeter, TWEETER)):
        try:
            require_meets(taps, spec, advice=swapped if spec is TWEETER and error < 1e-9 else "")
            require_symmetric(taps)
        except NotYet as reason:
            raise NotYet(f"Look at the {name}. {reason}", *reason.panels) from None
    if error > 1e-9:
        raise NotYet(
            f"Both masks are met, but the sum is up to {error:.2g} from a single impulse, where "
            "1e-9 is allowed. Filters designed or scaled separately do not sum to a delay.",
            response_panel({"sum": woofer + tweeter}, fs=FS, xlim=(0, 5000), ylim=(-0.2, 0.2)),
        )
    if len(woofer) > _LONGEST:
        raise NotYet(
            f"Both masks are met and the sum is exact, but the pair is needlessly long: "
            f"{len(woofer)} taps, where {_LONGEST} are enough. It takes an equiripple design to "
            "be that short."
        )
    depths = measure(woofer, WOOFER).attenuation_db, measure(tweeter, TWEETER).attenuation_db
    return (
        f"{len(woofer)} taps give {depths[0]:.1f} and {depths[1]:.1f} dB of attenuation, and sum "
        f"to a delay of {1000 * (len(woofer) // 2) / FS:.2f} ms."
    )
