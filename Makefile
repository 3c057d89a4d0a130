PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test test-slow test-sweep test-slurm test-install test-conda test-lowest baseline schema lint setup setup-test setup-slurm

run: setup
	$(BIN)/valipop run config/config.yaml

test: setup-test
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m "not slow"

test-slow: setup-test setup-slurm
	$(BIN)/pip install --quiet er-evaluation==2.3.0
	$(BIN)/pytest -m slow

# Four parts of test-slow. The one with Slurm prints the jobs that it ran.
test-sweep: setup
	$(BIN)/pytest tests/cluster tests/workflow/test_sweeps.py -k "locally or alone"

test-slurm: setup-slurm
	@test -x /usr/sbin/slurmd || sh envs/apt-install.sh slurmctld slurmd slurm-client munge
	VALIPOP_REQUIRE_TOOLS=1 $(BIN)/pytest tests/cluster -k slurm_gives -rP

test-install: setup
	$(BIN)/pytest tests/package/test_installs.py -m slow

test-conda: setup
	VALIPOP_REQUIRE_TOOLS=1 $(BIN)/pytest tests/package/test_conventions.py -m slow

# The quick tests, with each library at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml > build/lowest/versions.txt
	build/lowest/bin/pip install --quiet -c build/lowest/versions.txt -e '.[dev]'
	@sh envs/install-r.sh build/lowest/bin/python
	build/lowest/bin/pytest -n 2 --dist loadfile -m "not slow"

baseline: setup
	$(BIN)/python -m tests.baseline.renew

schema: setup
	$(BIN)/python workflow/schemas/make_schema.py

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

setup-slurm: setup
	$(BIN)/pip install --quiet -r envs/requirements-slurm.txt

$(VENV)/installed: pyproject.toml envs/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -r envs/requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@
