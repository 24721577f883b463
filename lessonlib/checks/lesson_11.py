"""Checks and hints for lesson 11, a sine in noise."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lessonlib.dsp import (
    Spec,
    db,
    frequency_response,
    snr_db,
    spectrum,
    tone,
    white_noise,
    window_taps,
)

from .answers import as_array, as_function, as_number, as_taps
from .diagnosis import require_close, require_meets, require_symmetric, summary
from .engine import NotYet, exercise

SPEC = Spec.lowpass(fs=8000, passband=300, stopband=700, ripple_db=0.1, attenuation_db=40)


def _require_db(
    answer: Any, wanted: float, name: str, mistakes: Iterable[tuple[float, str]], advice: str
) -> None:
    got = as_number(answer, name)
    if abs(got - wanted) > 0.02:
        known = [(2 * wanted, "A ratio of powers takes 10 log10, not 20 log10."), *mistakes]
        nearest, text = min(known, key=lambda mistake: abs(got - mistake[0]))
        cause = text if abs(got - nearest) < 0.02 else advice
        raise NotYet(f"{name} is {got:.2f} dB where {wanted:.2f} dB is right. {cause}")


@exercise(
    "11.1",
    "The one-sided spectrum",
    hints=[
        "Start from `2 * abs(np.fft.rfft(x)) / len(x)`, which is right for nearly every bin.",
        "A bin that is its own mirror image must not be doubled. Which bins are those?",
        "Halve bin 0 always, and the last bin only if `len(x)` is even.",
    ],
)
def one_sided_spectrum(answer: Any) -> str:
    one_sided = as_function(answer, "one_sided(x)")
    for count in (16, 25, 200):
        n = np.arange(count)
        x = 0.7 + 2 * np.sin(6 * np.pi * n / count) + np.cos(2 * np.pi * (count // 2) * n / count)
        name, plain = f"For {count} samples, the spectrum", np.abs(np.fft.rfft(x)) / count
        first, last = np.ones((2, len(plain)))
        first[0] = last[-1] = 0.5
        require_close(
            as_array(one_sided(x), name),
            spectrum(x, fs=1, window="rectangular")[1],
            name,
            mistakes=[
                (plain, "Half of each sine is in the mirror image: double those bins."),
                *(
                    (2 * plain * k, "0 Hz has no mirror image: do not double it.")
                    for k in (1, last)
                ),
                (2 * plain * first, "An even length has a bin at fs/2, which is not doubled."),
                (2 * plain * first * last, "An odd length has no bin at fs/2: double the last."),
                *((k * plain * count, "Divide by the number of samples.") for k in (1, 2)),
            ],
            advice="Take the size of each bin of np.fft.rfft(x), and then scale it.",
        )
    return "Sines and constants read their amplitudes, at odd and even lengths."


@exercise(
    "11.2",
    "A fair measurement",
    hints=[
        "With M = (N − 1) // 2, sample n + M of the full convolution belongs with clean[n].",
        "After that shift, the first M and the last M samples are transient.",
        '`np.convolve(noisy, taps, mode="valid")` lines up with `clean[M:-M]`.',
    ],
)
def fair_measurement(answer: Any) -> str:
    output_snr = as_function(answer, "output_snr(clean, noisy, taps)")
    for numtaps, frequency in ((61, 310), (103, 570)):
        # Short, quiet and starting on a crest, so that the transient tells.
        clean = tone(frequency, 0.06, fs=8000, phase=1.4)
        noisy = clean + white_noise(0.06, fs=8000, std=0.03, seed=numtaps)
        taps = window_taps("lowpass", numtaps, 900, fs=8000, window="hamming")
        full, m, end = np.convolve(noisy, taps), numtaps // 2, len(clean)
        mistakes = []
        for kept in (slice(m, -m), slice(None), slice(2 * m, None), slice(m, None), slice(-m)):
            for shift, cause in (
                (m, "Some transient is still in: leave out M samples at each end."),
                (0, "The delay has not been removed, so it counts as noise."),
                (m + 1, "That is one sample out. The delay is (N − 1)/2, not N/2 rounded up."),
                (m - 1, "That is one sample out. The delay is (N − 1)/2."),
            ):
                mistakes.append((snr_db(clean[kept], full[shift : shift + end][kept]), cause))
        aligned = full[m : m + end]
        for kept in (slice(2 * m, -2 * m), slice(2 * m, -m)):
            cause = "Too much is left out. With the delay removed, each transient is M samples."
            mistakes.append((snr_db(clean[kept], aligned[kept]), cause))
        cause = "The power on top must be that of the clean signal, not of the output."
        mistakes.append((snr_db(aligned[m:-m], clean[m:-m]), cause))
        _require_db(
            output_snr(clean, noisy, taps),
            snr_db(clean[m:-m], full[2 * m : end]),
            f"With {numtaps} taps, the SNR",
            mistakes[1:],
            "Line the output up with clean, and count only their difference as noise.",
        )
    return "It removes the delay and both transients, for filters that you have not seen."


@exercise(
    "11.3",
    "Predict without filtering",
    hints=[
        "Follow the tone and the noise through the filter separately.",
        "The tone's amplitude is multiplied by |H|. What happens to its power?",
        "Divide |H|² at the tone's frequency by Σh², and take 10 log10.",
    ],
)
def predict(answer: Any) -> str:
    improvement = as_function(answer, "improvement(taps, frequency, fs)")
    lowpass = window_taps("lowpass", 41, 100, fs=1000, window="hann")
    for taps, frequency, fs in (
        (3 * lowpass, 40, 1000),
        (lowpass, 110, 1000),
        (0.8 ** np.arange(30), 2000, 48000),
    ):
        gain = float(abs(frequency_response(taps, frequency, fs=fs)))
        noise_db = float(db(np.linalg.norm(taps)))
        _require_db(
            improvement(taps, frequency, fs),
            db(gain) - noise_db,
            f"For a tone at {frequency} Hz that passes with gain {gain:.2f}, the improvement",
            [
                (-noise_db, "That is the noise alone. The tone's power changes too."),
                (db(gain) / 2 - noise_db, "The tone's power goes with the square of the gain."),
                (db(gain) - db(taps.sum()), "Square each tap first, and then add them."),
                (noise_db - db(gain), "The ratio is upside down: the tone goes on top."),
            ],
            "Compare what the filter does to the tone's power with its noise gain.",
        )
    return "It is right in the passband, in the transition band, and for scaled taps."


@exercise(
    "11.4",
    "A noise budget and a deadline",
    hints=[
        "Turn 5 ms into a length, and 9.6 dB into a bandwidth.",
        "A cutoff midway, at 500 Hz, lets too much noise in. The mask allows a lower one.",
        "Use all 81 taps, and lower the cutoff for as long as the passband is still met.",
    ],
)
def noise_budget(answer: Any) -> str:
    taps = as_taps(answer)
    edge = float(abs(frequency_response(taps, 300, fs=SPEC.fs)))
    sags = edge < 1 - SPEC.delta_p and abs(frequency_response(taps, 480, fs=SPEC.fs)) < 0.5
    advice = "The gain is already falling at 300 Hz: the cutoff is too low for this length."
    report = require_meets(taps, SPEC, advice=advice if sags else "")
    require_symmetric(taps)
    delay, gain = 500 * (len(taps) - 1) / SPEC.fs, -db(np.linalg.norm(taps))
    if delay > 5:
        raise NotYet(f"{len(taps)} taps delay the signal by {delay:.2f} ms, and 5 are allowed.")
    if gain < 9.6:
        raise NotYet(
            f"The mask is met, but the SNR improves by {gain:.2f} dB where 9.6 are asked. Noise "
            "comes in through the transition band too, and more attenuation will not stop it."
        )
    return f"{summary(report)} The SNR improves by {gain:.2f} dB, {delay:.1f} ms late."


@exercise(
    "11.5",
    "The best filter for a known tone",
    hints=[
        "Any part of the taps that does not resemble the tone adds noise and no signal.",
        "Make the taps a piece of a 500 Hz cosine, with no window.",
        "Take 64 samples of cos(2π · 500 n / 8000), and divide by their gain at 500 Hz.",
    ],
)
def matched_filter(answer: Any) -> str:
    taps = as_taps(answer)
    if len(taps) > 64:
        raise NotYet(f"There are {len(taps)} taps, and at most 64 are allowed.")
    gain = float(abs(frequency_response(taps, 500, fs=8000)))
    if abs(gain - 1) > 0.01:
        cure = "Scale the taps." if gain > 0.1 else "Is the filter tuned to 2π · 500 / fs?"
        raise NotYet(f"The gain at 500 Hz is {gain:.3g}, and it must be 1. {cure}")
    improvement = db(gain / np.linalg.norm(taps))
    if improvement < 15:
        if abs(taps.sum()) > 0.5:
            cause = "A lowpass keeps all the noise below the tone, which you no longer need."
        elif len(taps) < 64:
            cause = "Every tap helps: use all 64."
        else:
            cause = "A window widens the main lobe, and that lets in more noise than it keeps out."
        raise NotYet(f"The SNR improves by {improvement:.2f} dB where 15 are asked. {cause}")
    return f"The SNR improves by {improvement:.2f} dB. You have found the matched filter."
