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
        strategies.programs(),
        lambda program: any(isinstance(op, kind) for op in program),
        settings=settings(max_examples=200, phases=[Phase.generate]),
    )
    assert kind in map(type, found)


@given(strategies.programs("gates"))
def test_gate_programs_are_compiled(program):
    assert program.is_compiled


@given(strategies.programs(postselect=False))
def test_programs_without_postselection_are_isometries(program):
    columns = qba.operator(program)
    np.testing.assert_allclose(columns.conj().T @ columns, np.eye(program.size), atol=1e-12)


@given(strategies.sizes(100), st.data())
def test_states_are_unit_vectors(size, data):
    state = data.draw(strategies.states(size))
    assert state.shape == (size,)
    assert np.linalg.norm(state) == pytest.approx(1)
