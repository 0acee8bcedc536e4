//! The PTAS against brute force.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Classes, Halt, Step, least_peak, peak, ring};
use crate::Budget;
use crate::task::Runs;

/// Runs of a fixed width over ascending positions, on a ring of 360.
fn runs(position: &[u64], width: u64) -> Runs {
    let n = position.len();
    let unrolled = |index: usize| position[index % n] + 360 * (index / n) as u64;
    let reach = |first| (first..first + n).rfind(|&i| unrolled(i) - position[first] <= width);
    Runs::new((0..n).filter_map(reach).collect())
}

fn can_share(runs: &Runs, members: &[usize]) -> bool {
    let holds =
        |first, item| (if item < first { item + runs.len() } else { item }) <= runs.reach(first);
    members.is_empty() || members.iter().any(|&first| members.iter().all(|&i| holds(first, i)))
}

fn brute_force(runs: &Runs, demand: &[u64], count: usize) -> Option<u64> {
    let load = |set: usize| {
        let members: Vec<_> = (0..demand.len()).filter(|i| set >> i & 1 == 1).collect();
        can_share(runs, &members).then(|| members.iter().map(|&i| demand[i]).sum::<u64>())
    };
    let loads: Vec<_> = (0..1 << demand.len()).map(load).collect();
    let mut peaks = loads.clone();
    for _ in 1..count {
        let with_one_more = |set: usize| {
            std::iter::successors(Some(set), |&part| (part > 0).then(|| (part - 1) & set))
                .filter_map(|part| Some(loads[part]?.max(peaks[set ^ part]?)))
                .min()
        };
        peaks = (0..loads.len()).map(with_one_more).collect();
    }
    peaks[loads.len() - 1]
}

/// The last peak and bound, after checking every plan.
fn solve(runs: &Runs, demand: &[u64], count: usize, epsilon: f64) -> (u64, u64) {
    let (mut best, mut bound) = (u64::MAX, *demand.iter().max().unwrap());
    let (low, high) = (bound, demand.iter().sum());
    let mut report = |step| match step {
        Step::Bound(proved) => bound = proved,
        Step::Plan(plan) => {
            for group in 0..count as u32 {
                let members: Vec<_> = (0..plan.len()).filter(|&i| plan[i] == group).collect();
                assert!(can_share(runs, &members));
            }
            best = peak(&plan, demand, count);
        }
    };
    least_peak(runs, demand, count, epsilon, low, high, &mut Budget::unlimited(), &mut report)
        .unwrap();
    (best, bound)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn bound_and_peak_enclose_the_optimum(
        mut items in prop::collection::vec((0..36_u64, 0..100_u64, 0..4_u32), 1..10),
        width in 0..30_u64,
        spare in 0..3_usize,
        unit in prop::sample::select(vec![1, 1000, 1 << 53]),
        epsilon in prop::sample::select(vec![1e-300, 0.02, 0.1, 0.25, 0.5, 1.0, 1e300]),
    ) {
        items.sort_by_key(|item| item.0);
        let (position, demand): (Vec<_>, Vec<_>) =
            items.iter().map(|&(at, size, halvings)| (10 * at, unit * (size >> halvings))).unzip();
        let runs = runs(&position, 10 * width);
        let fewest = (1..).find(|&count| brute_force(&runs, &demand, count).is_some()).unwrap();
        let count = items.len().min(fewest + spare);
        let optimum = brute_force(&runs, &demand, count).unwrap();
        let (peak, bound) = solve(&runs, &demand, count, epsilon);
        prop_assert!(bound <= optimum && optimum <= peak);
        prop_assert!((peak - bound) as f64 <= epsilon * bound as f64);

        // The bisection seldom tries the optimum itself, where a false refusal is most likely.
        let budget = &mut Budget::unlimited();
        for error in [optimum / 4, optimum, 2 * optimum] {
            let classes = Classes::new(&demand, optimum, error, budget).unwrap();
            prop_assert!(ring::search(&runs, &classes, count, budget).unwrap().is_some());
        }
    }
}

#[test]
fn solves_a_ring_that_no_single_cut_does() {
    let runs = runs(&[0, 10, 120, 130, 240, 250], 130);
    assert_eq!(solve(&runs, &[1, 7, 2, 9, 3, 8], 3, 0.09), (10, 10));
}

#[test]
fn the_cut_may_split_a_small_item() {
    let runs = runs(&[0, 50, 60, 120, 200, 200, 300, 300], 140);
    let (demand, budget) = ([1, 1, 1, 4, 9, 11, 10, 5], &mut Budget::unlimited());
    let optimum = brute_force(&runs, &demand, 3).unwrap();
    for error in 0..=2 * optimum {
        let classes = Classes::new(&demand, optimum, error, budget).unwrap();
        assert!(ring::search(&runs, &classes, 3, budget).unwrap().is_some());
    }
}

#[test]
fn a_path_may_be_longer_than_the_call_stack_allows() {
    let n = 200_000;
    let mut groups = 0;
    let mut report = |step| {
        if let Step::Plan(plan) = step {
            groups = plan[n - 1] as usize + 1;
        }
    };
    let (runs, demand) = (Runs::new((0..n).collect()), vec![5; n]);
    least_peak(&runs, &demand, n, 0.1, 5, 5, &mut Budget::unlimited(), &mut report).unwrap();
    assert_eq!(groups, n);
}

#[test]
fn stops_with_the_budget() {
    // Even demands cannot fill an odd load, which the search learns only by trying.
    let demand: Vec<u64> = (0..60).map(|i| 2 * (1000 + i * i)).chain([2]).collect();
    let total = demand.iter().sum::<u64>();
    let mut budget = Budget::new(|work| work > 1_000_000);
    let runs = runs(&[0; 61], 0);
    let result = least_peak(&runs, &demand, 2, 1e-9, total / 2, total, &mut budget, &mut |_| {});
    assert_eq!(result, Err(Halt::Stopped));
}
