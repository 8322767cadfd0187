"""Programs the gateway's kernel, which holds all the state, so that a restart loses nothing."""

import json
import logging
import subprocess
from pathlib import Path

from . import rules
from .chains import Chain

HERE = Path(__file__).parent

log = logging.getLogger(__name__)


class KernelError(Exception):
    """A program that configures the kernel has failed."""


class Gateway:
    """The router between clients and servers, which sends each packet by way of its Pods."""

    def __init__(self, underlay: str, netns: Path | None = None) -> None:
        self._underlay = underlay
        self._enter = ["nsenter", f"--net={netns}"] if netns else []
        self._steered: list[Chain] | None = None

    def steer(self, chains: list[Chain]) -> None:
        """Load the rules for these chains, in one transaction."""
        if chains == self._steered:
            return
        labels = rules.allot(chains, self._held_labels())
        script = [(HERE / "gateway.nft").read_text(), *rules.commands(chains, labels)]
        self._run("nft", "-f", "-", stdin="\n".join(script))
        if self._steered is None:
            # Only now, so that nothing is forwarded before there are rules.
            self._run("sh", str(HERE / "gateway.sh"), self._underlay)
        for chain in chains:
            if chain not in (self._steered or ()):
                shares = {version.name: version.share for version in chain.versions}
                log.info("Steering %s through %r: %s", chain.clients, chain.name, shares or "down")
        self._steered = chains

    def _held_labels(self) -> dict[int, int]:
        for entry in json.loads(self._run("nft", "--json", "list", "maps", "ip"))["nftables"]:
            found = entry.get("map", {})
            if (found.get("table"), found.get("name")) == ("sfcplan", "way_out"):
                return dict(found.get("elem", []))
        return {}

    def _run(self, *command: str, stdin: str = "") -> str:
        try:
            done = subprocess.run(
                [*self._enter, *command], input=stdin, capture_output=True, text=True
            )
        except OSError as error:
            raise KernelError(f"Cannot run {error.filename}: {error.strerror}.") from None
        if done.returncode:
            raise KernelError(f"`{' '.join(command)}` failed:\n{done.stderr}")
        return done.stdout
