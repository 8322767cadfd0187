"""The example steers real connections through a strict firewall and a NAT.

The firewall passes only connections from the clients' addresses that it sees in both directions,
and the server says which NAT it sees. So one that works has crossed both, in order, and back.
"""

from collections import Counter
from ipaddress import IPv4Network
from socket import SO_MARK, SOCK_DGRAM, SOL_SOCKET

import pytest

from examples.steering import rules
from examples.steering.chains import Chain, Version, versions_of
from sfcplan.api.limits import FUNCTIONS_PER_CHAIN
from sfcplan.controller.kube.resources import CHAINS
from tests.controller.manifests import chain
from tests.steering.lab import drained, flow
from tests.steering.network import EXAMPLE, Consumer
from tests.steering.traffic import CLIENT, SERVER, TELNET
from tests.waiting import eventually

NO_ANSWER = 0.3
"""Seconds after which a connection that must not open is given up."""


def spread(lab, connections):
    return Counter(lab.connect().seen_as for _ in range(connections))


def test_connections_outlive_a_move_and_a_restart_of_the_consumer(lab, namespace, tmp_path):
    def publish(*flows, draining=None):
        status = {"flows": flows, "draining": draining}
        namespace.patch(CHAINS, "web", {"status": status}, "status")

    def through(nat):
        def opened():
            connection = lab.connect()
            return connection.seen_as == nat.address and connection

        return eventually(opened)

    def start():
        consumers.append(Consumer(namespace, lab.gateway, tmp_path / f"{len(consumers)}.log"))
        eventually(lambda: "Steering" in consumers[-1].log or not consumers[-1].running)
        assert consumers[-1].running, consumers[-1].log

    ways = [lab.pods("firewall", "nat") for _ in range(3)]
    first, second, third = (flow(*way) for way in ways)
    namespace.apply(chain("web"))
    publish(first)
    consumers = []
    try:
        start()
        opened = [through(ways[0][1])]
        publish(second, draining=[drained(first)])
        opened.append(through(ways[1][1]))

        consumers[-1].kill()
        labels = lab.labels()
        publish(third, draining=[drained(first), drained(second)])
        assert lab.connect().seen_as == ways[1][1].address
        start()
        opened.append(through(ways[2][1]))
        assert set() < labels < lab.labels()
        for connection in opened:
            connection.echo()
        assert [firewall.refused() for firewall, _ in ways] == [0, 0, 0]

        namespace.delete(CHAINS, "web")
        eventually(lambda: "'web': down" in consumers[-1].log)
        with pytest.raises(TimeoutError):
            lab.connect(timeout=NO_ANSWER)
    finally:
        for consumer in consumers:
            consumer.kill()


def test_replacing_the_rules_at_once_breaks_open_connections(lab):
    firewall, old, new = lab.pods("firewall", "nat", "nat")
    lab.steer(flow(firewall, old))
    connection = lab.connect()
    lab.steer(flow(firewall, new), draining=[drained(flow(firewall, old))])
    connection.echo()

    lab.steer(flow(firewall, new))
    with pytest.raises(ConnectionResetError):
        connection.echo()


def test_new_connections_go_by_share_and_keep_away_from_a_stop_with_no_pod(lab):
    firewall, left, right = lab.pods("firewall", "nat", "nat")
    rest = flow(firewall, right, number=1, share=0.25)
    lab.steer(flow(firewall, left, share=0.75), rest)
    assert spread(lab, 200) == pytest.approx({left.address: 150, right.address: 50}, abs=15)

    lab.steer(flow(None, left, share=0.75), rest)
    assert spread(lab, 20) == {right.address: 20}

    lab.steer(flow(None, left))
    with pytest.raises(TimeoutError):
        lab.connect(timeout=NO_ANSWER)
    assert len(lab.web.peers) == 220


def test_a_twin_is_idle_until_it_takes_over_and_keeps_its_connections_when_it_hands_back(lab):
    working, twin = lab.pods("firewall", "nat"), lab.pods("firewall", "nat")
    usual = flow(*working), flow(*twin, number=1, share=0, standby=True)
    lab.steer(*usual)
    assert spread(lab, 20) == {working[1].address: 20}

    lab.steer(flow(working[0], None, share=0), flow(*twin, number=1, standby=True))
    connection = lab.connect()
    assert connection.seen_as == twin[1].address

    lab.steer(*usual, draining=[drained(usual[1])])
    assert spread(lab, 20) == {working[1].address: 20}
    connection.echo()


def test_nothing_passes_that_the_firewall_has_not_allowed(lab):
    (firewall,) = lab.pods("firewall")
    wider = Chain("down", IPv4Network("100.64.0.0/10"), [])
    lab.steer(flow(firewall), name='web" }\nflush ruleset', others=[wider])
    connection = lab.connect()
    connection.echo()
    assert (connection.seen_as, firewall.refused()) == (CLIENT, 0)

    with pytest.raises(TimeoutError):
        lab.connect(TELNET, NO_ANSWER)
    eventually(firewall.refused)
    assert lab.telnet.peers == []

    with lab.client.socket(SOCK_DGRAM) as inside, lab.server.socket(SOCK_DGRAM) as outside:
        inside.bind((CLIENT, 53))
        inside.settimeout(NO_ANSWER)
        outside.sendto(b"unasked", (CLIENT, 53))
        with pytest.raises(TimeoutError):
            inside.recv(100)


def test_only_the_underlay_can_send_into_the_tunnel(lab):
    (firewall,) = lab.pods("firewall")
    lab.steer(flow(firewall))
    way_out = int(min(lab.labels())[0], 16)
    lab.client.run(f"sh '{EXAMPLE}/functions/attach.sh' 100.64.0.1")

    with lab.server.socket(SOCK_DGRAM) as outside:
        outside.bind((SERVER, 53))
        outside.settimeout(30)
        for host, text in (lab.client, b"from a client"), (firewall, b"from a Pod"):
            host.run(f"ip route add {SERVER} via 192.0.0.8 dev sfc onlink")
            with host.socket(SOCK_DGRAM) as sender:
                sender.setsockopt(SOL_SOCKET, SO_MARK, way_out)
                sender.sendto(text, (SERVER, 53))
        assert outside.recv(100) == b"from a Pod"


@pytest.mark.parametrize("addresses", [[], ["fd00::7"], ["10.0.0.2 }; flush ruleset"]])
def test_a_stop_without_an_ipv4_address_takes_its_flow_down(addresses):
    stops = [{"addresses": ["10.0.0.3"]}, {"addresses": addresses}]
    assert versions_of("web", {"flows": [{"id": 0, "version": "0", "instances": stops}]}) == []


def test_versions_keep_their_labels_and_never_share_one(caplog):
    def labels(names, held):
        versions = [Version(str(name), (), 1) for name in names]
        return rules.allot([Chain("web", None, versions)], held)

    assert rules.MAX_STOPS == FUNCTIONS_PER_CHAIN
    before = labels(["gone", "kept"], {})
    held = {rules.mark(version): label for version, label in before.items()}
    after = labels([*range(len(rules.BLOCKS)), "kept"], held)

    assert before.items() & after.items() == {(Version("kept", (), 1), 2 * rules.BLOCK)}
    assert sorted(after.values()) == list(rules.BLOCKS[1:])
    assert caplog.text.count("Left out") == 2
