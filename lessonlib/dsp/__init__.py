"""Specifications, measuring, design, filtering and fixed point, on NumPy and SciPy alone."""

from .alignment import filter_aligned, snr_db
from .bearing import bearing_vibration
from .cepstrum import minimum_phase
from .convolution import convolve, overlap_add, overlap_save
from .crossovers import crossover
from .decibels import db, db_to_gain, delta_to_ripple_db, ripple_db_to_delta
from .designer import Design, design
from .errors import DesignError, TransitionPeakWarning
from .fixed_point import (
    QuantizedTaps,
    fewest_bits,
    fixed_point_filter,
    quantize,
    safe_accumulator_bits,
)
from .frequency_sampling import frequency_sampling_taps, optimise_transition_samples, shaped_taps
from .ideal import ideal_taps
from .least_squares import least_squares_taps
from .measurement import Report, measure
from .minimax import (
    RemezResult,
    RemezStep,
    differentiator,
    estimate_numtaps,
    hilbert_transformer,
    remez,
)
from .phase import amplitude, group_delay, linear_phase_type, zeros
from .response import frequency_response
from .signals import chirp, tone, white_noise
from .spec import Band, Spec
from .spectra import average_spectrum, spectrogram, spectrum
from .streaming import StreamingFIRFilter
from .transformations import alternate_signs, complement, invert, modulate
from .windows import WindowFigures, kaiser_beta, kaiser_numtaps, window, window_figures, window_taps

__all__ = [
    "Band",
    "Design",
    "DesignError",
    "QuantizedTaps",
    "RemezResult",
    "RemezStep",
    "Report",
    "Spec",
    "StreamingFIRFilter",
    "TransitionPeakWarning",
    "WindowFigures",
    "alternate_signs",
    "amplitude",
    "average_spectrum",
    "bearing_vibration",
    "chirp",
    "complement",
    "convolve",
    "crossover",
    "db",
    "db_to_gain",
    "delta_to_ripple_db",
    "design",
    "differentiator",
    "estimate_numtaps",
    "fewest_bits",
    "filter_aligned",
    "fixed_point_filter",
    "frequency_response",
    "frequency_sampling_taps",
    "group_delay",
    "hilbert_transformer",
    "ideal_taps",
    "invert",
    "kaiser_beta",
    "kaiser_numtaps",
    "least_squares_taps",
    "linear_phase_type",
    "measure",
    "minimum_phase",
    "modulate",
    "optimise_transition_samples",
    "overlap_add",
    "overlap_save",
    "quantize",
    "remez",
    "ripple_db_to_delta",
    "safe_accumulator_bits",
    "shaped_taps",
    "snr_db",
    "spectrogram",
    "spectrum",
    "tone",
    "white_noise",
    "window",
    "window_figures",
    "window_taps",
    "zeros",
]
