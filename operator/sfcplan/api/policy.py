"""PlacementPolicy: how a namespace is planned and whether the plan is carried out."""

from contextlib import suppress
from difflib import get_close_matches
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, field_validator

from sfcplan.api import limits
from sfcplan.api.base import Boolean, Column, Integer, Manifest, Model, Number, ObjectName, cel
from sfcplan.api.units import Duration, Period, Span, seconds
from sfcplan.model.cycle import WEEK_SECONDS, Cycle
from sfcplan.model.settings import Algorithm, Effort, Settings

_NOT_ZERO = "must be longer than zero"
# Go also takes "Local" and "+01:00" for zones, and Python "localtime". None of them is a name.
_ZONE_RULE = "self != 'Local' && self.matches('^[A-Z]') && timestamp(0).getHours(self) >= 0"
_A_ZONE = "must be a name from the IANA time zone database, such as Europe/Rome"
_WITHIN_A_WEEK = "must be at most 168h"
_WINDOW_RULE = "duration(self.replace(' ', '')) <= duration('168h')"


def check_window(window: str) -> str:
    if seconds(window) > WEEK_SECONDS:
        raise ValueError(_WITHIN_A_WEEK)
    return window


def check_zone(name: str) -> str:
    with suppress(KeyError, ValueError, OSError):
        if name[:1].isupper() and ZoneInfo(name):
            return name
    known = {zone.casefold(): zone for zone in sorted(available_timezones())}
    known = {folded.rpartition("/")[2]: zone for folded, zone in known.items()} | known
    nearest = get_close_matches(name.casefold(), known, n=1, cutoff=0.8)
    raise ValueError(_A_ZONE + (f'. Did you mean "{known[nearest[0]]}"?' if nearest else ""))


class CycleSpec(Model):
    """The repeating period that the plan covers."""

    period: Period = "24h"
    """The length of the cycle, such as `24h` for a day or `168h` for a week. It must divide a week,
    as cycles are counted from Monday 00:00."""
    intervals: Annotated[Integer, Field(ge=1, le=limits.INTERVALS)] = 8
    """The number of equal parts that the cycle is cut into. Instances may change size and site at
    the boundary between two."""
    time_zone: Annotated[str, Field(min_length=1, max_length=64), AfterValidator(check_zone)] = (
        Field(default="UTC", json_schema_extra=cel(_ZONE_RULE, _A_ZONE))
    )
    """The IANA time zone, such as `Europe/Rome`, whose wall clock the cycle follows, daylight
    saving included."""

    def to_cycle(self) -> Cycle:
        return Cycle(int(seconds(self.period)), self.intervals, self.time_zone)


class SolverSpec(Model):
    """How the plan is found."""

    algorithm: Algorithm = Algorithm.SEARCH
    """`Search` is the one to use in production. The others are for comparison: `LcbcDca` is the
    heuristic of Eramo and Lavacca, and `Exact` is their integer program, for small problems."""
    effort: Effort = Effort.NORMAL
    """How much work `Search` puts into finding a cheaper plan. It counts steps and not seconds, so
    the same input, effort and seed give the same plan."""
    seed: Annotated[Integer, Field(ge=0, lt=2**31)] = 0
    """The seed of the solver's random choices. Another seed may give another plan."""
    time_limit: Duration = Field(
        default="5m", json_schema_extra=cel("self.matches('[1-9]')", _NOT_ZERO)
    )
    """How long the solver may run. It then gives the best plan so far, marked `cutShort`. It always
    finishes a first plan, even if that takes longer."""
    candidate_paths: Annotated[Integer, Field(ge=1, le=16)] = 3
    """How many of the cheapest paths between two nodes the solver may choose from. More of them may
    place more chains where links are nearly full."""
    replace_above_percent: Annotated[Number, Field(ge=0, le=100)] = 2
    """When the input changes, the current plan is repaired with few changes. A plan from scratch is
    taken instead if it places more chains, or is this many percent cheaper after paying for the
    instances that it disturbs."""
    keep_free_percent: Annotated[Integer, Field(ge=0, le=90)] = 0
    """The percentage of each site's cores that plans leave free for bursts, drains and failovers,
    rounded down to whole machines. A chain that would fit only in those cores is left unplaced."""

    @field_validator("time_limit")
    @classmethod
    def _is_not_zero(cls, limit: str) -> str:
        if not seconds(limit):
            raise ValueError(_NOT_ZERO)
        return limit

    def to_settings(self) -> Settings:
        return Settings(
            algorithm=self.algorithm,
            effort=self.effort,
            seed=self.seed,
            time_limit_seconds=float(seconds(self.time_limit)),
            candidate_paths=self.candidate_paths,
            replace_above_percent=float(self.replace_above_percent),
            keep_free_percent=self.keep_free_percent,
        )


