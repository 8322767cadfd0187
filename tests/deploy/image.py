"""The Dockerfile's own steps, carried out in a folder, for a check that needs no builder."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.cluster.base import ROOT

PREFIX = "/opt/sfcplan"
ARCHITECTURE = "amd64" if platform.machine() == "x86_64" else "arm64"
UV = Path(sys.executable).with_name("uv")


def stages():
    """The instructions of each stage, from its FROM on. The last stage has the name ""."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
    found = {}
    for line in text.replace("$CPU", ARCHITECTURE).splitlines():
        word, _, rest = line.partition(" ")
        if word == "FROM":
            rest, _, name = rest.partition(" AS ")
            stage = found[name] = []
        if word.isupper() and found:
            stage.append((word, rest))
    return found


def variables(name):
    """What ENV has set by the end of a stage."""
    if name not in stages():
        return {}
    (_, parent), *steps = stages()[name]
    pairs = (pair for word, rest in steps if word == "ENV" for pair in shlex.split(rest))
    return variables(parent) | dict(pair.split("=", 1) for pair in pairs)


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


class Image:
    """`folder` stands for the root. This Python and its uv stand for the stage `tools`."""

    def __init__(self, folder):
        self.prefix = folder / PREFIX.lstrip("/")
        self._folder = folder

    def build(self, **overrides):
        tools, source = self._folder / "tools", self._folder / "src"
        tools.mkdir(parents=True)
        source.mkdir()
        (tools / "uv").symlink_to(UV)
        (tools / "python3").symlink_to(Path(sys.executable).resolve())
        env = os.environ | self.environment("build", f"{tools}:{os.defpath}") | overrides
        for word, rest in stages()["build"]:
            if word == "COPY":
                *names, target = rest.split()
                for name in names:
                    _copy(name, source / target)
            elif word == "RUN":
                command = rest.replace(PREFIX, str(self.prefix))
                subprocess.run(command, shell=True, cwd=source, env=env, check=True)
        shutil.rmtree(source)

    def environment(self, stage="", path=os.defpath):
        return {
            name: value.replace(PREFIX, str(self.prefix)).replace("$PATH", path)
            for name, value in variables(stage).items()
        }


def _copy(name, target):
    assert f"!{name}" in (ROOT / ".dockerignore").read_text().split(), f"{name} is ignored"
    if (ROOT / name).is_dir():
        shutil.copytree(ROOT / name, target, ignore=shutil.ignore_patterns("__pycache__"))
    else:
        shutil.copy(ROOT / name, target)
