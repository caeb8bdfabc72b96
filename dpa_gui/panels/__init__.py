"""The views around the canvas. Each takes the workspace and subscribes to it."""
