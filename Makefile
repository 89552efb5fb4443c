# Each target sets up what it needs. On Windows, use the plain commands in the README.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: setup repro test lint

setup: .venv/installed

repro: setup
	"$(BIN)/dvc" repro
	@"$(BIN)/leptofit" show

test: setup
	"$(BIN)/pytest" -n auto

lint: setup
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	"$(BIN)/python" -m compileall -q pipeline
	touch $@
