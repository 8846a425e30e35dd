"""Parameters as OpenQASM 3 inputs, which share one scope with keywords, gates and registers."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress

from qba_ir.adapter import unitaries

_KEYWORDS = """
    OPENQASM angle array barrier bit bool box break cal case complex const continue creg ctrl def
    defcal defcalgrammar default delay dim duration durationof else end extern false float for gate
    gphase if im in include input int inv let measure mutable negctrl nop output pow pragma qreg
    qubit readonly reset return stretch switch true uint void while dt ns us µs ms
"""
_BUILT_IN = """
    pi π tau τ euler ℇ arccos arcsin arctan ceiling cos exp floor imag ln log mod popcount real rotl
    rotr sin sizeof sqrt tan U CX phase cphase i v vi si ti cnot ccnot phaseshift q
"""
_RESERVED = {*_KEYWORDS.split(), *_BUILT_IN.split(), *unitaries.STANDARD}
_RENAMED = re.compile(r'^input float\[64\] (\w+); // the parameter (".+")\s*$', re.MULTILINE)


def identifiers(names: Iterable[str], registers: Collection[str]) -> dict[str, str]:
    """An identifier for each name: itself if it can be. So `t`, which is a gate, becomes `t_`."""
    wanted = {name: _spelt(name) for name in names}
    taken = _RESERVED.union(registers)
    for name in sorted(wanted, key=lambda name: wanted[name] != name or name in taken):
        while wanted[name] in taken:
            wanted[name] += "_"
        taken.add(wanted[name])
    return wanted


def declarations(inputs: Mapping[str, str]) -> Iterable[str]:
    for name, identifier in inputs.items():
        note = "" if name == identifier else f" // the parameter {json.dumps(name)}"
        yield f"input float[64] {identifier};{note}\n"


def original_names(text: str) -> dict[str, str]:
    """The name that each identifier stands for, where `declarations` has noted one."""
    names = {}
    for identifier, quoted in _RENAMED.findall(text):
        with suppress(ValueError):
            names[identifier] = json.loads(quoted)
    return names


def _spelt(name: str) -> str:
    letters = "".join(c if c.isalpha() or c in "0123456789" else "_" for c in name)
    return f"_{letters}" if letters[0].isdigit() else letters
