"""The chart, as a real Helm renders and installs it."""

import json
import subprocess

import yaml

from tests.cluster.base import ROOT
from tests.cluster.programs import program

CHART = ROOT / "charts" / "sfcplan"
HOME = "sfcplan-system"
IMAGE = {"image": {"repository": "sfcplan", "pullPolicy": "Never"}}


class HelmError(Exception):
    pass


def helm(*words, values=None, cluster=None):
    """Return its output. `values` are laid over the name of an image."""
    command = [program("helm"), *words, *(["--values=-"] if values is not None else [])]
    done = subprocess.run(
        command,
        input=json.dumps(IMAGE | (values or {})),
        env=cluster.env if cluster else None,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise HelmError(done.stderr + done.stdout)
    return done.stdout


def render(release="sfcplan", **values):
    """The chart's objects, without the CRDs unless the values ask for them."""
    values = {"crds": {"install": False}} | values
    text = helm("template", release, CHART, "--namespace", HOME, values=values)
    return [body for body in yaml.safe_load_all(text) if body]


def only(kind, objects):
    (found,) = (body for body in objects if body["kind"] == kind)
    return found


def operator_container(objects):
    return only("Deployment", objects)["spec"]["template"]["spec"]["containers"][0]
