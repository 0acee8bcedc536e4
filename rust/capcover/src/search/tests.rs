//! Each search on its own. In a whole solve, the exhaustive one would hide their faults on small
//! problems.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::{Shrinker, construct, dive_and_shrink, exhaustive, next_fit};
use crate::Budget;
use crate::bounds::{Configuration, Parts};
use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::testing::{Check, on_every_rule};

fn valid_count<R: Rule>(instance: Instance<R>, plan: &Partition) -> usize {
    assert!((0..instance.len()).all(|item| plan.is_placed(item)));
    assert!(plan.groups().iter().all(|group| instance.admit(group).is_some()));
    assert_eq!(plan.groups().len(), plan.count);
    plan.count
}

/// The groups by which the local search has stayed above the optimum, in all.
static MISSES: AtomicUsize = AtomicUsize::new(0);

struct NearOptimal;

impl Check for NearOptimal {
    fn check<R: Rule>(instance: Instance<R>, rng: &mut Pcg64Mcg) {
        let budget = &mut Budget::unlimited();
        let optimal =
            (1..).find_map(|groups| exhaustive(instance, groups, budget).unwrap()).unwrap();
        let optimum = valid_count(instance, &optimal);
        let start = next_fit(instance);
        assert!(valid_count(instance, &start) >= optimum);
        assert!(valid_count(instance, &construct(instance, 0, budget).unwrap()) >= optimum);

        let parts = Parts::new(instance.rule);
        let mut lp = Configuration::new(instance, &parts, &start);
        assert_eq!(lp.refute(optimum as u64, budget), Ok(None));
        let dived = dive_and_shrink(&mut lp, optimum..optimum + 1, 0, rng, budget).unwrap();
        assert!(valid_count(instance, &dived) <= optimum + 1);

        let mut shrunk = start.clone();
        let mut shrinker = Shrinker::new(instance, Pcg64Mcg::from_rng(rng));
        let shrink = |budget: &mut Budget| {
            shrinker.shrink(&start, |count| count > optimum, |plan| shrunk = plan, budget)
        };
        budget.capped(20_000_000, shrink).unwrap();
        MISSES.fetch_add(valid_count(instance, &shrunk) - optimum, Ordering::Relaxed);
    }
}

#[test]
fn the_searches_nearly_always_reach_the_optimum_of_small_problems() {
    on_every_rule::<NearOptimal>(150, 12);
    let misses = MISSES.load(Ordering::Relaxed);
    assert!(misses <= 10, "{misses} groups too many in 600 problems");
}
