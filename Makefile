# Each target sets up what it needs. On Windows, use the plain commands in the README.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
DVC_ROUTINE := ^(Running stage |Stage .* skipping|> |(Generat|Updat)ing lock file|Use .dvc push)|^$$

.PHONY: setup repro test lint

setup: .venv/installed

# Without the lines that DVC prints about every stage. Its errors, and progress, go to stderr.
# 'dvc repro --quiet' would hide those errors too.
repro: SHELL := bash
repro: setup
	@set -o pipefail; "$(BIN)/dvc" repro | { grep --line-buffered -Ev '$(DVC_ROUTINE)' || true; }
	@echo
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
