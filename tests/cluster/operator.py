"""`sfcplan operator` as a real process, seen from outside: signals, log, probes and metrics."""

import re
import sys
from functools import cached_property
from pathlib import Path

import psutil
import urllib3
from prometheus_client.parser import text_string_to_metric_families

from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.process import Process, execute
from tests.waiting import eventually

SFCPLAN = Path(sys.executable).with_name("sfcplan")


class Operator(Process):
    """Runs under the operator's ServiceAccount, or else as `user`, and through the proxy `via`."""

    def __init__(self, cluster, folder, *flags, via=None, user=None, launch=execute):
        folder.mkdir(parents=True, exist_ok=True)
        way_in = via or cluster.api
        user = user or {"token": rights.token(cluster)}
        kubeconfig = folder / "kubeconfig"
        write_kubeconfig(kubeconfig, way_in.server, way_in.authority, user, rights.HOME)
        super().__init__(
            [SFCPLAN, "operator", "--metrics-address=127.0.0.1:0", *flags],
            folder / "operator.log",
            cluster.env | {"KUBECONFIG": str(kubeconfig)},
            launch,
        )

    @cached_property
    def address(self):
        """HOST:PORT of the metrics and probes."""

        def announced():
            if not self.running:
                raise RuntimeError(f"The operator has ended:\n{self.log}")
            return re.search(r"probes on http://([\d.:]+)", self.log)

        return eventually(announced)[1]

    def solvers(self):
        """Its solver processes."""
        return psutil.Process(self.pid).children()

    def fetch(self, path):
        return urllib3.request("GET", f"http://{self.address}{path}", timeout=60)

    def ready(self):
        return self.fetch("/readyz").status == 200

    def metrics(self):
        """Every sample, each with `name`, `labels` and `value`."""
        families = text_string_to_metric_families(self.fetch("/metrics").data.decode())
        return [sample for family in families for sample in family.samples]

    def metric(self, name, **labels):
        """The sum of the matching series. If there is none, a LookupError."""
        values = [
            sample.value
            for sample in self.metrics()
            if sample.name == name and labels.items() <= sample.labels.items()
        ]
        if not values:
            raise LookupError(f"no series {name}{labels}")
        return sum(values)
