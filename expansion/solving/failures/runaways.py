"""The plant that pays for itself without limit."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from expansion.arrays import Floats
from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.case.document import dotted
from expansion.model.items import NOTIONAL_ITEMS, Item
from expansion.model.owners import Asset
from expansion.solving.failures.subject import Subject
from expansion.solving.job import Job
from expansion.wording import in_year, number

_LEAST_SHARE = 1e-6
_TABLES = {"generator": "generators", "storage": "storage", "line": "lines"}
_INCOME_KEYS = {
    Item.INVESTMENT_CREDIT: "its itc",
    Item.PRODUCTION_CREDIT: "its ptc_usd_per_mwh",
    Item.CAPTURE_CREDIT: "its capture_credit_usd_per_t",
    Item.CARBON_PRICE: "policy.carbon_price_usd_per_t on its negative emissions",
    Item.FUEL: "its fuel's negative price_usd_per_mmbtu",
    Item.VARIABLE_OM: "its negative variable_om_usd_per_mwh",
}


def describe_runaway(subject: Subject, job: Job) -> str | None:
    """None if no build lowers the cost without limit."""
    ledger, ray = subject.ledger, _steepest_ray(subject, job)
    income: dict[tuple[str, Item], float] = defaultdict(float)
    for entry in ledger.payments():
        if entry.item not in NOTIONAL_ITEMS:
            income[entry.owner.name, entry.item] -= entry.amount.at(ray).item() * entry.period.weight_years
    gain_usd, gross_usd = -float(subject.program.costs @ ray), sum(map(abs, income.values()))
    if gain_usd <= 1e-9 * gross_usd:
        return None
    name, item = max(income, key=lambda key: income[key])
    sizes = {asset: asset.capacity_mw.at(ray).item() for asset in ledger.assets}
    # A store's energy may grow while its power stands still.
    earner = max((asset for asset in sizes if asset.name == name), key=lambda asset: sizes[asset])
    others = dict.fromkeys(
        _key(asset) for asset, mw in sizes.items() if mw > _LEAST_SHARE and asset.name != name
    )
    sentence = (
        f"{_key(earner)}{in_year(earner.vintage)} pays for itself without limit, "
        f"through {_INCOME_KEYS.get(item, f'its {item}')}."
    )
    if sizes[earner] > _LEAST_SHARE:
        span = "in present value" if ledger.case.is_pathway else "a year"
        sentence += f" Each further MW gains ${number(gain_usd / sizes[earner])} {span}"
        sentence += f", built together with {', '.join(others)} to use up its power." if others else "."
    return f"{sentence} Give it a max_new_mw, or lower that income."


def _key(asset: Asset) -> str:
    return dotted((_TABLES[asset.kind], asset.name.removesuffix(REINFORCEMENT_SUFFIX)))


def _steepest_ray(subject: Subject, job: Job) -> Floats:
    """The direction in which every row stays feasible and the cost falls most, per MW built."""
    program = subject.program
    built = np.zeros((1, len(program.costs)))
    built[0, list(subject.ledger.capacity_columns().values())] = 1.0

    def homogeneous(bounds: Floats) -> Floats:
        return np.where(np.isfinite(bounds), 0.0, bounds)

    cone = replace(
        program,
        matrix=vstack([program.matrix, csr_array(built)], format="csr"),
        row_lower=np.append(homogeneous(program.row_lower), 0.0),
        row_upper=np.append(homogeneous(program.row_upper), 1.0),
        lower=homogeneous(program.lower),
        upper=homogeneous(program.upper),
    )
    return subject.solve(cone, job).quantities
