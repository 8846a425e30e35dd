"""Holding a program to its claim to be a Fourier transform."""
