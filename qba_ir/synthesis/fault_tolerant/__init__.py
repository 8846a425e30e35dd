"""Toffoli and T gates: one plan, which `estimate` sums and `expansion` carries out."""
