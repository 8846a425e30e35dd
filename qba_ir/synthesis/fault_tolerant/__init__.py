"""What a program costs in Toffoli and T gates: one plan, which `estimate` sums and a pass runs."""
