"""Signal files, coefficient files and the bundled recordings."""

from .reading import FileWarning
from .recordings import load_recording
from .signal import Signal
from .signal_files import load_signal, save_signal

__all__ = ["FileWarning", "Signal", "load_recording", "load_signal", "save_signal"]
