# Each target first installs what it needs. ARGS goes to the command: make regress ARGS="--seed 7"
PYTHON ?= python3
BIN := .venv/bin

.PHONY: regress test lint bench

regress:
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m hermitian_cli regress $(ARGS)

test:
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

lint:
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy

bench:
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m benchmarks $(ARGS)
