"""Starts `sfcplan` as a fork of a process that has already done the operator's imports.

The fork is a process like any other from `main` on, to its signals and its exit status.
"""

import importlib
import json
import os
import subprocess
import sys
import time
from functools import cached_property
from pathlib import Path

from sfcplan.common.garbage import collect_less_often

_POLL_SECONDS = 0.02


class ForkServer:
    """Its `launch` is for `Process`. Use it in `contextlib.closing`, and from one thread."""

    def launch(self, command, log_path, env):
        return _Fork(self, self.ask(start=[command, str(log_path), env]))

    def ask(self, **request):
        print(json.dumps(request), file=self._server.stdin, flush=True)
        return json.loads(self._server.stdout.readline())

    def close(self):
        if "_server" in vars(self):
            self._server.communicate()

    @cached_property
    def _server(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        # By its path, so that the checkout's folders are no more on sys.path than for `sfcplan`.
        return subprocess.Popen([sys.executable, "-P", __file__], start_new_session=True, **pipes)


class _Fork:
    """What `Process` uses of a Popen. Only the server, as its parent, can learn how it ended."""

    def __init__(self, server, pid):
        self._server, self.pid, self._status = server, pid, None

    def poll(self):
        if self._status is None:
            self._status = self._server.ask(poll=self.pid)
        return self._status

    def wait(self, timeout=None):
        started = time.monotonic()
        while self.poll() is None:
            if timeout is not None and time.monotonic() > started + timeout:
                raise subprocess.TimeoutExpired("sfcplan", timeout)
            time.sleep(_POLL_SECONDS)
        return self._status

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def _serve():
    """Ends with its input. It returns only in a fork, with what that is to run."""
    for request in map(json.loads, sys.stdin):
        if "poll" in request:
            ended, status = os.waitpid(request["poll"], os.WNOHANG)
            print(json.dumps(os.waitstatus_to_exitcode(status) if ended else None), flush=True)
        elif not os.fork():
            os.setsid()
            print(os.getpid(), flush=True)
            return request["start"]
    sys.exit()


def _take_on(command, log_path, env):
    with Path(os.devnull).open() as nothing, Path(log_path).open("ab") as log:
        for file, stream in ((nothing, sys.stdin), (log, sys.stdout), (log, sys.stderr)):
            os.dup2(file.fileno(), stream.fileno())
    os.environ.clear()
    os.environ.update(env)
    sys.argv = command


if __name__ == "__main__":
    collect_less_often()
    importlib.import_module("sfcplan.controller.runtime.main")
    main = importlib.import_module("sfcplan.cli.app").main
    _take_on(*_serve())
    main()
