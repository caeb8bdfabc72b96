"""Scene → pixels, for the window and for every export."""
