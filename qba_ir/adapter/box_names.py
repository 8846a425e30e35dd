"""Short names for structured operations, for the boxes in an SDK's diagrams."""

from qba_ir.ir import QFT, BlockEncodedDiag, PhasePoly, Prepare


def label(operation: QFT | BlockEncodedDiag | PhasePoly | Prepare) -> str:
    match operation:
        case PhasePoly():
            return "Chirp" if operation.is_chirp else "Phase"
        case QFT(multiplier=multiplier):
            shown = multiplier if abs(multiplier) < 10**6 else "..."
            return {1: "QFT", -1: "IQFT"}.get(multiplier, f"QFT({shown})")
        case Prepare():
            return "Unprepare" if operation.adjoint else "Prepare"
        case BlockEncodedDiag():
            return "BlockDiag"
