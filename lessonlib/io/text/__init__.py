"""From the bytes of a text file to columns of numbers. Start at `table.read_table`."""
