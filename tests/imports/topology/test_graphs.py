"""GraphML and GML as the Topology Zoo, yEd and others write them."""

import gzip

import pytest

from tests.imports.topology.running import DEGREE_KM, at, gml, graphml, imported, refusal

TEN = {"LinkSpeed": "10", "LinkSpeedUnits": "G", "LinkSpeedRaw": 1e10, "key": 0}
NODES = [
    {"label": "Zürich", "Internal": 0},
    at("Zürich", 0, 1),
    at("S&atilde;o Paulo", 0, 2),
    {"label": "None", "hyperedge": 1},
    at("NA", 0, 6),
    at("?", 0, 6),
    at("Lone Pine", 0.0, 0.0),
]
EDGES = [
    (0, 1, {"LinkLabel": "Peering, 2x2.5 Gbps"}),
    (1, 2, TEN),
    (1, 2, TEN),
    (2, 1, {"LinkLabel": "Dark fibre"}),
    (2, 2, TEN),
    (2, 3, {"LinkSpeed": "622", "LinkSpeedUnits": "M"}),
    (3, 4, {"LinkLabel": "< 10 Gbps"}),
    (4, 5, {"LinkLabel": "OC-48c"}),
]
PAIR = [at("a", 0, 1), at("b", 0, 2)]


@pytest.mark.parametrize("write", [gml, graphml])
def test_a_network_with_every_trap_of_the_zoo(write):
    result = imported(write(NODES, EDGES))

    assert list(result.nodes) == [
        *("zurich-2", "zurich", "sao-paulo", "junction-3", "na", "node-5", "lone-pine")
    ]
    assert result.nodes["sao-paulo"] == {"latitude": 0, "longitude": 2}
    assert result.nodes["lone-pine"] == result.nodes["junction-3"] == {}
    assert result.links == {
        "zurich-2 zurich": {"lengthKm": DEGREE_KM, "capacity": "5Gbps"},
        "zurich sao-paulo": {"lengthKm": DEGREE_KM, "capacity": "20Gbps"},
        "sao-paulo junction-3": {"lengthKm": 2 * DEGREE_KM, "capacity": "622Mbps"},
        "junction-3 na": {"lengthKm": 2 * DEGREE_KM},
        "na node-5": {"lengthKm": 0},
    }
    assert result.comment("zurich-2") == "Zürich; of another network"
    assert result.comment("lone-pine") == ""
    assert result.comment("zurich-2 zurich") == "length estimated as the median"
    assert "leaves out 1 of unknown speed" in result.comment("zurich sao-paulo")
    assert result.comment("junction-3 na") == (
        'no speed in "< 10 Gbps"; length estimated from neighbours'
    )
    for said in (
        "3 of 5 lengths are estimates",
        "Left out 1 link from a node to itself",
        "Merged 3 parallel links into 1",
        "is in 2 parts, and no chain can cross between them. Outside the largest: lone-pine",
        "pass --column capacity=LinkLabel",
    ):
        assert said in result.said
    by_label = imported(write(NODES, EDGES), columns={"capacity": "LinkLabel"})
    assert by_label.links["na node-5"]["capacity"] == "2.48832Gbps"


@pytest.mark.parametrize("write", [gml, graphml])
def test_however_a_graph_was_saved_it_gives_the_same_manifest(write):
    text = write(NODES, EDGES)
    saved = [
        gzip.compress(text.encode()),
        text.encode("utf-16"),
        text.encode("utf-16-be"),
        text.encode("utf-8-sig"),
        text.encode("latin-1"),
        "\n " + text.replace("\n", "\r\n"),
        text.replace("\n", " "),
        text.replace("utf-8", "UTF-16"),
        text.replace("utf-8", "windows-1251"),
        text.replace("ü", "&uuml;"),
        text.replace(' xmlns="http://graphml.graphdrawing.org/xmlns"', ""),
    ]
    assert {imported(data).text for data in saved} == {imported(gml(NODES, EDGES)).text}


