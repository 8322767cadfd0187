"""Where the present moment lies between two boundaries, and how long things may take."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from sfcplan.controller.enact.transition.state import DesiredState, Pod

# With a lead time of seconds, a healthy Pod would otherwise be called stuck while it starts.
LEAST_STARTUP = timedelta(seconds=10)
LEAST_DEFERRAL = timedelta(seconds=2)
# A kubelet answers a resize in seconds. One that says nothing for this long will not.
UNANSWERED_RESIZE = timedelta(minutes=2)
# A Pod that outlasts its grace period by this much is on a dead node, or has a finalizer.
LINGERING = timedelta(minutes=1)
# A restart of a container or of the kubelet takes less. A Pod that is out for longer is replaced.
LONGEST_UNREADY = timedelta(minutes=1)
# However the successor of a Pod on a cordoned Node is held up, the drain goes on after this.
LONGEST_HOLD = timedelta(hours=1)
# After this long without a crash, the kubelet too forgets its back-off.
CRASH_FORGOTTEN = timedelta(minutes=10)


@dataclass(frozen=True, slots=True)
class Timing:
    """The moment of one step, and the deadlines that follow from it."""

    now: datetime
    interval: int
    boundary: datetime
    following: int
    """The interval that starts at the boundary: not always the next, when clocks change."""
    lead: timedelta
    min_ready: timedelta

    @classmethod
    def at(cls, now: datetime, desired: DesiredState) -> "Timing":
        cycle = desired.cycle
        boundary = cycle.next_boundary(now)
        # Each interval keeps a stretch in which only its own Pods claim room.
        lead = min(desired.lead, timedelta(hours=cycle.interval_hours) / 2)
        interval, following = cycle.interval_at(now), cycle.interval_at(boundary)
        return cls(now, interval, boundary, following, lead, desired.min_ready)

    @property
    def marks(self) -> tuple[datetime, ...]:
        return self.boundary - self.lead, self.boundary - self.lead / 2, self.boundary

    @property
    def preparing(self) -> bool:
        return self.now >= self.boundary - self.lead

    @property
    def upcoming(self) -> int:
        """The following interval during the lead time, and else the present one."""
        return self.following if self.preparing else self.interval

    @property
    def running_late(self) -> bool:
        """Half of the lead time is gone, so a move that is not ready may well be late."""
        return self.now >= self.boundary - self.lead / 2

    def ready_by(self, pod: Pod) -> datetime:
        return pod.created + max(self.lead, LEAST_STARTUP)

    def is_overdue(self, pod: Pod) -> bool:
        return not pod.ready and self.now >= self.ready_by(pod)

    def lingers(self, pod: Pod) -> bool:
        return pod.gone_by is not None and self.now >= pod.gone_by + LINGERING

    def has_failed(self, pod: Pod) -> bool:
        since = pod.uptime.unready_since
        return since is not None and self.now >= since + LONGEST_UNREADY

    def may_recover(self, pod: Pod) -> bool:
        return pod.alive and pod.uptime.unready_since is not None and not self.has_failed(pod)

    def is_crashing(self, pod: Pod) -> bool:
        restarted, up_until = pod.uptime.restarted_at, pod.uptime.unready_since or self.now
        return restarted is not None and up_until < restarted + CRASH_FORGOTTEN

    def has_just_exited(self, pod: Pod) -> bool:
        """The crash of a Pod that was Ready, and whose restartPolicy leaves it at that."""
        since = pod.uptime.unready_since
        return pod.exited and since is not None and self.now < since + CRASH_FORGOTTEN

    def is_steady(self, pod: Pod) -> bool:
        ready_for = self.now - (pod.uptime.ready_since or pod.created)
        return pod.ready and ready_for >= self.min_ready and not self.is_crashing(pod)

    def deadlines(self, pod: Pod) -> Iterator[datetime]:
        """The moments at which time alone changes what is thought of a Pod."""
        if not pod.ready:
            yield self.ready_by(pod)
        elif pod.uptime.ready_since:
            yield pod.uptime.ready_since + self.min_ready
        if pod.uptime.unready_since:
            yield pod.uptime.unready_since + LONGEST_UNREADY
            if pod.exited:
                yield pod.uptime.unready_since + CRASH_FORGOTTEN
        if pod.uptime.restarted_at:
            yield pod.uptime.restarted_at + CRASH_FORGOTTEN
        if pod.gone_by:
            yield pod.gone_by + LINGERING
        if pod.refusal:
            yield pod.refusal.retry_at
        if resized_by := self.resized_by(pod):
            yield resized_by

    def resized_by(self, pod: Pod) -> datetime | None:
        """A deferred resize gets half of the lead time, which leaves half for a new Pod."""
        if pod.resizing_since is None:
            return None
        patience = max(self.lead / 2, LEAST_DEFERRAL) if pod.deferred else UNANSWERED_RESIZE
        return pod.resizing_since + patience

    def can_resize(self, pod: Pod) -> bool:
        deadline = self.resized_by(pod)
        return pod.resizable and (deadline is None or self.now < deadline)
