PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test test-slow lint setup setup-test

run: setup
	$(BIN)/valipop run config/config.yaml

test: setup-test
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: setup-test
	$(BIN)/pytest -m slow

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint

setup: $(VENV)/installed
	@sh envs/install-r.sh $(BIN)/python

setup-test: setup
	@command -v chromium >/dev/null || sh envs/apt-install.sh chromium || echo "Without Chromium, the report's browser test is skipped."
	@command -v dot >/dev/null || sh envs/apt-install.sh graphviz || echo "Without Graphviz, the DOT file's test is skipped."

$(VENV)/installed: pyproject.toml envs/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -r envs/requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@
