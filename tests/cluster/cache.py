"""The folder in which the cluster's programs are kept, and what their installers share."""

import fcntl
import hashlib
import os
import sys
from contextlib import contextmanager
from pathlib import Path


class SetupError(Exception):
    """Something that the cluster needs is missing. The message says what to do."""


def cache_folder(prefix, pins):
    """Named after the pinned versions, so that a change to them installs afresh."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
    return home / "sfcplan" / f"{prefix}-{hashlib.sha256(pins).hexdigest()[:12]}"


@contextmanager
def locked(folder):
    """Wait for any other run that is installing there. Gives the lock's open file."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / "lock").open("w")
    except OSError as error:
        raise SetupError(
            f"{folder} cannot be written: {error.strerror}. Set XDG_CACHE_HOME to another folder."
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say(f"Waiting for another run, which is installing in {folder}.")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield lock


def say(message):
    print(message, file=sys.stderr, flush=True)
