"""The window of the DPA visualizer. It has no public Python interface: use `dpa-gui`, or `solver`."""
