# Each target first installs what it needs. ARGS goes to the command: make regress ARGS="--seed 7"
PYTHON ?= python3
BIN := .venv/bin

.PHONY: regress help test quick lint bench

regress: ## simulate every core against the model, in about 2 minutes
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m hermitian_cli regress $(ARGS)

test: ## run all the tests, in about 12 minutes
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

quick: ## run the quick tests, in under a minute; ARGS=hdl keeps to one folder
	@$(PYTHON) ci/prepare.py test
	$(BIN)/python -m pytest -n auto --dist worksteal --quick $(ARGS)

lint: ## check style, types and the direction of imports
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

bench: ## measure area, clock rate and speed, in an hour and a half
	@$(PYTHON) ci/prepare.py $@
	$(BIN)/python -m benchmarks $(ARGS)

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-8s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
