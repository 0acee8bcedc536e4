//! Each strength of the reduction: a valid plan, its stated guarantee, and the sharp inequalities.

#![no_main]

use capcover::{Method, Options, Problem, solve};
use capcover_fuzz::covering::{Check, Facts, check_one};
use capcover_fuzz::draw::Draw;
use capcover_fuzz::oracle::Limits;

const ROUNDING: f64 = 1e-9;
const ADDED_RATIOS: [(Method, f64); 3] =
    [(Method::Ffd, 1.692), (Method::Knapsack, 1.424), (Method::Pairs, 1.358)];

struct Reductions;

impl Check for Reductions {
    fn check<P: Problem>(problem: &P, Facts { oracle, limits, cover }: &Facts) {
        let optimum = oracle.fewest_groups(*limits);
        for (method, added_ratio) in ADDED_RATIOS {
            let plan = solve(problem, &Options::default().method(method)).unwrap();
            assert_eq!(oracle.judge(&plan.assignment, *limits).0, plan.objective);
            assert!(plan.lower_bound <= optimum);
            let count = plan.objective as f64 - ROUNDING;
            assert!(count <= plan.guarantee.unwrap() * optimum as f64);
            if let (Some(cover), Limits { capacity: Some(capacity), max_items: None }) =
                (cover, limits)
            {
                let value: f64 = oracle.demand.iter().map(|&d| with_slack(d, *capacity)).sum();
                assert!(count <= *cover as f64 + value.min(added_ratio * optimum as f64));
            }
        }
    }
}

/// The paper's d + s, for a capacity of 1.
fn with_slack(demand: u64, capacity: u64) -> f64 {
    let Some(class) = capacity.checked_div(demand) else { return 0.0 };
    demand as f64 / capacity as f64 + 1.0 / (class as f64 * (class as f64 + 1.0))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_one::<Reductions>(&mut Draw::new(bytes)));
