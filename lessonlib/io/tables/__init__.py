"""From columns of numbers to a signal with its rate. Start at `assembly.assemble`."""
