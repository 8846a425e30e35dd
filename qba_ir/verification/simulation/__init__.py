"""Comparing programs by running them."""
