"""Batches on threads, processes and a Dask cluster."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import dask
import pytest
from distributed import Client, LocalCluster

import capcover as cc
from samples import SAMPLES, hard_problem

PROBLEMS = list(SAMPLES.values())
TOO_HEAVY = partial(cc.ShipmentProblem, ready=[0], patience=0, weight=[12], capacity=10, ids=["a"])


def check_batch(executor):
    *plans, error, last = cc.solve_many([*PROBLEMS, TOO_HEAVY, PROBLEMS[0]], executor, seed=3)
    assert [*plans, last] == [cc.solve(problem, seed=3) for problem in [*PROBLEMS, PROBLEMS[0]]]
    assert (type(error), error.items) == (cc.InfeasibleError, ["a"])


def test_threads_keep_the_order_and_the_plans_beside_an_error():
    check_batch(None)


def test_a_process_pool_does_too():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_batch(pool)


def test_a_dask_cluster_does_too_and_survives_a_lost_worker(tmp_path):
    marker = tmp_path / "a worker died"

    def die_once():
        if not marker.exists():
            marker.touch()
            os._exit(1)
        return cc.SetCoverProblem(sets=[[0], [1]])

    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),  # spent on the dead worker
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        check_batch(client.get_executor())
        plans = cc.solve_many([*PROBLEMS, die_once, *PROBLEMS], client)
    assert marker.exists()
    assert plans == cc.solve_many([*PROBLEMS, die_once, *PROBLEMS])


def test_bad_arguments_are_refused_before_any_work():
    with pytest.raises(cc.InputError, match="time_limit"):
        cc.solve_many(PROBLEMS, time_limit=-1)
    with pytest.raises(cc.InputError, match="problems"):
        cc.solve_many([*PROBLEMS, "tower.csv"])


def test_progress_counts_the_problems(capsys):
    assert cc.solve_many([], progress=True) == []
    cc.solve_many(PROBLEMS, progress=True)
    assert "6 of 6 solved" in capsys.readouterr().err


def test_ctrl_c_stops_the_threads_and_keeps_their_plans():
    pressed = []

    def press_once(objective, bound, seconds):
        if seconds > 0.2 and not pressed:
            pressed.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(cc.Interrupted) as caught:
        cc.solve_many([PROBLEMS[0], hard_problem()], time_limit=60, progress=press_once)
    assert [plan.stopped_by for plan in caught.value.plans] == ["proof", "caller"]
