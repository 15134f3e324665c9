"""A feature's own items, measures and markets need no code in the results."""

import numpy as np
import pytest

import expansion
from expansion.model import build, items
from expansion.model.items import Item, Measure
from expansion.model.ledger import Market
from expansion.model.owners import Owner
from expansion.results.storing import write_results
from tests.model.by_hand import candidate, existing, near, plant, policy, solve


@pytest.fixture
def local_quota(monkeypatch):
    """Solar must make at least 10 and 20 MW in the first two of three rows."""
    item = Item("quota", "value", "the quota")
    counted = Measure("counted_mw", "counted_mwh", "What counts towards the quota.")

    def add_quota(ledger):
        (period,) = ledger.periods
        market = ledger.open(
            Market("mine", "quota", "quota", period, "USD/MW", row_count=2, listed_in="policies")
        )
        ledger.book(Owner("policy:quota"), period).trade(market, item, -np.array([10.0, 20.0]))
        for book, output in ledger.measured(period, Measure.GENERATION_MW).items():
            if book.owner.name == "solar":
                book.trade(market, item, output[:2])
                book.measure(counted, output)

    monkeypatch.setattr(build, "FEATURES", (*build.FEATURES, add_quota))
    yield
    del items.ITEMS["quota"], items.MEASURES["counted_mw"]


def test_a_new_value_is_part_of_lace_and_its_prices_are_saved_and_verified(local_quota, tmp_path):
    results = solve({"old": existing(200, 10), "solar": candidate(438)}, {"load": [100, 100, 100]})
    solar = plant(results, "solar")
    assert (solar.capacity_mw, solar.counted_mwh) == near((20, 20 * 8760))
    assert (solar.lcoe_usd_per_mwh, solar.lace_usd_per_mwh, solar.lace_quota_usd_per_mwh) == near(
        (50, 50, 40)
    )
    assert results.market_prices[["index", "price"]].to_numpy().tolist() == [near([1, 40 * 8760])]
    assert policy(results, "quota").shadow_price == near(20 * 8760)
    write_results(results, tmp_path)
    assert expansion.verify(tmp_path).problems == ()
    results.market_prices.assign(price=1.0).to_csv(tmp_path / "market_prices.csv", index=False)
    assert "solar is built, yet makes a loss" in expansion.verify(tmp_path).problems[0]


def test_a_name_is_declared_once():
    with pytest.raises(ValueError, match="already declared"):
        Item("fuel", "value", "fuel")
