"""Input past each stated limit, with words from its refusal. The benchmark times the same input."""

from sfcplan.api import limits
from sfcplan.common.decoding import MAX_MANIFEST_BYTES
from tests.manifests.sample import DOMAIN, LINK, chain, edited, site


def repeated(item, count):
    return ", ".join(item.replace("#", str(number)) for number in range(count))


def with_nodes(count):
    return edited("links:", f"nodes: [{repeated('{name: n#}', count)}], links:")


def with_links(count):
    return edited(LINK, repeated("{between: [west, n#], lengthKm: 1}", count))


def with_many(make, kind):
    return DOMAIN + "".join(make(f"more-{number}") for number in range(limits.OBJECTS[kind]))


def chains_of(count, flows):
    return "".join(chain(f"more-{number}", flows) for number in range(count))


def with_template(text):
    return edited("  cores: 4", f"  cores: 4\n  template: {text}")


def aliases_of_aliases():
    levels = [f"l{n}: &l{n} [{repeated(f'*l{n - 1}', 10)}]" for n in range(1, 10)]
    return with_template(f"{{l0: &l0 x, {', '.join(levels)}}}")


def aliases_in_depth():
    levels = [f"l{n}: &l{n} [*l{n - 1}]" for n in range(1, 1000)]
    return with_template(f"{{l0: &l0 x, {', '.join(levels)}}}")


PAST_A_LIMIT = {
    "chains": (lambda: with_many(chain, "ServiceFunctionChain"), "the limit is 50,000"),
    "sites": (lambda: with_many(site, "CloudInfrastructure"), "the limit is 500"),
    "nodes": (lambda: with_nodes(limits.NODES + 1), "more than 2,000 entries"),
    "nodes of links": (lambda: with_links(limits.NODES), "the limit is 2,000"),
    "links": (lambda: with_links(limits.LINKS + 1), "more than 8,000 entries"),
    "intervals": (lambda: edited("intervals: 2", "intervals: 1000000000"), "equal to 336"),
    "functions per chain": (lambda: edited("[firewall]", f"[{repeated('f', 17)}]"), "than 16"),
    "peaks": (lambda: edited("100, 900", repeated("#", limits.PEAKS + 1)), "than 10,080"),
    "flows": (lambda: DOMAIN + chains_of(100, flows=1000), "limit of 100,000 flows"),
    "plan size": (
        lambda: edited("intervals: 2", "intervals: 336") + chains_of(50, flows=1000),
        "Use fewer intervals",
    ),
    "file size": (lambda: DOMAIN + " " * MAX_MANIFEST_BYTES, "more than 64 MiB"),
    "any list": (lambda: with_nodes(200_000), "more than 20,000 entries"),
    "nesting": (lambda: with_template("[" * 100_000), "more than 64 deep"),
    "nesting by aliases": (aliases_in_depth, "more than 64 deep"),
    "aliases": (aliases_of_aliases, "more than 500,000 values"),
}
