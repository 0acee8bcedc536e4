"""Headlines, and the lines and the table under them."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import capcover as cc

MACHINES = cc.solve(cc.LoadProblem(demand=[1.5], count=1))


@pytest.mark.parametrize(
    ("objective", "bound", "headline"),
    [
        (62.24982941145396, 62.2498266178, "62.2498, within 0.0001% of optimal"),
        (62.24982941145396, 62.2496, "62.2498, within 0.0004% of optimal"),
        (62.24982941145396, 61.9999999123, "62.2498; at least 61.9999 is unavoidable"),
        (62.24982941145396, 62.24982941145396, "62.2498, proved optimal"),
        (0.1 + 0.2, 0.1 + 0.2, "0.3, proved optimal"),
        (1234567.891234567, 1200000.75, "1,234,568; at least 1,200,000 is unavoidable"),
        (12345678.91, 12000000.25, "12,345,678.91; at least 12,000,000.25 is unavoidable"),
        (10**7 + 1, 10**7, "10,000,001; at least 10,000,000 is unavoidable"),
        (1 / 3, 0, "0.333333; at least 0 is unavoidable"),
    ],
)
def test_a_headline_has_the_digits_that_matter_and_claims_no_more(objective, bound, headline):
    plan = replace(MACHINES, objective=objective, lower_bound=bound)
    assert plan.headline == f"peak load {headline}"


def test_pieces_are_counted():
    problem = cc.ShipmentProblem(ready=[1, 1], patience=0, quantity=[2, 1], ids=["rail", "brace"])
    plan = cc.solve(problem)
    assert "rail × 2, brace" in str(plan)
    assert "<td>rail × 2, brace</td>" in plan._repr_html_()


def test_many_pieces_of_a_pattern_are_counted_too():
    plan = cc.solve(cc.PackingProblem(demand=[0.1], quantity=[60], capacity=3))
    assert str(plan).splitlines()[1:4] == [
        "Full: 100%",
        "pattern         load  spare",
        "2 × (0.1 × 30)     3      0",
    ]


@pytest.mark.parametrize("seed", range(5))
def test_patterns_are_the_groups_that_hold_the_same(seed):
    rng = np.random.default_rng(seed)
    demand = rng.choice(np.arange(20, 70), 5, replace=False)
    problem = cc.PackingProblem(demand=demand, quantity=rng.integers(1, 40, 5), capacity=100)
    plan = cc.solve(problem, time_limit=0)
    cuts = Counter(
        ", ".join(map(str, sorted(demand[list(g.members)], reverse=True))) for g in plan.groups
    )
    shown = {line.partition(")")[0].strip() for line in str(plan).splitlines() if " × (" in line}
    assert shown == {f"{count} × ({cut}" for cut, count in cuts.items()}


def test_only_a_full_plan_reads_full():
    plan = cc.solve(cc.PackingProblem(demand=[99_999], capacity=100_000))
    assert "Full: 99.9%, with 1 to spare" in str(plan)


def test_what_holds_a_plan_up_stands_under_the_table():
    plan = cc.solve(cc.LoadProblem(demand=[9, 1], count=2, ids=["<0>", "b"]))
    assert str(plan).endswith("\nItem '<0>' sets the peak on its own.")
    assert "&lt;0&gt;" in plan._repr_html_().partition("</table>")[2]


def test_a_summary_makes_only_the_groups_that_it_shows():
    types = [cc.GroupType("van", capacity=10, cost=3), cc.GroupType("lorry", capacity=25, cost=7)]
    problem = cc.ShipmentProblem(
        ready=range(90), patience=1, weight=[9, 12, 99] * 30, types=types, penalty=50
    )
    plan = cc.solve(problem)
    text = str(plan)
    assert "groups" not in vars(plan)
    assert "and 10 more" in text
    assert text == str(replace(plan, _stated_groups=plan.groups))
