//! Whole solves at the edge of the integer range, where only overflow checks show a fault.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::numbers::MAX_LOAD;
use crate::testing::subsets;
use crate::{Coverage, Demands, LoadProblem, Options, Problem, ShipmentProblem, solve};

#[test]
fn a_total_load_near_the_limit_is_balanced_exactly() {
    for seed in 0..100 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let demand: Vec<u64> =
            (0..7).map(|_| rng.random_range(1..MAX_LOAD / 7)).chain([1]).collect();
        let total: u64 = demand.iter().sum();
        let loads = subsets(&[0, 1, 2, 3, 4, 5, 6, 7])
            .map(|group| group.iter().map(|&item| demand[item]).sum::<u64>());
        let optimum = loads.map(|load| load.max(total - load)).min().unwrap();

        let demands = Demands::whole(&demand, None).unwrap();
        let problem = LoadProblem::new(&[0.0; 8], None, &Coverage::Width(1.0), 2, demands).unwrap();
        let plan = solve(&problem, &Options::default()).unwrap();
        assert_eq!((plan.objective, plan.lower_bound), (optimum.into(), optimum.into()));
        if seed < 3 {
            assert!(problem.lower_bounds().iter().all(|&(_, bound)| bound <= optimum.into()));
        }
    }
}

#[test]
fn the_largest_capacity_is_searched_without_overflow() {
    // Triples that fill a shipment exactly, and too many of them for the exhaustive search.
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    let triple = |_| {
        let [a, b] = [(); 2].map(|()| rng.random_range(MAX_LOAD / 4..MAX_LOAD / 8 * 3));
        [a, b, MAX_LOAD - a - b]
    };
    let weight: Vec<u64> = (0..21).flat_map(triple).collect();
    let problem =
        ShipmentProblem::new(&[0; 63], &[0; 63], Demands::whole(&weight, Some(MAX_LOAD)).unwrap())
            .unwrap();
    let plan = solve(&problem, &Options::default()).unwrap();
    assert_eq!(plan.lower_bound, 21);
    assert!(plan.objective <= 22);
}
