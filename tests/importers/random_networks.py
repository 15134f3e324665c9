"""Seeded PyPSA networks with every component and attribute that is imported, and PyPSA's answer to them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

SNAPSHOTS = 8
RECORDED, RECORDED_SEED = Path(__file__).with_name("pypsa_answer.csv"), 1


def random_network(seed):
    """Every bus can buy and dump energy at a high price, so the network is feasible."""
    dice, n = np.random.default_rng(seed), pypsa.Network(name=f"random {seed}")
    step = [3.0, 1.0, 0.5, None][seed % 4]
    n.set_snapshots(pd.date_range("2030", periods=SNAPSHOTS, freq=f"{step or 2}h"))
    n.snapshot_weightings["stores"] = step or dice.integers(1, 5, SNAPSHOTS).astype(float)
    n.snapshot_weightings["objective"] = dice.uniform(50, 150, SNAPSHOTS) if seed % 3 else 8760 / SNAPSHOTS
    n.snapshot_weightings["generators"] = n.snapshot_weightings["objective"] * dice.choice([1, 0.5])
    hours = n.snapshot_weightings["generators"].sum()

    def between(low, high):
        return float(dice.uniform(low, high))

    def series(low, high):
        return pd.Series(dice.uniform(low, high, SNAPSHOTS), n.snapshots)

    def either(low, high):
        return series(low, high) if dice.random() < 0.5 else between(low, high)

    def in_one_row(value):
        return pd.Series(np.where(np.arange(SNAPSHOTS) == 4, value, np.nan), n.snapshots)

    def size(nominal, scale, cost, extendable=None):
        keys = {nominal: between(0.5, 1) * scale, "capital_cost": between(0.5, 1) * cost * hours}
        if dice.random() < 0.5 if extendable is None else extendable:
            keys |= {f"{nominal}_extendable": True, f"{nominal}_min": between(0.1, 0.3) * scale}
            keys |= {f"{nominal}_max": dice.choice([np.inf, 1.5 * scale]), "fom_cost": 0.1 * cost * hours}
        return keys

    def anywhere():
        return str(dice.choice(grid))

    for name, co2 in (("gas", 0.2), ("coal", 0.35), ("beccs", -0.1 * (seed % 2)), ("wind", 0), ("HVDC", 0)):
        n.add("Carrier", name, co2_emissions=co2, color="tab:blue", water=between(0, 1) * (name == "coal"))
    grid, direct = ["0", "1", "2", "low"], ["d0", "d1", "d2"]
    n.add("Bus", grid, v_nom=[380, 380, 380, 220], x=[7, 8, 9, 10], y=50)
    n.add("Bus", direct, v_nom=200, carrier="DC")
    n.add("Bus", ["h2", "heat", "waste"], carrier=["H2", "heat", "waste"])
    served = [*grid, "d1", "h2", "heat"]
    n.add("Load", served, bus=served, p_set=pd.DataFrame({bus: series(20, 120) for bus in served}))
    dumping = {"bus0": served, "bus1": "waste", "p_nom": np.inf, "marginal_cost": dice.uniform(300, 400, 7)}
    n.add("Link", served, suffix=" dump", **dumping)
    n.add(
        "Generator",
        served,
        suffix=" shed",
        bus=served,
        p_nom=1e6,
        sign=1e-3,
        marginal_cost=dice.uniform(1, 2, 7),
    )
    n.add("Store", "waste", bus="waste", e_nom=np.inf)
    n.add("Load", "rooftops", bus="d2", p_set=series(-10, 5))
    n.add("Load", "inactive", bus="0", p_set=999, active=False)

    ramps = {"ramp_limit_up": between(0.1, 0.4), "ramp_limit_down": between(0.1, 0.4)} if step else {}
    for index, carrier in enumerate(["gas", "gas", "coal", "beccs"]):
        n.add(
            "Generator", str(index), bus=anywhere(), carrier=carrier, efficiency=between(0.3, 0.6),
            marginal_cost=either(20, 60), p_min_pu=either(0, 0.1), p_max_pu=either(0.8, 1.1),
            **size("p_nom", 150, 10), **dict(list(ramps.items())[index % 2 : index]),
        )  # fmt: skip
    for bus in ("1", "low", "d0"):
        wind = size("p_nom", 200, 15, extendable=True)
        n.add("Generator", f"wind {bus}", bus=bus, carrier="wind", p_max_pu=series(0, 1), **wind)
    n.add("Generator", "-scheduled", bus=anywhere(), p_nom=30, marginal_cost=70, p_set=in_one_row(12))
    n.add("Generator", "budget", bus=anywhere(), p_nom=50, marginal_cost=2, e_sum_max=20 * hours)
    n.add(
        "Generator", "contract", bus=anywhere(), p_nom_extendable=True, p_nom_set=40, marginal_cost=150,
        overnight_cost=1e5, discount_rate=0.07, lifetime=20, e_sum_min=5 * hours,
    )  # fmt: skip

    for index, (start, end) in enumerate([("0", "1"), ("1", "2"), ("2", "0"), ("1", "0")]):
        keys = {"type": "Al/St 240/40 4-bundle 380.0"} if index == 3 else {"x": between(5, 30)}
        keys |= size("s_nom", 80, 2, extendable=index == 0 or None) | {"length": between(50, 100)}
        n.add("Line", str(index), bus0=start, bus1=end, s_max_pu=either(0.7, 1.05), **keys)
    n.add("Line", "off", bus0="0", bus1="2", x=1, s_nom=500, active=False)
    n.add("Line", direct, bus0=direct, bus1=np.roll(direct, 1), r=dice.uniform(1, 3, 3), s_nom=60)
    for bus, shift in (("1", 0.0), ("2", between(-1, 1))):
        keys = {"x": between(0.05, 0.15), "tap_ratio": between(0.9, 1.1), "phase_shift": shift}
        n.add("Transformer", bus, bus0=bus, bus1="low", **keys, **size("s_nom", 100, 1))

    hvdc = size("p_nom", 80, 2, extendable=True)
    n.add("Link", "0", bus0="0", bus1="d0", carrier="HVDC", length=30, p_min_pu=either(-1, -0.5), **hvdc)
    n.add(
        "Link", "lossy", bus0="d1", bus1="2", p_min_pu=-0.8, efficiency=either(0.9, 0.99),
        marginal_cost=between(0, 2), **size("p_nom", 80, 2),
    )  # fmt: skip
    n.add(
        "Link", "electrolyser", bus0=anywhere(), bus1="h2", efficiency=between(0.6, 0.7), p_min_pu=0.05,
        **size("p_nom", 150, 5), **dict.fromkeys(ramps, 0.3),
    )  # fmt: skip
    n.add(
        "Link", "chp", bus0="h2", bus1=anywhere(), bus2="heat", efficiency=0.4, efficiency2=either(0.3, 0.5),
        marginal_cost=either(0, 3), **size("p_nom", 60, 1),
    )  # fmt: skip
    n.add(
        "Link", "heat pump", bus0="heat", bus1=anywhere(), efficiency=series(0.25, 0.5), p_min_pu=-1,
        p_max_pu=0, marginal_cost=-1, **size("p_nom", 80, 8),
    )  # fmt: skip
    n.add(
        "Process", "reformer", bus0="heat", bus1="h2", bus2=anywhere(), rate0=-2, rate1=between(1, 1.5),
        rate2=-0.1, marginal_cost=3, **size("p_nom", 20, 2),
    )  # fmt: skip

    for index in range(3):
        n.add(
            "StorageUnit", str(index), bus=anywhere(), carrier="hydro", max_hours=between(2, 6),
            efficiency_store=between(0.8, 1), efficiency_dispatch=between(0.8, 1),
            standing_loss=between(0, 0.03), marginal_cost=either(0, 3), marginal_cost_storage=between(0, 0.1),
            cyclic_state_of_charge=index == 0, state_of_charge_initial=between(0, 8),
            p_min_pu=0 if index == 2 else either(-1.3, -0.5), p_max_pu=either(0.8, 1.1),
            inflow=either(0, 40) if index else 0, spill_cost=between(0, 2),
            state_of_charge_set=in_one_row(5 if index == 1 else np.nan), **size("p_nom", 40, 6),
        )  # fmt: skip
    n.add(
        "Store", "h2", bus="h2", e_cyclic=True, e_min_pu=either(0, 0.1), e_max_pu=either(0.8, 1.1),
        standing_loss=0.01, marginal_cost=either(0, 2), **size("e_nom", 300, 0.3),
    )  # fmt: skip
    n.add(
        "Store", "heat", bus="heat", e_initial=between(0, 150), e_set=in_one_row(10),
        marginal_cost_storage=0.05, **size("e_nom", 100, 1),
    )  # fmt: skip
    n.add(
        "Store", "stock", bus=anywhere(), e_initial=60, e_nom_extendable=True,
        capital_cost=between(1, 9) * hours, e_nom_max=dice.choice([np.inf, 20]),
    )  # fmt: skip

    for name, kind, attribute, sense, constant in (
        ("co2", "primary_energy", "co2_emissions", "<=", between(60, 120) * hours),
        ("water", "primary_energy", "water", "<=", between(30, 60) * hours),
        ("gas", "operational_limit", "gas", ">=", between(20, 70) * hours),
        ("wind", "tech_capacity_expansion_limit", "wind", "==", between(250, 500)),
        ("volume", "transmission_volume_expansion_limit", "AC, HVDC", "<=", between(11_000, 14_000)),
        ("cost", "transmission_expansion_cost_limit", "HVDC", "<=", between(50, 90) * hours),
    ):
        n.add(
            "GlobalConstraint", name, type=kind, carrier_attribute=attribute, sense=sense, constant=constant
        )
    return n


def pypsa_answer(n):
    """The total cost, and each bus's prices with NaN where they are not unique.

    An interior point lies amid all optimal prices, so it meets simplex only where they are one.
    """
    quiet = {"solver_name": "highs", "io_api": "direct", "log_to_console": False, "threads": 1}
    _, condition = n.optimize(include_objective_constant=True, solver="simplex", **quiet)
    assert condition == "optimal"
    cost, prices = n.objective + n.objective_constant, n.buses_t.marginal_price.copy()
    n.model.solve(solver="ipm", run_crossover="off", presolve="off", ipm_optimality_tolerance=1e-10, **quiet)
    duals = n.model.constraints["Bus-nodal_balance"].dual.to_pandas()
    duals = duals if duals.index.equals(n.snapshots) else duals.T
    central = duals.div(n.snapshot_weightings["objective"], axis=0).reindex(columns=prices.columns)
    return cost, prices.where(np.isclose(prices, central, rtol=1e-5, atol=1e-5))


def price_error(results, prices):
    """The largest difference from those of PyPSA's prices that are unique, over 1 + their size."""
    by_zone = results.prices.groupby("zone")["price_usd_per_mwh"]
    ours = pd.DataFrame({zone: by_zone.get_group(zone).to_numpy() for zone in prices.columns})
    return float(np.nanmax(np.abs(ours.to_numpy() - prices.to_numpy()) / (1 + np.abs(prices.to_numpy()))))
