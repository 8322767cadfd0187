# Every target does its own set-up. KUBERNETES=1.34 or 1.37 chooses the test cluster's version, and
# CLUSTER=vm or kind gives it real Nodes; see docs/internals/testing.md.

PYTHON ?= python3
CLUSTER ?= local
# The cluster tests mostly wait, so they gain from more workers than cores.
WORKERS ?= 5
# The marker of the tests that test-nodes runs. `smoke` is a short part of them.
ONLY ?= nodes
export CLUSTER KUBERNETES
# The tests start many processes, and each would otherwise compile our modules again.
unexport PYTHONDONTWRITEBYTECODE

BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: help install lint check test test-nodes demo cluster cluster-down crds lock kernels system-packages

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

test: system-packages $(INSTALLED) ## Lint, and run every test that needs no real Node
	$(BIN)/python -m tests.cluster build
	@$(MAKE) --no-print-directory --jobs=2 --output-sync lint kernels
	$(BIN)/pytest -q -n $(WORKERS) --dist worksteal --ignore tests/nodes

# In series, as the tests share the Nodes' cores.
test-nodes: override CLUSTER := $(if $(filter kind,$(CLUSTER)),kind,vm)
test-nodes: kernels ## Run real Pods, in QEMU guests as root, or with CLUSTER=kind in Docker
	@[ $(CLUSTER) = kind ] || sh .ci/system-packages guests
	$(BIN)/python -m tests.cluster build
	$(BIN)/pytest -v --durations=0 --durations-min=5 \
		-m "$(ONLY)$(if $(filter kind,$(CLUSTER)), and not guests)"

demo: $(INSTALLED) ## Plan a real backbone, then watch the operator on a short cycle
	$(BIN)/sfcplan plan examples/geant
	$(BIN)/python -m examples.demo

cluster: $(INSTALLED) ## Leave a cluster running, with its kubeconfig in .cluster/
	@$(BIN)/python -m tests.cluster up

cluster-down: $(INSTALLED) ## Stop that cluster
	@$(BIN)/python -m tests.cluster down

crds: $(INSTALLED) ## Generate the CRDs and the reference's tables from the models
	$(BIN)/python -m sfcplan.api.crds crds/
	$(BIN)/python -m sfcplan.api.crds charts/sfcplan/files/crds
	$(BIN)/python -m sfcplan.api.reference docs/reference/resources.md

lock: $(INSTALLED) ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --extra dev \
		--no-header --no-annotate pyproject.toml -o requirements.lock

# Compiles the solvers once, and not in each worker.
kernels: $(INSTALLED)
	$(BIN)/sfcplan plan examples/first >/dev/null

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
