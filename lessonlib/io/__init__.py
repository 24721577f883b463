"""Signal files, coefficient files and the bundled recordings.

`load_signal` gives a sound file to `audio`. Any other file becomes a table of columns, by way of
`arrays` or the package `text`, and the package `tables` makes a signal of that. The package `taps`
reads and writes coefficients. `reading` holds the limits and the way that problems are reported.
"""

from .reading import FileWarning
from .recordings import load_recording
from .signal import Signal
from .signal_files import load_signal, save_signal
from .taps.files import load_spec, load_taps, save_taps

__all__ = [
    "FileWarning",
    "Signal",
    "load_recording",
    "load_signal",
    "load_spec",
    "load_taps",
    "save_signal",
    "save_taps",
]
