PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable

.PHONY: install demo test lint docs benchmark calibration

install: .venv/.base

demo: .venv/.base
	$(BIN)/fleetlife demo

test: .venv/.dev
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.base
	$(BIN)/python -m docs.reference

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks.speed $(ARGS)

calibration: .venv/.base
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.calibration $(ARGS)
	$(if $(ARGS),,for study in drivers repairs availability; do $(BIN)/python -m benchmarks.$$study || exit; done)

.venv/.base: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/.dev .venv/.benchmark: .venv/.%: .venv/.base
	$(INSTALL) '.[$*]'
	touch $@
