"""The Fourier transform of any size as a PennyLane operation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any, ClassVar

import pennylane as qml
from pennylane.decomposition.symbolic_decomposition import flip_zero_control
from pennylane.wires import Wires, WiresLike

from qba_ir import QbaError
from qba_ir.adapter import DEFAULT_EPSILON, GateSpec
from qba_pennylane.lowering import to_operators


class QFTN(qml.operation.Operation):  # type: ignore[misc]
    """|j⟩ → Σ_k exp(2πi·jk/N)|k⟩/√N for j < N = `size`. For N = 2^n this is `qml.QFT`.

    Args:
        size: Any positive integer.
        wires: The ⌈log₂ N⌉ data wires, most significant first.
        work_wires: At least `QFTN.num_work_wires(size, epsilon)` wires, which must start at zero
            and come back to zero. Any past that number are left alone.
        epsilon: The largest error allowed, in spectral norm.
        method: "auto" for the fewest CNOTs, or "radix2", "dense", "mixed-radix" or "periodic".
        max_ancillas: The most work wires allowed; by default, as many as needed.
    """

    num_params = 0
    grad_method = None
    resource_keys: ClassVar[set[str]] = {"spec"}

    def __init__(
        self,
        size: int,
        wires: WiresLike,
        work_wires: WiresLike | None = None,
        epsilon: float = DEFAULT_EPSILON,
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
    ) -> None:
        spec = GateSpec(size, epsilon, method, max_ancillas)
        data, work = Wires(wires), Wires(() if work_wires is None else work_wires)
        if len(data) != spec.num_data_qubits:
            raise QbaError(f"{spec.label} acts on {spec.num_data_qubits} wire(s), not {len(data)}")
        if len(work) < spec.num_ancillas:
            raise QbaError(
                f"too few work wires: {spec.label} needs {spec.num_ancillas} at "
                f"epsilon={spec.epsilon}, but got {len(work)}; QFTN.num_work_wires gives the number"
            )
        _check_apart(work, data, "work")
        self._adopt(spec, data + work[: spec.num_ancillas])

    def _adopt(self, spec: GateSpec, wires: Wires) -> QFTN:
        self._hyperparameters = {"spec": spec}
        super().__init__(wires=wires)
        return self

    @staticmethod
    def num_work_wires(
        size: int,
        epsilon: float = DEFAULT_EPSILON,
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
    ) -> int:
        """How many work wires to pass along with these arguments."""
        return GateSpec(size, epsilon, method, max_ancillas).num_ancillas

    @property
    def size(self) -> int:
        return self._spec.size

    @property
    def control_wires(self) -> Wires:
        return self.wires[: len(self._spec.controls)]

    @property
    def work_wires(self) -> Wires:
        return self.wires[len(self.wires) - self._spec.num_ancillas :]

    def controlled(self, control: WiresLike, control_values: Iterable[int] | None = None) -> QFTN:
        """What `qml.ctrl` decomposes to: far cheaper than controlling each gate.

        Call it yourself for several controls, unless `qml.decomposition.enable_graph()` is on.
        PennyLane's older system lets an operation supply its own form for one control only.
        """
        control = Wires(control)
        values = [1] * len(control) if control_values is None else list(control_values)
        if len(values) != len(control):
            raise QbaError(f"{len(control)} control wire(s) cannot take {len(values)} value(s)")
        _check_apart(control, self.wires, "control")
        spec = self._spec.controlled(values)
        qml.QueuingManager.remove(self)
        return _from_spec(spec, control + self.wires)

    def _controlled(self, wire: Hashable) -> QFTN:
        return self.controlled([wire])

    def adjoint(self) -> QFTN:
        return _from_spec(self._spec.inverse(), self.wires)

    def pow(self, z: float) -> list[QFTN]:
        if not float(z).is_integer():
            raise qml.exceptions.PowUndefinedError(f"QFTN has whole powers only, not {z}")
        return [_from_spec(_signed(self._spec, z), self.wires) for _ in range(abs(int(z)))]

    @staticmethod
    def compute_decomposition(wires: WiresLike, spec: GateSpec) -> list[Any]:
        return to_operators(spec.gates(), spec.from_big_endian(wires))

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        mark = "†" if self._spec.is_inverse else ""
        return (base_label or self._spec.label) + mark

    @property
    def resource_params(self) -> dict[str, GateSpec]:
        return {"spec": self._spec}

    @property
    def hash(self) -> int:
        return hash((self._spec, self.wires))

    @property
    def _spec(self) -> GateSpec:
        return self._hyperparameters["spec"]

    def _flatten(self) -> tuple[tuple[()], tuple[GateSpec, Wires]]:
        return (), (self._spec, self.wires)

    @classmethod
    def _unflatten(cls, data: Any, metadata: tuple[GateSpec, Wires]) -> QFTN:
        return _from_spec(*metadata)

    def __repr__(self) -> str:
        size, *options = self._spec.arguments()
        data = self.wires[len(self.control_wires) :][: self._spec.num_data_qubits]
        work = [f"work_wires={self.work_wires.tolist()}"] if self.work_wires else []
        text = f"QFTN({', '.join([size, f'wires={data.tolist()}', *work, *options])})"
        if self._spec.controls:
            text += f".controlled({self.control_wires.tolist()}, {list(self._spec.controls)})"
        return f"{text}.adjoint()" if self._spec.is_inverse else text


def _from_spec(spec: GateSpec, wires: Wires) -> QFTN:
    return object.__new__(QFTN)._adopt(spec, wires)


def _signed(spec: GateSpec, exponent: float) -> GateSpec:
    return spec.inverse() if exponent < 0 else spec


def _check_apart(extra: Wires, wires: Wires, kind: str) -> None:
    if shared := Wires.shared_wires([extra, wires]):
        raise QbaError(f"the {kind} wires {shared.tolist()} are already wires of the transform")


# The rules of PennyLane's graph-based decomposition, each with the gates that it gives.


def _gates(wires: Wires, spec: GateSpec) -> None:
    QFTN.compute_decomposition(wires, spec)


def _gate_counts(spec: GateSpec) -> dict[type, int]:
    with qml.QueuingManager.stop_recording():
        return Counter(map(type, QFTN.compute_decomposition(range(spec.num_qubits), spec)))


def _adjoint(base: QFTN, **_: Any) -> None:
    base.adjoint()


def _adjoint_counts(base_params: dict[str, GateSpec], **_: Any) -> dict[Any, int]:
    return {qml.resource_rep(QFTN, spec=base_params["spec"].inverse()): 1}


def _power(base: QFTN, z: float, **_: Any) -> None:
    base.pow(z)


def _power_counts(base_params: dict[str, GateSpec], z: float, **_: Any) -> dict[Any, int]:
    return {qml.resource_rep(QFTN, spec=_signed(base_params["spec"], z)): abs(int(z))}


def _control(base: QFTN, wires: Wires, control_wires: Wires, **_: Any) -> None:
    _from_spec(base._spec.controlled([1] * len(control_wires)), Wires(wires))


def _control_counts(
    base_params: dict[str, GateSpec], num_control_wires: int, **_: Any
) -> dict[Any, int]:
    return {qml.resource_rep(QFTN, spec=base_params["spec"].controlled([1] * num_control_wires)): 1}


qml.add_decomps(QFTN, qml.register_resources(_gate_counts, _gates))
qml.add_decomps("Adjoint(QFTN)", qml.register_resources(_adjoint_counts, _adjoint))
qml.add_decomps(
    "Pow(QFTN)",
    qml.register_condition(
        lambda z, **_: float(z).is_integer(), qml.register_resources(_power_counts, _power)
    ),
)
qml.add_decomps(
    "C(QFTN)",
    qml.register_condition(
        lambda base_params, num_control_wires, **_: base_params["spec"].takes_controls(
            num_control_wires
        ),
        flip_zero_control(qml.register_resources(_control_counts, _control)),
    ),
)
