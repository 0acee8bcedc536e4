# Every target sets up what it needs in .venv. The machine needs only Python and Rust.

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
CORE_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

.PHONY: install demo test lint format

install: $(INSTALLED)

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml $(CORE_SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	$(BIN)/python -m pip install --quiet --editable '.[all]' --group test --group lint
	touch $@

demo: install

test: install
	cargo test --locked -p capcover
	$(BIN)/pytest

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	cargo fmt --all --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest capcover._core

format: install
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	cargo fmt --all
