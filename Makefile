PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# The tests start many processes, and each would compile the package again if Python may not keep byte code.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest --dist loadgroup --no-loadscope-reorder

.PHONY: demo install test quick coverage lint lint-python lint-javascript bench wheel-check docs lock

demo: install
	$(BIN)/eedi-fleet sample demo/synthetic-fleet.csv --yearly demo/synthetic-years.csv
	$(BIN)/eedi-fleet run demo/synthetic-fleet.csv demo/synthetic-years.csv

install: .venv/.installed

# Three workers suit two cores, since the tests of the flows mostly wait.
test: .venv/.installed-dev
	$(PYTEST) --numprocesses 3

quick: .venv/.installed-dev
	$(PYTEST) --numprocesses 2 -m "not slow"

coverage: .venv/.installed-dev
	$(PYTEST) --numprocesses 3 --cov

lint: lint-python lint-javascript

lint-python: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

lint-javascript: node_modules/.package-lock.json
	npm run --silent lint

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks.compare $(if $(MRV),--mrv $(MRV))

wheel-check: .venv/.installed-dev
	PYTHON=$(BIN)/python bash .ci/check-install

docs: install
	$(BIN)/python -m eedi_fleet.columns.dictionary > docs/data-dictionary.md

# Needs uv on the PATH.
lock:
	uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --output-file requirements-lock.txt

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.installed: pyproject.toml requirements-lock.txt | $(BIN)/python
	@echo "Installing into .venv; the first time takes a few minutes."
	$(INSTALL) --constraint requirements-lock.txt --editable .
	@touch $@

# The tests open the database with a DuckDB 1.x client, which is kept apart from the project's own DuckDB.
.venv/.installed-dev: .venv/.installed tests/old-duckdb.txt
	$(INSTALL) --constraint requirements-lock.txt --editable '.[dev,dask]'
	$(INSTALL) --upgrade --no-deps --target .venv/old-duckdb --requirement tests/old-duckdb.txt
	@touch $@
