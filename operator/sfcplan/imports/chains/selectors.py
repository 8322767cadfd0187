"""A label selector as `kubectl --selector` takes it, such as `region=eu, tier in (edge, core)`."""

import re

from sfcplan.manifests.writing import OneLine

_VALUE = r"[A-Za-z0-9](?:[-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?"
_KEY = rf"(?:[a-z0-9][-a-z0-9.]{{0,252}}/)?{_VALUE}"
_VALUES = rf"{_VALUE}(?: ?[,;] ?{_VALUE}){{0,999}}"
_BETWEEN_TERMS = re.compile(r"[,;\n\u2028](?![^()]*\))")
_TERM = re.compile(
    rf"! ?(?P<absent>{_KEY})"
    rf"|(?P<key>{_KEY})(?: ?(?P<sign>!=|==?|:) ?(?P<value>{_VALUE})"
    rf"| (?P<word>(?i:in|not ?in)) ?\( ?(?P<values>{_VALUES}) ?\))?"
)
_MOST_TERMS = 64
_LONGEST = 4096


def parse_selector(text: str) -> OneLine | None:
    """None if the text is no selector."""
    parts = _BETWEEN_TERMS.split(text[:_LONGEST])
    terms = [_TERM.fullmatch(" ".join(part.split())) for part in parts if part.strip()]
    if not all(terms) or len(terms) > _MOST_TERMS or len(text) > _LONGEST:
        return None
    labels: dict[str, str] = {}
    expressions = []
    for term in filter(None, terms):
        if term["sign"] in ("=", "==", ":") and term["key"] not in labels:
            labels[term["key"]] = term["value"]
        else:
            expressions.append({"key": term["key"] or term["absent"]} | _condition(term))
    return OneLine(matchLabels=labels or None, matchExpressions=expressions or None)


def _condition(term: re.Match[str]) -> dict[str, object]:
    if term["sign"]:
        return {"operator": "NotIn" if term["sign"] == "!=" else "In", "values": [term["value"]]}
    if term["word"]:
        operator = "In" if term["word"].lower() == "in" else "NotIn"
        return {"operator": operator, "values": re.split(" ?[,;] ?", term["values"])}
    return {"operator": "DoesNotExist" if term["absent"] else "Exists"}
