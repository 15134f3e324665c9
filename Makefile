PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# numba keeps the compiled kernels on disk, so the first solve need not wait for them.
COMPILE := $(BIN)/python -c "from expansion.solving.interior import compile_kernels; compile_kernels()"
CORE_TESTS := tests/case/test_from_python.py tests/cli/test_run.py tests/model/test_customize.py \
	tests/results/test_storing.py tests/solving/test_handover.py tests/test_notebook.py

.PHONY: run test test-install test-lowest lint

run: .venv/has-product
	$(BIN)/expansion run cases/southwest --out results/southwest

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

test-install: .venv/has-test
	EXPANSION_TEST_INSTALL=1 $(BIN)/python -m pytest tests/test_install.py

# The core tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: .venv/lowest/has-test
	.venv/lowest/bin/python -m pytest --numprocesses 2 --dist worksteal $(CORE_TESTS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	$(COMPILE)
	touch $@

.venv/has-test: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[test]'
	$(COMPILE)
	touch $@

.venv/has-lint: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[lint,cluster]'
	touch $@

.venv/lowest/has-test: pyproject.toml | $(BIN)/pip
	$(PYTHON) -m venv --clear .venv/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > .venv/lowest/floors.txt
	.venv/lowest/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--constraint .venv/lowest/floors.txt --editable . hypothesis jsonschema pytest pytest-xdist
	touch $@
