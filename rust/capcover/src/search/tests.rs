//! Each search on its own. In a whole solve, the exhaustive one would hide their faults on small
//! problems.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::regions::merged;
use super::{
    LocalSearch, Style, complete, complete_by_count, construct, construct_until_stopped, dive,
    exhaustive, first_fit, longest_first, reweight_rows, spread_weightless,
};
use crate::Budget;
use crate::bounds::{FirstOrderLp, Parts};
use crate::solver::{NO_PLAN, Session, Source};
use crate::task::{CountedPlan, Evaluator, Fleet, Needs, Partition, Rule, Task};
use crate::testing::{
    each_alone, on_every_rule, on_every_wide_rule, optimum, valid_cost, with_opening_costs,
};

/// How often the local search has stayed above the optimum, on plain tasks, on wide ones, and on
/// those with opening costs.
static MISSES: [AtomicUsize; 3] = [const { AtomicUsize::new(0) }; 3];
/// Likewise for the dive.
static DIVE_MISSES: [AtomicUsize; 3] = [const { AtomicUsize::new(0) }; 3];

fn check_near_optimal<const SORT: usize>(task: &Task, rng: &mut Pcg64Mcg) {
    let budget = &mut Budget::unlimited();
    let start = each_alone(task);
    let mut least = valid_cost(task, &start);
    while least > 0
        && let Some(plan) = exhaustive(task, least - 1, budget).unwrap()
    {
        least = valid_cost(task, &plan);
    }
    if task.len() <= 7 {
        assert_eq!(least, optimum(task));
    }
    assert!(valid_cost(task, &construct(task, 0, Style::first(task), budget).unwrap()) >= least);
    assert!(valid_cost(task, &first_fit(task)) >= least);

    let stop_early =
        |budget: &mut Budget| Ok(construct_until_stopped(task, 0, Style::first(task), budget).0);
    let begun = budget.capped(600, stop_early).unwrap().unwrap();
    assert!(valid_cost(task, &complete(task, begun)) >= least);

    let parts = Parts::new(task.rule);
    let mut lp = FirstOrderLp::new(task, &parts, &first_fit(task).by_count(task));
    let targets = task.is_uniform().then_some(least..least + 1);
    let before = budget.spent();
    let mut dived = dive(&mut lp, targets, rng, budget).unwrap().by_item(task);
    assert!(valid_cost(task, &dived) >= least);
    // The short search that follows each dive in a solve.
    let (raw, mut search) = (dived.clone(), LocalSearch::new(task, rng));
    let improve = |budget: &mut Budget| {
        search.improve(&raw, |cost| cost > least, |plan| dived = plan, budget)
    };
    budget.capped((budget.spent() - before) / 4, improve).unwrap();
    let dived = valid_cost(task, &dived);
    assert!(dived >= least && (SORT > 0 || dived <= least + 1));
    DIVE_MISSES[SORT].fetch_add((dived > least).into(), Ordering::Relaxed);

    let mut shrunk = start.clone();
    let mut search = LocalSearch::new(task, rng);
    let improve = |budget: &mut Budget| {
        search.improve(&start, |cost| cost > least, |plan| shrunk = plan, budget)
    };
    budget.capped(10_000_000, improve).unwrap();
    let is_missed = valid_cost(task, &shrunk) > least;
    MISSES[SORT].fetch_add(is_missed.into(), Ordering::Relaxed);
}

#[test]
fn the_searches_nearly_always_reach_the_optimum_of_small_problems() {
    on_every_rule(150, 12, check_near_optimal::<0>);
    let misses = MISSES[0].load(Ordering::Relaxed);
    assert!(misses <= 10, "{misses} of 600 stayed above");
    let misses = DIVE_MISSES[0].load(Ordering::Relaxed);
    assert!(misses <= 8, "{misses} of 600 dives stayed above");
}

