"""Checks that the figures of the shipped scenarios mean what they say. Exits 1 if one does not.

    python benchmarks/shipped_figures.py ties [CASE[:SCENARIO]]...
    python benchmarks/shipped_figures.py subsidies [CASE[:SCENARIO]]...

`ties` solves each scenario again with its plants renamed and in reverse order, and with one split in two.
`subsidies` pays each unbuilt generator 99% and 101% of its break-even subsidy, on the same days.
"""

import argparse
import sys
import tomllib
from pathlib import Path

import expansion
from expansion.case.loading import CASE_FILE, scenario_names
from expansion.case.saving import resolved_files
from expansion.case.shipped import shipped_cases
from expansion.model.build import build_ledger
from expansion.results.summary import results_of
from expansion.solving.job import Job
from expansion.solving.optimise import optimise
from expansion.solving.plan import Plan, make_plan

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.random_cases import Draft
from tests.tied_cases import differences_when_rewritten, differences_when_split

LEAST_MW = 1e-6


def ties(case, options):
    keys = tomllib.loads(resolved_files(case)[CASE_FILE])
    draft = Draft({"policy": {}} | keys, dict(case.series))
    results = draft.solve()
    yield "reordered", differences_when_rewritten(draft, {}, results, method=options.method)
    yield "split", differences_when_split(draft, {}, results, seed=0)


def with_payment(case, name, usd_per_mwh):
    """The MWh of the plant's backup are paid too, and not those of a backup that is built like it."""
    plants = case.spec.generators
    changes = {
        f"generators.{name}.variable_om_usd_per_mwh": plants[name].variable_om_usd_per_mwh - usd_per_mwh
    }
    if backup := plants[name].backup:
        cost = plants[backup].variable_om_usd_per_mwh - usd_per_mwh
        own = dict(case.tables["generators"][backup]) | {"variable_om_usd_per_mwh": cost, "enabled": False}
        changes |= {"generators.paid_backup": own, f"generators.{name}.backup": "paid_backup"}
    if backed := [other for other, plant in plants.items() if plant.backup == name]:
        changes["generators.unpaid_backup"] = dict(case.tables["generators"][name]) | {"enabled": False}
        changes |= {f"generators.{other}.backup": "unpaid_backup" for other in backed}
    return case.replace(changes)


def subsidies(case, options):
    if case.is_pathway:
        return
    plan = make_plan(case, Job())
    rows, timeline = results_of(plan, Job()).resources, plan.solution.ledger.timeline
    rows = rows[(rows["status"] == "not_built") & rows["resource"].isin(case.spec.generators)]
    for name, subsidy in zip(rows["resource"], rows["break_even_subsidy_usd_per_mwh"], strict=True):
        built_mw = []
        for share in (0.99, 1.01):
            paid = with_payment(case, name, share * subsidy)
            table = results_of(Plan(optimise(build_ledger(paid, timeline), Job())), Job()).resources
            built_mw.append(table.loc[table["resource"] == name, "capacity_mw"].item())
        yield f"{name} at {subsidy:.2f}", [] if built_mw[0] < LEAST_MW < built_mw[1] else built_mw


def main():
    checks = {check.__name__: check for check in (ties, subsidies)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("cases", nargs="*", default=list(shipped_cases()))
    parser.add_argument("--method", default="fast", help="for the reordered case")
    options, failures = parser.parse_args(), 0
    for source, _, chosen in (each.partition(":") for each in options.cases):
        folder = shipped_cases().get(source, Path(source))
        for scenario in [chosen] if chosen else scenario_names(folder):
            for subject, faults in checks[options.check](expansion.load_case(folder, scenario), options):
                print(f"{source}:{scenario}, {subject}: {faults[:4] or 'holds'}", flush=True)
                failures += bool(faults)
    sys.exit(f"{failures} failed" if failures else 0)


if __name__ == "__main__":
    main()
