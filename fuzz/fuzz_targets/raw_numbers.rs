//! NaN, infinite, huge and subnormal numbers into each constructor. The result must be a refusal
//! or a problem that solves, and never a panic or an internal error.

#![no_main]

use std::hint::black_box;
use std::time::Duration;

use capcover::algorithms::knapsack_fptas;
use capcover::{
    AntennaProblem, Coverage, Demands, Error, Link, LoadProblem, Method, NetworkProblem, Options,
    Problem, SetCoverProblem, ShipmentProblem, solve, verify,
};
use capcover_fuzz::draw::Draw;

const EXTREMES: [f64; 12] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    f64::MIN_POSITIVE,
    5e-324,
    -5e-324,
    -0.0,
    360.0,
    359.999_999_999_9,
    9.223_372_036_854_776e18,
];
const METHODS: [Method; 6] =
    [Method::Auto, Method::Table, Method::Ffd, Method::Knapsack, Method::Pairs, Method::Ptas];

/// Mostly an ordinary number, so that one odd value gets past the checks on the others.
fn real(draw: &mut Draw) -> f64 {
    match draw.within(0..=7_u8) {
        7 => draw.one_of(&EXTREMES),
        6 => f64::from_bits(draw.within(0..=u64::MAX)),
        _ => f64::from(draw.within(1..=255_u8)) / 10.0,
    }
}

fn whole(draw: &mut Draw) -> u64 {
    match draw.within(0..=7_u8) {
        7 => draw.one_of(&[u64::MAX, 1 << 63, (1 << 63) - 1, 1 << 62, 1 << 32]),
        6 => draw.any_scale(u64::MAX),
        _ => draw.within(0..=255),
    }
}

/// Mostly below `count`.
fn index(draw: &mut Draw, count: usize) -> usize {
    if draw.once_in(32) { whole(draw) as usize } else { draw.within(0..=count.saturating_sub(1)) }
}

fn demands(draw: &mut Draw, n: usize) -> Result<Demands, Error> {
    let has_capacity = draw.once_in(2);
    let demands = match draw.within(0..=2_u8) {
        0 => Demands::real(&draw.list(n, real), has_capacity.then(|| real(draw))),
        1 => Demands::whole(&draw.list(n, whole), has_capacity.then(|| whole(draw))),
        _ => Demands::whole_within(&draw.list(n, whole), real(draw)),
    }?;
    if draw.once_in(4) { demands.with_max_items(index(draw, n)) } else { Ok(demands) }
}

fn exercise(problem: &impl Problem, draw: &mut Draw) -> Result<(), Error> {
    let n = problem.demands().len();
    let labels = draw.list(n, |draw| index(draw, n));
    // Neither may panic, whatever the labels or indices.
    black_box((verify(problem, &labels), problem.place(&labels)));
    let mut options = Options::default().threads(1).time_limit(Duration::from_millis(5));
    if draw.once_in(4) {
        options = options.epsilon(real(draw));
    }
    let plan = solve(problem, &options.method(draw.one_of(&METHODS)))?;
    assert!(verify(problem, &plan.assignment).is_empty() && plan.lower_bound <= plan.objective);
    Ok(())
}

fn run(draw: &mut Draw) -> Result<(), Error> {
    let n = draw.within(0..=6);
    let demands = demands(draw, n)?;
    let rows = if draw.once_in(32) { n + 1 } else { n };
    match draw.within(0..=5_u8) {
        0 => {
            let (azimuth, width) = (draw.list(rows, real), draw.list(n, real));
            exercise(&AntennaProblem::new(&azimuth, &width, demands)?, draw)
        }
        1 => {
            let link = |row| Link {
                customer: if row < n { row } else { index(draw, n) },
                site: index(draw, 3),
                azimuth: real(draw),
                width: real(draw),
            };
            let links: Vec<Link> = (0..rows + n / 3).map(link).collect();
            exercise(&NetworkProblem::new(3, &links, demands)?, draw)
        }
        2 => {
            let time = |draw: &mut Draw| whole(draw) as i64;
            let (ready, deadline) = (draw.list(rows, time), draw.list(n, time));
            exercise(&ShipmentProblem::new(&ready, &deadline, demands)?, draw)
        }
        3 => {
            let sets = draw.list(4, |draw| draw.list(rows, |draw| index(draw, n)));
            let mut problem = SetCoverProblem::new(sets, demands)?;
            if draw.once_in(2) {
                problem = problem.with_cover(&draw.list(3, |draw| index(draw, 4)))?;
            }
            exercise(&problem, draw)
        }
        4 => {
            let (position, period) = (draw.list(rows, real), draw.once_in(2).then(|| real(draw)));
            let coverage = if draw.once_in(2) {
                Coverage::Intervals(draw.list(3, |draw| (real(draw), real(draw))))
            } else {
                Coverage::Width(real(draw))
            };
            let count = whole(draw) as usize;
            exercise(&LoadProblem::new(&position, period, &coverage, count, demands)?, draw)
        }
        _ => {
            knapsack_fptas(&demands, &draw.list(rows, real), real(draw) / 26.0, || false).map(drop)
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(Error::Internal(reason)) = run(&mut Draw::new(bytes)) {
        panic!("{reason}");
    }
});
