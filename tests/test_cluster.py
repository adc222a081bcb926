"""Experiments and portfolios on a real Dask scheduler, on the loopback interface."""

import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import pystrech
from pystrech._cli.reproduce import app
from pystrech._reproduce import cluster
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import LAWS
from pystrech._reproduce.problems import paper_problem

distributed = pytest.importorskip("distributed", reason="needs the dask extra")
psutil = pytest.importorskip("psutil")


@pytest.fixture
def scheduler(tmp_path):
    """A scheduler's address, and its two workers' processes."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard": False}, **local
    ) as made:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", made.scheduler_address]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        command += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
        workers = [psutil.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            made.wait_for_workers(2, timeout=120)
            yield made.scheduler_address, workers
        finally:
            for worker in workers:
                if worker.poll() is None:
                    worker.kill()
                worker.wait()


def test_an_experiment_outlives_a_worker_and_a_portfolio_runs_on_the_other(scheduler, tmp_path):
    address, (victim, survivor) = scheduler
    command = ["formulations", "--problems", "25", "--time-limit", "0.3", "--scheduler"]
    with ThreadPoolExecutor(1) as thread:
        experiment = thread.submit(
            app, [*command, address, "--output", str(tmp_path)], standalone_mode=False
        )
        # A worker starts a process only once it is inside a run.
        while not (victim.children() or experiment.done()):
            time.sleep(0.02)
        assert not experiment.done(), experiment.exception()
        victim.kill()
        experiment.result()

    runs = pd.read_csv(tmp_path / "formulations.csv")
    assert runs["formulation"].nunique() == 8
    assert "failed" not in set(runs["status"])
    assert len((tmp_path / "formulations.jsonl").read_text().splitlines()) == 8
    assert survivor.children()

    problem, _ = paper_problem(LAWS["25"], 0)
    with cluster.connect(address) as client:
        assert len(client.nthreads()) == 1
        with distributed.get_task_stream(client) as stream:
            result = pystrech.fit(
                problem.X,
                problem.y,
                method="minlp",
                max_depth=1,
                validation=problem.validation,
                portfolio=[{"operators": ["+"]}, {"operators": ["*", "/"]}],
                executor=client,
            )
    # One more task merges the fronts.
    assert len(stream.data) - 1 == len(result.setups) == 2
    assert judge(result.expression, problem.law, problem.points) == Verdict.LAW


def test_an_address_where_no_scheduler_listens_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(pystrech.InputError, match="cannot reach a Dask scheduler"):
            cluster.connect(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    with pytest.raises(pystrech.InputError, match="needs an address"):
        cluster.connect("")
