"""Signal files, coefficient files and the bundled recordings."""
