"""Hypothesis profiles, and what the oldest SDKs skip.

Both profiles are seeded; `--hypothesis-profile thorough` picks the long one.
"""

import re
from importlib.metadata import version

import pytest
from hypothesis import HealthCheck, settings
from packaging.requirements import Requirement

settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=10_000)
settings.load_profile("quick")

#: What a test may fail for lack of, why, and a pattern for its name or its error.
NEEDS_NEWER = [
    ("cirq-google>=1.6", "it has no Willow", "willow_pink"),
    ("cirq-google>=1.6", "it does not list its noise", "load_device_noise_properties"),
    ("cirq-core>=1.6", "its OpenQASM changes the phase", r"as_well\[cirq-qasm"),
    ("cirq-core>=1.6", "its importer has no `p` and a wrong `u1`", r"same_operator|gate .p. at"),
    ("cirq-core>=1.6", "it cannot decompose some matrices", "Coefficient is not unitary"),
    ("cirq-core>=1.6", "ControlledGate controls every gate", "every_way_to_control"),
    ("qiskit>=2.1", "an annotated control unrolls the gate", r"as_the_gate_does\[(con|both|nest)"),
    ("qiskit>=2.1", "it cannot lay out a measured circuit on a split chip", "duplicate clbits"),
    ("pennylane>=0.44", "its estimator overcounts our T gates", "estimator_counts_our_t"),
]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    try:
        return (yield)
    except Exception as error:
        for requirement, reason, pattern in NEEDS_NEWER:
            needed = Requirement(requirement)
            is_known = re.search(pattern, f"{item.nodeid} {error}")
            if is_known and version(needed.name) not in needed.specifier:
                pytest.skip(f"needs {requirement}: before that, {reason}")
        raise
