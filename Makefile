# Each target makes .venv first if it has to. On Windows, use the commands in the README instead.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint interop bench soak fuzz pins

demo: .venv/installed
	$(BIN)/gaugectl demo $(ARGS)

test: .venv/installed-test
	$(BIN)/pytest $(ARGS)

lint: .venv/installed-ci
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs the outside peers that .ci/run installs.
interop: .venv/installed-ci tests/interop/node/node_modules
	$(BIN)/pytest tests/interop $(ARGS)

bench: .venv/installed-ci tests/interop/node/node_modules
	$(BIN)/python -m tests.benchmarks $(ARGS)

soak: .venv/installed-test
	$(BIN)/python -m tests.soak $(or $(ARGS),--minutes 20)

fuzz: .venv/installed-ci
	$(BIN)/python -m tests.fuzz $(ARGS)

# Rewrites constraints.txt from pyproject.toml, for every platform.
pins: | $(BIN)/python
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[$*]"
	$(BIN)/python -m compileall -q controller
	touch $@

tests/interop/node/node_modules: tests/interop/node/package-lock.json
	cd tests/interop/node && npm ci --no-audit --no-fund
	touch $@
