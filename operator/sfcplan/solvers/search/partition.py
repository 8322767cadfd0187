"""Shares the instances out among workers, so that few flows span two and every pair meets often."""

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.search.workspace import Workspace

_FEW_SITES = 1.7
"""With so few sites to a worker, a cut between sites keeps too many of them apart to be of use."""
_SMALL = 2
"""So many small tenants fit in one worker."""


def partition(space: Workspace, running: Array, workers: int) -> Array:
    """[instance]: its worker. The map is halved again and again, in new directions each time.

    An instance lies at its site or, in some rounds, between the ends of one of its flows. Tenants
    share no instance, so each small one stays together.
    """
    tables, rng = space.data.tables, space.rng
    flows = tables.flows[tables.stops["flow"][space.instances["visit"][running]]]
    site = space.embedding.site[running, rng.integers(space.data.intervals)]
    by_site = rng.random() > _FEW_SITES * workers / len(np.unique(site))
    owners = [tenant or "" for _, tenant in space.data.functions]
    tenant = np.unique(owners, return_inverse=True)[1][space.instances["function"][running]]
    is_small = np.bincount(tenant) * _SMALL * workers < len(running)
    lots = (is_small * (1 + rng.random(len(is_small))))[tenant] if is_small.any() else tenant * 0
    groups = [np.arange(len(running))]
    while len(groups) < workers:
        one, other = rng.permutation(space.data.sites)[[0, -1]]
        bearing = tables.latency[one] - tables.latency[other]
        ends = bearing[flows["source"]] + bearing[flows["target"]]
        keys = np.array([flows["chain"], ends, *((site, bearing[site]) if by_site else ()), lots])
        in_order = (group[np.lexsort(keys[:, group])] for group in groups)
        groups = [half for group in in_order for half in np.array_split(group, 2)]
    owner = np.zeros(len(space.instances), np.int64)
    for number, group in enumerate(groups):
        owner[running[group]] = number
    return owner
