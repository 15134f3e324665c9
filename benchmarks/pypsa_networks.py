"""Imported networks beside PyPSA.

`random FIRST LAST` compares the answers for these seeds, `time SOURCE...` times networks in files, and
`record` saves PyPSA's answer for the tests.
"""

import argparse
import logging
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

_PYPSA = """
import sys, pypsa
pypsa.options.general.allow_network_requests = False
n = pypsa.Network(sys.argv[1])
n.optimize(include_objective_constant=True, log_to_console=False)
print(n.objective + n.objective_constant)
"""


def compare_random(first: int, last: int) -> None:
    import expansion
    from expansion.importers import from_pypsa
    from tests.importers.random_networks import price_error, pypsa_answer, random_network

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    print("seed  cost error  unique prices  price error  equilibrium")
    for seed in range(first, last + 1):
        network = random_network(seed)
        results = expansion.solve(from_pypsa(network))
        cost, prices = pypsa_answer(network)
        print(
            f"{seed:4}  {abs(results.summary['total_cost_usd'] / cost - 1):10.1e}  "
            f"{prices.count().sum():6} of {prices.size:3}  {price_error(results, prices):11.1e}  "
            f"{results.summary['equilibrium']['holds']}",
            flush=True,
        )


def record_for_the_tests() -> None:
    """PyPSA takes many seconds to build even a small model, so the tests hold its answer."""
    from tests.importers.random_networks import RECORDED, RECORDED_SEED, pypsa_answer, random_network

    cost, prices = pypsa_answer(random_network(RECORDED_SEED))
    prices.assign(total_cost=cost).to_csv(RECORDED, float_format="%.10g")


def _timed(*arguments: str | Path) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def time_networks(sources: list[Path]) -> None:
    """Whole processes, one after another. Ours also prices every plant and saves the results."""
    import expansion

    print(
        "| Network | `import` | `run` | PyPSA | Difference in cost | Equilibrium |\n|---|--:|--:|--:|--:|---|"
    )
    for source in sources:
        with tempfile.TemporaryDirectory() as scratch:
            case, out = Path(scratch, "case"), Path(scratch, "results")
            importing, _ = _timed("-m", "expansion", "import", source, case)
            running, _ = _timed("-m", "expansion", "run", case, "--out", out)
            summary = expansion.load_results(out).summary
        theirs, printed = _timed("-c", _PYPSA, source)
        difference = abs(summary["total_cost_usd"] / float(printed.split()[-1]) - 1)
        print(
            f"| `{source.name}` | {importing:.1f} s | {running:.1f} s | {theirs:.1f} s | {difference:.0e} "
            f"| {'holds' if summary['equilibrium']['holds'] else 'FAILS'} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)
    modes.add_parser("random").add_argument("seeds", type=int, nargs=2)
    modes.add_parser("time").add_argument("sources", type=Path, nargs="+")
    modes.add_parser("record")
    given = parser.parse_args()
    if given.mode == "random":
        compare_random(*given.seeds)
    elif given.mode == "time":
        time_networks(given.sources)
    else:
        record_for_the_tests()
