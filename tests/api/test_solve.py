"""Options, progress, limits and interruption."""

import multiprocessing
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import capcover as cc
from samples import SAMPLES, hard_problem

LONG = 60  # a time limit that no test waits for


@pytest.mark.parametrize(
    "option",
    [
        {"method": "fastest"},
        {"method": "ptas"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"seed": 2**64},
        {"threads": 0},
        {"epsilon": 0},
        {"progress": "yes"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(cc.InputError) as caught:
        cc.solve(SAMPLES["antennas"], **option)
    assert [caught.value.field] == list(option)


@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_the_time_limit_gives_a_valid_plan_with_its_true_gap(time_limit):
    plan = cc.solve(hard_problem(5000), time_limit=time_limit)
    assert (plan.stopped_by, plan.status) == ("time_limit", "feasible")
    assert plan.gap > 0
    assert cc.verify(plan.problem, plan) == []


def test_a_ptas_that_runs_out_of_time_claims_no_guarantee():
    demand = np.random.default_rng(0).integers(10**8, 10**9, 200)
    problem = cc.LoadProblem(position=[0] * 200, demand=demand, count=67, width=1)
    plan = cc.solve(problem, method="ptas", epsilon=1e-4, time_limit=0.1)
    assert (plan.stopped_by, plan.guarantee) == ("time_limit", None)
    assert cc.verify(problem, plan) == []


def test_progress_only_improves_and_can_stop_the_search():
    seen = []

    def stop_at_the_third(*report):
        seen.append(report)
        return len(seen) >= 3 or len(seen)  # only True stops

    plan = cc.solve(hard_problem(), time_limit=LONG, progress=stop_at_the_third)
    objectives, bounds, seconds = map(list, zip(*seen, strict=True))
    assert (plan.stopped_by, len(seen)) == ("caller", 3)
    assert [*objectives, plan.objective] == sorted([*objectives, plan.objective], reverse=True)
    assert (bounds, seconds) == (sorted(bounds), sorted(seconds))


def test_progress_is_in_the_callers_units():
    seen = []
    problem = cc.LoadProblem(position=[0] * 3, demand=[0.1, 0.2, 0.3], count=2, width=1)
    cc.solve(problem, progress=lambda objective, bound, seconds: seen.append((objective, bound)))
    assert seen[-1] == (0.3, 0.3)


def test_a_callbacks_exception_propagates():
    with pytest.raises(ZeroDivisionError):
        cc.solve(hard_problem(), time_limit=LONG, progress=lambda *_: 1 / 0)


def test_the_live_display_keeps_to_standard_error(capsys):
    cc.solve(SAMPLES["antennas"], progress=True)
    output = capsys.readouterr()
    assert output.out == ""
    assert "2 antennas" in output.err


def test_ctrl_c_from_another_thread_gives_the_best_plan_so_far():
    searching = threading.Event()

    def press_ctrl_c():
        searching.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(cc.Interrupted) as caught:
        cc.solve(hard_problem(), time_limit=LONG, progress=lambda *_: searching.set())
    plan = caught.value.plan
    assert isinstance(caught.value, KeyboardInterrupt)
    assert plan.stopped_by == "caller"
    assert cc.verify(plan.problem, plan) == []


def test_threads_can_solve_one_problem_at_once():
    problem = hard_problem(18)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cc.solve, [problem] * 4)) == [cc.solve(problem)] * 4


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_solving_works_after_a_fork():
    problem = hard_problem(18)
    before = cc.solve(problem, threads=2)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert pool.submit(cc.solve, problem, threads=2).result(timeout=LONG) == before
