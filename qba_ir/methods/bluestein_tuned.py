"""The paper's five steps with half the table and a kernel chosen to succeed more often."""

from fractions import Fraction

import numpy as np

from qba_ir.ir import PhasePoly, Program, Register, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.methods.bluestein import five_steps, kernel_values, work_register

_NORMS = (4, 16, 64, 256, 1024)
# Each iteration is two FFTs, so a fixed number keeps the time in step with the table.
_ITERATIONS = 60


def bluestein_tuned(size: int, sign: int) -> Program:
    length = 1 << len(work_register(size))
    data = Register(range(qubits_for(size)))
    chirp = PhasePoly.term(Fraction(sign, 2 * size), data, data)
    # Sampling at half-integer frequencies makes the spectrum a palindrome, which synthesis folds.
    half_step = PhasePoly.term(Fraction(1, 2 * length), data)
    half = _half_spectrum(_flattest_kernel(size, length // 2))
    spectrum = np.concatenate([half, half[::-1]])
    return five_steps(
        size,
        Transform(sign, "bluestein-tuned"),
        chirp + half_step,
        spectrum if sign < 0 else spectrum.conj(),
        chirp + half_step.inverse(),
    )


def _half_spectrum(kernel: ComplexArray) -> ComplexArray:
    """Σ_t b_|t|·exp(2πi·t·(k + 1/2)/M) over signed t, for k < M/2."""
    from scipy.fft import dct

    return np.asarray(dct(kernel, type=3), dtype=np.complex128)


def _flattest_kernel(size: int, half_length: int) -> ComplexArray:
    """The kernel for sign −1, with the free entries t ≥ N that minimise the spectrum's peak.

    The problem is convex. A rising p-norm stands in for the peak, to keep it smooth.
    """
    from scipy.fft import dct
    from scipy.optimize import minimize

    fixed = kernel_values(size, -1)

    def kernel(free: RealArray) -> ComplexArray:
        return np.concatenate([fixed, free[::2] + 1j * free[1::2]])

    def log_norm(free: RealArray, norm: int) -> tuple[float, RealArray]:
        spectrum = _half_spectrum(kernel(free))
        peak = np.abs(spectrum).max()
        weights = np.abs(spectrum / peak) ** (norm - 2)
        total = np.sum(weights * np.abs(spectrum / peak) ** 2)
        slope = dct(weights * spectrum / (total * peak**2), type=2)[size:]
        return np.log(peak) + np.log(total) / norm, slope.view(np.float64)

    free = np.zeros(2 * (half_length - size))
    for norm in _NORMS if len(free) else ():
        free = minimize(
            log_norm,
            free,
            args=(norm,),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": _ITERATIONS, "gtol": 0.0},
        ).x
    return kernel(free)
