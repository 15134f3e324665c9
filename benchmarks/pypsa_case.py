"""Builds a case in PyPSA, solves it with one of HiGHS's methods and prints the optimum.

    python benchmarks/pypsa_case.py CASE simplex|ipm|hipo

It shares no code with `expansion`. It reads the keys that PyPSA's own components can express, and refuses
others, apart from those that do nothing without reserves or shares.
"""

import sys
import tomllib
from pathlib import Path

import pandas as pd
import pypsa

RESOURCE_KEYS = {
    *("enabled", "zone", "existing_mw", "can_retire", "capital_cost_usd_per_kw", "life_years", "max_new_mw"),
    *("min_new_mw", "fixed_om_usd_per_kw_year", "variable_om_usd_per_mwh"),
    *("capacity_credit", "max_reserve_share", "reserve_requirement", "tags"),
}
KEYS = {
    "zones": {"load"},
    "fuels": {"price_usd_per_mmbtu", "co2_t_per_mmbtu", "biogenic_share"},
    "generators": RESOURCE_KEYS
    | {"availability", "min_output", "max_capacity_factor", "fuel", "heat_rate_mmbtu_per_mwh"}
    | {"capture_rate", "co2_storage_usd_per_t", "backup", "backup_share"},
    "storage": RESOURCE_KEYS
    | {"round_trip_efficiency", "duration_hours", "capital_cost_usd_per_kwh", "fixed_om_usd_per_kwh_year"},
    "lines": {"from", "to", "existing_mw", "existing_reverse_mw", "loss_rate", "max_new_mw"}
    | {"reinforcement_usd_per_mw_year"},
}
OTHER_KEYS = {
    "time": {"representative_days"},
    "finance": {"cost_of_capital"},
    "policy": {"co2_cap_t", "carbon_price_usd_per_t"},
}
TOP_KEYS = {
    "format_version",
    "description",
    "name",
    "timeseries",
    "value_of_lost_load_usd_per_mwh",
    "scenarios",
    *KEYS,
    *OTHER_KEYS,
}


def enabled(case, kind):
    return {name: keys for name, keys in case.get(kind, {}).items() if keys.get("enabled", True)}


def check_keys(case):
    unknown = set(case) - TOP_KEYS
    unknown.update(*(set(case.get(table, {})) - known for table, known in OTHER_KEYS.items()))
    unknown.update(*(set(keys) - KEYS[kind] for kind in KEYS for keys in enabled(case, kind).values()))
    if unknown:
        sys.exit(f"the PyPSA build does not cover these keys: {', '.join(sorted(unknown))}")


