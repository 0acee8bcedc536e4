//! The whole model: seeded runs of what the fuzzer does, and cases that chance seldom draws.

use capcover::{Beam, Error, GroupType, Items, Model, Options, Sharing, Sight, UNSERVED};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::drawn::draw::Draw;
use crate::drawn::oracle::{members, one_antenna_serves, parts};
use crate::drawn::{judge, raw, spans};

/// Runs a check on so many seeds. It says whether its case had a plan, as a fair part must.
fn on_seeds(count: u64, check: fn(&mut Draw) -> bool) {
    let has_plan = |&seed: &u64| {
        let mut bytes = [0; 2048];
        Pcg64Mcg::seed_from_u64(seed).fill_bytes(&mut bytes);
        check(&mut Draw::new(&bytes))
    };
    let planned = (0..count).filter(has_plan).count() as u64;
    assert!(planned > count / 8, "only {planned} of {count} cases had a plan");
}

#[test]
fn small_models_agree_with_brute_force() {
    on_seeds(1200, judge::small_model);
}

#[test]
fn large_models_get_valid_plans() {
    on_seeds(60, judge::large_model);
}

#[test]
fn odd_numbers_are_refused_or_honoured() {
    on_seeds(3000, raw::model);
}

#[test]
fn amounts_of_any_size_give_no_overload_and_no_false_proof() {
    on_seeds(3000, spans::model);
}

/// Antennas are (width, cost) by falling reach, and customers (azimuth, how many of them reach it).
fn priced_tower(antennas: &[(f64, u32)], customers: &[(f64, usize)]) -> Model {
    let beam = |index: usize| {
        let widest = customers.iter().map(|it| if index < it.1 { antennas[index].0 } else { -1.0 });
        Beam::new(Vec::from_iter(widest))
    };
    let kind = |index: usize| GroupType::default().beam(index).cost(antennas[index].1.into());
    let (beams, types): (Vec<_>, Vec<_>) = (0..antennas.len()).map(|i| (beam(i), kind(i))).unzip();
    let sharing = Sharing::tower(Vec::from_iter(customers.iter().map(|it| it.0)), beams);
    Model::cheapest(Items::new(customers.len()), &types, sharing).unwrap()
}

#[test]
fn the_priced_cover_of_a_tower_is_exact() {
    on_seeds(300, |draw| {
        let (kinds, n) = (draw.within(1..=4), draw.within(1..=9));
        let antennas = draw.list(kinds, |d| (d.bearing(15).1.min(360.0), d.within(0..=9)));
        let customers = draw.list(n, |draw| (draw.bearing(15).0, draw.within(1..=kinds)));
        let cost = |group: usize| {
            let reaching = members(group).map(|i| customers[i].1).min()?;
            let serves =
                |width| one_antenna_serves(members(group).map(|i| (customers[i].0, width)));
            antennas[..reaching].iter().filter(|it| serves(it.0)).map(|it| it.1).min()
        };
        let (costs, mut least) = (Vec::from_iter((0..1 << n).map(cost)), vec![0]);
        for set in 1..1 << n {
            let ways = parts(set).filter_map(|part| Some(costs[part]? + least[set ^ part]));
            least.push(ways.min().unwrap());
        }
        let bounds = priced_tower(&antennas, &customers).lower_bounds().unwrap();
        assert!(bounds.contains(&("priced_cover", least.pop().map(u128::from))), "{bounds:?}");
        true
    });
}

#[test]
fn a_large_priced_tower_is_proved_optimal() {
    let antennas = [(10.0, 530), (15.0, 610), (30.0, 470), (45.0, 820), (90.0, 390), (180.0, 700)];
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    // Each antenna reaches further than the next for a quarter as many customers.
    let mut customer = |_| {
        let reaching = 1 + rng.random_range(1..4096_u32).ilog(4) as usize;
        (rng.random_range(0.0..360.0), reaching)
    };
    let model = priced_tower(&antennas, &Vec::from_iter((0..5000).map(&mut customer)));
    assert!(model.solve(&Options::default()).unwrap().is_optimal());
}

fn bin(capacity: f64, cost: f64) -> GroupType {
    GroupType::default().capacity(0, capacity).cost(cost)
}

fn cheapest(items: Items, types: &[GroupType]) -> Result<u128, Error> {
    Ok(Model::cheapest(items, types, Sharing::any())?.solve(&Options::default())?.objective)
}

#[test]
fn a_capacity_that_stands_for_no_limit_leaves_the_others_exact() {
    for unlimited in [1e12, 1e18, 1e30, f64::MAX] {
        let types = [bin(1.0, 1.0), bin(unlimited, 100.0)];
        assert_eq!(cheapest(Items::new(3).real([0.6; 3]), &types), Ok(3));
        assert_eq!(cheapest(Items::new(3).whole([1; 3]), &types), Ok(3));
    }
}

#[test]
fn a_capacity_that_rounding_would_lose_is_refused() {
    let items = Items::new(3).real([0.6, 0.6, 1e25]);
    let refusal = cheapest(items, &[bin(1.0, 1.0), bin(2e25, 100.0)]);
    assert!(matches!(refusal, Err(Error::InvalidType { index: 0, field: "capacity", .. })));
}

#[test]
fn a_tiny_demand_does_not_fit_a_capacity_of_zero() {
    let items = |tiny: f64| Items::new(2).real([tiny, 5.0]).allowed([None, Some(vec![1])]);
    let types = [bin(0.0, 1.0), bin(5.0, 2.0).max_items(1)];
    assert_eq!(cheapest(items(1e-15), &types), Ok(4));
    let refusal = cheapest(items(1e-20), &types);
    assert!(matches!(refusal, Err(Error::InvalidType { index: 0, field: "capacity", .. })));
}