#[test]
fn so_they_do_with_costs_stock_and_penalties() {
    on_every_wide_rule(100, 9, check_near_optimal::<1>);
    let misses = MISSES[1].load(Ordering::Relaxed);
    assert!(misses <= 4, "{misses} of 400 stayed above");
    let misses = DIVE_MISSES[1].load(Ordering::Relaxed);
    assert!(misses <= 12, "{misses} of 400 dives stayed above");
}

#[test]
fn and_with_opening_costs() {
    with_opening_costs(100, 7, check_near_optimal::<2>);
    let misses = MISSES[2].load(Ordering::Relaxed);
    assert!(misses <= 4, "{misses} of 400 stayed above");
}

/// Gives the items quantities, and checks each plan by counts piece by piece.
fn check_counts(task: &Task, rng: &mut Pcg64Mcg) {
    let quantity = Vec::from_iter((0..task.len()).map(|_| rng.random_range(1..12)));
    let pieces = (0..task.len()).flat_map(|item| std::iter::repeat_n(item, quantity[item]));
    let (pieces, fleet) = (Vec::from_iter(pieces), || (*task.fleet).clone());
    let (rule, order) = task.rule.picked(&pieces);
    let listed = task.needs.picked(&Vec::from_iter(order.iter().map(|&at| pieces[at])));
    let counted = Needs { quantity, ..task.needs.clone() };
    let (listed, counted) =
        (&Task::new(&rule, &listed, fleet()), &Task::new(task.rule, &counted, fleet()));
    let cost = |plan: &CountedPlan| {
        let labels = plan.labels(counted, |item| pieces.partition_point(|&it| it < item));
        let (group_of, setups) =
            (order.iter().map(|&at| labels[at]).collect(), Vec::from_iter(plan.setups()));
        let cost = valid_cost(listed, &Partition { group_of, count: setups.len(), setups });
        assert_eq!(Evaluator::of_counts(counted, plan).objective().min(NO_PLAN), cost);
        cost
    };
    let budget = &mut Budget::unlimited();
    let mut plan = complete_by_count(counted, CountedPlan::new(counted, []));
    for _ in 0..3 {
        let before = cost(&plan);
        plan = super::bulk::improved(counted, &plan, u64::MAX, 2000, rng, budget).unwrap();
        assert!(
            cost(&plan) <= before || task.fleet.facilities.iter().any(|it| it.opening_cost > 0)
        );
    }
}

#[test]
fn plans_by_count_are_valid_and_the_search_never_worsens_them() {
    on_every_rule(40, 6, check_counts);
    on_every_wide_rule(100, 6, check_counts);
    with_opening_costs(40, 6, check_counts);
}

fn check_spreads(task: &Task, rng: &mut Pcg64Mcg) {
    let (mut plan, movable) = (first_fit(task), rng.random::<u64>());
    let squares = |plan: &Partition| plan.groups().iter().map(|g| g.len().pow(2)).sum::<usize>();
    let (cost, before) = (valid_cost(task, &plan), plan.clone());
    spread_weightless(task, &mut plan, |item| movable >> item & 1 == 1);
    assert_eq!(valid_cost(task, &plan), cost);
    let moved = Vec::from_iter((0..task.len()).filter(|&i| plan.group_of[i] != before.group_of[i]));
    assert!(moved.iter().all(|item| movable >> item & 1 == 1));
    assert!(moved.is_empty() || squares(&plan) < squares(&before));
}

#[test]
fn spreading_keeps_a_plan_valid_and_only_evens_its_groups() {
    on_every_rule(200, 20, check_spreads);
    on_every_wide_rule(400, 20, check_spreads);
}

#[test]
fn the_longest_job_goes_first_to_the_lightest_machine() {
    let demand = [3, 5, 0, 4, 3, 3];
    let plan = longest_first(&demand, 2, usize::MAX);
    assert_eq!((plan.peak(&demand), plan.group_of), (10, vec![1, 0, 0, 1, 0, 1]));
    assert_eq!(longest_first(&[9, 1, 1, 1], 2, 2).group_of, [0, 1, 1, 0]);
}

