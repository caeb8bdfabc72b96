"""Sets and fields of a problem, seen in a plane."""
