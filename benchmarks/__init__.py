"""qba-ir beside its peers. `python -m benchmarks` measures, and writes the manual's tables."""
