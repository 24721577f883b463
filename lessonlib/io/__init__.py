"""Signal files, coefficient files and the bundled recordings."""

from .reading import FileWarning
from .recordings import load_recording
from .signal import Signal

__all__ = ["FileWarning", "Signal", "load_recording"]
