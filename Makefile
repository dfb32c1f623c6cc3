PYTHON ?= python3
BIN := .venv/bin
SERVERS := $(patsubst %/package.json,%/node_modules/.installed,$(wildcard tests/servers/signalk-*/package.json))
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo test bench soak lint test-setup

demo: .venv/.installed
	$(BIN)/radsafe demo

test: test-setup
	tests/servers/isolated $(BIN)/pytest -n 4 --dist worksteal $(ARGS)

bench: test-setup
	tests/servers/isolated $(BIN)/python -m tests.bench

soak: test-setup
	tests/servers/isolated $(BIN)/python -m tests.soak $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/shellcheck .ci/run deploy/install.sh tests/packaging/* tests/servers/install-packages tests/servers/isolated

test-setup: .venv/.installed-dev $(SERVERS)
	tests/servers/install-packages

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.installed-dev: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

%/node_modules/.installed: %/package.json | .venv/.installed-dev
	cd $* && npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error
	touch $@