class Builder:
    def __init__(self, folder):
        self.case = case = tomllib.loads((folder / "case.toml").read_text("utf-8"))
        check_keys(case)
        files = [case["timeseries"]] if isinstance(case["timeseries"], str) else case["timeseries"]
        self.series = pd.concat([pd.read_csv(folder / file) for file in files], axis=1)
        self.network = network = pypsa.Network(snapshots=self.series.index)
        network.snapshot_weightings[["objective", "generators"]] = 8760 / len(self.series)
        self.constant_usd = 0.0
        self.extra_constraints = []
        adders = {
            "zones": self.add_zone,
            "generators": self.add_generator,
            "storage": self.add_store,
            "lines": self.add_line,
        }
        for kind, add in adders.items():
            for name, keys in enabled(case, kind).items():
                add(name, keys)
        if (cap_t := case.get("policy", {}).get("co2_cap_t")) is not None:
            network.add(
                "GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=cap_t
            )

    def hourly(self, value):
        return self.series[value] if isinstance(value, str) else value

    def bus(self, keys):
        return keys.get("zone", next(iter(self.case["zones"])))

    def usd_per_mw_year(self, keys):
        hours, rate = keys.get("duration_hours", 0), self.case["finance"]["cost_of_capital"]
        capital = keys.get("capital_cost_usd_per_kw", 0) + hours * keys.get("capital_cost_usd_per_kwh", 0)
        fixed = keys.get("fixed_om_usd_per_kw_year", 0) + hours * keys.get("fixed_om_usd_per_kwh_year", 0)
        annuity = sum((1 + rate) ** -year for year in range(1, int(keys.get("life_years", 1)) + 1))
        return 1000 * (capital / annuity + fixed)

    def size(self, keys):
        if "existing_mw" in keys and not keys.get("can_retire"):
            self.constant_usd += keys["existing_mw"] * self.usd_per_mw_year(keys)
            return {"p_nom": keys["existing_mw"]}
        most_mw = keys.get("existing_mw", keys.get("max_new_mw", float("inf")))
        limits = {"p_nom_min": keys.get("min_new_mw", 0), "p_nom_max": most_mw}
        return limits | {"p_nom_extendable": True, "capital_cost": self.usd_per_mw_year(keys)}

    def add_zone(self, name, keys):
        load, price = self.series[keys["load"]], self.case["value_of_lost_load_usd_per_mwh"]
        self.network.add("Bus", name)
        self.network.add("Load", name, bus=name, p_set=load)
        if peak := load.max():
            self.network.add(
                "Generator",
                f"lost load {name}",
                bus=name,
                p_nom=peak,
                p_max_pu=load / peak,
                marginal_cost=price,
            )

    def add_generator(self, name, keys):
        fuel = self.case["fuels"][keys["fuel"]] if "fuel" in keys else {}
        heat_rate, capture = keys.get("heat_rate_mmbtu_per_mwh", 0), keys.get("capture_rate", 0)
        gross_t = heat_rate * fuel.get("co2_t_per_mmbtu", 0)
        usd_per_mwh = keys.get("variable_om_usd_per_mwh", 0) + heat_rate * fuel.get("price_usd_per_mmbtu", 0)
        available = self.hourly(keys.get("availability", 1.0))
        options = self.size(keys)
        if "max_capacity_factor" in keys and "p_nom" in options:
            options["e_sum_max"] = 8760 * keys["max_capacity_factor"] * options["p_nom"]
        elif "max_capacity_factor" in keys:
            self.limit_energy(name, keys["max_capacity_factor"])
        net_t = gross_t * (1 - capture - fuel.get("biogenic_share", 0))
        usd_per_mwh += net_t * self.case.get("policy", {}).get("carbon_price_usd_per_t", 0)
        self.network.add("Carrier", name, co2_emissions=net_t)
        self.network.add(
            "Generator",
            name,
            bus=self.bus(keys),
            carrier=name,
            p_max_pu=available,
            p_min_pu=keys.get("min_output", 0) * available if "min_output" in keys else 0.0,
            marginal_cost=usd_per_mwh + gross_t * capture * keys.get("co2_storage_usd_per_t", 0),
            **options,
        )
        if "backup" in keys:
            self.add_backup(name, keys)

    def limit_energy(self, name, capacity_factor):
        def limit(model):
            output, mw = model["Generator-p"].loc[:, name], model["Generator-p_nom"].loc[name]
            model.add_constraints(
                output.sum() <= capacity_factor * len(self.series) * mw, name=f"{name} energy"
            )

        self.extra_constraints.append(limit)

    def add_backup(self, name, keys):
        backup = f"{name} backup"
        own_keys = self.case["generators"][keys["backup"]] | {
            "zone": self.bus(keys),
            "max_new_mw": float("inf"),
        }
        self.add_generator(backup, own_keys)

        def tie(model):
            mw, output = model["Generator-p_nom"].loc, model["Generator-p"].loc
            model.add_constraints(mw[backup] == keys.get("backup_share", 1) * mw[name], name=f"{name} size")
            model.add_constraints(output[:, name] + output[:, backup] <= mw[name], name=f"{name} connection")

        self.extra_constraints.append(tie)

    def add_sized_store(self, name, keys):
        """Energy apart from power: a store on a bus of its own, and a link each way of the same size."""
        network, bus = self.network, self.bus(keys)
        network.add("Bus", name)
        energy_keys = keys | {
            "duration_hours": 1,
            "capital_cost_usd_per_kw": 0,
            "fixed_om_usd_per_kw_year": 0,
        }
        price = self.usd_per_mw_year(energy_keys)
        network.add("Store", name, bus=name, e_nom_extendable=True, e_cyclic=True, capital_cost=price)
        running = keys.get("variable_om_usd_per_mwh", 0)
        network.add("Link", name, bus0=name, bus1=bus, marginal_cost=running, **self.size(keys))
        efficiency = keys["round_trip_efficiency"]
        network.add("Link", f"{name} in", bus0=bus, bus1=name, efficiency=efficiency, p_nom_extendable=True)

        def tie(model):
            mw = model["Link-p_nom"].loc
            model.add_constraints(mw[name] == mw[f"{name} in"], name=f"{name} tie")

        self.extra_constraints.append(tie)

    def add_store(self, name, keys):
        if "duration_hours" not in keys:
            self.add_sized_store(name, keys)
            return
        self.network.add(
            "StorageUnit",
            name,
            bus=self.bus(keys),
            max_hours=keys["duration_hours"],
            efficiency_store=keys["round_trip_efficiency"],
            marginal_cost=keys.get("variable_om_usd_per_mwh", 0),
            cyclic_state_of_charge=True,
            **self.size(keys),
        )

    def add_line(self, name, keys):
        """A link each way. The forward one pays for the reinforcement, and both get it."""
        forward_mw, price = keys.get("existing_mw", 0), keys.get("reinforcement_usd_per_mw_year", 0)
        reverse_mw = keys.get("existing_reverse_mw", forward_mw)
        links, most_mw = [name, f"{name} back"], keys.get("max_new_mw", float("inf"))
        ends = {"bus0": [keys["from"], keys["to"]], "bus1": [keys["to"], keys["from"]]}
        ends["efficiency"] = 1 - keys.get("loss_rate", 0)
        if "reinforcement_usd_per_mw_year" not in keys:
            self.network.add("Link", links, **ends, p_nom=[forward_mw, reverse_mw])
            return
        self.constant_usd -= price * forward_mw
        self.network.add(
            "Link",
            links,
            **ends,
            p_nom_extendable=True,
            p_nom_min=[forward_mw, reverse_mw],
            p_nom_max=[forward_mw + most_mw, reverse_mw + most_mw],
            capital_cost=[price, 0],
        )

        def tie(model):
            mw = model["Link-p_nom"].loc
            model.add_constraints(
                mw[name] - mw[f"{name} back"] == forward_mw - reverse_mw, name=f"{name} tie"
            )

        self.extra_constraints.append(tie)

    def optimum_usd(self, method):
        _, condition = self.network.optimize(
            solver_name="highs",
            solver_options={"solver": {"ipm": "ipx"}.get(method, method)},
            io_api="direct",
            include_objective_constant=False,
            extra_functionality=lambda network, _: [add(network.model) for add in self.extra_constraints],
        )
        if condition != "optimal":
            sys.exit(f"PyPSA ended as {condition}")
        return float(self.network.objective + self.constant_usd)


if __name__ == "__main__":
    print(f"\ntotal_cost_usd {Builder(Path(sys.argv[1])).optimum_usd(sys.argv[2])!r}")