class TransitionSpec(Model):
    """The timing of changes to Pods around a boundary."""

    lead_time: Duration = "2m"
    """How long before an interval begins its new Pods start and its larger Pods grow. At most half
    an interval is used."""
    drain_time: Duration = "30s"
    """How long a Pod keeps running for its open connections after the last chain has left it. A
    function may have its own `drainTime`."""
    min_ready_time: Duration = "1m"
    """How long a Pod must have been Ready before it gets the traffic in a rollout, or gets it back
    from a standby."""
    settle_time: Duration = "5s"
    """How long the resources must stay unchanged before Pods follow a change. It keeps a
    half-applied set of manifests from moving Pods."""


class BurstSpec(Model):
    """How instances grow above their planned size under measured traffic."""

    target_utilization: Annotated[Integer, Field(ge=1, le=100)] = 80
    """The percentage of what an instance can carry that its highest recent load should take. An
    instance that is busier grows."""
    window: Annotated[Duration, AfterValidator(check_window)] = Field(
        default="30m", json_schema_extra=cel(_WINDOW_RULE, _WITHIN_A_WEEK)
    )
    """How long a measured load counts as recent, and so how long an instance stays large after a
    surge. The latest sample always counts."""
    poll_interval: Span = "30s"
    """How often each forecast's query is asked for the present rate."""


class FailoverSpec(Model):
    """In mode Enact, plans around a site that is down. It waits for no approval."""

    after: Duration = "2m"
    """How long a site must be down, without a break, before its chains are placed elsewhere."""
    restore_after: Duration = "10m"
    """How long the site must then be up, without a break, before it is used again."""


class PolicySpec(Model):
    """How the namespace is planned. Every field has a default."""

    cycle: CycleSpec = Field(default_factory=CycleSpec)
    """The repeating time that a plan covers, such as a day or a week."""
    currency: Annotated[str, Field(min_length=1, max_length=16)] = "USD"
    """The currency of every price in the namespace. It is a label: nothing is converted."""
    solver: SolverSpec = Field(default_factory=SolverSpec)
    """How plans are found."""
    mode: Literal["Plan", "Enact"] = "Plan"
    """`Plan` only publishes the plan, in the statuses and metrics. `Enact` also runs a Pod for each
    instance."""
    transition: TransitionSpec = Field(default_factory=TransitionSpec)
    """When Pods start, take traffic and stop, in mode `Enact`."""
    burst: BurstSpec | None = None
    """If present, Pods grow above their planned size while the traffic that Prometheus measures
    needs it. It works in mode `Enact`, and `{}` turns it on with the defaults."""
    failover: FailoverSpec | None = None
    """If present, the chains of a site that is down are placed elsewhere, without waiting for
    approval. It works in mode `Enact`, and `{}` turns it on with the defaults."""
    approval: Literal["Automatic", "Manual"] = "Automatic"
    """With `Automatic` each new plan is followed at once. With `Manual` it waits as
    `status.pendingRevision` until `approvedRevision` names it."""
    approved_revision: ObjectName | None = None
    """The name of the PlanRevision to follow under `approval: Manual`. Naming an older one rolls
    back to it."""
    suspend: Boolean = False
    """If true, the operator makes no new plan and leaves the Pods as they are. It does not even
    replace a Pod that is lost."""
    revision_history_limit: Annotated[Integer, Field(ge=0, le=1000)] = 10
    """How many old PlanRevisions are kept, beside the active, the pending and the approved one."""


class PlacementPolicy(Manifest):
    """Has the operator plan its namespace, and says how. A namespace has one."""

    plural = "placementpolicies"
    columns = (
        Column("Mode", "string", ".spec.mode"),
        Column("Cost", "string", ".status.costText"),
        Column("Interval", "integer", ".status.currentInterval"),
        Column("Next", "string", ".status.nextTransition"),
        Column("Revision", "string", ".status.activeRevision"),
        Column("Pending", "string", ".status.pendingRevision", wide=True),
        Column("Lost sites", "string", ".status.failover.sites", wide=True),
        Column("Fees", "number", ".status.cost.fees", wide=True),
        Column("Disturbed flows", "integer", ".status.disturbance.flows", wide=True),
    )

    spec: PolicySpec = Field(default_factory=PolicySpec)
