import _thread
import os
import signal
from functools import partial

import highspy
import numpy as np
import pytest

import expansion
from expansion.model.build import build_ledger
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job
from expansion.solving.optimise import optimise
from expansion.solving.plan import shared_days
from expansion.solving.side_by_side import side_by_side
from expansion.timeline.steps import all_hours
from tests.small_cases import windy_town


def test_shared_days_do_not_depend_on_the_threads(tmp_path):
    folder = windy_town(60).write(tmp_path)
    cases = [
        expansion.load_case(
            folder, overrides={"time.representative_days": 4, "policy.carbon_price_usd_per_t": price}
        )
        for price in (0, 100, 400)
    ]
    alone, together = (shared_days(cases, Job(), threads) for threads in (1, 3))
    assert len(np.unique(alone)) > 4
    assert np.array_equal(alone, together)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_stops_long_solves(tmp_path, monkeypatch):
    case = expansion.load_case(windy_town(365).write(tmp_path))
    ledger, jobs, failures, started = (
        build_ledger(case, all_hours(case)),
        [Job("direct"), Job("direct")],
        [],
        [],
    )

    def run(highs, run=highspy.Highs.run):
        started.append(highs)
        if highs is started[-1] and len(started) == len(jobs):
            _thread.interrupt_main()
        return run(highs)

    def solve(job):
        try:
            optimise(ledger, job)
        except NoOptimum as error:
            failures.append(error.failure)

    monkeypatch.setattr(highspy.Highs, "run", run)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            side_by_side([partial(solve, job) for job in jobs], jobs, 2)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert failures == ["out of time"] * 2
