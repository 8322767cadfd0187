"""Child processes that never outlive the process that started them."""

import os
import random
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil

from tests.cluster.cache import SetupError


def execute(command, log_path, env):
    with log_path.open("ab") as log:
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        return subprocess.Popen(command, env=env, start_new_session=True, **streams)


class Process:
    """A program in a process group of its own, with its output in a file."""

    def __init__(self, command, log_path, env=None, launch=execute):
        self.log_path = Path(log_path)
        self.log_path.touch()
        self._child = launch([str(word) for word in command], self.log_path, env)
        self.pid = self._child.pid
        # The pipe closes however we end, even by SIGKILL, and the watchdog then ends the group.
        self._watchdog = subprocess.Popen(
            ["sh", "-c", f"read -r _; kill -s KILL -- -{self.pid} 2>/dev/null"],
            stdin=subprocess.PIPE,
            start_new_session=True,
        )

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    @property
    def running(self):
        return self._child.poll() is None

    def pause(self):
        self._child.send_signal(signal.SIGSTOP)

    def resume(self):
        self._child.send_signal(signal.SIGCONT)

    def stop(self, timeout=30):
        """Send SIGTERM, and return the exit status."""
        self._child.send_signal(signal.SIGTERM)
        return self.wait(timeout)

    def wait(self, timeout=30):
        try:
            return self._child.wait(timeout)
        finally:
            self.kill()

    def kill(self):
        """Send SIGKILL to the program and its children."""
        if self._watchdog.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
            self._watchdog.kill()
            self._watchdog.communicate()
            self._child.wait()


def run_step(command, log_path, env=None):
    """Run a step of some set-up to its end, and return its output."""
    Path(log_path).unlink(missing_ok=True)
    process = Process(command, log_path, env)
    if process.wait(timeout=None):
        words = " ".join(map(str, command))
        raise SetupError(f"`{words}` failed. {log_path} closes with:\n{process.log[-2000:]}")
    return process.log


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def free_port():
    """A port below the range that the kernel hands to outgoing connections."""
    while True:
        port = random.SystemRandom().randrange(20000, 30000)
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
