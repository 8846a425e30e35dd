"""Comparing programs by their path sums, at any width. It shares no logic with synthesis."""
