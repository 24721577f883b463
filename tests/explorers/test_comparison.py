import warnings

import pytest

from lessonlib import Spec, TransitionPeakWarning, design
from lessonlib.explorers import comparison


@pytest.mark.parametrize("method", ["hamming", "blackman"])
@pytest.mark.parametrize(
    ("ripple", "attenuation", "width"), [(0.0087, 60, 1000), (0.1, 70, 1000), (1, 30, 2000)]
)
def test_the_quick_search_finds_the_length_that_design_does(method, ripple, attenuation, width):
    spec = Spec.lowpass(
        fs=16000, passband=2000, stopband=2000 + width, ripple_db=ripple, attenuation_db=attenuation
    )
    with warnings.catch_warnings(action="ignore", category=TransitionPeakWarning):
        assert len(comparison._design(spec, method)) == len(design(spec, method))
