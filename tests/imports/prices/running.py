"""Runs `sfcplan import prices` on a list, and checks whatever it writes as `validate` does."""

import json
import shlex

import yaml
from typer.testing import CliRunner

from sfcplan.api.site import CloudInfrastructure
from sfcplan.cli.imports import group


def run(content, options, file="-"):
    """`content` is bytes, text, or something to write as JSON."""
    if not isinstance(content, str | bytes):
        content = json.dumps(content, indent=1)
    words = ["prices", file, "--cores", "384", *shlex.split(options)]
    return CliRunner().invoke(group, words, input=content, catch_exceptions=False)


def imported(content, options):
    """The specs by name, and the run."""
    result = run(content, options)
    assert result.exit_code == 0, result.stderr
    sites = map(CloudInfrastructure.model_validate, yaml.safe_load_all(result.stdout))
    return {site.name: site.spec for site in sites}, result


def prices(content, options):
    """On demand and reserved, of the only site."""
    (spec,) = imported(content, options)[0].values()
    return spec.pricing.on_demand_per_core_hour, spec.pricing.reserved_per_core_hour


def refusal(content, options):
    result = run(content, options)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr
