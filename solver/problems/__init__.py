"""From a problem file, or the same keys in Python, to a checked and compiled problem."""
