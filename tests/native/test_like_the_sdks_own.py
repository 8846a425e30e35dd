"""Our gate does as well as each SDK's own QFT at everything listed in `uses/`."""

import enum
import warnings
from functools import cache

import numpy as np
import pytest

from native.uses import in_cirq, in_pennylane, in_qiskit

SDKS = {"qiskit": in_qiskit, "cirq": in_cirq, "pennylane": in_pennylane}
USES = [(name, use) for name, sdk in SDKS.items() for use in (*sdk.SAME, *sdk.DERIVED, *sdk.OTHER)]


class Grade(enum.IntEnum):
    WRONG = 0
    RAISES = 1
    RIGHT_UP_TO_PHASE = 2
    RIGHT = 3


def grade(sdk, use, gate):
    """Raises what the use does."""
    if use in sdk.OTHER:
        sdk.OTHER[use](gate)
        return Grade.RIGHT
    expected = sdk.reference(gate)
    if use in sdk.SAME:
        actual = sdk.SAME[use](gate)
    else:
        actual, expected = sdk.DERIVED[use](gate, expected)
    if not isinstance(actual, np.ndarray):
        actual = sdk.matrix(actual)
    if np.allclose(actual, expected, atol=1e-7):
        return Grade.RIGHT
    aligned = expected * np.exp(1j * np.angle(np.vdot(expected, actual)))
    return Grade.RIGHT_UP_TO_PHASE if np.allclose(actual, aligned, atol=1e-7) else Grade.WRONG


@cache
def own_grade(name, use):
    try:
        with warnings.catch_warnings(action="ignore"):
            return grade(SDKS[name], use, SDKS[name].OWN)
    except Exception:
        return Grade.RAISES


@pytest.mark.parametrize("gates", ["OURS", pytest.param("MORE", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("name", "use"), USES)
def test_ours_does_as_well(name, use, gates):
    sdk, own = SDKS[name], own_grade(name, use)
    if own is Grade.RAISES:
        pytest.skip("the SDK's own QFT raises here")
    for gate in getattr(sdk, gates):
        assert grade(sdk, use, gate) >= max(own, Grade.RIGHT_UP_TO_PHASE), gate
