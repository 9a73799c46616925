PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable

.PHONY: install demo test lint docs benchmark calibration

install: .venv/.base

demo: .venv/.base
	$(BIN)/fleetlife demo

# The workers fill the cores, so more threads would only spin. Bytecode is written first, as the
# many processes that tests start would each compile the code anew where Python may not save it.
test: .venv/.dev
	$(BIN)/python -m compileall -q pipelines reliability_core benchmarks
	OPENBLAS_NUM_THREADS=1 POLARS_MAX_THREADS=2 $(BIN)/pytest --quiet -p tests.scheduling \
		--numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder $(ARGS)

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
