"""The `fircourse` command. Its modules are internal; the command line is the interface."""
