//! Every lower bound on its own, and the default solver's plan and bound, against brute force.

#![no_main]

use std::time::Duration;

use capcover::{Options, Problem, solve};
use capcover_fuzz::covering::{Check, Facts, check_one};
use capcover_fuzz::draw::Draw;
use capcover_fuzz::load::Case;

/// The limit ends the search where no bound can close the gap.
fn options() -> Options {
    Options::default().threads(1).time_limit(Duration::from_millis(5))
}

fn check_each_bound(problem: &impl Problem, optimum: u128) {
    for (name, bound) in problem.lower_bounds() {
        assert!(bound <= optimum, "the bound {name} is {bound}, and the optimum {optimum}");
    }
}

struct Bounds;

impl Check for Bounds {
    fn check<P: Problem>(problem: &P, Facts { oracle, limits, .. }: &Facts) {
        let optimum = oracle.fewest_groups(*limits);
        check_each_bound(problem, optimum);
        let plan = solve(problem, &options()).unwrap();
        assert_eq!(oracle.judge(&plan.assignment, *limits).0, plan.objective);
        assert!(plan.lower_bound <= optimum);
        assert!(plan.guarantee.is_none_or(|r| plan.objective as f64 <= r * optimum as f64));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let draw = &mut Draw::new(bytes);
    if draw.once_in(4) {
        let case = Case::draw(draw);
        check_each_bound(&case.problem, case.optimum);
        case.judge(&solve(&case.problem, &options()).unwrap());
    } else {
        check_one::<Bounds>(draw);
    }
});
