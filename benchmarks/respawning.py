"""An operator that starts again whenever it is killed, on a clock that is set between its lives."""

import importlib
import os
import signal
import sys
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sfcplan.controller.state.clock import Clock
from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.process import Process
from tests.waiting import eventually


class RespawningOperator:
    """Serves one namespace with the chart's rights. Use it in `contextlib.closing`."""

    def __init__(self, namespace, folder, moment):
        self._folder, self._kills, cluster = folder, 0, namespace.cluster
        user, api = {"token": rights.token(cluster)}, cluster.api
        kubeconfig = write_kubeconfig(folder / "config", api.server, api.authority, user)
        self.set_clock(moment)
        command = [sys.executable, "-m", __name__, namespace.name, folder]
        env = cluster.env | {"KUBECONFIG": str(kubeconfig)}
        self._parent = Process(command, folder / "operator.log", env)

    def close(self):
        self._parent.kill()

    def set_clock(self, moment):
        """It takes effect with the next life, as a running operator would see its resizes age."""
        (self._folder / "offset").write_text(str(moment.timestamp() - time.time()))

    def wait_until_up(self):
        eventually(lambda: self._parent.log.count("Leading") > self._kills)

    def kill(self):
        self.wait_until_up()
        os.kill(int((self._folder / "pid").read_text()), signal.SIGKILL)
        self._kills += 1


def respawn(namespace, folder):
    """A fork spares each life two seconds of imports."""
    importlib.import_module("sfcplan.controller.runtime.main")
    main = importlib.import_module("sfcplan.cli.app").main
    flags = ["--namespace", namespace, "--no-leader-election", "--metrics-address=127.0.0.1:0"]
    sys.argv = ["sfcplan", "operator", *flags]
    while pid := os.fork():
        Path(folder, "pid").write_text(str(pid))
        _, status = os.waitpid(pid, 0)
        if not os.WIFSIGNALED(status):
            sys.exit("The operator ended by itself.")
    offset = timedelta(seconds=float(Path(folder, "offset").read_text()))
    Clock.now = lambda self: datetime.now(UTC) + offset
    main()


if __name__ == "__main__":
    respawn(*sys.argv[1:])
