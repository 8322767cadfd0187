"""Each provider's list gives the right price, among the rows that look like it."""

import gzip
import json

import pytest

from tests.imports.prices.lists import (
    AWS_CSV_START,
    as_csv,
    aws_bulk,
    aws_item,
    aws_page,
    aws_rows,
    azure_item,
    google_sku,
    vantage_entry,
)
from tests.imports.prices.running import imported, prices, refusal
from tests.workbooks import workbook

C4 = "--machine c4.large"
RESERVED = [
    ("1yr", "Partial Upfront", "standard", 0.03, 263),
    ("1yr", "No Upfront", "convertible", 0.07, None),
    ("1yr", "No Upfront", "standard", 0.063, None),
    ("1yr", "All Upfront", "standard", 0, 515),
    ("3yr", "Partial Upfront", "convertible", 0.027, 710),
    ("3yr", "Partial Upfront", "standard", 0.021, 539),
]
DISK = aws_item("DISK", 0.138, machine="", productFamily="Storage")
LOOKALIKES = [
    aws_item("WINDOWS", 0.19, RESERVED[2:3], operatingSystem="Windows"),
    aws_item("SQL", 0.17, preInstalledSw="SQL Web"),
    aws_item("HOST", 0, tenancy="Host"),
    aws_item("DEDICATED", 0.11, tenancy="Dedicated"),
    aws_item("UNUSED", 0.12, capacitystatus="UnusedCapacityReservation"),
    aws_item("BLOCK", 0, marketoption="CapacityBlock"),
    aws_item("OUTPOST", 0.13, locationType="AWS Outposts"),
]
LINUX = aws_item("LINUX", 0.1, RESERVED)
ITEMS = [DISK, *LOOKALIKES, LINUX, aws_item("LARGER", 0.2, machine="c4.xlarge")]
PAGES = [aws_page(ITEMS[:4], NextToken="abc"), aws_page(ITEMS[4:])]
ROWS = AWS_CSV_START + aws_rows(ITEMS)
BULK = aws_bulk(ITEMS)


def with_prices(rows, spell):
    return rows[:6] + [[*row[:5], spell(float(row[5])), *row[6:]] for row in rows[6:]]


AWS_LISTS = {
    "envelope": aws_page(ITEMS),
    "pages in an array": PAGES,
    "pages one after another": "".join(map(json.dumps, PAGES)),
    "only the strings": aws_page(ITEMS)["PriceList"],
    "one item": LINUX,
    "JSON lines": "\n".join(map(json.dumps, ITEMS)),
    "PowerShell": json.dumps(aws_page(ITEMS), indent=4).replace("\n", "\r\n").encode("utf-16"),
    "marked pages": b"".join(json.dumps(page).encode("utf-8-sig") for page in PAGES),
    "bulk": BULK,
    "bulk, gzipped": gzip.compress(json.dumps(BULK).encode()),
    "bulk, terms first": dict(reversed(BULK.items())),
    "CSV": as_csv(ROWS),
    "CSV twice over": as_csv(ROWS + ROWS),
    "German CSV": as_csv(with_prices(ROWS, lambda price: f"{price:g}".replace(".", ",")), ";"),
    "workbook": workbook(with_prices(ROWS, float)),
}


@pytest.mark.parametrize("content", AWS_LISTS.values(), ids=AWS_LISTS)
def test_every_form_of_the_aws_list_gives_the_same_site(content):
    sites, result = imported(content, C4)
    pricing = sites["aws-eu-west-3"].pricing

    assert (pricing.on_demand_per_core_hour, pricing.reserved_per_core_hour) == (0.05, 0.0315)
    assert (pricing.billing, pricing.machine_cores) == ("Committed", 2)
    assert "Warning" not in result.stderr
    assert prices(content, f"{C4} --term 3y") == (0.05, 0.020755)


@pytest.mark.parametrize(
    ("options", "hourly"),
    [
        ("--upfront partial", 0.03 + 263 / 8760),
        ("--upfront all", 515 / 8760),
        ("--convertible", 0.07),
        ("--convertible --term 3y", 0.027 + 710 / 3 / 8760),
    ],
)
def test_a_payment_up_front_is_spread_over_the_term(options, hourly):
    assert prices(LINUX, f"{C4} {options}") == (0.05, round(hourly / 2, 6))


