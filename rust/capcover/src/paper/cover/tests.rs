//! The two exact covers against brute force and each other.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{reach, table};
use crate::{Budget, Stopped};

const DEGREE: i64 = 1_000_000_000;
const FULL_TURN: i64 = 360 * DEGREE;

type Method = fn(&[i64], &[i64], &mut Budget) -> Result<Vec<u32>, Stopped>;

/// Whether one antenna serves these (azimuth, width) pairs, which are in ascending order.
fn can_share(members: &[(i64, i64)]) -> bool {
    let across_north = members[0].0 + FULL_TURN - members[members.len() - 1].0;
    let gap = members.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(across_north, i64::max);
    members.iter().all(|&(_, width)| FULL_TURN - gap <= width)
}

/// The size of the method's cover, after checking it.
fn antennas(method: Method, customers: &[(i64, i64)]) -> usize {
    let (azimuth, width): (Vec<_>, Vec<_>) = customers.iter().copied().unzip();
    let assignment = method(&azimuth, &width, &mut Budget::unlimited()).unwrap();
    assert_eq!(assignment.len(), customers.len());
    let mut groups = vec![Vec::new(); assignment.iter().max().map_or(0, |&last| last as usize + 1)];
    for (&group, &customer) in assignment.iter().zip(customers) {
        groups[group as usize].push(customer);
    }
    assert!(groups.iter().all(|members| !members.is_empty() && can_share(members)));
    groups.len()
}

fn brute_force(customers: &[(i64, i64)]) -> usize {
    let members = |set: usize| -> Vec<_> {
        (0..customers.len()).filter(|i| set >> i & 1 == 1).map(|i| customers[i]).collect()
    };
    let (mut shares, mut fewest) = (vec![false], vec![0]);
    for set in 1..1 << customers.len() {
        shares.push(can_share(&members(set)));
        let parts = std::iter::successors(Some(set), |&part| (part > 0).then(|| (part - 1) & set));
        let best = parts.filter(|&part| shares[part]).map(|part| 1 + fewest[set ^ part]).min();
        fewest.push(best.unwrap());
    }
    fewest[fewest.len() - 1]
}

/// Customers on a grid, so that azimuths tie and beams end exactly on them, with widths of every
/// order of magnitude, so that antennas nest.
fn customers(most: usize, steps: i64) -> impl Strategy<Value = Vec<(i64, i64)>> {
    (0..=steps.ilog2()).prop_flat_map(move |most_halvings| {
        let step = FULL_TURN / steps;
        let customer = (0..steps, 0..=steps, 0..=most_halvings)
            .prop_map(move |(at, width, halvings)| (at * step, (width >> halvings) * step));
        prop::collection::vec(customer, 0..=most).prop_map(|mut customers| {
            customers.sort_by_key(|&(azimuth, _)| azimuth);
            customers
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn both_methods_match_brute_force(customers in customers(9, 24)) {
        let optimum = brute_force(&customers);
        prop_assert_eq!(antennas(table, &customers), optimum);
        prop_assert_eq!(antennas(reach, &customers), optimum);
    }

    #[test]
    fn reach_matches_the_table(customers in customers(90, 720)) {
        prop_assert_eq!(antennas(reach, &customers), antennas(table, &customers));
    }
}

#[test]
fn a_cut_through_nested_antennas_costs_nothing() {
    // Pairs mirrored about north, each too far from the next to share with it.
    let radii = (0..15).map(|level| 4_i64.pow(level));
    let mut customers: Vec<_> = radii.flat_map(|r| [(r, 2 * r), (FULL_TURN - r, 2 * r)]).collect();
    customers.sort_unstable();
    assert_eq!(antennas(table, &customers), 15);
    assert_eq!(antennas(reach, &customers), 15);
}

#[test]
fn the_best_cut_may_be_far_from_north() {
    // One wide antenna across north serves every second customer, and the others need one each.
    let customer = |at: i64| (at.rem_euclid(360) * DEGREE, (at + 1).rem_euclid(2) * 160 * DEGREE);
    let mut customers: Vec<_> = (-80..=80).map(customer).collect();
    customers.sort_unstable();
    assert_eq!(antennas(reach, &customers), 81);
}

#[test]
fn both_methods_stop_with_the_budget() {
    let azimuth: Vec<_> = (0..36_000).map(|i| i * DEGREE / 100).collect();
    for method in [table, reach] {
        assert_eq!(method(&azimuth, &[0; 36_000], &mut Budget::new(|_| true)), Err(Stopped));
    }
}
