import numpy as np
import pytest
from scipy import signal

from lessonlib.dsp import bearing_vibration

FS = 12000


@pytest.mark.parametrize(("rate", "resonance"), [(107, 3200), (64, 4500)])
def test_the_fault_rings_at_the_resonance_and_repeats_at_the_rate(rate, resonance):
    damaged = bearing_vibration(2, fs=FS, fault_rate=rate, resonance=resonance)
    knocks = damaged - bearing_vibration(2, fs=FS)
    f, density = signal.welch(knocks, FS, nperseg=128)
    assert f[density.argmax()] == pytest.approx(resonance, abs=FS / 128)
    f, power = signal.periodogram(abs(signal.hilbert(knocks)), FS)
    assert f[power.argmax()] == pytest.approx(rate, abs=1)


@pytest.mark.parametrize(
    "options", [{"fault_rate": 0}, {"fault_rate": np.nan}, {"resonance": 7000}]
)
def test_a_fault_that_cannot_be_simulated_is_refused_by_name(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        bearing_vibration(1, fs=FS, **{"fault_rate": 100} | options)
