"""The Fourier transform of any size as a PennyLane operation."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, ClassVar

import pennylane as qml
from pennylane.wires import Wires, WiresLike

from qba_ir import QbaError
from qba_ir.adapter import DEFAULT_EPSILON, Axes, GateSpec, Size
from qba_pennylane.lowering import to_operators


class QFTN(qml.operation.Operation):  # type: ignore[misc]
    """|j⟩ → Σ_k exp(2πi·jk/N)|k⟩/√N for j < N = `size`. For N = 2^n this is `qml.QFT`.

    Args:
        size: Any positive integer, or a shape, of which the first axis's wires come first.
        wires: The ⌈log₂ N⌉ data wires of each axis, most significant first.
        work_wires: At least `QFTN.num_work_wires(size, epsilon)` wires, which must start at zero
            and come back to zero. Any past that number are left alone.
        epsilon: The largest error allowed, in spectral norm.
        method: "auto" for the cheapest, "radix2", "dense", "mixed-radix", "periodic" or
            "arithmetic".
        max_ancillas: The most work wires allowed; by default, as many as needed.
        axes: The axes of a shape to transform; by default, all.
        target: The gates that it decomposes into, as for `qba_ir.qft`. None of them measures.
    """

    num_params = 0
    grad_method = None
    resource_keys: ClassVar[set[str]] = {"spec"}

    def __init__(
        self,
        size: Size,
        wires: WiresLike,
        work_wires: WiresLike | None = None,
        epsilon: float = DEFAULT_EPSILON,
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
        axes: Axes = None,
        target: str = "cx",
    ) -> None:
        spec = GateSpec(size, epsilon, method, max_ancillas, axes=axes, target=target)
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

    def _adopt(self, spec: GateSpec, wires: WiresLike) -> QFTN:
        self._hyperparameters = {"spec": spec}
        super().__init__(wires=wires)
        return self

    @classmethod
    def _from_spec(cls, spec: GateSpec, wires: WiresLike) -> QFTN:
        if qml.capture.enabled() and cls._primitive is not None:
            return cls._primitive.bind(*wires, n_wires=len(wires), spec=spec)  # type: ignore[no-any-return]
        return object.__new__(cls)._adopt(spec, wires)

    @classmethod
    def _from_primitive(cls, *wires: Any, n_wires: int, spec: GateSpec) -> QFTN:
        labels = [wire if qml.math.is_abstract(wire) else int(wire) for wire in wires]
        return object.__new__(cls)._adopt(spec, labels)

    @classmethod
    def _primitive_bind_call(cls, *arguments: Any, **options: Any) -> Any:
        """Under program capture the wires are traced, and the other arguments are static."""
        with qml.QueuingManager.stop_recording():
            plain = type.__call__(cls, *arguments, **options)
        return cls._from_spec(plain._spec, plain.wires)

    @staticmethod
    def num_work_wires(
        size: Size,
        epsilon: float = DEFAULT_EPSILON,
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
        axes: Axes = None,
        target: str = "cx",
    ) -> int:
        """How many work wires to pass along with these arguments."""
        return GateSpec(size, epsilon, method, max_ancillas, axes=axes, target=target).num_ancillas

    @property
    def size(self) -> Any:
        """The integer N, or the shape as a tuple."""
        return self._spec.size

    @property
    def control_wires(self) -> Wires:
        return self.wires[: len(self._spec.controls)]

    @property
    def work_wires(self) -> Wires:
        return self.wires[len(self.wires) - self._spec.num_ancillas :]

    @property
    def basis(self) -> object:
        """Equal to no other, since `commute_controlled` takes two of `None` to commute."""
        return object()

    @property
    def has_matrix(self) -> bool:
        """Up to ten wires. Past that, `default.qubit` is far quicker with the decomposition."""
        return self._spec.has_small_matrix

    @staticmethod
    def compute_matrix(spec: GateSpec) -> Any:
        if not spec.has_small_matrix:
            raise qml.exceptions.MatrixUndefinedError(
                f"{spec.label} is too wide for its own matrix method; use qml.matrix(op)"
            )
        wires = range(spec.num_qubits)
        return qml.math.expand_matrix(spec.matrix(), spec.from_big_endian(wires)[::-1], wires)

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
        return self._from_spec(spec, control + self.wires)

    def _controlled(self, wire: Hashable) -> QFTN:
        return self.controlled([wire])

    def adjoint(self) -> QFTN:
        return self._from_spec(self._spec.inverse(), self.wires)

    def pow(self, z: float) -> list[QFTN]:
        if not float(z).is_integer():
            raise qml.exceptions.PowUndefinedError(f"QFTN has whole powers only, not {z}")
        spec = self._spec.inverse() if z < 0 else self._spec
        return [self._from_spec(spec, self.wires) for _ in range(abs(int(z)))]

    @staticmethod
    def compute_decomposition(wires: WiresLike, spec: GateSpec) -> list[Any]:
        operators = to_operators(spec.steps(), spec.from_big_endian(wires), discrete=True)
        # PennyLane's estimator cannot take an empty decomposition, which N = 1 would have.
        return operators or [qml.Identity(wires)]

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
        return cls._from_spec(*metadata)

    def __repr__(self) -> str:
        size, *options = self._spec.arguments()
        data = self.wires[len(self.control_wires) :][: self._spec.num_data_qubits]
        work = [f"work_wires={self.work_wires.tolist()}"] if self.work_wires else []
        text = f"QFTN({', '.join([size, f'wires={data.tolist()}', *work, *options])})"
        if self._spec.controls:
            text += f".controlled({self.control_wires.tolist()}, {list(self._spec.controls)})"
        return f"{text}.adjoint()" if self._spec.is_inverse else text


def _check_apart(extra: Wires, wires: Wires, kind: str) -> None:
    if shared := Wires.shared_wires([extra, wires]):
        raise QbaError(f"the {kind} wires {shared.tolist()} are already wires of the transform")
