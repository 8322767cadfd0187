"""When the steering table wakes the transition loop."""

import asyncio

from sfcplan.controller.enact import steering_table
from sfcplan.controller.enact.transition.state import Route, Stop

ROW = (Route((Stop("fw-0", "fw", "a", "fw-0-pod", "10.0.0.1", ""),), (("a",), ("a",))),)


class HeldStatuses:
    """Writes stay on their way until the test answers them."""

    def __init__(self):
        self.unanswered = set()

    def set(self, resource, name, fields):
        self.unanswered.add(name)

    def pending(self, resource, name):
        return name in self.unanswered

    def stored(self, resource, name):
        return {}


def test_each_answer_wakes_the_loop_once_even_if_it_does_not_look(monkeypatch):
    monkeypatch.setattr(steering_table, "POLL_SECONDS", 0)

    async def count_wakes():
        statuses, wakes, counts = HeldStatuses(), [], []
        steering, chains = steering_table.Table(statuses), ["web", "mail"]
        announcing = asyncio.create_task(steering.announce_answers(lambda: wakes.append(1)))
        steering.read(chains)
        steering.write(dict.fromkeys(chains, ROW))
        for chain in chains:
            statuses.unanswered.remove(chain)
            for _ in range(20):
                await asyncio.sleep(0)
            counts.append(len(wakes))
            steering.read(chains)
        announcing.cancel()
        return counts

    assert asyncio.run(count_wakes()) == [1, 2]
