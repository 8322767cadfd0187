"""Lists that are damaged, or past a limit, are refused with the place and the cause."""

import gzip
import json

import pytest

from sfcplan.common.decoding import MIB
from sfcplan.imports.prices import offers
from sfcplan.imports.prices.reading import MAX_BYTES
from tests.imports.prices.lists import AWS_CSV_START, as_csv, aws_item, aws_rows, azure_item
from tests.imports.prices.running import prices, refusal, run

F8 = "--machine F8s_v2 --vcpus 8"
PAGE = json.dumps({"Items": [azure_item(0.4)]}, indent=1)
FAULTS = {
    "cut short": (PAGE[:-30], "the JSON is cut short"),
    "a stray comma": (PAGE.replace("0.4,", "0.4,,"), "<stdin>:5: this is not valid JSON: invalid"),
    "a comment": (f"// from Azure\n{PAGE}", "<stdin>:1: other text stands before the JSON"),
    "a word for a price": (PAGE.replace("0.4", '"NaN"'), 'retailPrice: "NaN" is not a number'),
    "a negative price": (PAGE.replace("0.4", "-1"), 'retailPrice: "-1" is not a number from 0'),
    "a huge number": (PAGE.replace("0.4", "9" * 5000), "<stdin>:5: this is not valid JSON"),
    "a list for a name": (PAGE.replace('"FR Central"', "[]"), "location must be text"),
    "a damaged item": ('{"PriceList": ["{\\"product\\""]}', "an item of the list is not valid"),
    "no items": ('{"Items": []}', "the list is empty"),
    "as text": ("aws_v1\nPRICELIST\t{}", "Fetch it with --output json"),
    "an error": ('{"Error": {"Code": "BadRequest"}}', "not a price list of AWS, Azure, Google"),
    "another table": ("name,price\na,1\n", "neither JSON nor AWS's bulk CSV"),
    "deep arrays": ("[" * 100_000, "nested more than 32 deep"),
    "a deep entry": ('{"a":' * 100_000, "nested more than 32 deep"),
    "a deep term": ('{"products":{},"terms":{"a":{"b":' + "[" * 99, "nested more than 32 deep"),
    "a deep item": (json.dumps(['{"a":' * 100_000]), "nested too deeply"),
    "a long string": ('{"Items": ["' + "x" * 9 * MIB, "an entry is longer than 8 MiB"),
    "a long name": (PAGE.replace("FR Central", "x" * 1001), "longer than 1,000 characters"),
    "no prices": ("[" + "{}," * 20_000, "more than 10,000 entries are not prices"),
    "damaged gzip": (gzip.compress(PAGE.encode())[:-20], "the gzip data is cut short"),
}


@pytest.mark.parametrize(("content", "cause"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named(content, cause):
    assert cause in refusal(content, F8)


def test_a_fault_in_a_table_has_its_line():
    table = as_csv(AWS_CSV_START + aws_rows([aws_item("A", 0.1)])).replace("0.1000000000", "ask")
    assert '<stdin>:7: column "PricePerUnit": "ask"' in refusal(table, "--machine c4.large")
    long = as_csv(AWS_CSV_START + aws_rows([aws_item("A" * 5000, 0.1)]))
    assert "<stdin>:7: this row is longer than 5,000" in refusal(long, "--machine c4.large")


def test_a_list_may_be_longer_than_an_entry_and_its_faults_still_have_a_place():
    others = (json.dumps(azure_item(1, armSkuName="B1s", notes="x" * 100_000)) + "\n") * 100
    assert prices(others + PAGE, F8) == (0.05, 0.05)
    assert "and 101: this is not valid JSON" in refusal(others + "}", F8)


def test_the_prices_that_are_held_are_limited(monkeypatch):
    monkeypatch.setattr(offers, "MAX_OFFERS", 3)
    assert run([azure_item(0.4)] * 4, F8).exit_code == 0
    assert "more than 3 prices" in refusal([azure_item(n) for n in range(4)], F8)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "sparse.json").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert "more than 16384 MiB, the limit" in run(b"", F8, file.name).stderr
