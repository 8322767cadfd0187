"""Runs the tutorial's commands as a reader would, and holds their output against the page."""

import re
import subprocess

from tests.cluster.base import ROOT

PAGE = ROOT / "docs/guides/tutorial.md"


def steps():
    """Each command, with the output that the page shows for it."""
    sessions = "".join(re.findall(r"(?ms)^```console\n(.*?)^```", PAGE.read_text()))
    return re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", sessions)


def follow(folder, env):
    """In one shell, so that `cd` holds."""
    commands, shown = zip(*steps(), strict=True)
    script = "".join(f"{command}\nprintf '\\0'\n" for command in commands)
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=folder,
        env=env | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout
    outputs = done.stdout.split("\0")[:-1]
    for command, expected, output in zip(commands, shown, outputs, strict=True):
        pattern = r"(?:.*\n)*".join(map(re.escape, (expected or "...\n").split("...\n")))
        assert re.fullmatch(pattern, output), f"$ {command}\n{output}"
