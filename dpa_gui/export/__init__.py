"""Scenes written to files."""
