"""Signal files, coefficient files and the bundled recordings."""

from .signal import Signal

__all__ = ["Signal"]