def test_a_term_that_lacks_its_payment_is_no_bargain():
    rows = [row for row in ROWS if "Quantity" not in row]
    sites, result = imported(as_csv(rows), f"{C4} --term 3y")

    assert sites["aws-eu-west-3"].pricing.reserved_per_core_hour == 0.05
    assert "no reserved price for 3 years" in result.stderr


def test_an_old_list_has_its_regions_by_code_too():
    old = aws_item("OLD", 13, regionCode="", location="US East (N. Virginia)", memory="1,952 GiB")
    for region in ("us-east-1", "'US East (N. Virginia)'"):
        sites, _ = imported(old, f"{C4} --region {region} --cores 2")
        assert sites["aws-us-east-1"].resources == {"memory": "1952Gi"}


def test_a_machine_is_found_past_the_blocks_of_a_table_that_are_skipped():
    others = as_csv(aws_rows([aws_item("M" * 5000, 1, machine="m5.large")])) * 700
    assert prices(as_csv(AWS_CSV_START) + others + as_csv(aws_rows([LINUX])), C4) == (0.05, 0.0315)


def test_an_aws_list_without_the_machine_says_what_it_has():
    said = refusal(aws_page([DISK], NextToken="abc"), C4)
    assert "no machine. It has only: Storage" in said
    assert "ends with a NextToken" in said

    table = as_csv(AWS_CSV_START + aws_rows(LOOKALIKES))
    said = refusal(table, C4)
    assert "Linux on shared hardware" in said
    assert "Host (in eu-west-3); SQL Web (in eu-west-3)" in said
    assert 'no machine "c5.large". Its machines include c4.large' in refusal(
        table, "--machine c5.large"
    )


AZURE = [
    azure_item(0.772, product="Windows"),
    azure_item(0.771, productName="Virtual Machines FSv2 Srs Win"),
    azure_item(0.773, productName="FSv2 Series CloudServices"),
    azure_item(0.4, type="DevTestConsumption"),
    azure_item(0.088, meter="Spot"),
    azure_item(0.068, meter="Low Priority"),
    azure_item(0, meter="- Free"),
    azure_item(0.5, serviceName="HDInsight"),
    azure_item(0.404),
    azure_item(0.404, isPrimaryMeterRegion=False, skuId="FS2/SAME"),
    azure_item(0.45, effectiveStartDate="2019-01-01", effectiveEndDate="2024-12-31T23:59:00Z"),
    azure_item(2081, "1 Year"),
    azure_item(3831, "3 Years"),
    azure_item(5000, "5 Years"),
]


@pytest.mark.parametrize(
    ("content", "machine"),
    [
        ({"Items": AZURE, "NextPageLink": None}, "Standard_F8s_v2"),
        ({"items": AZURE}, "'F8s v2' --region 'France Central'"),
        (AZURE, "f8s_v2"),
        ([{"Items": AZURE[:9], "NextPageLink": "page 2"}, {"Items": AZURE[9:]}], "F8s_v2"),
    ],
)
def test_an_azure_reservation_is_the_price_of_its_whole_term(content, machine):
    options = f"--machine {machine} --vcpus 8"
    assert prices(content, options) == (0.0505, 0.029695)
    assert prices(content, f"{options} --term 3y") == (0.0505, 0.018222)
    assert "Warning" not in imported(content, options)[1].stderr


def test_azure_needs_the_vcpus_and_may_have_more_pages():
    page = {"NextPageLink": "page 2", "Items": AZURE}
    assert "Pass --vcpus N," in refusal(page, "--machine F8s_v2")
    assert "ends with a NextPageLink" in imported(page, "--machine F8s_v2 --vcpus 8")[1].stderr


def google_pair(start, core, ram, usage="OnDemand", **more):
    """`start` has a place for the part's name."""
    word = "Cpu" if "v1" in start else "Core"
    return [
        google_sku(f"{start.format(part)} Americas", price, usage, **more)
        for part, price in ((word, core), ("Ram", ram))
    ]


