"""The guests give what other tests build on, and reach nothing outside."""

import json
import subprocess

import pytest
import urllib3

from tests.nodes.pods import NET_ADMIN, start_pod
from tests.waiting import eventually

pytestmark = pytest.mark.guests

FIREWALL = """
ip link add tunnel type vxlan id 1 dstport 4789
nft 'add table ip t
add chain ip t in { type filter hook input priority 0; }
add rule ip t in ct state invalid drop
add chain ip t out { type nat hook postrouting priority 100; }
add rule ip t out oifname tunnel masquerade'
echo served > /tmp/index.html
exec httpd -f -h /tmp
"""


def test_a_pod_with_rules_of_its_own_serves_the_tests_and_the_other_node(namespace, nodes):
    address = start_pod(namespace, "firewall", nodes["a"], FIREWALL, securityContext=NET_ADMIN)

    assert eventually(lambda: nodes["b"].run(f"busybox wget -qO- {address}")) == "served\n"
    assert urllib3.request("GET", f"http://{address}").data == b"served\n"
    assert "dport=80" in namespace.run_in("firewall", "conntrack -L")


def test_a_script_gets_its_input_and_reports_failure(nodes):
    assert nodes["a"].run("printf 'a\\\\b '\ncat", stdin="c") == "a\\b c"
    with pytest.raises(AssertionError, match="ended with 3:\nno"):
        nodes["a"].run("echo no >&2; exit 3")


def test_the_network_has_no_link_but_to_the_guests(nodes):
    links = json.loads(subprocess.check_output(["ip", "-json", "link", "show", "up"]))
    assert {link["ifname"] for link in links} == {"lo", "nodes", "node-a", "node-b"}
