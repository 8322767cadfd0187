"""`sfcplan operator` refuses bad options with the cause."""

import os
import socket
import subprocess

import pytest

from tests.cluster.operator import SFCPLAN


@pytest.mark.parametrize(
    ("flag", "complaint"),
    [
        ("--metrics-address=8080", '"8080" is not HOST:PORT'),
        ("--namespace=Team_A", '"Team_A" is not the name of a namespace'),
        ("--home-name=Milan 1", '"Milan 1" cannot be a label'),
        ("--lease-duration=15", '"15" is not a duration'),
        ("--resync=0s", "must be at least 1s"),
        ("--log-level=info", "no kubeconfig at"),
    ],
)
def test_bad_usage_ends_with_status_2(flag, complaint, tmp_path):
    command = [SFCPLAN, "operator", flag, f"--kubeconfig={tmp_path / 'none'}"]
    done = subprocess.run(command, env={"PATH": os.defpath}, capture_output=True, text=True)
    assert done.returncode == 2
    assert complaint in done.stderr


def test_a_port_in_use_is_one_clear_line(start_operator):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        operator = start_operator(f"--metrics-address=127.0.0.1:{taken.getsockname()[1]}")
        assert operator.wait(timeout=90) == 1
    assert "--metrics-address" in operator.log
    assert "Traceback" not in operator.log
