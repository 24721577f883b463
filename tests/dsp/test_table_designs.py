"""Lengths read from a table or a formula just miss: the traps of lessons 09 and 11 to 14."""

import numpy as np
import pytest
from scipy import signal

from lessonlib import Spec, design, measure
from lessonlib.dsp import frequency_response, least_squares_taps, window_taps
from tests.reference import meets

LEVELS = dict(ripple_db=0.02, attenuation_db=50)
SINE = Spec.lowpass(fs=8000, passband=800, stopband=1000, **LEVELS)
SPEECH = Spec.lowpass(fs=8000, passband=1800, stopband=2000, **LEVELS)
VIBRATION = Spec.bandpass(fs=1000, passband=(35, 50), stopband=(15, 70), **LEVELS)
TWEETER = Spec.highpass(fs=44100, stopband=600, passband=1400, **LEVELS)
COMPARISON = Spec.from_bands(
    fs=16000, bands=[0, 2000, 3000, 8000], gains=[1, 0], tolerances=[0.001, 0.001]
)


@pytest.mark.parametrize(
    ("spec", "table_numtaps", "ripple_db", "enough"),
    [
        (SINE, 133, "0.024", 135),
        (SPEECH, 133, "0.0225", 135),
        (VIBRATION, 167, "0.031", 171),
        (TWEETER, 183, "0.021", 185),
    ],
)
def test_the_table_design_misses_its_ripple(spec, table_numtaps, ripple_db, enough):
    report = design(spec, "hamming", numtaps=table_numtaps).report
    assert not report.meets and report.attenuation_db > 50
    assert round(report.ripple_db, len(ripple_db) - 2) == float(ripple_db)
    fir = design(spec, "hamming")
    assert fir.numtaps == enough and meets(fir.taps, spec)


@pytest.mark.parametrize(("spec", "numtaps"), [(SINE, 110), (VIBRATION, 143)])
def test_remez_needs_fewer(spec, numtaps):
    assert design(spec).numtaps == numtaps


def test_the_noise_gain_of_the_table_design():
    fir = design(SINE, "hamming", numtaps=133)
    assert fir.delay == 66
    assert -10 * np.log10(np.sum(fir.taps**2)) == pytest.approx(6.59, abs=0.005)


def test_the_crossover_is_amplitude_not_power_complementary():
    kinds, delay = ("lowpass", "highpass"), signal.unit_impulse(183, "mid")
    pair = [window_taps(kind, 183, 1000, fs=44100) for kind in kinds]
    np.testing.assert_allclose(sum(pair), delay, rtol=0, atol=1e-15)
    gains = np.abs([frequency_response(taps, 1000, fs=44100) for taps in pair])
    assert gains == pytest.approx(0.5, abs=0.002)
    assert np.sum(gains**2) == pytest.approx(0.5, abs=1e-4)
    scaled = sum(signal.firwin(183, 1000, pass_zero=kind, fs=44100) for kind in kinds)
    assert abs(scaled - delay).max() > 1e-5


@pytest.mark.parametrize(
    ("method", "numtaps", "reached"), [("hamming", 55, 53.2), ("remez", 53, 58.3)]
)
def test_estimated_lengths_fall_short_of_60_db(method, numtaps, reached):
    report = design(COMPARISON, method, numtaps=numtaps).report
    assert not report.meets and report.attenuation_db == pytest.approx(reached, abs=0.15)


@pytest.mark.filterwarnings("ignore::lessonlib.dsp.TransitionPeakWarning")
def test_at_equal_length_remez_has_the_least_peak_and_least_squares_the_least_energy():
    spec = Spec.from_bands(fs=2, bands=[0, 0.3, 0.5, 1], gains=[1, 0], tolerances=[1e-3, 1e-3])
    methods = ("remez", "least_squares", "frequency_sampling", "kaiser", "hamming")
    designs = {method: design(spec, method, numtaps=51).taps for method in methods}
    designs["beta 5.65"] = window_taps("lowpass", 51, 0.4, fs=2, window="kaiser", beta=5.65)
    f = np.linspace(0, 1, 8001)

    def energy(name):
        error = abs(frequency_response(designs[name], f, fs=2)) - (f < 0.4)
        return np.sum(error[(f <= 0.3) | (f >= 0.5)] ** 2)

    assert min(designs, key=lambda name: measure(designs[name], spec).worst_ratio) == "remez"
    assert min(designs, key=energy) == "least_squares"
    expected = least_squares_taps(51, spec.edges, spec.gains, fs=2)
    np.testing.assert_allclose(designs["least_squares"], expected, atol=1e-12)


def test_at_equal_specification_remez_is_shortest():
    others = ("least_squares", "frequency_sampling", "kaiser", "blackman")
    assert design(COMPARISON).numtaps <= min(design(COMPARISON, m).numtaps for m in others)
