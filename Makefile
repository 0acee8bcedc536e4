# Every target sets up what it needs in .venv. The machine needs only Python and Rust.

PYTHON ?= python3
BIN := .venv/bin
IN_VENV := VIRTUAL_ENV="$(abspath .venv)" PATH="$(abspath $(BIN)):$$PATH"
INSTALLED := .venv/.installed
CORE_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

.PHONY: install develop demo examples test test-rust test-python test-floors lint format fuzz bench bench-kernels

# Both put the package in .venv. The first builds the core as a wheel has it, the second in seconds.
install: .venv/.built-release
develop: .venv/.built-quick

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Without pip's isolated build, whose new path would make cargo compile the bindings' libraries again.
$(INSTALLED): pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	$(BIN)/python -m pip install --quiet --group build --group test --group lint
	$(IN_VENV) MATURIN_PEP517_ARGS='--profile $(if $(filter install bench,$(MAKECMDGOALS)),release,quick)' \
		python -m pip install --quiet --no-build-isolation --editable '.[all]'
	$(BIN)/python -m compileall -q python/capcover # as installing a wheel would
	touch $@

.venv/.built-%: $(INSTALLED) $(CORE_SOURCES)
	rm -f .venv/.built-*
	$(IN_VENV) maturin develop --quiet --skip-install --profile $*
	touch $@

ANTENNAS := antennas examples/customers.csv --beam 30:8,60:6,90:4 --capacity 200
TOWER := --site 50.37,-3.52

demo: develop
	mkdir -p out
	$(BIN)/capcover $(ANTENNAS) $(TOWER) -o out/plan.json -o out/plan.xlsx -o out/plan.kml --plot out/plan.png
	$(BIN)/capcover verify out/plan.json

# Remakes the example tables, and the pictures of them in the docs.
examples: develop
	$(BIN)/python examples/generate.py
	$(BIN)/capcover $(ANTENNAS) $(TOWER) --plot docs/images/antennas.png
	$(BIN)/capcover $(ANTENNAS) --sites examples/towers.csv --plot docs/images/network.png
	$(BIN)/capcover balance examples/customers.csv $(TOWER) --count 6 --width 90 --plot docs/images/balance.png
	$(BIN)/capcover ship examples/orders.csv --capacity 24000 --plot docs/images/shipments.png
	$(BIN)/capcover cover examples/items.csv --sets examples/members.csv --capacity 10 --plot docs/images/sets.png
	$(BIN)/capcover cut examples/cuts.csv --stock 6000 --kerf 3 --trim 10 --plot docs/images/cuts.png
	$(BIN)/capcover antennas examples/customers.csv $(TOWER) --types examples/antenna-models.csv --existing examples/existing-antennas.csv --penalty 120 --plot docs/images/planner.png
	$(BIN)/capcover antennas examples/customers.csv --sites examples/masts.csv --column site_cost=price --types examples/antenna-models.csv --existing examples/mast-antennas.csv --terrain examples/terrain.tif --mast-height height --customer-height 6 --frequency 5.8 --penalty 1500 --plot docs/images/sites.png
	$(BIN)/capcover ship examples/freight.csv --types examples/trucks.csv --departures mon-fri --max-per-departure 2 --prefer early --plot docs/images/fleet.png

test: test-rust test-python

test-rust:
	cargo test --locked -p capcover

# PYTEST holds options, as in: make test-python PYTEST='-k packing'
test-python: develop
	$(BIN)/pytest $(PYTEST)

# The Python tests, at the lowest version that pyproject.toml allows of each library.
FLOORS := .venv-floors
test-floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	grep -oE '"[^" ]+>=[0-9.]+"' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet 'pip>=25.1'
	$(FLOORS)/bin/python -m pip install --quiet '.[all]' --group test --constraint $(FLOORS)/floors.txt
	$(FLOORS)/bin/pytest

lint: develop
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --manifest-path fuzz/Cargo.toml -- -D warnings
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest capcover._core

format: develop
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	cargo fmt --all
	cargo fmt --manifest-path fuzz/Cargo.toml

FUZZ_SECONDS ?= 60
FUZZ_BUILD ?= --debug-assertions
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard fuzz/fuzz_targets/*.rs)))
HOST = $(shell rustc --print host-tuple)
FUZZ_BINARIES = fuzz/target/$(HOST)/$(if $(filter --dev,$(FUZZ_BUILD)),debug,release)

# Builds all targets at once, and runs each for FUZZ_SECONDS. An input that fails is saved in fuzz/artifacts/.
fuzz: export PATH := $(PATH):$(abspath fuzz/target/tools/bin)
fuzz:
	command -v cargo-fuzz || cargo install --debug --locked --root fuzz/target/tools cargo-fuzz
	cargo fuzz build --sanitizer none $(FUZZ_BUILD) --codegen-units 16 --target $(HOST) --target-dir fuzz/target
	set -e; for target in $(FUZZ_TARGETS); do \
		mkdir -p fuzz/corpus/$$target fuzz/artifacts/$$target; \
		$(FUZZ_BINARIES)/$$target fuzz/corpus/$$target -artifact_prefix=fuzz/artifacts/$$target/ \
			-max_total_time=$(FUZZ_SECONDS) -timeout=60 -max_len=512 -len_control=0 -verbosity=0 -print_funcs=0; \
	done

# BENCH holds sections and options, as in: make bench BENCH='exact ptas --time-limit 10'
bench: install
	$(BIN)/python -m pip install --quiet --group bench
	$(BIN)/python -m benchmarks $(BENCH)

bench-kernels:
	cargo bench --locked -p capcover --bench kernels
