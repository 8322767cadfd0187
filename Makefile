# Every target does its own set-up. KUBERNETES=1.34 or 1.37 chooses the test cluster's version, and
# CLUSTER=kind runs it in Docker; see docs/testing.md.

PYTHON ?= python3
CLUSTER ?= local
# The cluster tests mostly wait, so they gain from more workers than cores.
WORKERS ?= 5
export CLUSTER KUBERNETES
# The tests start many processes, and each would otherwise compile our modules again.
unexport PYTHONDONTWRITEBYTECODE

BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: help install lint check test demo cluster cluster-down crds lock system-packages

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  %-14s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

install: $(INSTALLED) ## Create .venv, with sfcplan and the locked dependencies

lint: $(INSTALLED) ## Check style, types and imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check: lint ## Lint, and run the tests that need no server
	$(BIN)/pytest -q -n auto -m "not cluster"

test: system-packages lint ## Lint, and run every test
	$(BIN)/python -m tests.cluster build
	$(BIN)/sfcplan plan examples/first >/dev/null # compiles the solvers once, not in each worker
	$(BIN)/pytest -q -n $(WORKERS) --dist worksteal

demo: $(INSTALLED) ## Plan a real backbone, then watch the operator on a short cycle
	$(BIN)/sfcplan plan examples/geant
	$(BIN)/python -m examples.demo

cluster: $(INSTALLED) ## Leave a cluster running, with its kubeconfig in .cluster/
	@$(BIN)/python -m tests.cluster up

cluster-down: $(INSTALLED) ## Stop that cluster
	@$(BIN)/python -m tests.cluster down

crds: $(INSTALLED) ## Generate the CRDs from the models
	$(BIN)/python -m sfcplan.api.crds crds/
	$(BIN)/python -m sfcplan.api.crds charts/sfcplan/files/crds

lock: $(INSTALLED) ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --extra dev \
		--no-header --no-annotate pyproject.toml -o requirements.lock

system-packages:
	@sh .ci/system-packages

$(BIN)/uv:
	@$(PYTHON) -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "sfcplan needs Python 3.11 or later, with venv (on Debian: python3-venv)." \
			"Install it, or name one: make PYTHON=python3.13" >&2; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check uv

$(INSTALLED): requirements.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install -q --compile-bytecode --python $(BIN)/python -r requirements.lock -e .
	@touch $@
