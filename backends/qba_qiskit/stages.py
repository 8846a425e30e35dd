"""`transpile` as stages of Qiskit's preset pass managers, all named "qba".

Qiskit's result can only be compared with ours once both are finished, so the init stage does all
the work and the others keep it as it is.
"""

from typing import Any

from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, PassManagerConfig, TransformationPass, TranspilerError
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin

from qba_qiskit.transpiler import transpile

#: The keywords that make `generate_preset_pass_manager` give what `transpile` gives.
STAGES = {f"{stage}_method": "qba" for stage in ("init", "layout", "routing", "optimization")}
_PASSED_ON = (
    "target",
    "initial_layout",
    "translation_method",
    "approximation_degree",
    "seed_transpiler",
    "unitary_synthesis_method",
    "unitary_synthesis_plugin_config",
    "hls_config",
)


class FirstStage(PassManagerStagePlugin):  # type: ignore[misc]
    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        _require_together(pass_manager_config)
        options = {name: getattr(pass_manager_config, name) for name in _PASSED_ON}
        if not pass_manager_config.qubits_initially_zero:
            options["qubits_initially_zero"] = False
        return PassManager([BestOfBoth(options)])


class LaterStage(PassManagerStagePlugin):  # type: ignore[misc]
    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        _require_together(pass_manager_config)
        return PassManager()


class BestOfBoth(TransformationPass):  # type: ignore[misc]
    """Run `transpile`, and hand its layout to the pass manager."""

    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self._options = options

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit = transpile(dag_to_circuit(dag), **self._options)
        if (layout := circuit.layout) is not None:
            self.property_set["layout"] = layout.initial_layout
            self.property_set["final_layout"] = layout.final_layout
            self.property_set["original_qubit_indices"] = layout.input_qubit_mapping
        return circuit_to_dag(circuit)


def _require_together(config: PassManagerConfig) -> None:
    has_layout_stage = config.coupling_map or config.initial_layout
    if config.init_method != "qba" or (has_layout_stage and config.layout_method != "qba"):
        raise TranspilerError(
            'the "qba" stages work together: give init_method="qba" and layout_method="qba" at '
            "least, or all of them as **qba_qiskit.STAGES"
        )
