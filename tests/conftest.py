"""Fixtures for tests on a real API server.

Tests share one cluster, each in a namespace of its own, and so may run in parallel. A test that
disturbs the cluster itself takes a `private_cluster`.
"""

import gc
import os
from contextlib import ExitStack, closing

import pytest

from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.base import Cluster
from tests.cluster.cache import SetupError
from tests.cluster.forking import ForkServer
from tests.cluster.namespace import Namespace
from tests.cluster.operator import Operator
from tests.cluster.programs import backend
from tests.cluster.proxy import FaultProxy

RUNNING_CLUSTER = "SFCPLAN_TEST_CLUSTER"
"""Names the folder of a test cluster that is already up, such as `.cluster`."""

collect_ignore = ["nodes"] if backend() == "local" else []


def pytest_sessionstart(session):
    """Start the cluster before pytest-xdist starts the workers that share it."""
    gc.set_threshold(50_000)  # Numba leaves a million objects, and each full search visits them
    # The servers, Helm and promtool are written in Go, which collects whenever the heap doubles.
    os.environ.update(GOGC="400", GOMEMLIMIT="1GiB")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or its idle threads spin as each process starts
    options = session.config.option
    wanted = options.numprocesses and "not cluster" not in options.markexpr
    if wanted and RUNNING_CLUSTER not in os.environ:
        stack = ExitStack()
        session.config.add_cleanup(stack.close)
        os.environ[RUNNING_CLUSTER] = str(_start(stack).folder)


def pytest_itemcollected(item):
    if {"cluster", "second_cluster", "private_cluster"} & set(item.fixturenames):
        item.add_marker(pytest.mark.cluster)
    if item.nodeid.startswith("tests/nodes/"):
        item.add_marker(pytest.mark.nodes)


def _start(stack, **options):
    try:
        return stack.enter_context(temporary_cluster(**options))
    except SetupError as error:
        pytest.exit(str(error), returncode=1)


@pytest.fixture(scope="session")
def cluster():
    with ExitStack() as stack:
        folder = os.environ.get(RUNNING_CLUSTER)
        shared = Cluster(folder) if folder else _start(stack, nodes=True)
        rights.grant(shared)
        yield shared


@pytest.fixture
def second_cluster():
    """Another whole cluster, without our CRDs. Its API server may be stopped and started."""
    with ExitStack() as stack:
        yield _start(stack, crds=False)


@pytest.fixture
def private_cluster():
    """A bare API server without our CRDs, which may be stopped and started."""
    with ExitStack() as stack:
        private = _start(stack, bare=True, crds=False)
        rights.grant(private)
        yield private


@pytest.fixture
def new_namespace(request, cluster):
    made = []

    def make(**labels):
        made.append(Namespace(cluster, labels=labels))
        return made[-1]

    yield make
    for each in made:
        each.remove()
        if cluster.nodes and request.node.get_closest_marker("nodes"):
            each.remove_pods()  # the next test needs their cores


@pytest.fixture
def namespace(new_namespace):
    return new_namespace()


@pytest.fixture
def proxy(cluster):
    with FaultProxy(cluster) as running:
        yield running


@pytest.fixture(scope="session")
def fork_server():
    with closing(ForkServer()) as server:
        yield server


@pytest.fixture
def run_operator(tmp_path, fork_server):
    """Start an operator with exactly the given flags. A failed test shows its log."""
    started = []

    def run(cluster, *flags, **options):
        # Forks share their seed of hashes, and a successor must agree with one that had another.
        if not started and backend() == "local":
            options["launch"] = fork_server.launch
        started.append(Operator(cluster, tmp_path / f"operator-{len(started)}", *flags, **options))
        return started[-1]

    yield run
    for operator in started:
        operator.kill()
        print(f"{operator.log_path}:\n{operator.log[-6000:]}")


@pytest.fixture
def start_operator(namespace, run_operator):
    """Start an operator for the test's namespace. It leads at once, unless flags say otherwise."""

    def start(*flags, **options):
        defaults = ("--namespace", namespace.name, "--no-leader-election")
        return run_operator(namespace.cluster, *defaults, *flags, **options)

    return start
