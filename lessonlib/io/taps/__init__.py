"""Files of filter taps. Start at `files.load_taps` and `files.save_taps`."""
