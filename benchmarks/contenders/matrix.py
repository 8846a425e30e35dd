"""The matrix that the dense peers decompose."""

import numpy as np
from numpy.typing import NDArray

from benchmarks.sizes import width


def padded_fourier(size: int) -> NDArray[np.complex128]:
    """The QFT on the first `size` basis states, and the identity on the rest."""
    matrix = np.eye(1 << width(size), dtype=np.complex128)
    matrix[:size, :size] = np.fft.ifft(np.eye(size), norm="ortho")
    return matrix
