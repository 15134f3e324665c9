PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test test-install lint

run: .venv/has-product
	$(BIN)/expansion run cases/southwest --out results/southwest

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

test-install: .venv/has-test
	EXPANSION_TEST_INSTALL=1 $(BIN)/python -m pytest tests/test_install.py

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/has-test: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[test]'
	touch $@

.venv/has-lint: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[lint,cluster]'
	touch $@
