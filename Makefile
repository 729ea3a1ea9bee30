PYTHON ?= python3
SEEDS ?= 40
FUZZ ?= 200
BIN := .venv/bin
VITAL_TESTS := tests/relay tests/vital
# For teaching: the proof must find their accidents.
UNSAFE := config/layouts/junction-oldest.yaml config/layouts/junction-improved.yaml

.PHONY: demo test test-real-time test-computed test-vital test-tools test-kernel test-hil test-link test-first-hour lint bench soak fuzz campaign prove mutants faults schemas clean

demo: .venv/installed
	@$(BIN)/seinhuis demo

# The tests on the real clock mostly wait, so the others use that time, at the lowest priority.
test:
	@$(MAKE) --no-print-directory -j2 .venv/installed-dev test-tools
	@$(MAKE) --no-print-directory -j2 --output-sync test-real-time test-computed

test-real-time:
	$(BIN)/pytest -q -p no:cacheprovider -m 'realtime and not long'

test-computed:
	nice -n 19 $(MAKE) --no-print-directory lint test-vital
	nice -n 19 $(BIN)/pytest -q -n 2 -m 'not realtime and not long' $(addprefix --ignore ,$(VITAL_TESTS))

# Fails unless they run every line and branch of the vital packages.
test-vital: .venv/installed-dev
	$(BIN)/coverage run -m pytest -q $(VITAL_TESTS)
	$(BIN)/coverage report

# The tests start a real broker and a real browser. mbpoll brings libmodbus.
test-tools:
	@PATH="$$PATH:/usr/sbin"; missing=; \
	for tool in chromium mbpoll mosquitto; do command -v $$tool >/dev/null || missing="$$missing $$tool"; done; \
	if [ -n "$$missing" ]; then \
		echo "Installing$$missing with apt-get"; sudo=; [ "$$(id -u)" = 0 ] || sudo=sudo; \
		$$sudo apt-get -qq update && $$sudo apt-get -qq install -y --no-install-recommends $$missing >/dev/null; \
	fi

test-kernel: .venv/installed-dev
	@tests/kernel/boot.sh

# The benches mostly wait for the clock, so three run side by side. What only computes goes first.
test-hil: .venv/installed-dev test-tools
	$(BIN)/pytest -q -n 2 tests/hil/whole.py -m 'not realtime'
	$(BIN)/pytest -q -n 3 tests/hil/whole.py -m realtime

test-link: .venv/installed-dev test-tools
	$(BIN)/pytest -q tests/neighbours tests/panel/test_railway.py -m realtime

# Installs from a wheel, an sdist and a git URL, each with all its dependencies.
test-first-hour: .venv/installed-dev test-tools
	$(BIN)/pytest -q tests/test_installed.py tests/cli

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev test-tools
	@$(BIN)/python -m hil_rig.bench $(PARTS)

# Two hours and a quarter. SOAK takes parts and options: make soak SOAK='traffic --minutes 10'
soak: .venv/installed
	@$(BIN)/python -m hil_rig.soak $(SOAK)

fuzz: .venv/installed-dev
	SEINHUIS_FUZZ=$(FUZZ) $(BIN)/pytest -q -s tests/fuzz

campaign: .venv/installed-dev test-tools
	SEINHUIS_SEEDS=$(SEEDS) $(BIN)/pytest -q -n 2 -m 'not realtime'

prove: .venv/installed
	@for layout in $(filter-out $(UNSAFE),$(wildcard config/layouts/*.yaml)); do \
		$(BIN)/seinhuis prove --no-cache $$layout || exit $$?; done
	@stories=$$(mktemp -d); trap 'rm -r $$stories' EXIT; for layout in $(UNSAFE); do \
		$(BIN)/seinhuis prove --no-cache --output $$stories $$layout | grep 'UNSAFE.*two trains' || exit 1; done

mutants: .venv/installed
	@$(BIN)/python -m hil_rig.mutation

# First what only real processes, a real disk and a real clock can show.
faults: .venv/installed-dev test-tools
	$(BIN)/pytest -q -m realtime tests/runtime/test_pins.py tests/runtime/test_host_faults.py \
		tests/commissioning/test_unattended.py
	@$(BIN)/python -m hil_rig.faults

schemas: .venv/installed
	$(BIN)/python -m hil_rig.schemas

clean:
	rm -rf .venv .coverage .mypy_cache .ruff_cache .pytest_cache .hypothesis .import_linter_cache .mutants.jsonl .faults .kernel

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
