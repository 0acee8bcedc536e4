//! Small random rules with many ties, for the tests of everything that is written over a rule.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::instance::Instance;
use crate::lists::Lists;
use crate::numbers::grid::FULL_CIRCLE;
use crate::rules::{Bearing, Listed, Rule, Runs, Sectors, Stretch, Windows};

pub(crate) const CAPACITY: u64 = 420;

pub(crate) trait Check {
    fn check<R: Rule>(instance: Instance<R>, rng: &mut Pcg64Mcg);
}

/// Runs the check on `rounds` instances of each rule, with up to `most` items.
pub(crate) fn on_every_rule<C: Check>(rounds: u64, most: usize) {
    for seed in 0..rounds {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(1..=most);
        let demand: Vec<u64> = (0..n).map(|_| demand(rng)).collect();
        run::<C, _>(sectors(&demand, rng), &demand, rng);
        run::<C, _>(windows(&demand, rng), &demand, rng);
        run::<C, _>(listed(&demand, rng), &demand, rng);
        run::<C, _>((runs(n, rng), (0..n).collect()), &demand, rng);
    }
}

fn run<C: Check, R: Rule>((rule, order): (R, Vec<usize>), demand: &[u64], rng: &mut Pcg64Mcg) {
    let demand: Vec<u64> = order.iter().map(|&item| demand[item]).collect();
    let max_items = if rng.random_bool(0.3) { rng.random_range(1..5) } else { usize::MAX };
    C::check(Instance { rule: &rule, demand: &demand, capacity: CAPACITY, max_items }, rng);
}

/// All the non-empty subsets of `items`.
pub(crate) fn subsets(items: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let chosen = |mask: usize| {
        (0..items.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| items[bit]).collect()
    };
    (1..1 << items.len()).map(chosen)
}

fn demand(rng: &mut Pcg64Mcg) -> u64 {
    match rng.random_range(0..4) {
        0 => rng.random_range(0..=CAPACITY / 2),
        1 => rng.random_range(0..3),
        _ => CAPACITY / rng.random_range(2..8) + rng.random_range(0..2),
    }
}

fn sectors(demand: &[u64], rng: &mut Pcg64Mcg) -> (Sectors, Vec<usize>) {
    let sites = rng.random_range(1..=3);
    let mut bearings = Lists::new();
    for _ in demand {
        let surely = rng.random_range(0..sites);
        let in_reach: Vec<usize> =
            (0..sites).filter(|&site| site == surely || rng.random()).collect();
        bearings.push(in_reach.into_iter().map(|site| {
            let [azimuth, width] = [12, 14].map(|end| rng.random_range(0..end) * FULL_CIRCLE / 12);
            match width > FULL_CIRCLE {
                true => Bearing { site, azimuth: 0, width: Bearing::ON_TOWER },
                false => Bearing { site, azimuth, width },
            }
        }));
    }
    Sectors::new(&bearings, sites, demand)
}

fn windows(demand: &[u64], rng: &mut Pcg64Mcg) -> (Windows, Vec<usize>) {
    let window = |_| {
        let first = rng.random_range(0..8);
        Stretch { first, last: first + rng.random_range(0..6) }
    };
    Windows::new(&demand.iter().map(window).collect::<Vec<_>>(), demand)
}

fn listed(demand: &[u64], rng: &mut Pcg64Mcg) -> (Listed, Vec<usize>) {
    let holds = |set: usize, item: usize, rng: &mut Pcg64Mcg| item % 4 == set || rng.random();
    let members: Lists = (0..4)
        .map(|set| (0..demand.len()).filter(|&item| holds(set, item, rng)).collect::<Vec<_>>())
        .collect();
    Listed::new(&members, &members.transposed(demand.len()), demand)
}

fn runs(items: usize, rng: &mut Pcg64Mcg) -> Runs {
    let mut positions: Vec<i64> = (0..items).map(|_| rng.random_range(0..12)).collect();
    positions.sort_unstable();
    let width = rng.random_range(0..11);
    Runs::within(&positions, rng.random::<bool>().then_some(12), |first| first + width)
}
