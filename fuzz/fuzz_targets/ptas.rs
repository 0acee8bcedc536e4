//! The PTAS against brute force: a valid plan, a true bound, and the ratio between the two.

#![no_main]

use capcover::algorithms::ptas;
use capcover_fuzz::draw::Draw;
use capcover_fuzz::load::Case;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let draw = &mut Draw::new(bytes);
    let epsilon = draw.one_of(&[0.25, 0.5, 0.1, 0.03, 0.001, 1.0, 5e-324, f64::MAX]);
    let case = Case::draw(draw);
    let plan = ptas(&case.problem, epsilon).unwrap();
    case.judge(&plan);
    assert!(plan.guarantee.is_some_and(|ratio| ratio <= 1.0 + epsilon));
    assert!((plan.objective - plan.lower_bound) as f64 <= epsilon * plan.lower_bound as f64);
});
