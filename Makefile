PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The matrices are small, so threads only get in the way of parallel tests.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
# The install compiles no bytecode, so let Python keep what it compiles on import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint slow docs

demo: $(VENV)/installed
	$(BIN)/qba run dft:6 --input 1,1,1,0,0,0 --method bluestein --backend all

test: lint docs
	$(BIN)/pytest -q -n auto --maxprocesses 8

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

slow: $(VENV)/installed
	$(BIN)/pytest -q -n auto --maxprocesses 8 -m slow

docs: $(VENV)/installed
	$(BIN)/mkdocs build --strict

# Compiling every file of three SDKs takes longer than compiling those that get imported.
$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@
