PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The matrices are small, so threads only get in the way of parallel tests.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
# The install compiles no bytecode, so let Python keep what it compiles on import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: oldest demo test lint slow readers docs

demo: $(VENV)/installed
	$(BIN)/qba run dft:6 --input 1,1,1,0,0,0 --method bluestein --backend all

test: lint docs
	$(BIN)/pytest -q -n auto --maxprocesses 8

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

slow: $(VENV)/installed readers
	$(BIN)/pytest -q -n auto --maxprocesses 8 -m slow

# Other vendors' OpenQASM readers, in a venv of their own so that their pins do not bind our SDKs.
READERS ?= .venv-readers

readers: $(READERS)/installed
	$(READERS)/bin/pytest -q -m slow tests/backends/test_qasm_readers.py

$(READERS)/installed: pyproject.toml
	$(PYTHON) -m venv $(READERS)
	$(READERS)/bin/pip install --quiet --no-compile --editable ".[clifford-t,testing]" pytest \
		"qdk>=1.33" "amazon-braket-default-simulator>=1.41" "pytket>=2.18"
	touch $@

docs: $(VENV)/installed
	$(BIN)/mkdocs build --strict

# The backends on the lowest versions that pyproject.toml allows, in a venv of their own. PennyLane
# 0.43 does not ask for gast, which it imports, nor keep out a Lightning that is too new for it.
FLOORS := $(shell grep -oE '"(qiskit|qiskit-aer|qiskit-ibm-runtime|cirq-core|cirq-google|pennylane|numpy|scipy|networkx)>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/')
OLDEST ?= .venv-oldest

oldest:
	$(PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/pip install --quiet --no-compile --editable ".[all]" $(FLOORS) \
		"pennylane-lightning==0.43.*" gast ply pylatexenc pytest pytest-xdist qiskit-qasm3-import
	$(OLDEST)/bin/pytest -q -n auto --maxprocesses 8 tests/backends tests/native \
		tests/lifting tests/parameters

# Compiling every file of three SDKs takes longer than compiling those that get imported.
$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@
