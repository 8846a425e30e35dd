"""Reversible arithmetic: few operations, each with an exact count and a circuit of Toffolis."""

from qba_ir.ir.arithmetic.addition import Add
from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.arithmetic.lookup import Lookup
from qba_ir.ir.arithmetic.toffoli import Toffoli

__all__ = ["Add", "Arithmetic", "Lookup", "Toffoli"]
