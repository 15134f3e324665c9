"""Real processes, and a real dask cluster on loopback."""

import json
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import expansion

GUIDE = (Path(__file__).parents[2] / "docs/comparing.md").read_text(encoding="utf-8")


def guide_command(start, address=""):
    """From the guide's example of a cluster, at this address."""
    (line,) = re.findall(rf"^{start} [^&\n]*", GUIDE, re.MULTILINE)
    return line.replace("tcp://127.0.0.1:8786", address).split()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def solvers_of(pid=None):
    return [child for child in psutil.Process(pid).children() if is_solver(child)]


def is_solver(process):
    try:
        return "serve()" in " ".join(process.cmdline())
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and the processes of its two workers."""
    home, started = tmp_path / "cluster", []
    home.mkdir()
    file = home / "scheduler.json"

    def start(*arguments):
        command = [sys.executable, "-m", *arguments]
        started.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    try:
        start(*guide_command("dask scheduler"), "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start(
                *guide_command("dask worker", address),
                "--nthreads=1",
                "--no-nanny",
                "--local-directory",
                home,
            )
        yield address, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_tables(
    cli, windy, cluster, tmp_path, monkeypatch, assert_same_tables
):
    from distributed import Client

    address, workers = cluster
    case = windy.rename(tmp_path / "study")
    local = expansion.sweep(case, {"policy.carbon_price_usd_per_t": range(0, 140, 20)}, workers=1)
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    def kill_the_second_to_start():
        first = wait_for(lambda: next((each for each in workers if solvers_of(each.pid)), None))
        shutil.rmtree(case)  # The workers must do without its files.
        (second,) = (each for each in workers if each is not first)
        (solver,) = wait_for(lambda: solvers_of(second.pid))
        second.kill()
        wait_for(lambda: not is_solver(solver))

    monkeypatch.chdir(tmp_path)
    with ThreadPoolExecutor() as thread:
        killing = thread.submit(kill_the_second_to_start)
        outcome = cli(*guide_command("expansion sweep", address)[1:])
        assert outcome.status == 0, outcome.out + outcome.err
        killing.result()
    study = expansion.load_study("results/study-sweep")
    assert_same_tables(study, local)
    assert not [solver for worker in workers if worker.poll() is None for solver in solvers_of(worker.pid)]


def test_a_dead_local_process_costs_one_run_which_the_same_call_makes_up(
    steady, tmp_path, assert_same_tables
):
    with ThreadPoolExecutor() as thread:
        killing = thread.submit(lambda: wait_for(solvers_of)[0].kill())
        study = expansion.compare(steady, workers=2, out=tmp_path / "out")
        killing.result()
    assert sorted(study.comparison["status"]) == ["failed"] + ["solved"] * 4
    assert "its process ended" in study.comparison["reason"].dropna().item()
    assert not solvers_of()
    assert_same_tables(
        expansion.compare(steady, workers=1, out=tmp_path / "out"), expansion.compare(steady, workers=1)
    )


def test_a_scheduler_address_that_is_no_address_is_bad_input(cli, steady, tmp_path):
    outcome = cli("compare", steady, "--scheduler", "nonsense://", "--out", tmp_path / "out")
    assert outcome.status == 2
    assert "no dask scheduler answers at 'nonsense://'" in outcome.err
    assert not (tmp_path / "out").exists()
