"""Offers as messages and comments name them."""

from collections.abc import Iterable

from sfcplan.common.text import counted
from sfcplan.imports.prices.offers import Offer, Upfront

MOST_NAMED = 20
_PAYMENTS = {"none": "nothing up front", "partial": "part up front", "all": "all up front"}


def term_text(years: int, upfront: Upfront | None = None, convertible: bool = False) -> str:
    words = [counted(years, "year") if years else "on demand"]
    words += [_PAYMENTS[upfront]] if upfront else []
    words += ["convertible"] if convertible else []
    return ", ".join(words)


def origin(offer: Offer) -> str:
    """Enough to find the offer's row in the list."""
    words = [term_text(offer.years, offer.upfront, offer.convertible)]
    words += [f"SKU {offer.sku}"] if offer.sku else []
    words += [f"from {offer.date}"] if offer.date else []
    return ", ".join(words)


def described(offer: Offer) -> str:
    return f"{offer.price:.9g} {offer.currency} per {offer.unit} and hour ({origin(offer)})"


def dated_sku(offer: Offer) -> str:
    return f"{offer.sku}@{offer.date}"


def distinct(texts: Iterable[str], separator: str = ", ") -> str:
    names = sorted(set(texts))
    more = [f"and {len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED else []
    return separator.join(names[:MOST_NAMED] + more)
