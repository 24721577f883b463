"""Checks and hints for lesson 01, specifications."""

from typing import Any

import numpy as np

from lessonlib.dsp import (
    Spec,
    db_to_gain,
    delta_to_ripple_db,
    design,
    frequency_response,
    measure,
    ripple_db_to_delta,
    window_taps,
)
from lessonlib.dsp.validate import FloatArray

from .answers import as_function, as_number, as_parts, as_taps, kind_of
from .diagnosis import mask_panels, require_close, require_symmetric, shortfall, summary
from .engine import NotYet, exercise
from .own_work import require_own_work

NOTE = Spec.from_bands(
    fs=48_000, bands=[0, 3000, 4800, 24_000], gains=[0, 1], tolerances=[0.002, 0.02]
)
_TWENTY_LOG = "Gains take 20 log10, not 10 log10."
_CONVENTION = "That is another ripple convention. This course uses 20 log10(1 + δp)."


@exercise(
    "01.1",
    "From decibels to tolerances",
    hints=[
        "A level of L dB is a gain of 10 ** (L / 20).",
        "The ripple is the level of the gain 1 + δp. An attenuation of A dB is a level of −A dB.",
        "Turn +ripple_db into a gain and subtract 1; turn −attenuation_db into a gain.",
    ],
)
def tolerances(answer: Any) -> str:
    convert = as_function(answer, "tolerances(ripple_db, attenuation_db)")
    for ripple, attenuation in ((0.5, 46), (0.02, 73), (2, 20)):
        got_p, got_s = as_parts(convert(ripple, attenuation), "delta_p", "delta_s")
        delta_p, delta_s = ripple_db_to_delta(ripple), db_to_gain(-attenuation)
        name = f"For a ripple of {ripple} dB, δp"
        require_close(
            as_number(got_p, name),
            delta_p,
            name,
            tolerance=1e-4,
            mistakes=[
                (1 + delta_p, "That is the highest gain, 1 + δp. Subtract the 1."),
                (ripple_db_to_delta(2 * ripple), _TWENTY_LOG),
                (ripple_db_to_delta(ripple, "dip"), _CONVENTION),
                (ripple_db_to_delta(ripple, "peak_to_peak"), _CONVENTION),
                (delta_s, "That is δs. Return δp first."),
            ],
            advice="Solve ripple_db = 20 log10(1 + δp) for δp.",
        )
        name = f"For an attenuation of {attenuation} dB, δs"
        require_close(
            as_number(got_s, name),
            delta_s,
            name,
            tolerance=1e-4,
            mistakes=[
                (delta_s**2, _TWENTY_LOG),
                (1 / delta_s, "An attenuation is a gain below 1: mind the minus sign."),
            ],
            advice="Solve attenuation_db = −20 log10(δs) for δs.",
        )
    require_own_work(answer, "ripple_db_to_delta", "db_to_gain")
    return "It converts three specifications that you have not seen."


@exercise(
    "01.2",
    "Read a data sheet",
    hints=[
        "Go by way of δ: from the peak-to-peak figure to δ, and from δ to the peak figure.",
        "Undo the decibels to get the ratio r = (1 + δ) / (1 − δ), and solve that for δ.",
        "δ = (r − 1) / (r + 1). The answer is the level of 1 + δ.",
    ],
)
def data_sheet(answer: Any) -> str:
    convert = as_function(answer, "peak_ripple_db(peak_to_peak_db)")
    for quoted in (3, 0.25, 1.2):
        delta = ripple_db_to_delta(quoted, "peak_to_peak")
        name = f"peak_ripple_db({quoted})"
        by_ten_log = delta_to_ripple_db(ripple_db_to_delta(2 * quoted, "peak_to_peak"))
        require_close(
            as_number(convert(quoted), name),
            delta_to_ripple_db(delta),
            name,
            tolerance=1e-4,
            mistakes=[
                (quoted / 2, "Halving is only nearly right: in dB the dip is the larger part."),
                (quoted, "That is still the peak-to-peak figure, from 1 − δ up to 1 + δ."),
                (delta, "That is δ itself. Turn it into decibels."),
                (delta_to_ripple_db(delta, "dip"), _CONVENTION),
                (20 * np.log10(delta), "That is the level of δ. The ripple is that of 1 + δ."),
                (20 * np.log(1 + delta), "np.log is the natural logarithm. Use np.log10."),
                *(
                    (x, _TWENTY_LOG)
                    for x in (delta_to_ripple_db(delta) / 2, by_ten_log, by_ten_log / 2)
                ),
            ],
            advice="Find δ from 20 log10((1 + δ) / (1 − δ)) first.",
        )
    return "It is exact for small and large ripples alike."


