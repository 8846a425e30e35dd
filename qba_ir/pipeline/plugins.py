"""The protocols for passes and backends, and how they are found through entry points."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np

from qba_ir.errors import MissingDependencyError, QbaError
from qba_ir.ir import Operation, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.context import Pass as Pass

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

_PASSES, _BACKENDS = "qba_ir.passes", "qba_ir.backends"


@runtime_checkable
class Backend(Protocol):
    """Turns a program into a target's own object.

    One with the attribute `interface = 2` also takes measurements and layouts, and is asked about
    arithmetic. Any other is never given them. Only one with `takes_parameters = True` is given
    parameters, and only in gates. Only one with `takes_rzz = True` is given that gate.
    """

    def supports(self, operation: Operation) -> bool:
        """Whether `lower` takes this structured operation. Every backend takes every `Gate`."""

    def lower(self, program: Program, *, measure: bool = False) -> Any:
        """The circuit, with IR qubit i on qubit i; with `measure`, every qubit is measured.

        Any `Postselect` comes last. The core applies it, so a backend adds no gate for it.
        """


@runtime_checkable
class Simulator(Backend, Protocol):
    """A backend that can also run what it lowers. Qubit 0 is the lowest bit of every index."""

    def statevector(self, circuit: Any, state: ComplexArray) -> ComplexArray:
        """The state of all qubits after an unmeasured circuit, global phase included."""

    def sample(self, circuit: Any, shots: int, seed: int | None) -> Mapping[int, int]:
        """How often a measured circuit, started from zero, gives each outcome."""


@runtime_checkable
class SparseSimulator(Simulator, Protocol):
    """A simulator that can hold only the basis states that occur, and so far more qubits."""

    def sparse_statevector(
        self, circuit: Any, indices: Any, amplitudes: ComplexArray
    ) -> tuple[Any, ComplexArray]:
        """`statevector` on an array of basis states, which may be Python ints, and amplitudes."""


def pass_names() -> list[str]:
    return sorted(_entry_points(_PASSES))


def backend_names() -> list[str]:
    return sorted(_entry_points(_BACKENDS))


def get_pass(spec: str | Pass) -> Pass:
    """The pass for a spec such as "approximate:budget=1e-6". A callable is already a pass."""
    if callable(spec):
        return spec
    name, *settings = str(spec).strip().split(":")
    plugin = _load(_PASSES, "pass", name)
    fields = dataclasses.fields(plugin) if dataclasses.is_dataclass(plugin) else ()
    defaults = {field.name: field.default for field in fields}
    options = dict(_option(name, setting, defaults) for setting in settings)
    instance: Pass = plugin(**options) if isinstance(plugin, type) else plugin
    return instance


def get_backend(backend: str | Backend) -> Backend:
    """The backend of that name. A backend object is returned as it is."""
    found = _load(_BACKENDS, "backend", backend)() if isinstance(backend, str) else backend
    if not isinstance(found, Backend):
        raise QbaError(f"{backend!r} is not a backend: it needs the methods supports and lower")
    return found


def knows_measurement(backend: object) -> bool:
    """Whether a backend declares that it takes what the first interface did not have."""
    return getattr(backend, "interface", 1) == 2


def installed_simulators(on_missing: Callable[[QbaError], None] = lambda _: None) -> list[str]:
    """The backends that can run a program here, the reference simulator first."""
    names = []
    for name in sorted(backend_names(), key=lambda name: name != "reference"):
        try:
            if isinstance(backend := get_backend(name), Simulator):
                # An SDK's simulator may be a package of its own, which only a run asks for.
                backend.statevector(backend.lower(Program([], 1)), np.array([1, 0], complex))
                names.append(name)
        except MissingDependencyError as error:
            on_missing(error)
    return names


@cache
def _entry_points(group: str) -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=group)}


def _load(group: str, kind: str, name: str) -> Any:
    if name not in _entry_points(group):
        _entry_points.cache_clear()  # It may have been installed since the last look.
    points = _entry_points(group)
    if name not in points:
        raise QbaError(f"unknown {kind} {name!r}; choose from {', '.join(sorted(points))}")
    point = points[name]
    try:
        return point.load()
    except MissingDependencyError:
        raise
    except ImportError as error:
        extras = point.dist.metadata.get_all("Provides-Extra", []) if point.dist else []
        package = f"{point.dist.name}[{name}]" if point.dist and name in extras else error.name
        raise MissingDependencyError(
            f'the {name} {kind} cannot load ({error}); install it with: pip install "{package}"'
        ) from error


def _option(name: str, setting: str, defaults: Mapping[str, Any]) -> tuple[str, Any]:
    """One `key=value`, converted to the type of the option's default."""
    key, _, text = setting.partition("=")
    if key not in defaults:
        known = f"its options are {', '.join(defaults)}" if defaults else "it has none"
        raise QbaError(f"the pass {name} has no option {key!r}; {known}")
    kind = type(defaults[key])
    try:
        if kind is bool:
            return key, {"true": True, "false": False}[text.lower()]
        return key, kind(text) if kind in (int, float) else text
    except (KeyError, ValueError):
        raise QbaError(
            f"the option {key} of {name} takes a {kind.__name__}, not {text!r}"
        ) from None
