"""What the right answers are, worked out with numpy alone."""

import numpy as np


def fourier(values, sign):
    """The unitary transform with this sign, of a vector or of each column."""
    return (np.fft.ifft if sign > 0 else np.fft.fft)(values, axis=0, norm="ortho")


def fourier_matrix(size, sign):
    return fourier(np.eye(size), sign)


def random_state(size, seed=0):
    rng = np.random.default_rng(seed)
    state = rng.normal(size=size) + 1j * rng.normal(size=size)
    return state / np.linalg.norm(state)


def spectral_error(columns, ideal):
    """The distance of `columns` from `ideal`; any rows past its end count as leakage."""
    return np.linalg.norm(columns - np.pad(ideal, [(0, len(columns) - len(ideal)), (0, 0)]), 2)