@exercise(
    "01.3",
    "From words to a specification",
    hints=[
        "Low frequencies go and high ones stay, so start from `Spec.highpass`.",
        "π rad/sample and the Nyquist frequency are both fs/2, which is 24,000 Hz here.",
        "δp = 0.02 and δs = 1/500. `Spec.highpass` wants both in decibels.",
    ],
)
def words_to_spec(answer: Any) -> str:
    if not isinstance(answer, Spec):
        raise NotYet(f"The answer should be a Spec, but it is {kind_of(answer)}.")
    if answer.kind != "highpass":
        raise NotYet(f"This is a {answer.kind}. The note stops low frequencies and keeps the rest.")
    if answer.fs != NOTE.fs:
        raise NotYet(f"fs is {answer.fs:g}. Give the note's sample rate, and the edges, in Hz.")
    if (answer.edges[0], answer.edges[-1]) != (0, NOTE.fs / 2):
        raise NotYet("The stopband must start at 0 Hz, and the passband run up to fs/2.")
    edges = zip(("stopband", "passband"), answer.transitions[0], NOTE.transitions[0], strict=True)
    for band, got, wanted in edges:
        require_close(
            got,
            wanted,
            f"The {band} edge",
            tolerance=1e-3,
            mistakes=[
                *(
                    (wanted * k, "It is off by a factor of 2: π rad/sample is Nyquist, fs/2.")
                    for k in (2, 1 / 2)
                ),
                *(
                    (wanted * k, "It is off by π or 2π: f = ω·fs / (2π).")
                    for k in (np.pi, 2 * np.pi, 1 / np.pi, 1 / (2 * np.pi))
                ),
            ],
            advice="Convert it to Hz.",
        )
    delta = NOTE.delta_p
    require_close(
        answer.ripple_db,
        NOTE.ripple_db,
        "ripple_db",
        tolerance=0.015,
        mistakes=[
            (delta, "That is δp itself. Turn it into decibels."),
            (NOTE.ripple_db / 2, _TWENTY_LOG),
            (delta_to_ripple_db(delta, "dip"), _CONVENTION),
            (delta_to_ripple_db(delta, "peak_to_peak"), _CONVENTION),
        ],
        advice="δp is how far the gain may stray from 1, either way.",
    )
    require_close(
        answer.attenuation_db,
        NOTE.attenuation_db,
        "attenuation_db",
        tolerance=0.002,
        mistakes=[(NOTE.attenuation_db / 2, _TWENTY_LOG)],
        advice="δs is the fraction of the amplitude that may be left.",
    )
    return f"That is the note's mask: {answer!r}."


def _band_errors(taps: FloatArray, fs: float, *bands: tuple[float, float]) -> list[FloatArray]:
    """The gain in the lower stopband, the gain less 1 in the passband, the gain in the upper."""
    lower, middle, upper = (
        np.abs(frequency_response(taps, np.linspace(*band, 2000), fs=fs)) for band in bands
    )
    return [lower, middle - 1, upper]


