"""The test that `--hypothesis-profile thorough` is meant for."""

import numpy as np
from hypothesis import assume, event, given
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir.testing import strategies


@given(st.sampled_from(["structured", "gates"]), st.data())
def test_random_programs_agree_on_every_sdk(level, data):
    program = data.draw(strategies.programs(level, max_operations=12))
    state = data.draw(strategies.states(program.size))
    expected = qba.simulate(program, state)
    success = np.vdot(expected, expected).real
    assume(success > 1e-12)
    event(level)
    for backend in ("qiskit", "cirq", "pennylane"):
        result = qba.run(program, state, backend)
        assert abs(result.success_probability - success) < 1e-11, backend
        error = result.amplitudes * np.sqrt(success) - expected[: program.size]
        assert np.linalg.norm(error) < 1e-11, backend
