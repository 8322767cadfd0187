"""The land behind the map, as an SVG path. The outlines are Natural Earth's, in TopoJSON."""

import gzip
import json
from collections.abc import Iterator
from importlib.resources import files

import numpy as np

from sfcplan.common.arrays import Floats
from sfcplan.report.page.positions import HEIGHT, WIDTH, Frame, mercator

# Closer up, the outlines are too coarse to say which side of a coast a node is on.
_LEAST_DEGREES_ACROSS = 3
_OVERHANG = 60


def land_path(frame: Frame) -> str:
    if WIDTH / frame.scale < _LEAST_DEGREES_ACROSS:
        return ""
    rings = (mercator(ring) for ring in _rings())
    turns = np.array([(-360, 0), (0, 0), (360, 0), (720, 0)])
    return "".join(_outline(frame.place(ring + turn)) for ring in rings for turn in turns)


def _rings() -> Iterator[Floats]:
    packed = files(__package__).joinpath("assets/land-50m.json.gz").read_bytes()
    topology = json.loads(gzip.decompress(packed))
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in topology["arcs"]]
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for numbers in polygon:
            ring = np.vstack([arcs[n] if n >= 0 else arcs[~n][::-1] for n in numbers])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            if abs(ring[0, 0] - ring[-1, 0]) < 180:  # Antarctica does not close on a flat map
                yield ring


def _outline(points: Floats) -> str:
    """In whole pixels. What lies outside the picture is pressed flat around it."""
    low, high = (-_OVERHANG, -_OVERHANG), (WIDTH + _OVERHANG, HEIGHT + _OVERHANG)
    pixels = points.clip(low, high).round().astype(np.int64)
    if np.ptp(pixels, axis=0).min() < 3:
        return ""
    # Repeats go first, or both copies of a corner would pass for points along a side.
    pixels = pixels[(pixels != np.roll(pixels, 1, axis=0)).any(axis=1)]
    on_border = np.hstack([pixels == low, pixels == high])
    along_border = (on_border & np.roll(on_border, 1, 0) & np.roll(on_border, -1, 0)).any(axis=1)
    pixels = pixels[~along_border]
    steps = " ".join(f"{x} {y}" for x, y in np.diff(pixels, axis=0).tolist())
    return f"M{pixels[0, 0]} {pixels[0, 1]}l{steps}z" if steps else ""
