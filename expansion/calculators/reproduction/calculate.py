"""Every comparison, and a summary with the worst cell of each quantity."""

from collections import defaultdict
from collections.abc import Sequence

from expansion.calculators.answer import Answer, Heading, Record, Sheet
from expansion.calculators.reproduction import eia, glenk, morris
from expansion.calculators.reproduction.comparison import Comparison

_FIGURES = {
    "published": Heading("Published"),
    "computed": Heading("Computed"),
    "tolerance": Heading("Tolerance"),
    "result": Heading("Result"),
}
_PLACE = {"table": Heading("Table"), "quantity": Heading("Quantity")}


def comparisons() -> list[Comparison]:
    return [
        *glenk.profit_margins(),
        *glenk.adjusted_lcoes(),
        *eia.worked_example(),
        *morris.base_cases(),
        *morris.sensitivities(),
        *morris.regional_medians(),
    ]


def reproduction(compared: Sequence[Comparison], *, show_cells: bool = False) -> Answer:
    groups = defaultdict(list)
    for each in compared:
        groups[each.table, each.quantity, each.erratum].append(each)
    worst = [
        (
            len(group),
            max(group, key=lambda each: (each.result == "MISS", round(each.error / each.tolerance, 6))),
        )
        for group in groups.values()
    ]
    summary = [{"cells": cells, **_shown(each)} for cells, each in worst]
    listed = [_shown(each) for each in compared if show_cells or each.result == "MISS"]
    counts = {result: sum(each.result == result for each in compared) for result in ("ok", "erratum", "MISS")}
    errata = dict.fromkeys(f"Erratum in {each.table}: {each.erratum}." for each in compared if each.erratum)
    return Answer(
        title="Published against computed",
        sheets=[
            Sheet("cells", "", [_record(each) for each in compared]),
            Sheet(
                "summary", "", [{"ok": counts["ok"], "errata": counts["erratum"], "misses": counts["MISS"]}]
            ),
            Sheet(
                None,
                "The worst cell of each quantity",
                summary,
                _PLACE | {"cells": Heading("Cells", 0)} | _FIGURES,
            ),
            Sheet(None, "Cell by cell", listed, _PLACE | {"cell": Heading("Cell")} | _FIGURES),
        ],
        notes=[
            *errata,
            "Fitted: costs over 1.06, a number chosen to match Table C1. No other result uses it.",
            f"Within tolerance: {counts['ok']:,}. Errata: {counts['erratum']}. Misses: {counts['MISS']}.",
        ],
    )


def _record(each: Comparison) -> Record:
    return {
        "table": each.table,
        "quantity": each.quantity,
        "cell": each.cell,
        "published": float(each.printed),
        "computed": each.computed,
        "tolerance": each.tolerance * (float(each.printed) if each.relative else 1),
        "result": each.result,
        "erratum": each.erratum,
    }


def _shown(each: Comparison) -> Record:
    return _record(each) | {
        "published": each.printed,
        "computed": f"{each.computed:.{each.decimals + 1}f}",
        "tolerance": ""
        if each.erratum
        else f"{each.tolerance:.1%}"
        if each.relative
        else f"{each.tolerance:g}",
    }
