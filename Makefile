# Needs only Python 3.11 or later. Everything is installed into .tools/ and .venv/, from uv.lock.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
READY := .venv/.ready
SIDE_BY_SIDE := --numprocesses 2 --dist worksteal
PEERS := benchmarks/.peers/.ready

export PREFECT_SERVER_ANALYTICS_ENABLED := false
export DO_NOT_TRACK := 1

.PHONY: demo setup test test-slow lint docs bench crosscheck clean

demo: $(READY)
	$(BIN)/beatpath run sample_data
	$(BIN)/beatpath query "select name, entrant as winner, n_winners from winners"

setup: $(READY)

test: $(READY)
	$(BIN)/pytest -m "not slow" $(SIDE_BY_SIDE)

test-slow: $(READY)
	$(BIN)/pytest -m slow --numprocesses 3 --dist worksteal # many of these wait for a server

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(READY)
	$(BIN)/python scripts/make_docs.py
	$(BIN)/python scripts/make_keywords.py
	$(BIN)/ruff format --quiet pipeline/core/option_keywords.py

bench: $(READY) $(PEERS)
	$(BIN)/python -m benchmarks.run $(ONLY)

crosscheck: $(READY) $(PEERS)
	$(BIN)/python -m benchmarks.crosscheck

clean:
	rm -rf .tools .venv build dist warehouse benchmarks/.peers benchmarks/.work

$(UV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet --disable-pip-version-check "uv>=0.13,<0.14"

$(READY): $(UV) pyproject.toml uv.lock
	UV_PROJECT_ENVIRONMENT=.venv $(UV) sync --quiet --frozen --compile-bytecode --python .tools/bin/python
	touch $@

$(PEERS): $(UV) benchmarks/peers.txt
	$(UV) venv --quiet --clear --python .tools/bin/python $(@D)
	$(UV) pip install --quiet --compile-bytecode --python $(@D)/bin/python --requirement benchmarks/peers.txt
	touch $@
