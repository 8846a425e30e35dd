"""`Fourier` as an operation like the others."""

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix
from qba_ir import Fourier, Program


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [1, 2, 5, 8])
def test_it_is_numpys_transform_and_leaves_larger_values_alone(size, sign):
    ideal = np.eye(8, dtype=complex)
    ideal[:size, :size] = fourier_matrix(size, sign)
    program = Program([Fourier(range(3), size, sign)], 3)
    np.testing.assert_allclose(qba.operator(program), ideal, atol=1e-14)
    np.testing.assert_allclose(qba.operator(program.inverse()), ideal.conj().T, atol=1e-14)
    switched = np.kron(ideal, np.diag([0, 1])) + np.kron(np.eye(8), np.diag([1, 0]))
    np.testing.assert_allclose(qba.operator(program.controlled()), switched, atol=1e-14)


def test_its_register_may_be_in_any_order():
    found = qba.operator(Program([Fourier([1, 0], 3)], 2))
    np.testing.assert_allclose(found[np.ix_([0, 2, 1], [0, 2, 1])], fourier_matrix(3, 1))


def test_its_text_needs_the_second_format_version():
    operation = Fourier([2, 1, 0], 5, -1, [4], method="periodic", max_ancillas=6)
    program = Program([operation], 5)
    line = "fourier q[2..0] size 5 inverse controls q[4] method periodic ancillas 6"
    assert str(program) == f"qba 2\nqubits 5\nsize 32\n{line}\n"
    assert qba.parse(str(program)) == program
    assert "Fourier†" in program._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((range(2), 5), "needs 3 qubit"),
        ((range(3), 0), "at least 1"),
        ((range(3), 5, 2), "1 or -1"),
        ((range(3), 5, 1, [2]), "qubit 2 is repeated"),
        ((range(3), 2.5), "an integer"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(qba.QbaError, match=message):
        Fourier(*arguments)
