"""Writes small graphs, and imports a file's text as a topology that must be valid."""

import io
from dataclasses import dataclass
from functools import cache
from xml.sax.saxutils import escape

import pytest
import yaml
from typer.testing import CliRunner

from sfcplan.cli.app import app
from sfcplan.common.reading import InputError, Notes
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.topology.reading import import_topology

DEGREE_KM = 111.2


@dataclass
class Imported:
    """A manifest, and all that was said of it."""

    text: str
    said: str

    def __post_init__(self):
        assert validated(self.text).exit_code == 0, validated(self.text).stderr
        manifest = yaml.load(self.text, yaml.CSafeLoader)
        self.nodes = {node.pop("name"): node for node in manifest["spec"]["nodes"]}
        self.links = {" ".join(link.pop("between")): link for link in manifest["spec"]["links"]}

    def each(self, field):
        return {ends: link.get(field) for ends, link in self.links.items()}

    def comment(self, name_or_ends):
        marks = f"[{name_or_ends.replace(' ', ', ')}]", f"name: {name_or_ends}"
        line = next(line for line in self.text.split("\n") if marks[0] in line or marks[1] in line)
        return line.partition("  # ")[2]


def run(*words, stdin):
    return CliRunner().invoke(app, words, stdin, catch_exceptions=False)


@cache
def validated(text):
    return run("validate", "--partial", "-", stdin=text)


def imported(text, price=0.001, notes=None, **options):
    data, notes = text.encode() if isinstance(text, str) else text, notes or Notes()
    manifest = import_topology(io.BytesIO(data), TopologyOptions(price, **options), notes)
    return Imported(manifest, "\n".join(notes.understood + notes.warnings))


def refusal(text, **options):
    notes = Notes()
    with pytest.raises(InputError) as caught:
        imported(text, notes=notes, **options)
    faults = (f"{each.line or ''}: {each}" for each in (caught.value, *caught.value.others))
    return "\n".join([*notes.warnings, *faults])


def at(label, latitude, longitude, **more):
    return {"label": label, "Latitude": latitude, "Longitude": longitude, **more}


def gml(nodes, edges, top=""):
    """A node's id is its position. An edge is two ids, and perhaps its attributes."""

    def pairs(values):
        spelt = {key: f'"{v}"' if isinstance(v, str) else v for key, v in values.items()}
        return "".join(f"    {key} {value}\n" for key, value in spelt.items())

    lines = [f"  node [\n{pairs({'id': number} | node)}  ]" for number, node in enumerate(nodes)]
    for source, target, *more in edges:
        lines.append(f"  edge [\n{pairs({'source': source, 'target': target} | dict(*more))}  ]")
    return "\n".join([f"graph [ {top}", *lines, "]\n"])


def graphml(nodes, edges, default="undirected", encoding="utf-8"):
    def data(values):
        return "".join(f'<data key="{k}">{escape(str(v))}</data>' for k, v in values.items())

    edges = [(source, target, dict(*more)) for source, target, *more in edges]
    names = sorted({name for values in (*nodes, *(edge[2] for edge in edges)) for name in values})
    return "\n".join(
        [
            f'<?xml version="1.0" encoding="{encoding}"?>',
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
            *(f'<key id="{name}" attr.name="{name}" attr.type="string"/>' for name in names),
            f'<graph edgedefault="{default}">',
            *(f'<node id="{number}">{data(node)}</node>' for number, node in enumerate(nodes)),
            *(f'<edge source="{s}" target="{t}">{data(values)}</edge>' for s, t, values in edges),
            "</graph></graphml>\n",
        ]
    )
