"""Fitting a template's one-qubit gates to given columns, by the Levenberg–Marquardt method."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemv, dsyrk
from scipy.linalg.lapack import dposv

from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.synthesis.dense.circuit import ROUNDING, DenseGate, reunitarized
from qba_ir.synthesis.dense.template import Template

_MAX_ITERATIONS = 80
# Damping in proportion to the squared error converges sooner here than a trust region does.
_DAMPING, _LEAST_DAMPING = 0.1, 1e-10


class Fit(NamedTuple):
    #: The circuit, if it matches to rounding error.
    steps: list[DenseGate] | None
    iterations: int


def fit(template: Template, wanted: ComplexArray, rng: np.random.Generator, patience: int) -> Fit:
    """Descend from a random start, until `patience` iterations fail to halve the squared error."""
    size, columns = wanted.shape
    identity = np.eye(size, columns)
    # An entry of a generator matters if its row or its column is wanted. If both are, it is met
    # twice as often in the error.
    is_wanted = np.arange(size) < columns
    weights = np.sqrt(np.add.outer(is_wanted, is_wanted, dtype=float).ravel() / 2)
    entries = np.flatnonzero(weights)
    weights = weights[entries]

    singles = np.linalg.qr(rng.normal(size=(len(template.wires), 2, 2, 2)) @ np.array([1, 1j])).Q
    errors: list[float] = []
    while len(errors) < _MAX_ITERATIONS:
        matrix, prefixes = template.evaluate(singles)
        miss = reunitarized(matrix).conj().T @ wanted - identity
        errors.append(float(np.vdot(miss, miss).real))
        if errors[-1] < miss.size * (ROUNDING / 2) ** 2:
            return Fit(template.steps(singles), len(errors))
        if len(errors) > patience and min(errors[-patience:]) > min(errors[:-patience]) / 2:
            break
        jacobian = template.generators(prefixes).reshape(-1, size * size).take(entries, axis=1)
        jacobian *= weights
        residual = _nearest_generator(miss).take(entries) * weights
        damping = _DAMPING * errors[-1] + _LEAST_DAMPING
        singles = template.moved(singles, _damped_move(jacobian, residual, damping))
    return Fit(None, len(errors))


def _nearest_generator(miss: ComplexArray) -> RealArray:
    """The Hermitian H whose first columns make iH nearest to `miss`, as Re H + Im H."""
    size, columns = miss.shape
    hermitian = np.zeros((size, size), dtype=np.complex128)
    hermitian[:, :columns] = -1j * miss
    hermitian += hermitian.conj().T
    hermitian[:columns, :columns] /= 2
    return hermitian.real + hermitian.imag


def _damped_move(jacobian: RealArray, residual: RealArray, damping: float) -> RealArray:
    """The δ that minimises ‖δ·jacobian − residual‖² + damping·‖δ‖².

    All of it runs in scipy's BLAS, whose threads would otherwise compete with numpy's.
    """
    normal = dsyrk(1.0, jacobian.T, trans=1, lower=1)
    diagonal = np.arange(len(normal))
    normal[diagonal, diagonal] += damping
    gradient = dgemv(1.0, jacobian.T, residual, trans=1)
    return np.asarray(dposv(normal, gradient, lower=1, overwrite_a=1)[1])