fn check_covers(task: &Task, rng: &mut Pcg64Mcg) {
    let demand = vec![vec![0; task.len()]];
    let needs = Needs { demand, category: Vec::new(), ..task.needs.clone() };
    let mut fleet = (*task.fleet).clone();
    fleet
        .types
        .iter_mut()
        .for_each(|group_type| (group_type.capacity, group_type.facility) = (vec![1], None));
    fleet.locations.iter_mut().for_each(|location| location.facility = None);
    fleet.facilities.clear();
    let (task, session) = (&Task::new(task.rule, &needs, fleet), Session::new(None, 1, 0, None));
    let incumbent = session.incumbent();
    incumbent.prove(optimum(task), Source::Exhaustive);
    task.offer(each_alone(task), Source::FirstFit, incumbent);

    Budget::unlimited().capped(5_000_000, |b| reweight_rows(task, rng, incumbent, b)).unwrap();
    assert_eq!(valid_cost(task, &incumbent.plan().by_item(task)), incumbent.bound());
}

#[test]
fn row_weighting_finds_the_cheapest_cover() {
    on_every_wide_rule(100, 7, check_covers);
}

/// Items that are only counted never split, so the crowds are all that keeps a cover from fitting.
#[test]
fn and_the_fewest_groups_of_a_limited_size() {
    let mut gains = 0;
    on_every_rule(100, 9, |task, rng| {
        let needs = Needs::of(vec![vec![1; task.len()]]);
        let task = &Task::new(task.rule, &needs, Fleet::uniform(vec![rng.random_range(2..5)]));
        let session = Session::new(None, 1, 0, None);
        let (incumbent, least) = (session.incumbent(), optimum(task));
        incumbent.prove(least, Source::Exhaustive);
        task.offer(each_alone(task), Source::FirstFit, incumbent);
        Budget::unlimited().capped(2_000_000, |b| reweight_rows(task, rng, incumbent, b)).unwrap();
        assert_eq!(valid_cost(task, &incumbent.plan().by_item(task)), least);
        gains += task.len() as u64 - least;
    });
    assert!(gains > 500);
}

/// A plan with some groups built anew.
fn changed(task: &Task, plan: &Partition, rng: &mut Pcg64Mcg) -> Partition {
    let mut kept = Partition::unplaced(task.len());
    for (index, items) in plan.groups().iter().enumerate().filter(|_| rng.random_bool(0.6)) {
        kept.add_at(plan.setup(index), items.iter().copied());
    }
    complete(task, kept)
}

#[test]
fn merged_changes_make_a_valid_plan_with_both_savings() {
    let mut both_changed = 0;
    on_every_wide_rule(300, 14, |task, rng| {
        let base = each_alone(task);
        let [ours, theirs] = [(); 2].map(|()| changed(task, &base, rng));
        let Some(plan) = merged(task, [&base, &ours, &theirs]) else { return };
        let [base_cost, our_cost, their_cost, cost] =
            [&base, &ours, &theirs, &plan].map(|it| valid_cost(task, it));
        let group = |plan: &Partition, item: usize| {
            let index = plan.group_of[item];
            plan.is_placed(item).then(|| (plan.groups()[index].to_vec(), plan.setup(index)))
        };
        let is_apart = (0..task.len())
            .all(|it| [&ours, &theirs].iter().any(|plan| group(plan, it) == group(&base, it)));
        if is_apart && base_cost.max(our_cost).max(their_cost) < NO_PLAN {
            assert_eq!(cost + base_cost, our_cost + their_cost);
            both_changed += usize::from(our_cost != base_cost && their_cost != base_cost);
        }
    });
    assert!(both_changed > 10, "{both_changed}");
}
