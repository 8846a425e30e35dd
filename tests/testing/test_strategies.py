from typing import get_args

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir.testing import assert_equivalent, strategies

EVERY_KIND = (
    strategies.programs(arithmetic=True)
    | strategies.measured_programs()
    | strategies.fourier_programs()
)


@pytest.mark.parametrize("kind", get_args(qba.Operation))
def test_programs_reach_every_operation(kind):
    found = find(
        EVERY_KIND,
        lambda program: any(isinstance(op, kind) for op in program),
        settings=settings(max_examples=200, phases=[Phase.generate]),
    )
    assert any(isinstance(operation, kind) for operation in found)


@given(strategies.programs("gates"))
def test_gate_programs_are_compiled(program):
    assert program.is_compiled


@given(strategies.programs(postselect=False))
def test_programs_without_postselection_are_isometries(program):
    columns = qba.operator(program)
    np.testing.assert_allclose(columns.conj().T @ columns, np.eye(program.size), atol=1e-12)


@given(strategies.transforms(24, max_axes=3), st.data())
def test_transforms_of_shapes_are_numpys(program, data):
    shape = program.shape or (program.size,)
    x = data.draw(strategies.states(np.prod(shape))).reshape(shape)
    transform = np.fft.ifftn if program.transform.sign > 0 else np.fft.fftn
    expected = transform(x, axes=program.transform.axes, norm="ortho")
    assert np.linalg.norm(qba.run(program, x).amplitudes - expected) < 1e-2


@given(strategies.measured_transforms(16, max_axes=2), st.data())
def test_measured_transforms_sample_numpys_spectrum(program, data):
    shape = program.shape or (program.size,)
    x = data.draw(strategies.states(np.prod(shape))).reshape(shape)
    transform = np.fft.ifftn if program.transform.sign > 0 else np.fft.fftn
    expected = np.abs(transform(x, axes=program.transform.axes, norm="ortho")) ** 2
    assert np.abs(qba.run(program, x).probabilities - expected).sum() / 2 <= 0.05


@given(EVERY_KIND)
def test_the_text_of_any_program_reads_back(program):
    assert qba.parse(str(program)) == program


@given(strategies.sizes(100), st.data())
def test_states_are_unit_vectors(size, data):
    state = data.draw(strategies.states(size))
    assert state.shape == (size,)
    assert np.linalg.norm(state) == pytest.approx(1)


@given(strategies.fourier_programs(max_axes=2))
def test_each_fourier_meets_only_values_below_its_size(program):
    guarded = qba.rewrite(
        program,
        lambda op: [qba.Postselect(op.register, op.size), op] if type(op) is qba.Fourier else None,
    )
    assert_equivalent(program, guarded)


@given(strategies.fouriers(5))
def test_fouriers_fit_their_programs(fourier):
    program = qba.Program([fourier, fourier.inverse()], 5)
    np.testing.assert_allclose(qba.operator(program), np.eye(32), atol=1e-12)
