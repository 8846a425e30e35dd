"""What PennyLane keeps in tables for its own QFT: decompositions, drawings and the like."""

from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import pennylane as qml
from pennylane.decomposition.symbolic_decomposition import flip_zero_control
from pennylane.drawer._add_obj import _add_obj
from pennylane.drawer.tape_mpl import _add_operation_to_drawer
from pennylane.ops.functions.is_commuting import non_commuting_operations
from pennylane.wires import Wires

from qba_ir.adapter import GateSpec
from qba_pennylane.operation import QFTN


class QFTNBody(QFTN):
    """The step between a `QFTN` and its gates, which holds the rule for a control.

    `assert_valid` tries such a rule on control wires of its own, which may be the user's.
    """


def _body(wires: Wires, spec: GateSpec) -> None:
    QFTNBody._from_spec(spec, wires)


def _body_counts(spec: GateSpec) -> dict[Any, int]:
    return {qml.resource_rep(QFTNBody, spec=spec): 1}


def _gates(wires: Wires, spec: GateSpec) -> None:
    QFTN.compute_decomposition(wires, spec)


def _gate_counts(spec: GateSpec) -> dict[Any, int]:
    uncaptured = qml.capture.pause if qml.capture.enabled() else nullcontext  # Pausing needs JAX.
    with qml.QueuingManager.stop_recording(), uncaptured():
        gates = QFTN.compute_decomposition(range(spec.num_qubits), spec)
    return Counter(qml.resource_rep(type(gate), **gate.resource_params) for gate in gates)


def _adjoint(base: QFTN, **_: Any) -> None:
    base.adjoint()


def _adjoint_counts(base_params: dict[str, GateSpec], **_: Any) -> dict[Any, int]:
    return {qml.resource_rep(QFTN, spec=base_params["spec"].inverse()): 1}


def _power(base: QFTN, z: float, **_: Any) -> None:
    base.pow(z)


def _power_counts(base_params: dict[str, GateSpec], z: float, **_: Any) -> dict[Any, int]:
    spec = base_params["spec"]
    return {qml.resource_rep(QFTN, spec=spec.inverse() if z < 0 else spec): abs(int(z))}


def _control(base: QFTN, wires: Wires, control_wires: Wires, **_: Any) -> None:
    QFTN._from_spec(base._spec.controlled([1] * len(control_wires)), wires)


def _control_counts(
    base_params: dict[str, GateSpec], num_control_wires: int, **_: Any
) -> dict[Any, int]:
    return {qml.resource_rep(QFTN, spec=base_params["spec"].controlled([1] * num_control_wires)): 1}


def _takes_controls(base_params: dict[str, GateSpec], num_control_wires: int, **_: Any) -> bool:
    return base_params["spec"].takes_controls(num_control_wires)


def _draw_controls(drawer: Any) -> None:
    """Have `drawer` show a `QFTN` with controls as it shows any controlled operation."""

    def draw(operation: QFTN, *arguments: Any, **options: Any) -> Any:
        spec, controls = operation._spec, operation.control_wires
        if not controls:
            return drawer.dispatch(qml.operation.Operator)(operation, *arguments, **options)
        with qml.QueuingManager.stop_recording():
            base = QFTN._from_spec(replace(spec, controls=()), operation.wires[len(controls) :])
            shown = qml.ops.Controlled(base, controls, list(spec.controls))
        return drawer(shown, *arguments, **options)

    drawer.register(QFTN, draw)


def install() -> None:
    rule, only_if = qml.register_resources, qml.register_condition
    qml.add_decomps(QFTN, rule(_body_counts, _body))
    qml.add_decomps(QFTNBody, rule(_gate_counts, _gates))
    qml.add_decomps("Adjoint(QFTN)", rule(_adjoint_counts, _adjoint))
    qml.add_decomps(
        "Pow(QFTN)", only_if(lambda z, **_: float(z).is_integer(), rule(_power_counts, _power))
    )
    qml.add_decomps(
        "C(QFTNBody)", only_if(_takes_controls, flip_zero_control(rule(_control_counts, _control)))
    )
    _draw_controls(_add_obj)
    _draw_controls(_add_operation_to_drawer)
    for kind in (QFTN, QFTNBody):
        non_commuting_operations.append(kind.__name__)
        if kind._primitive is not None:  # Only where JAX is installed.
            kind._primitive.def_impl(kind._from_primitive)
