"""What is in doubt is named, and the sites say where their figures come from."""

import json
import re

import pytest
import yaml
from typer.testing import CliRunner

from sfcplan.cli.app import app
from tests.imports.prices.lists import aws_bulk, aws_item, azure_item, google_sku
from tests.imports.prices.running import imported, prices, refusal

C4 = "--machine c4.large"
F8 = "--machine F8s_v2 --vcpus 8"
A_YEAR = [("1yr", "No Upfront", "standard", 0.063, None)]
PARIS = aws_item("PARIS", 0.1, A_YEAR)
MILAN = aws_item("MILAN", 0.12, A_YEAR, regionCode="eu-south-1", location="EU (Milan)")
FREE_OR_PREPAID = aws_item(
    "A", 0.1, [("1yr", "No Upfront", "standard", 0, 0), ("1yr", "All Upfront", "standard", 0, 515)]
)


def test_each_region_becomes_a_site_that_names_its_sources(tmp_path):
    (tmp_path / "ec2.json").write_text(json.dumps([PARIS, MILAN]))
    options = f"{C4} --cores 65 --node eu-west-3=paris".split()
    result = CliRunner().invoke(app, ["import", "prices", str(tmp_path / "ec2.json"), *options])
    milan, paris = result.stdout.split("---\n")
    (tmp_path / "sites.yaml").write_text(result.stdout)
    checked = CliRunner().invoke(app, ["validate", "--partial", str(tmp_path / "sites.yaml")])

    assert checked.stdout == "2 objects, no faults\n"
    assert yaml.safe_load(paris)["metadata"]["labels"] == {"provider": "aws", "region": "eu-west-3"}
    assert yaml.safe_load(paris)["spec"] == {
        "provider": "aws",
        "node": "paris",
        "cores": 64,
        "resources": {"memory": "120Gi"},
        "pricing": {
            "billing": "Committed",
            "reservedPerCoreHour": 0.0315,
            "onDemandPerCoreHour": 0.05,
            "machineCores": 2,
        },
    }
    assert "# From ec2.json (AWS get-products):" in paris
    assert "0.063 USD per machine and hour (1 year, nothing up front, SKU PARIS, from 2026" in paris
    assert "# To fill in: pricing.egressPerGB" in paris
    assert "node: eu-south-1  # to fill in" in milan
    assert "Warning: aws-eu-south-1, aws-eu-west-3: --cores was rounded down to 64" in result.stderr


def test_nodes_may_be_listed_with_commas_as_regions_may():
    sites, _ = imported([PARIS, MILAN], f"{C4} --node eu-west-3=paris,fr,eu-south-1=milan")

    assert [site.node for site in sites.values()] == ["milan", "paris,fr"]


def test_a_missing_reserved_price_gives_no_discount_and_is_named():
    size = {"machine": "p4d.24xlarge", "vcpu": "96"}
    block = aws_item("BLOCK", 0, marketoption="CapacityBlock", **size)
    content = aws_bulk([block, aws_item("PLAIN", 32.7726, **size)])
    _, result = imported(content, "--machine p4d.24xlarge")

    assert prices(content, "--machine p4d.24xlarge") == (0.341381, 0.341381)
    assert "Warning: aws-eu-west-3: the list has no reserved price for 1 year" in result.stderr
    assert "0.341381  # to fill in: this is the on-demand price" in result.stdout
    assert "it has: 1 year, nothing up front" in imported(PARIS, f"{C4} --term 3y")[1].stderr


def test_a_price_of_0_is_named_and_never_used():
    free = azure_item(0, skuId="FREE")
    assert prices([free, azure_item(0.4)], F8) == (0.05, 0.05)
    assert prices([free, azure_item(1752, "1 Year")], F8) == (None, 0.025)
    assert "a price of 0 was not used (on demand, SKU FREE" in refusal([free], F8)

    regions = [free, azure_item(0.4, armRegionName="uksouth")]
    sites, result = imported(regions, F8)
    assert list(sites) == ["azure-uksouth"]
    assert "left out: Standard_F8s_v2 in francecentral has no price" in result.stderr
    assert "has no price" in refusal(regions, f"{F8} --region uksouth --region francecentral")


@pytest.mark.parametrize(
    "difference", [{"skuId": "B"}, {"effectiveStartDate": "2026-01-01"}, {"currencyCode": "EUR"}]
)
def test_of_two_rows_that_could_be_meant_each_has_an_option_that_takes_it(difference):
    rows = [azure_item(0.4, skuId="A"), azure_item(0.8, skuId="A") | difference]
    said = refusal(rows, F8)
    options = re.search("Choose with (.*)", said)[1].split(" or ")

    assert "2 prices that could be meant: 0.4 USD" in said
    assert {prices(rows, f"{F8} {option}")[0] for option in options} == {0.05, 0.1}


@pytest.mark.parametrize(
    ("rows", "options", "warning"),
    [
        ([azure_item(0.4, effectiveEndDate="2025-06-30")], F8, "from 2025-01-01) has ended"),
        ([azure_item(0.4), azure_item(9000, "1 Year")], F8, "is above the on-demand price"),
        ([FREE_OR_PREPAID], C4, "a price of 0 was not used (1 year, nothing up front"),
        ([PARIS], f"{C4} --vcpus 1", "--vcpus says 1, and the list says 2"),
    ],
)
def test_a_doubt_stands_in_a_warning_and_in_a_comment(rows, options, warning):
    _, result = imported(rows, options)
    assert warning in result.stderr
    assert warning in result.stdout.replace("\n#", "")


def test_currencies_matter_only_among_the_prices_that_are_used():
    beijing = aws_item("BEIJING", 0.9, currency="CNY", regionCode="cn-north-1")
    assert "CNY in cn-north-1; USD in eu-west-3" in refusal([PARIS, beijing], C4)
    assert prices([PARIS, beijing], f"{C4} --region eu-west-3") == (0.05, 0.0315)
    assert "prices are in CNY" in imported([PARIS, beijing], f"{C4} --currency cny")[1].stderr

    skus = [
        google_sku("E2 Instance Core running in Americas", 0.02),
        google_sku("E2 Instance Ram running in Americas", 43.8, currency="IDR"),
    ]
    assert "several currencies" in refusal(skus, "--machine e2 --vcpus 2 --memory 8Gi")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--region eu-west-1", 'in the region "eu-west-1". It has one in eu-west-3, eu-south-1'),
        ("--cores 1", "--cores 1 is less than one c4.large"),
        ("--node paris", "REGION=NODE"),
        ("--node eu-west-1=dublin", 'no site is in "eu-west-1"'),
        ("--memory 8", "such as 32Gi"),
        ("--sku ROME", "no price of c4.large has this SKU"),
        ("--currency EUR", "is priced in USD"),
    ],
)
def test_an_option_that_does_not_fit_the_list_is_refused(options, cause):
    assert cause in refusal([PARIS, MILAN], f"{C4} {options}")


def test_imported_text_stays_text():
    text = 'x\nkind: Secret\u2028---\x85"\x1b[2J: #'
    row = azure_item(0.4, armRegionName=text, location=text, skuId=text, currencyCode=text)
    sites, result = imported([row, row | {"armRegionName": "no"}], f"{F8} --node no=1:30")

    assert {name: spec.node for name, spec in sites.items()} == {
        "azure-no": "1:30",
        "azure-x-kind-secret-2j": "x-kind-secret-2j",
    }
    assert (result.stdout + result.stderr).replace("\n", "").isprintable()
