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
    """Its length, which divides 168h. Cycles are counted from Monday 00:00."""
    intervals: Annotated[Integer, Field(ge=1, le=limits.INTERVALS)] = 8
    """The number of equal parts, each with its own sizes and sites."""
    time_zone: Annotated[str, Field(min_length=1, max_length=64), AfterValidator(check_zone)] = (
        Field(default="UTC", json_schema_extra=cel(_ZONE_RULE, _A_ZONE))
    )
    """The zone whose wall clock the plan follows, daylight saving included."""

    def to_cycle(self) -> Cycle:
        return Cycle(int(seconds(self.period)), self.intervals, self.time_zone)


class SolverSpec(Model):
    """How the plan is found."""

    algorithm: Algorithm = Algorithm.SEARCH
    """Search gives the cheapest plans. LcbcDca is the heuristic of Eramo and Lavacca, and Exact
    their integer program, for small problems."""
    effort: Effort = Effort.NORMAL
    """How much work Search does. The same input, effort and seed give the same plan."""
    seed: Annotated[Integer, Field(ge=0, lt=2**31)] = 0
    """The seed of the solver's random choices."""
    time_limit: Duration = Field(
        default="5m", json_schema_extra=cel("self.matches('[1-9]')", _NOT_ZERO)
    )
    """A safety net: the best plan so far is taken, and says that it was cut short."""
    candidate_paths: Annotated[Integer, Field(ge=1, le=16)] = 3
    """How many of the cheapest paths between two nodes are tried when links are full."""
    replace_above_percent: Annotated[Number, Field(ge=0, le=100)] = 2
    """A change repairs the current plan. One from scratch replaces it only if this much cheaper."""
    keep_free_percent: Annotated[Integer, Field(ge=0, le=90)] = 0
    """The share of each site's cores that plans leave free, for bursts, drains and failovers."""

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
    """How long before a boundary Pods start and grow."""
    drain_time: Duration = "30s"
    """How long a Pod stays after its chains have left it."""
    min_ready_time: Duration = "1m"
    """How long a Pod must stay Ready before a rollout goes on, or a twin hands back to it."""
    settle_time: Duration = "5s"
    """How long the input must rest before Pods follow it, so that half of a sync moves none."""


class BurstSpec(Model):
    """How instances grow above their planned size under measured traffic."""

    target_utilization: Annotated[Integer, Field(ge=1, le=100)] = 80
    """In percent. An instance grows until its highest recent load takes this share of it."""
    window: Annotated[Duration, AfterValidator(check_window)] = Field(
        default="30m", json_schema_extra=cel(_WINDOW_RULE, _WITHIN_A_WEEK)
    )
    """How long a load counts as recent. The latest sample always does."""
    poll_interval: Span = "30s"
    """The time between two measurements of a forecast's rate."""


class FailoverSpec(Model):
    """In mode Enact, plans around a site that is down. It waits for no approval."""

    after: Duration = "2m"
    """How long a site must be down, without a break, before its chains are placed elsewhere."""
    restore_after: Duration = "10m"
    """How long it must then be up, without a break, before it is used again."""


class PolicySpec(Model):
    """How the namespace is planned. Every field has a default."""

    cycle: CycleSpec = Field(default_factory=CycleSpec)
    currency: Annotated[str, Field(min_length=1, max_length=16)] = "USD"
    """The currency of every price in the namespace. It is a label: nothing is converted."""
    solver: SolverSpec = Field(default_factory=SolverSpec)
    mode: Literal["Plan", "Enact"] = "Plan"
    """Plan only publishes the plan. Enact also runs its Pods."""
    transition: TransitionSpec = Field(default_factory=TransitionSpec)
    burst: BurstSpec | None = None
    """In mode Enact, resizes Pods above the plan as the traffic in Prometheus calls for."""
    failover: FailoverSpec | None = None
    approval: Literal["Automatic", "Manual"] = "Automatic"
    """With Manual, a new plan waits as status.pendingRevision until approvedRevision names it."""
    approved_revision: ObjectName | None = None
    """The PlanRevision to follow under manual approval. An older one rolls back."""
    suspend: Boolean = False
    """Freezes planning and Pods."""
    revision_history_limit: Annotated[Integer, Field(ge=0, le=1000)] = 10
    """How many old revisions are kept."""


class PlacementPolicy(Manifest):
    """Makes its namespace a planning domain. A namespace has one."""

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
