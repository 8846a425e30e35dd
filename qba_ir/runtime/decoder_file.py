"""The JSON of a saved decoder. Version 2 adds grids and readouts, and 3 adds sweeps.

Each is written only where it is needed.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Readout
from qba_ir.ir.readout_text import format_readout, read_readout
from qba_ir.ir.scanner import Scanner

_FORMATS = ("qba-decoder 1", "qba-decoder 2", "qba-decoder 3")


def write_fields(fields: Mapping[str, Any]) -> str:
    saved = {name: fields[name] for name in ("size", "data_qubits", "num_qubits")}
    saved |= {"postselections": list(map(asdict, fields["postselections"]))}
    saved |= {"layout": fields["layout"]}
    if not (fields["shape"] or fields["readouts"]):
        return json.dumps({"format": _FORMATS[0], **saved})
    saved |= {name: fields[name] for name in ("shape", "num_bits", "key")}
    saved |= {name: list(map(format_readout, fields[name])) for name in ("readouts", "heralds")}
    if not any(readout.sweep for readout in fields["readouts"]):
        return json.dumps({"format": _FORMATS[1], **saved})
    return json.dumps({"format": _FORMATS[2], **saved, "error_bound": fields["error_bound"]})


def read_fields(text: str | bytes) -> dict[str, Any]:
    fields = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    if not isinstance(fields, dict) or (version := fields.pop("format", None)) not in _FORMATS:
        raise QbaError(f'its "format" must be one of {", ".join(map(json.dumps, _FORMATS))}')
    fields["postselections"] = tuple(Postselect(**rule) for rule in fields["postselections"])
    fields["layout"] = tuple(fields["layout"])
    if version != _FORMATS[0]:
        fields["shape"] = None if fields["shape"] is None else tuple(fields["shape"])
        fields |= {name: tuple(map(_readout, fields[name])) for name in ("readouts", "heralds")}
    return fields


def _readout(text: str) -> Readout:
    scanner = Scanner(text, 1)
    readout = read_readout(scanner)
    if not scanner.at_end:
        scanner.fail_expecting("the end of the readout")
    return readout
