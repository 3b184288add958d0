PYTHON ?= python3
VENV ?= .venv
BENCHMARKS ?= gates speed alternatives shallow fault_tolerant local chains calibration dense_gaps \
	gap_by_size gap_scaling large_sizes accuracy samplers estimation references ibm readers warm_starts particles circuit_figure
BIN := $(VENV)/bin
# One thread for each test worker: the matrices are small, and the workers share the cores.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
	python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test docs test-oldest test-package benchmark

run: $(VENV)/.installed
	$(BIN)/qgibbs run tfim:3,h=1 --beta 1

test: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mkdocs build
	PATH="$(abspath $(BIN)):$$PATH" $(PYTEST)

docs: $(VENV)/.installed-docs
	$(BIN)/mkdocs build

# Every direct dependency of the package and its extras at its lower bound.
test-oldest: $(VENV)/.installed-dev
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)/oldest
	$(BIN)/uv pip install --quiet --python $(VENV)/oldest --resolution lowest-direct --editable ".[dev]"
	PATH="$(abspath $(VENV))/oldest/bin:$$PATH" $(PYTEST)

test-package:
	PYTHON=$(PYTHON) .ci/package

# A missed target fails the run, but only after the other benchmarks.
benchmark: $(VENV)/.installed-dev
	status=0; for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || status=1; done; exit $$status

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed $(VENV)/.installed-docs
