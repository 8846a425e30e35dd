"""Transforms that end in a measurement, and so need to undo nothing."""
