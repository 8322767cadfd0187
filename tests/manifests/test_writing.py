"""Whatever a user's file holds is read back from our YAML as the same text, and nothing else."""

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from sfcplan.manifests.syntax import read_values
from sfcplan.manifests.writing import Commented, OneLine, manifest

AWKWARD = [
    *("no", "y", "Off", "null", "~", "1e3", "0x1F", "0b1", "0o7", "010", "1_000", "1:30", ".inf"),
    *("2026-02-02", "", " a", "a ", "a: b", "a #b", "- a", "[a]", "{a}", "*a", "&a", "!a"),
    *('a"\\', "a\n---\nkind: Secret", "a\rb: c", "a\x85b: c", "a\u2028b: c", "\ufeff", "\x1b[2J"),
]


def check_read_back(text):
    spec = {"a": Commented(text, text), "b": [Commented(OneLine({text: [text]}), text)]}
    written = manifest("Kind", text, spec, labels={"key": text}, comments=[text])
    expected = {
        "apiVersion": "sfcplan.dev/v1alpha1",
        "kind": "Kind",
        "metadata": {"name": text, "labels": {"key": text}},
        "spec": {"a": text, "b": [{text: [text]}]},
    }

    assert list(yaml.safe_load_all(written)) == [expected]
    assert [value for value, *_ in read_values(written)] == [expected]
    assert written.replace("\n", "").isprintable()


@pytest.mark.parametrize("text", AWKWARD)
def test_text_that_means_something_to_yaml_stays_text(text):
    check_read_back(text)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text(max_size=20))
def test_any_text_stays_text(text):
    check_read_back(text)


def test_words_and_amounts_need_no_quotes_and_numbers_no_exponent():
    spec = {"a": ["milan", "10Gbps", "0.5ms", 1e-7, 2.0, 1e21, True], "gone": None}

    assert manifest("Kind", "x", spec).endswith(
        f"spec:\n  a: [milan, 10Gbps, 0.5ms, 0.0000001, 2, 1{'0' * 21}, true]\n"
    )
