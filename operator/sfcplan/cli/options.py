"""Options that several commands share, and the checks of their values."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from sfcplan.cli.console import BAD_INPUT, fail

_T = TypeVar("_T")

KubeconfigOption = Annotated[
    Path | None,
    typer.Option(help="In place of KUBECONFIG, ~/.kube/config or the Pod's service account."),
]
ContextOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="In place of the kubeconfig's current context.")
]


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Lets commands share options: each field of a parameter that is a dataclass becomes one."""
    declared = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in declared.items() if is_dataclass(each.annotation)
    }
    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, own in declared.items()
        for each in (
            inspect.signature(groups[name]).parameters.values() if name in groups else [own]
        )
    ]

    @wraps(command)
    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run


def parsed(place: str, text: str, parse: Callable[[str], _T]) -> _T:
    """A ValueError from `parse` ends the command. `place` is the text's option or file."""
    try:
        return parse(text)
    except ValueError as error:
        fail(BAD_INPUT, f"{place}: {error}")


def duration(option: str, text: str, *rules: Callable[[str], object]) -> Fraction:
    """In seconds. Each rule raises ValueError for a duration that it refuses."""
    from sfcplan.api.units import check_duration, seconds

    for rule in (check_duration, *rules):
        parsed(option, text, rule)
    return seconds(text)


def nonzero_duration(option: str, text: str) -> Fraction:
    return duration(option, text) or fail(BAD_INPUT, f"{option}: must not be zero")


def comma_separated(values: list[str] | None) -> list[str]:
    """An option may be repeated, or hold several values with commas between."""
    return [item.strip() for value in values or () for item in value.split(",")]
