"""Signal files, coefficient files and the bundled recordings."""

from .recordings import load_recording
from .signal import Signal

__all__ = ["Signal", "load_recording"]
