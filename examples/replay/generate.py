"""Writes first.csv beside this file: `python -m examples.replay.generate`.

The traffic is synthetic: two weeks of the forecast in examples/first, which it mostly stays under.
In the second week, one afternoon brings twice the usual.
"""

import random
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

START = datetime(2026, 2, 2, tzinfo=ZoneInfo("Europe/Rome"))
STEP = timedelta(minutes=15)
STEPS = 14 * 96
MBPS_AT_HOUR = {0: 90, 4: 40, 6: 90, 12: 270, 18: 450, 21: 820, 23: 300, 24: 90}
SURGE_PEAK, SURGE_HOURS = START + timedelta(days=9, hours=15), 3


def rows():
    noise = random.Random(1)
    yield "time,evening-peak (Mbps)"
    for moment in (START + number * STEP for number in range(STEPS)):
        usual = np.interp(
            moment.hour + moment.minute / 60, *zip(*MBPS_AT_HOUR.items(), strict=True)
        )
        surge = max(0, 1 - abs(moment - SURGE_PEAK) / timedelta(hours=SURGE_HOURS))
        yield f"{moment:%F %R},{usual * (1 + surge) * noise.uniform(0.92, 1.08):.1f}"


if __name__ == "__main__":
    Path(__file__).with_name("first.csv").write_text("\n".join(rows()) + "\n")