def test_a_declared_code_page_is_used_for_bytes_that_are_not_utf8():
    text = graphml([at("Łódź", 0, 1), at("Plzeň", 0, 2)], [(0, 1)], encoding="ISO-8859-2")
    assert list(imported(text.encode("iso-8859-2")).nodes) == ["lodz", "plzen"]


def test_the_two_directions_of_a_link_do_not_double_it():
    edges = [(0, 1, {"speed": "10G", "delay": "2ms"}), (1, 0, {"speed": "4G", "delay": "3ms"})]
    for text in (gml(PAIR, edges, "directed 1"), graphml(PAIR, edges, "directed")):
        result = imported(text)
        assert result.links["a b"] == {"lengthKm": DEGREE_KM, "capacity": "4Gbps", "latency": "3ms"}
        assert "--reversed parallel" in result.said
        assert imported(text, reversed="parallel").each("capacity") == {"a b": "14Gbps"}
    assert imported(gml(PAIR, edges, "directed 0")).each("capacity") == {"a b": "14Gbps"}


def test_a_drawing_from_yed_has_groups_and_no_degrees():
    def node(number, label, x):
        shape = f'<y:Geometry x="{x}" y="0"/><y:NodeLabel>{label}</y:NodeLabel>'
        return f'<node id="{number}"><data key="g"><y:ShapeNode>{shape}</y:ShapeNode></data></node>'

    text = f"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns"
      xmlns:y="http://www.yworks.com/xml/graphml">
      <key id="g" for="node" yfiles.type="nodegraphics"/>
      <key id="w" for="edge" attr.name="weight" attr.type="int"/>
      <key id="s" for="edge" attr.name="bandwidth_mbps"><default>100</default></key>
      <graph edgedefault="directed">
        <node id="north"><graph>{node(1, "Oslo", 1)}{node(2, "Bergen", 2)}
          <edge id="e" source="1" target="2"><data key="w">7.5</data></edge>
        </graph></node>
        {node(3, "Rome", 4)}<edge id="e" source="2" target="3" directed="false"/>
      </graph></graphml>"""

    assert "--column longitude=x" in refusal(text)
    assert "--default-length-km" in refusal(text)
    assert imported(text, default_length_km=9).links == {
        "oslo bergen": {"lengthKm": 9, "capacity": "100Mbps"},
        "bergen rome": {"lengthKm": 9, "capacity": "100Mbps"},
    }
    as_degrees = imported(text, columns={"longitude": "x", "latitude": "y", "length": "weight"})
    assert as_degrees.each("lengthKm") == {"oslo bergen": 7.5, "bergen rome": 2 * DEGREE_KM}


def test_a_default_for_all_holds_and_a_capacity_that_is_no_speed_is_a_warning():
    text = graphml(PAIR, [(0, 1, {"length": 5, "bandwidth": "2x10"})])
    default = '<key id="l" attr.name="length_km"><default>7</default></key>'
    result = imported(text.replace("<graph ", f"{default}<graph "))

    assert result.links == {"a b": {"lengthKm": 7}}
    assert 'is no single speed, and so is unlimited: "2x10"' in result.said


def test_units_may_be_attributes_and_a_likely_attribute_that_is_skipped_is_a_warning():
    edge = {"length": 500, "delay": 0.002, "delay_unit": "s", "bandwidth_down": "1G"}
    result = imported(gml(PAIR, [(0, 1, edge)], 'distance_unit "m" delay_unit "ms"'))

    assert result.links == {"a b": {"lengthKm": 0.5, "latency": "2ms"}}
    assert 'pass --column capacity="bandwidth_down"' in result.said


def test_gml_that_networkx_alone_refuses():
    text = """# 19" racks
    Creator "a tool" graph [
      node [ id a label "New
        York" lat 0 lon 1.0 _colour red self 1 ]
      node [ id "b" name Boston lat 0 lon 2 LabelGraphics [ distance 2.0 ] ]
      edge [ source "a" target b dist 3e2 capacity_bps 1e+10 key 0 ]
      edge [ source a target b key 0 capacity_bps 1E9 ] ]"""
    assert imported(text).links == {"new-york b": {"lengthKm": 300, "capacity": "11Gbps"}}


def test_a_hyperedge_becomes_a_junction():
    ends = '<hyperedge><endpoint node="0"/><endpoint node="1"/></hyperedge></graph>'
    result = imported(graphml(PAIR, []).replace("</graph>", ends))
    assert result.each("lengthKm") == {"a hyperedge-1": 55.6, "b hyperedge-1": 55.6}


def test_an_estimate_crosses_the_date_line_and_a_stray_place_is_not_used():
    nodes = [at("a", 0, 179), at("b", 95, 0), *(at(f"n{n}", 0, -179) for n in range(9))]
    result = imported(gml(nodes, [(0, 1), (1, 2)]), route_factor=2)
    assert result.each("lengthKm") == {"a b": 2 * DEGREE_KM, "b n0": 2 * DEGREE_KM}
    assert 'coordinates of "b" are not degrees' in result.said


def test_labels_stay_text():
    labels = [
        "no",
        "1e3",
        "a&#10;kind: Secret",
        "}] # &quot;*x",
        "東京",
        "&#27;[2J&#8232;b",
        "x" * 300,
    ]
    nodes = [at(label, 0, number + 1) for number, label in enumerate(labels)]
    edges = [(0, number, {"label": label}) for number, label in enumerate(labels)]
    result = imported(gml(nodes, edges, 'label "x&#10;kind: Secret"'))

    assert list(result.nodes)[:4] == ["no", "1e3", "a-kind-secret", "x"]
    assert len(result.nodes) == len(labels)
    assert "  # 東京\n" in result.text
    assert all(line.isprintable() for line in result.text.split("\n"))
    assert "\nkind: Secret" not in result.text


WHOLE = graphml(PAIR, [(0, 1)])
LAUGHS = '<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WHOLE[:-12], "10: this is not valid XML"),
        (WHOLE.replace('target="1"', 'target="9"'), 'ends at "9", and no node has that id'),
        (WHOLE.replace('id="1"', 'id="0"'), 'two nodes have the id "0"'),
        (WHOLE.replace("</graph>", "</graph><graph/>"), "holds 2 graphs"),
        (WHOLE.replace('data key="label"', 'data key="d9"'), "no key d9"),
        ("<html><body/></html>", '"html", not GraphML'),
        ('{"nodes": []}', "this is JSON"),
        (LAUGHS, "defines entities"),
        (gml(PAIR, [(0, 1)])[:-2], 'cut short: "graph"'),
        (gml(PAIR, [(0, 1)]) + "]", '19: this "]" closes nothing'),
        ("graph [\n node [ id ] ]", '2: expected a key and its value, and found "id ] ]"'),
        ("graph [ node [ id 1 id 2 ] ]", "a node needs one id"),
        (gml(PAIR, [(0, 9)]), "undefined target"),
        (gml(PAIR, [(0, 0)]), "no link between two nodes"),
        (gml(PAIR, [(0, 1, {"capacity": 40})]), '"a" to "b": capacity "40" has no unit'),
        (gml(PAIR, [(0, 1, {"length": -4})]), 'length "-4" is negative'),
        (gml([at("a", "north", 1), *PAIR], [(0, 1)]), 'node "0": Latitude "north" is not a'),
        (gml([at("a", 40, 70), at("b", 310, 45), *PAIR], [(2, 3)]), "no coordinates were used"),
        ("<graphml>" + "<a>" * 60, "more than 50 levels"),
        ("graph [" + " a [" * 60, "more than 50 levels"),
        ("<graphml>" + "<node/>" * 2001, "more than 2,000 nodes"),
        ("graph [" + " node [ ]" * 2001, "more than 2,000 nodes"),
        ("<graphml>" + "<edge/>" * 32_001, "more than 32,000 edges"),
        (gzip.compress(b"graph [" + b" " * (17 << 20), 1), "more than 16 MiB"),
    ],
    ids=lambda value: repr(value[-24:]),
)
def test_a_graph_that_cannot_be_used_is_refused_with_the_cause(text, cause):
    assert cause in refusal(text)
