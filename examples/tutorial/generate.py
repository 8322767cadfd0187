"""Writes the tutorial's traffic and price list: `python -m examples.tutorial.generate`.

All of it is made up. The traffic has a daily curve with noise, and one surge in its third week.
"""

import json
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[2] / "operator/sfcplan/cli/tutorial_files"
START = datetime(2026, 2, 2, tzinfo=UTC)
STEP = timedelta(minutes=30)
MBPS_AT_HOUR = {
    "Broadband": {0: 1900, 4: 600, 9: 1700, 16: 2800, 20: 6400, 22: 4600, 24: 1900},
    "Offices": {0: 150, 5: 150, 9: 2300, 12: 1900, 15: 2400, 19: 400, 24: 150},
    "Voice": {0: 40, 5: 30, 10: 420, 17: 380, 24: 40},
}
SURGE_PEAK, SURGE_LENGTH = START + timedelta(days=16, hours=13), timedelta(hours=3)
# For an hour on demand, and for a whole year reserved.
USD = {
    "francecentral": (0.40, 2100),
    "germanywestcentral": (0.39, 2000),
    "westeurope": (0.38, 1950),
}


def traffic(first_day, days):
    noise = random.Random(first_day)
    yield ",".join(["Time", *(f"{name} (Mbit/s)" for name in MBPS_AT_HOUR)])
    for number in range(timedelta(days=days) // STEP):
        moment = START + timedelta(days=first_day) + number * STEP
        hour = moment.hour + moment.minute / 60
        rates = {name: np.interp(hour, [*at], [*at.values()]) for name, at in MBPS_AT_HOUR.items()}
        rates["Broadband"] *= 1 + max(0, 1 - abs(moment - SURGE_PEAK) / SURGE_LENGTH)
        cells = (f"{rate * noise.uniform(0.9, 1.1):.0f}" for rate in rates.values())
        yield ",".join([f"{moment:%FT%RZ}", *cells])


def price_rows():
    """In the layout of Azure's retail prices, with the rows that an import must pass over."""
    for region, (hourly, yearly) in USD.items():
        row = {
            "currencyCode": "USD",
            "armRegionName": region,
            "armSkuName": "Standard_F8s_v2",
            "skuName": "F8s v2",
            "meterName": "F8s v2",
            "productName": "Virtual Machines FSv2 Series",
            "serviceName": "Virtual Machines",
            "unitOfMeasure": "1 Hour",
            "type": "Consumption",
            "retailPrice": hourly,
        }
        yield row
        yield row | {"type": "Reservation", "reservationTerm": "1 Year", "retailPrice": yearly}
        yield row | {"skuName": "F8s v2 Spot", "meterName": "F8s v2 Spot", "retailPrice": 0.05}
        yield row | {"productName": f"{row['productName']} Windows", "retailPrice": 0.75}


if __name__ == "__main__":
    for name, lines in {"traffic.csv": traffic(0, 14), "next-week.csv": traffic(14, 7)}.items():
        (FOLDER / name).write_text("\n".join(lines) + "\n")
    items = ",\n".join(f"  {json.dumps(row)}" for row in price_rows())
    (FOLDER / "prices.json").write_text(f'{{"Items": [\n{items}\n], "NextPageLink": null}}\n')