@exercise(
    "01.4",
    "Measure a bandpass",
    hints=[
        "There are three bands: 0 to stopband[0], the passband, and stopband[1] to fs/2.",
        "`np.linspace(low, high, 2000)` includes both edges, where the worst error often is.",
        "δp is the largest abs(gain − 1) in the passband; δs is the largest gain in either "
        "stopband.",
    ],
)
def measure_a_bandpass(answer: Any) -> str:
    errors_of = as_function(answer, "bandpass_errors(taps, fs, passband, stopband)")
    # The worst errors are at the lower edge, at the upper edge, and then on ripples inside a band.
    for numtaps, cutoffs, fs, passband, stopband in (
        (61, (1000, 2000), 8000, (1170, 1750), (830, 2300)),
        (81, (100, 300), 1000, (125, 283), (70, 316)),
        (151, (6000, 14_000), 44_100, (6800, 13_100), (5200, 14_900)),
    ):
        taps = window_taps("bandpass", numtaps, cutoffs, fs=fs, window="hamming")
        got_p, got_s = as_parts(errors_of(taps, fs, passband, stopband), "delta_p", "delta_s")
        lower, middle, upper = _band_errors(
            taps, fs, (0, stopband[0]), passband, (stopband[1], fs / 2)
        )
        delta_p, delta_s = np.abs(middle).max(), max(lower.max(), upper.max())
        case = f"For {numtaps} taps with passband {passband} and stopband {stopband}, "
        edges = (
            "The worst error may be at an edge or on a ripple, so evaluate the gain on a fine grid "
            "that includes the band edges themselves."
        )
        response = frequency_response(taps, np.linspace(*passband, 2000), fs=fs)
        require_close(
            as_number(got_p, case + "δp"),
            delta_p,
            case + "δp",
            tolerance=0.01,
            mistakes=[
                (middle.max(), "The gain strays below 1 as well as above: take abs(gain − 1)."),
                (np.ptp(middle), "That is peak to peak. δp is the largest distance from 1."),
                (delta_to_ripple_db(delta_p), "Return plain gains, not decibels."),
                (np.abs(response - 1).max(), "H is complex. Take its size before subtracting 1."),
                (1 + middle.max(), "That is the highest gain. δp is its distance from 1."),
            ],
            advice=edges,
        )
        require_close(
            as_number(got_s, case + "δs"),
            delta_s,
            case + "δs",
            tolerance=0.01,
            mistakes=[
                *((h.max(), "A bandpass has two stopbands: look in both.") for h in (lower, upper)),
                (-20 * np.log10(delta_s), "Return plain gains, not decibels."),
            ],
            advice=edges,
        )
    require_own_work(answer, "measure")
    return "It measures three filters that you have not seen to within 1 %."


def _monitor(edge: float) -> Spec:
    return Spec.lowpass(fs=8000, passband=edge, stopband=1500, ripple_db=0.1, attenuation_db=60)


@exercise(
    "01.5",
    "Spend a delay budget",
    hints=[
        "The delay is (N − 1)/2 samples, and a sample lasts 1/fs. What is the largest N allowed?",
        "`design(spec, numtaps=N)` fixes the length, and its `.report.meets` says if it sufficed.",
        "With N = 41, raise the passband edge from 500 Hz in steps of 10, and keep the last design "
        "that meets its specification.",
    ],
)
def delay_budget(answer: Any) -> str:
    edge, taps = as_parts(answer, "f_pass", "taps")
    edge, taps = as_number(edge, "f_pass"), as_taps(taps, "taps")
    if not 10 <= edge < 1500:
        raise NotYet(f"f_pass is {edge:g}. Give it in Hz, below the stopband edge of 1,500 Hz.")
    longest, delay_ms = 41, (len(taps) - 1) / 2 / 8
    if len(taps) > longest:
        raise NotYet(
            f"{len(taps)} taps delay by {delay_ms:g} ms, and 2.5 ms are allowed. The delay is "
            "(N − 1)/2 samples."
        )
    report = measure(taps, _monitor(edge))
    if not report.meets:
        raise NotYet(
            f"{shortfall(report)} Design for this same f_pass; if the mask is still missed, the "
            "transition band is too narrow for the length.",
            *mask_panels(taps, report.spec),
        )
    require_symmetric(taps)
    if edge < 1300 and design(_monitor(max(edge + 20, 800)), numtaps=longest).report.meets:
        unspent = f" {len(taps)} taps use only {delay_ms:g} ms of the 2.5 ms."
        raise NotYet(
            f"The filter meets its mask, but f_pass can go at least 20 Hz above {edge:g} Hz."
            f"{unspent if len(taps) < longest else ''}"
        )
    return f"{summary(report)} They keep everything up to {edge:g} Hz, {delay_ms:g} ms late."
