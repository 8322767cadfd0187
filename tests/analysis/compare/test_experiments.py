"""The paper's scenarios are the paper's, and the command that runs them works."""

import pytest

from benchmarks.paper.__main__ import main
from benchmarks.paper.scenarios import Nsfnet, Small


def test_the_small_network_carries_8_gbps_at_its_peak_and_a_tenth_at_its_trough():
    demands = Small(seed=4).problem().demands.values()
    total = [sum(each.rates_kbps[interval] for each in demands) for interval in range(8)]
    assert total == [1000 * mbps for mbps in (8000, 6200, 4400, 2600, 800, 2600, 4400, 6200)]


def test_chi_is_the_share_of_chains_that_end_where_they_begin():
    chains = Nsfnet(local_share=0.8).problem().chains.values()
    assert sum(c.ingress == c.egress for c in chains) / len(chains) == pytest.approx(0.8, abs=0.03)


def test_more_sites_keep_the_chains_and_the_sites_of_fewer():
    few, many = (Nsfnet(count, chains=20).problem() for count in (4, 14))
    assert few.chains == many.chains != Nsfnet(chains=20, seed=1).problem().chains
    assert few.sites.items() <= many.sites.items()


def test_an_experiment_prints_its_table_and_draws_its_plot(tmp_path, capsys):
    main(["ilp", "--seeds", "1", "--exact-seconds", "0.05", "--plots", str(tmp_path)])
    assert "\n| 100 | 2 | " in capsys.readouterr().out
    assert (tmp_path / "paper-ilp.png").read_bytes().startswith(b"\x89PNG")
