//! The knapsack under all limits, the totals, and the simplified terms, against brute force.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{BranchAndBound, Evaluator, FillGoal, Filler, Piece, Setup, Task, Terms};
use crate::solver::NO_PLAN;
use crate::testing::{on_every_wide_rule, optimum, subsets, with_opening_costs};

fn check_best_fill(task: &Task, rng: &mut Pcg64Mcg) {
    let mut filler = Filler::default();
    for group_type in 0..task.fleet.types.len() {
        let (surrogate, first) = (
            &task.guide.surrogates[group_type],
            Some(0).filter(|&item| task.takes(group_type, item)),
        );
        let fits = |&item: &usize| {
            first.map_or(task.takes(group_type, item), |f| task.takes_beside(group_type, f, item))
        };
        let valued = |item| surrogate.piece(task.needs, item, f64::from(rng.random_range(1..9)));
        let mut pieces: Vec<Piece> = (1..task.len()).filter(fits).map(valued).collect();
        pieces.sort_by_key(Piece::density_rank);
        let value = |chosen: &[usize]| {
            let items = Vec::from_iter(chosen.iter().map(|&index| pieces[index].tag).chain(first));
            task.holds(group_type, &items)
                .then(|| chosen.iter().map(|&index| pieces[index].value).sum())
        };
        let choices = Vec::from_iter(0..pieces.len());
        let best = subsets(&choices).filter_map(|chosen| value(&chosen)).fold(0.0, f64::max);
        let goal = surrogate.goal(task.needs, first, -1.0, usize::MAX);
        let outcome = filler.run(task, (group_type, first), &pieces, goal, (), |(), _| Some(()));
        assert!(outcome.complete);
        assert_eq!((outcome.value, value(filler.chosen())), (Some(best), Some(best)));
    }
}

#[test]
fn the_filler_finds_the_best_group() {
    on_every_wide_rule(300, 10, check_best_fill);
}

fn check_same_optimum(task: &Task, _: &mut Pcg64Mcg) {
    let Terms { needs, fleet, cost_unit, .. } =
        Terms::new(task.len(), task.needs.clone(), (*task.fleet).clone());
    let (given, simplified) = (optimum(task), optimum(&Task::new(task.rule, &needs, fleet)));
    assert_eq!(given, if simplified == NO_PLAN { NO_PLAN } else { simplified * cost_unit });
    assert_eq!(task.guide.totals.at_least(given), given);
}

#[test]
fn simplifying_keeps_the_optimum_and_it_is_a_total() {
    on_every_wide_rule(300, 6, check_same_optimum);
    with_opening_costs(200, 6, check_same_optimum);
}

fn check_changes(task: &Task, rng: &mut Pcg64Mcg) {
    let setups = Vec::from_iter(task.fleet.every_setup());
    let mut held = Vec::from_iter((0..3).map(|_| setups[rng.random_range(0..setups.len())]));
    let of = |groups: &[Setup]| {
        let mut evaluator = Evaluator::new(task);
        for &setup in groups {
            let (before, added) = (evaluator.cost(), evaluator.cost_to_open(setup)?);
            evaluator.open(setup, 1);
            assert_eq!(evaluator.cost(), before + u128::from(added));
        }
        Some(evaluator)
    };
    let Some(before) = of(&held) else { return };
    let from = held[0];
    for to in setups {
        held[0] = to;
        let change = of(&held).map(|after| after.cost() as i64 - before.cost() as i64);
        assert_eq!(before.cost_to_move(from, to), change);
    }
}

#[test]
fn a_move_costs_what_the_plans_before_and_after_it_differ_by() {
    with_opening_costs(200, 3, check_changes);
}

#[test]
fn a_bound_rounds_up_to_what_the_costs_add_up_to() {
    let mut fleet = super::Fleet::uniform(vec![1]);
    fleet.types =
        [190, 430].map(|cost| super::TaskType { cost, ..fleet.types[0].clone() }).to_vec();
    fleet.offers = FromIterator::from_iter([[0, 1]]);
    let totals = super::totals::Totals::new(&super::Needs::of(vec![vec![1; 3]]), &fleet);
    let rounded =
        [0.0, 0.5, 190.0, 381.0, 600.0, 1290.0, 1290.5].map(|amount| totals.round_up(amount));
    assert_eq!(rounded, [0, 190, 190, 430, 620, 1290, NO_PLAN]);
}

#[test]
fn the_knapsack_search_is_exact() {
    for seed in 0..600 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let capacity = if seed % 100 == 0 { 1 << 50 } else { rng.random_range(1..40) };
        let piece = |tag| {
            Piece::new(rng.random_range(0..=capacity), f64::from(rng.random_range(1..9)), tag)
        };
        let mut pieces: Vec<Piece> = (0..8).map(piece).collect();
        pieces.sort_by_key(Piece::density_rank);
        let max_items = rng.random_range(1..10);
        let value = |choice: &[usize]| {
            let fits = choice.len() <= max_items
                && choice.iter().map(|&i| pieces[i].weight).sum::<u64>() <= capacity;
            fits.then(|| choice.iter().map(|&index| pieces[index].value).sum::<f64>())
        };
        let best =
            subsets(&Vec::from_iter(0..8)).filter_map(|choice| value(&choice)).reduce(f64::max);
        let (mut search, goal) =
            (BranchAndBound::default(), FillGoal::new(capacity, max_items, 0.0, usize::MAX));
        let outcome = search.run(&pieces, goal, (), |(), _| Some(()));
        assert!(outcome.complete);
        assert_eq!((outcome.value, value(&search.chosen)), (best, best));
    }
}
