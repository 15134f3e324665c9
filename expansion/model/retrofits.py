"""Retrofits. A host plant lets capacity to them, at a rent that is the dual of their market."""

from collections.abc import Collection

from expansion.case.document import dotted
from expansion.case.schema.resources import Generator
from expansion.model.capacity import Holding
from expansion.model.items import Item
from expansion.model.ledger import Book, Market
from expansion.model.linear import Linear


def usable_mw(holding: Holding[Generator], hosts: Collection[str | None]) -> Linear:
    """The MW that the asset can run itself. `hosts` are the plants that some retrofit names.

    A host runs its MW − let, with let ≤ its MW. A retrofit runs converted ≤ its MW,
    with Σ converted / retrofit_output_share = Σ let. So a retrofit stands idle once its host has closed.
    Were it not an equality, a host could escape its must-run output by letting to no one.
    """
    book, keys, name = holding.book, holding.keys, holding.asset.name
    if keys.retrofit_of:
        if not book.period.share_before(holding.spec.generators[keys.retrofit_of].retirement_year):
            return 0.0 * holding.mw
        converted = book.capacity("converted_mw")
        book.require("converted", converted <= holding.mw)
        book.trade(
            _host_market(book, keys.retrofit_of),
            Item.HOST_PLANT,
            converted * (-1 / keys.retrofit_output_share),
        )
        return converted
    if name in hosts:
        let = book.capacity("let_mw")
        book.require("let", let <= holding.mw)
        book.trade(_host_market(book, name), Item.RETROFIT_RENT, let)
        return holding.mw - let
    return holding.mw


def _host_market(book: Book, host: str) -> Market:
    case_key = dotted(("generators", host))
    name = f"{case_key} for retrofit"
    return book.ledger.open(
        Market("host", name, case_key, book.period, "USD/MW-year", is_equality=True, listed_in="limits")
    )
