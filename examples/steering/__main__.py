"""Steers packets through the chains of a namespace, as their statuses say. See README.md."""

import argparse
import logging
import sys
from ipaddress import IPv4Network
from pathlib import Path

from kubernetes import config

from .chains import Chain, snapshots, versions_of
from .gateway import Gateway, KernelError


def chain_and_clients(text: str) -> tuple[str, IPv4Network]:
    name, _, clients = text.partition("=")
    try:
        return name, IPv4Network(clients)
    except ValueError as error:
        advice = "Write a chain's name and its clients, as in web=100.64.0.0/24"
        raise argparse.ArgumentTypeError(f"{text!r}: {error}. {advice}") from None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m examples.steering", description=__doc__)
    parser.add_argument("chains", nargs="+", metavar="CHAIN=CLIENTS", type=chain_and_clients)
    parser.add_argument("--namespace", required=True, help="the namespace of the chains")
    parser.add_argument("--underlay", required=True, help="the device that leads to the Pods")
    parser.add_argument("--netns", type=Path, help="the network namespace to program, if not ours")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    config.load_config()
    gateway = Gateway(arguments.underlay, arguments.netns)
    for statuses in snapshots(arguments.namespace):
        gateway.steer(
            [
                Chain(name, clients, versions_of(name, statuses.get(name, {})))
                for name, clients in arguments.chains
            ]
        )


if __name__ == "__main__":
    try:
        main()
    except (KernelError, config.ConfigException) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
