import numpy as np
import pytest
from scipy import signal

from lessonlib import Spec, measure
from lessonlib.checks.diagnosis import likely_cause

WIDE_GAP = Spec.lowpass(fs=8000, passband=200, stopband=3000, ripple_db=0.01, attenuation_db=60)


@pytest.mark.parametrize(("cutoff", "blamed"), [(1600 / np.pi * 1.06, False), (1600 / 2, True)])
def test_within_a_wide_gap_only_an_exact_factor_is_blamed_on_the_unit(cutoff, blamed):
    taps = signal.firwin(17, cutoff, fs=8000, scale=False)
    cause = likely_cause(taps, measure(taps, WIDE_GAP))
    assert cause.startswith("The gain passes one half")
    assert ("factor of" in cause) == blamed
