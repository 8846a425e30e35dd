from typing import get_args

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir.testing import strategies


@pytest.mark.parametrize("kind", get_args(qba.Operation))
def test_programs_reach_every_operation(kind):
    found = find(
        strategies.programs(arithmetic=True) | strategies.measured_programs(),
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


@given(strategies.programs(arithmetic=True) | strategies.measured_programs())
def test_the_text_of_any_program_reads_back(program):
    assert qba.parse(str(program)) == program


@given(strategies.sizes(100), st.data())
def test_states_are_unit_vectors(size, data):
    state = data.draw(strategies.states(size))
    assert state.shape == (size,)
    assert np.linalg.norm(state) == pytest.approx(1)