GOOGLE = [
    google_sku("Nvidia Tesla A100 GPU running in Americas", 2.9),
    *google_pair("A2 Instance {} running in", 0.031611, 0.004237),
    *google_pair("T2D AMD Instance {} running in", 508.5, 68.25, currency="IDR"),
    *google_pair("Spot Preemptible N2 Instance {} running in", 0.007, 0.001, "Preemptible"),
    *google_pair("N2 Sole Tenancy Instance {} running in", 0.09, 0.009),
    *google_pair("Sole Tenancy Premium for N2 Sole Tenancy Instance {} running in", 0.003, 0.003),
    *google_pair("N2 Custom Instance {} running in", 0.04, 0.005),
    google_sku("N2 Custom Extended Instance Ram running in Americas", 0.0095),
    *google_pair("N2D AMD Instance {} running in", 0.027, 0.003),
    *google_pair("N2 Instance {} running in", 0.03, 0.004),
    *google_pair("Commitment v1: N2 {} in", 0.02, 0.002, "Commit1Yr"),
    *google_pair("Commitment v1: N2 {} in", 0.01, 0.001, "Commit3Yr"),
    *google_pair("N1 Predefined Instance {} running in", 0.05, 0.001),
    *google_pair("Commitment v1: {} in", 0.04, 0.001, "Commit1Yr"),
    *google_pair("Compute optimized {} running in", 0.07, 0.001),
    *google_pair("Commitment: Compute optimized {} running in", 0.06, 0.001, "Commit1Yr"),
    *google_pair("Memory-optimized Instance {} running in", 0.09, 0.001),
    *google_pair("M3 Memory-optimized Instance {} running in", 0.11, 0.001),
    *google_pair("Commitment v1: Memory-optimized {} in", 0.08, 0.001, "Commit1Yr"),
]


@pytest.mark.parametrize(
    ("machine", "expected"),
    [
        ("A2 --vcpus 12 --memory 85Gi", (0.061623, 0.061623)),
        ("n2-standard-8", (0.046, 0.028)),
        ("n2-standard-8 --term 3y --memory 32768Mi", (0.046, 0.014)),
        ("n2-custom-8-32768", (0.06, 0.028)),
        ("n2d-standard-8", (0.039, 0.039)),
        ("n1-standard-8", (0.054, 0.044)),
        ("c2-standard-8", (0.074, 0.064)),
        ("m1", (0.094, 0.084)),
        ("t2d-standard-8", (781.5, 781.5)),
    ],
)
def test_a_google_core_costs_its_own_rate_and_its_share_of_the_memory(machine, expected):
    pages = [{"skus": GOOGLE[:12], "nextPageToken": "abc"}, {"skus": GOOGLE[12:]}]
    options = f"--vcpus 8 --memory 32Gi --machine {machine}"
    assert prices("\n".join(map(json.dumps, pages)), options) == expected


@pytest.mark.parametrize(
    ("skus", "options", "cause"),
    [
        (GOOGLE, "--machine a2", "Pass --vcpus N and --memory SIZE"),
        (GOOGLE, "--machine e2-medium", "shared cores"),
        (GOOGLE, "--machine c2d", "Its machines include c2, "),
        (GOOGLE[:2], "--machine a2", "the SKU of its memory (on demand) is missing"),
    ],
)
def test_google_gives_no_price_from_half_of_the_facts(skus, options, cause):
    assert cause in refusal({"skus": skus}, options)


def test_vantage_has_reserved_prices_by_the_hour():
    reserved = {
        "yrTerm1Convertible.noUpfront": "19.7189",
        "yrTerm1Savings.noUpfront": "16.5",
        "yrTerm1Standard.allUpfront": "15.319521",
        "yrTerm1Standard.noUpfront": "16.41374",
    }
    entry = vantage_entry("x2iedn.32xlarge", 128, 4096, ["us-east-1"], "26.676", reserved)
    other = vantage_entry("t3.nano", 2, 0.5, ["cn-north-1"], "0.0052", {})
    azure = vantage_entry("f8sv2", 8, 16, ["us-east"], 0.4, {"yrTerm1Standard.allUpfront": 0.2})

    for content in (entry, [other, entry]):
        assert prices(content, "--machine x2iedn.32xlarge") == (0.208406, 0.128232)
    assert "prices are in CNY" in imported([other], "--machine t3.nano")[1].stderr
    assert prices([azure | {"ACU": 0}], "--machine Standard_F8s_v2") == (0.05, 0.025)
