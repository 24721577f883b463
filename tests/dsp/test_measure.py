"""`measure` against brute force."""

import numpy as np
import pytest
from scipy import signal

from lessonlib import Spec, measure
from tests.reference import KINDS, band_errors, random_spec

SPEC = Spec.lowpass(fs=2, passband=0.3, stopband=0.5, ripple_db=0.1, attenuation_db=40)


def assert_agrees(taps, spec):
    measured = np.array([band.error for band in measure(taps, spec).bands])
    np.testing.assert_allclose(20 * np.log10(measured / band_errors(taps, spec)), 0, atol=0.01)


def kaiser_taps(spec, attenuation_db, stretch=1.0):
    numtaps, beta = signal.kaiserord(attenuation_db, 2 * spec.transition_width / spec.fs)
    shape = dict(window=("kaiser", beta), pass_zero=spec.kind, scale=False, fs=spec.fs)
    return signal.firwin(int(numtaps * stretch) | 1, spec.cutoffs, **shape)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("attenuation_db", [30, 80, 150])
def test_window_designs(kind, attenuation_db):
    rng = np.random.default_rng(attenuation_db)
    for _ in range(8):
        spec = random_spec(rng, kind)
        assert_agrees(kaiser_taps(spec, attenuation_db, rng.uniform(0.9, 1.4)), spec)


@pytest.mark.parametrize("kind", KINDS)
def test_asymmetric_taps(kind):
    rng = np.random.default_rng(1)
    for _ in range(15):
        spec = random_spec(rng, kind)
        assert_agrees(rng.normal(size=rng.integers(2, 300)), spec)
        taps = kaiser_taps(spec, 60)
        assert_agrees(taps + 1e-3 * rng.normal(size=len(taps)), spec)


@pytest.mark.parametrize("numtaps", [51, 200, 401])
def test_hundreds_of_nearly_equal_ripples(numtaps):
    spec = Spec.from_bands(
        fs=2, bands=[0, 0.4, 0.4 + 8 / numtaps, 1], gains=[1, 0], tolerances=[0.1, 0.1]
    )
    assert_agrees(signal.remez(numtaps, spec.edges, spec.gains, fs=2), spec)


@pytest.mark.parametrize("width", [0, 1e-9, 1e-5, 1e-3, 1e-2])
def test_very_narrow_bands(width):
    rng = np.random.default_rng(2)
    for _ in range(10):
        low, high = rng.uniform(0.05, 0.45), rng.uniform(0.55, 0.95)
        bands = [low, low + width, high, high + width]
        spec = Spec.from_bands(fs=2, bands=bands, gains=[1, 0], tolerances=[0.1, 0.1])
        assert_agrees(signal.firwin(rng.integers(20, 200), 0.5), spec)


def test_three_taps_by_hand():
    report = measure([0.25, 0.5, 0.25], SPEC)  # |H| = cos²(ω/2)
    assert report.delta_p == pytest.approx(np.sin(0.15 * np.pi) ** 2)
    assert report.attenuation_db == pytest.approx(20 * np.log10(2))
    assert [band.frequency for band in report.bands] == pytest.approx([0.3, 0.5])
    assert report.peak_gain_db == pytest.approx(0, abs=1e-9)
    assert report.worst_ratio == pytest.approx(50)


@pytest.mark.parametrize(("margin", "verdict"), [(1.0001, True), (0.9999, False)])
def test_the_verdict_turns_at_the_tolerance(margin, verdict):
    taps = signal.firwin(61, 0.4)
    tolerances = band_errors(taps, SPEC) * [2, margin]
    spec = Spec.from_bands(fs=2, bands=SPEC.edges, gains=SPEC.gains, tolerances=tolerances)
    report = measure(taps, spec)
    assert report.meets is verdict
    assert ("MISSED" in repr(report)) == ("MISSED" in report._repr_html_()) == (not verdict)


def test_a_peak_between_the_bands_is_reported_but_is_no_miss():
    bands = [0, 0.29, 0.301, 0.36, 0.402, 0.5]
    spec = Spec.from_bands(fs=1, bands=bands, gains=[0, 1, 0], tolerances=[0.01] * 3)
    taps = signal.remez(200, bands, spec.gains, fs=1)
    f, response = signal.freqz(taps, worN=2**17, fs=1)
    report = measure(taps, spec)
    assert report.meets and "PEAK" in repr(report)
    assert report.peak_gain_db == pytest.approx(20 * np.log10(abs(response).max()), abs=0.01)
    assert report.transition_peak.frequency == pytest.approx(f[abs(response).argmax()], abs=1e-4)


@pytest.mark.parametrize("taps", [[0, 0, 0], [1], [True], [1e300, -1e300, 1e300], [1e-320] * 9])
def test_odd_taps_still_get_a_report(taps):
    assert "misses" in repr(measure(taps, SPEC))


@pytest.mark.parametrize(
    ("taps", "message"),
    [
        ([], "at least one"),
        ([[1, 2], [3, 4]], "one row"),
        ([1, np.nan], r"taps\[1\] is NaN"),
        ([1j], "must be real"),
        ([1e308] * 9, "too large"),
        (None, "array of numbers"),
        ("abc", "array of numbers"),
    ],
)
def test_bad_taps_are_refused(taps, message):
    with pytest.raises(ValueError, match=message):
        measure(taps, SPEC)


def test_swapped_arguments_are_refused():
    with pytest.raises(ValueError, match="spec must be a Spec"):
        measure(SPEC, [1.0])