#[test]
fn a_cost_that_a_huge_penalty_would_round_away_is_refused() {
    let items = |penalty: f64| Items::new(2).whole([1, 1]).penalty([penalty; 2]);
    let types = [bin(1.0, 0.9), bin(1.0, 0.4)];
    assert_eq!(cheapest(items(1e12), &types), Ok(8));
    let refusal = cheapest(items(1e30), &types);
    assert!(matches!(refusal, Err(Error::InvalidType { index: 0, field: "cost", .. })));
}

#[test]
fn to_meet_the_bound_on_rounded_costs_is_no_proof() {
    let costs = Vec::from_iter([0.9, 0.5].into_iter().chain((1..19).map(|k| f64::from(k) * 1e20)));
    let sets = Sharing::sets(vec![vec![0]; costs.len()]).set_costs(costs);
    let model = Model::cheapest(Items::new(1), &[GroupType::default().cost(0.0)], sets).unwrap();
    let plan = model.solve(&Options::default()).unwrap();
    assert_eq!((plan.objective, plan.lower_bound, plan.is_optimal()), (0, 0, false));
}

/// Groups of one customer each, whose options are any pairs of three types and three sites.
#[test]
fn types_and_sites_are_matched_whenever_they_can_be() {
    fn can_match(options: &[usize], left: [[usize; 3]; 2]) -> bool {
        let Some((&first, rest)) = options.split_first() else { return true };
        members(first).any(|pair| {
            let (kind, site, mut left) = (pair / 3, pair % 3, left);
            left[0][kind] > 0 && left[1][site] > 0 && {
                (left[0][kind], left[1][site]) = (left[0][kind] - 1, left[1][site] - 1);
                can_match(rest, left)
            }
        })
    }
    on_seeds(2000, |draw| {
        let most = draw.within(1..=3);
        let some_pairs = |draw: &mut Draw| (0..3).fold(0, |set, _| set | 1 << draw.within(0..=8));
        let options: Vec<usize> = draw.list(3 * most, some_pairs);
        let seen = |seat: usize| Sight::new(seat / 3, seat % 3, 0.0, 1.0);
        let beam = |kind: usize| {
            let reaches = |seat: usize| options[seat / 3] >> (3 * kind + seat % 3) & 1 == 1;
            Beam::new(Vec::from_iter((0..9 * most).map(|s| if reaches(s) { 9.0 } else { -1.0 })))
        };
        let sights = Vec::from_iter((0..9 * most).map(seen));
        let sharing = Sharing::network(3, sights, [0, 1, 2].map(beam)).max_per_site(most);
        let types = [0, 1, 2].map(|kind| GroupType::default().beam(kind).available(most));
        let model = Model::cheapest(Items::new(3 * most), &types, sharing).unwrap();
        let is_matched = model.groups(&Vec::from_iter(0..3 * most), None).is_ok();
        assert_eq!(is_matched, can_match(&options, [[most; 3]; 2]), "{options:?}");
        is_matched
    });
}

#[test]
fn cents_stay_exact_beside_a_large_penalty_for_a_million_pieces() {
    let items = Items::new(1).whole([1]).quantity([1_000_000]).penalty([1e9]);
    let model = Model::cheapest(items, &[bin(1e6, 190.37)], Sharing::any()).unwrap();
    assert_eq!((model.cost_units().exponent, model.cost_units().lossless), (-2, true));
}

#[test]
fn stock_is_proved_short_though_the_totals_match() {
    let types = [bin(5.0, 1.0).available(1), bin(7.0, 1.0).available(1)];
    let Err(Error::Infeasible { types, items }) = cheapest(Items::new(3).whole([4; 3]), &types)
    else {
        panic!("there is no plan");
    };
    assert_eq!((types, items.len()), (vec![0, 1], 1));
}

#[test]
fn equal_types_are_one_to_the_search_and_each_used_within_its_stock() {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    let items = Items::new(90).whole(Vec::from_iter((0..90).map(|_| rng.random_range(10..70_u64))));
    let (van, truck) = (bin(80.0, 5.0), bin(150.0, 11.0));
    let solve = |types: &[GroupType]| {
        let model = Model::cheapest(items.clone(), types, Sharing::any()).unwrap();
        model.solve(&Options::default()).unwrap()
    };
    let counted = solve(&[van.clone().available(30), truck.clone().available(30)]);
    let listed = solve(&[vec![van.available(1); 30], vec![truck.available(1); 30]].concat());
    assert_eq!((listed.lower_bound, &listed.objective), (counted.lower_bound, &counted.objective));
    let used = Vec::from_iter(listed.groups.iter().map(|group| group.place.group_type));
    assert!(listed.is_optimal() && used.is_sorted_by(|a, b| a < b), "{used:?}");
}

#[test]
fn an_item_may_fit_each_limit_of_some_type_and_all_limits_of_none() {
    let items = Items::new(2).whole([9, 1]).whole([9, 1]);
    let types = [bin(10.0, 2.0).capacity(1, 5), bin(5.0, 3.0).capacity(1, 10)];
    assert_eq!(cheapest(items.clone(), &types), Err(Error::TooHeavy(vec![0])));
    let model = Model::cheapest(items.penalty([7.0; 2]), &types, Sharing::any()).unwrap();
    let plan = model.solve(&Options::default()).unwrap();
    assert_eq!((plan.objective, plan.lower_bound, plan.assignment), (9, 9, vec![UNSERVED, 0]));
}
