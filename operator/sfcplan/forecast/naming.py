"""What the series of a history are called as forecasts."""

from sfcplan.common.names import resource_name, resource_names
from sfcplan.forecast.series import Series


def forecast_names(history: list[Series], prefix: str | None) -> list[str]:
    """`prefix` starts every name, or is the name of a lone series."""
    labels = [series.label for series in history]
    if prefix:
        labels = [f"{prefix} {label}" for label in labels] if len(labels) > 1 else [prefix]
    return resource_names(labels)


def refers_to(wanted: str, label: str) -> bool:
    """Users may name a series as the file does, or as its forecast is named."""
    return resource_name(wanted) == resource_name(label)
