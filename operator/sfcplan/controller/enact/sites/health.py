"""From verdicts to outages: when a site is lost, and when it is used again. It does no I/O."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from sfcplan.controller.enact.sites.evidence import Verdict
from sfcplan.controller.state.outages import Outage

Outages = Mapping[str, Outage]
"""By site."""


class Delays(NamedTuple):
    """A policy's `failover`. Each delay starts again after any break, so flapping ends neither."""

    after: timedelta
    restore_after: timedelta


def advance(
    outages: Outages, verdicts: Mapping[str, Verdict | None], now: datetime, delays: Delays | None
) -> dict[str, Outage]:
    """The outages of the sites in `verdicts`. Without a verdict, a site stays as it is."""
    noted = {
        site: outage
        for site, verdict in verdicts.items()
        if (outage := _noted(outages.get(site), verdict, now, delays))
    }
    due = {site for site, moment in deadlines(noted, delays) if moment <= now and verdicts[site]}
    back = {site for site, outage in noted.items() if outage.up_since}
    failing = due - back
    # With nowhere to go, a site that has just come back is better than none.
    nowhere_to_go = bool(failing) and noted.keys() == verdicts.keys()
    restored = back if nowhere_to_go else back & due
    if nowhere_to_go and not restored:
        return noted
    return {
        site: replace(outage, lost=True) if site in failing else outage
        for site, outage in noted.items()
        if site not in restored
    }


def deadlines(outages: Outages, delays: Delays | None) -> Iterator[tuple[str, datetime]]:
    """When each site will be lost or restored, if nothing changes."""
    if delays is None:
        return
    for site, outage in outages.items():
        if outage.up_since:
            yield site, outage.up_since + delays.restore_after
        elif not outage.lost:
            yield site, outage.since + delays.after


def after_a_blackout(outages: Outages) -> dict[str, Outage]:
    """While we were cut off ourselves, no site was seen to be down, or to be up."""
    return {site: replace(each, up_since=None) for site, each in outages.items() if each.lost}


def _noted(
    outage: Outage | None, verdict: Verdict | None, now: datetime, delays: Delays | None
) -> Outage | None:
    if outage and outage.lost and delays is None:
        outage = None
    if verdict is None:
        return outage
    if verdict.up:
        return replace(outage, up_since=outage.up_since or now) if outage and outage.lost else None
    if outage is None:
        return Outage(verdict.reason, verdict.message, now)
    return replace(outage, reason=verdict.reason, message=verdict.message, up_since=None)
