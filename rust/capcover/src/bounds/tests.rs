//! Every bound on the cost against brute force.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Counting, FirstOrderLp, Ring, crowded_groups};
use crate::Budget;
use crate::search::first_fit;
use crate::solver::{NO_PLAN, Session};
use crate::task::{Runs, Task};
use crate::testing::{on_every_rule, on_every_wide_rule, optimum, with_opening_costs};

static TIGHT: AtomicUsize = AtomicUsize::new(0);

fn check_sound(task: &Task, _: &mut Pcg64Mcg) {
    let (optimum, budget) = (optimum(task), &mut Budget::unlimited());
    let (counting, session) = (Counting::new(task, budget), Session::new(None, 1, 0, None));
    assert!(counting.cost_of(counting.plain.bound()) <= optimum);
    assert!(counting.by_rates() <= optimum);
    counting.prove_by_dual_feasible(session.incumbent(), budget).unwrap();
    assert!(session.incumbent().bound() <= optimum);

    let mut lp = FirstOrderLp::new(task, &counting.parts, &first_fit(task).by_count(task));
    // The first duals are far off, which a certificate has to survive.
    let mut bound = lp.certify(budget).unwrap();
    while bound < NO_PLAN
        && let Some(higher) = lp.refute(bound, 0, budget).unwrap()
    {
        bound = higher;
    }
    assert!(bound <= optimum, "{bound} is above {optimum}");
    TIGHT.fetch_add(usize::from(bound == optimum), Ordering::Relaxed);
}

#[test]
fn no_bound_passes_the_optimum_and_the_lp_mostly_meets_it() {
    on_every_rule(150, 7, check_sound);
    on_every_wide_rule(300, 7, check_sound);
    let tight = TIGHT.load(Ordering::Relaxed);
    assert!(tight >= 1600, "the LP met only {tight} of 1800");
    with_opening_costs(200, 6, check_sound);
    let tight = TIGHT.load(Ordering::Relaxed) - tight;
    assert!(tight >= 700, "with sites, the LP met only {tight} of 800");
}

/// Tries every choice of runs. They suffice when no items ask more than their runs hold (Hall).
fn suffice(runs: &Runs, demand: &[u64], capacity: u64, chosen: &[usize], more: u64) -> bool {
    let n = runs.len();
    if more > 0 {
        return (chosen.last().copied().unwrap_or(0)..n)
            .any(|first| suffice(runs, demand, capacity, &[chosen, &[first]].concat(), more - 1));
    }
    (1..1_usize << n).all(|items| {
        let is_in = |item: usize| items >> (item % n) & 1 == 1;
        let serving = chosen.iter().filter(|&&first| (first..=runs.reach(first)).any(is_in));
        let asked: u64 = (0..n).filter(|&item| is_in(item)).map(|item| demand[item]).sum();
        asked <= serving.count() as u64 * capacity
    })
}

#[test]
fn a_ring_needs_exactly_the_groups_that_brute_force_does() {
    for seed in 0..400 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(1..=6);
        let mut point: Vec<i64> = (0..n).map(|_| rng.random_range(0..12)).collect();
        point.sort_unstable();
        let demand: Vec<u64> = (0..n).map(|_| rng.random_range(1..=10)).collect();
        let width = rng.random_range(0..7);
        let runs = Runs::within(&point, Some(12), |first| first + width);
        let (ring, capacity) = (Ring::new(&runs, &demand), rng.random_range(10..25));
        let fewest = (1..).find(|&groups| suffice(&runs, &demand, capacity, &[], groups));
        assert_eq!(Some(ring.fewest_groups(capacity)), fewest, "seed {seed}");
        let groups = fewest.unwrap();
        let least = (1..).find(|&peak| suffice(&runs, &demand, peak, &[], groups));
        assert_eq!(Some(ring.least_peak(groups, 1).0), least, "seed {seed}");
    }
}

#[test]
fn crowded_groups_gives_the_same_bound_for_counts_as_for_copies() {
    for seed in 0..2000 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut item = |_| (rng.random_range(0..30), rng.random_range(1..12));
        let items = Vec::from_iter((0..1 + seed % 4).map(&mut item));
        let copies = items.iter().flat_map(|&(demand, copies)| vec![(demand, 1); copies]).collect();
        let groups = rng.random_range(1..6);
        assert_eq!(crowded_groups(items, groups), crowded_groups(copies, groups), "seed {seed}");
    }
}
