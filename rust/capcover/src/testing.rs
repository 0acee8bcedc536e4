//! Small random tasks with many ties, and their optimum, for the tests of everything that is
//! written over a rule.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::lists::Lists;
use crate::numbers::grid::FULL_CIRCLE;
use crate::solver::NO_PLAN;
use crate::task::{
    AnyRule, Bearing, Facility, Fleet, Listed, Location, MUST_SERVE, Needs, Partition, Rule, Runs,
    Sectors, Setup, Stretch, Task, TaskType, Windows,
};

pub(crate) const CAPACITY: u64 = 420;

/// No rule below has more.
const LOCATIONS: usize = 4;

/// Runs the check on `rounds` plain tasks of each rule, with up to `most` items.
pub(crate) fn on_every_rule(rounds: u64, most: usize, check: impl FnMut(&Task, &mut Pcg64Mcg)) {
    each_rule(rounds, most, plain_terms, check);
}

/// Likewise, with any of several resources, group types, costs, stock, penalties and categories.
pub(crate) fn on_every_wide_rule(
    rounds: u64,
    most: usize,
    check: impl FnMut(&Task, &mut Pcg64Mcg),
) {
    each_rule(rounds, most, wide_terms, check);
}

/// Likewise, with sites that cost something to open, some of which have room for every item.
pub(crate) fn with_opening_costs(
    rounds: u64,
    most: usize,
    check: impl FnMut(&Task, &mut Pcg64Mcg),
) {
    let terms = |demand, rng: &mut Pcg64Mcg| {
        let (needs, mut fleet) = wide_terms(demand, rng);
        let (first, sites) = (fleet.facilities.len(), rng.random_range(1..=3));
        fleet.facilities.extend((0..sites).map(|_| Facility {
            max_groups: rng.random_range(1..4) + needs.len() * rng.random_range(0..2),
            opening_cost: rng.random_range(0..4) * rng.random_range(1..8),
        }));
        fleet.locations.resize(LOCATIONS, Location::default());
        fleet
            .locations
            .iter_mut()
            .for_each(|it| it.facility = Some(first + rng.random_range(0..sites)));
        (needs, fleet)
    };
    each_rule(rounds, most, terms, check);
}

type Draw = fn(Vec<u64>, &mut Pcg64Mcg) -> (Needs, Fleet);

fn each_rule(rounds: u64, most: usize, terms: Draw, mut check: impl FnMut(&Task, &mut Pcg64Mcg)) {
    for seed in 0..rounds {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(1..=most);
        let demand: Vec<u64> = (0..n).map(|_| demand(rng)).collect();
        for draw_rule in [sectors, windows, listed, runs] {
            let (rule, order) = draw_rule(&demand, rng);
            let (needs, fleet) = terms(order.iter().map(|&item| demand[item]).collect(), rng);
            check(&Task::new(&rule, &needs, fleet), rng);
        }
    }
}

fn plain_terms(demand: Vec<u64>, rng: &mut Pcg64Mcg) -> (Needs, Fleet) {
    let count = rng.random_bool(0.3).then(|| (vec![1; demand.len()], rng.random_range(1..5)));
    let (demand, capacity) = [(demand, CAPACITY)].into_iter().chain(count).unzip();
    (Needs::of(demand), Fleet::uniform(capacity))
}

/// The first group type takes every item, at every location.
fn wide_terms(first: Vec<u64>, rng: &mut Pcg64Mcg) -> (Needs, Fleet) {
    let (mut needs, mut fleet) = plain_terms(first, rng);
    let n = needs.len();
    for _ in 0..rng.random_range(0..3) {
        needs.demand.insert(1, (0..n).map(|_| demand(rng) / 70 * 70).collect());
        fleet.types[0].capacity.insert(1, CAPACITY);
    }
    let mut stock = |rng: &mut Pcg64Mcg| {
        rng.random_bool(0.3).then(|| {
            fleet.facilities.push(Facility::limited_to(rng.random_range(1..4)));
            fleet.facilities.len() - 1
        })
    };
    needs.class = (0..n).map(|_| rng.random_range(0..2)).collect();
    if rng.random_bool(0.8) {
        (fleet.types[0].cost, fleet.types[0].facility) = (3 * rng.random_range(0..5), stock(rng));
        for origin in 1..rng.random_range(1..4) {
            let capacity = fleet.types[0]
                .capacity
                .iter()
                .map(|&most| (most * rng.random_range(1..7) / 4).max(1))
                .collect();
            let refuses = if rng.random_bool(0.3) { vec![false, true] } else { Vec::new() };
            fleet.types.push(TaskType {
                capacity,
                cost: 2 * rng.random_range(0..6),
                facility: stock(rng),
                local_stock: None,
                refuses,
                origin,
            });
        }
        fleet.offers = Lists::from_iter([0..fleet.types.len(), 0..1]);
        let is_varied = rng.random_bool(0.4);
        let location = |_| Location {
            offer: rng.random_range(0..2),
            cost: rng.random_range(0..3),
            facility: stock(rng),
            first_stock: 0,
        };
        fleet.locations = (0..if is_varied { LOCATIONS } else { 0 }).map(location).collect();
    }
    if rng.random_bool(0.3) {
        needs.penalty = (0..n).map(|_| [0, 1, 4, 20, MUST_SERVE][rng.random_range(0..5)]).collect();
    }
    if rng.random_bool(0.3) {
        needs.category = (0..n).map(|_| rng.random_range(0..4)).collect();
        needs.conflicts = Lists::from_iter([vec![1], vec![0, 2], vec![1, 2], vec![]]);
    }
    (needs, fleet)
}

fn may_stand(task: &Task, setup: Setup, group: &[usize]) -> bool {
    let (needs, group_type) = (task.needs, &task.fleet.types[setup.group_type]);
    let load = |demand: &Vec<u64>| group.iter().map(|&item| demand[item]).sum::<u64>();
    needs.demand.iter().zip(&group_type.capacity).all(|(demand, &most)| load(demand) <= most)
        && group.iter().all(|&a| {
            group_type.allows(needs, a) && group.iter().all(|&b| a == b || !needs.conflict(a, b))
        })
        && task.fleet.types_at(setup.location).contains(&setup.group_type)
        && task
            .rule
            .hull_at(setup.location, group)
            .is_some_and(|hull| hull.location == setup.location)
}

/// The groups at each facility, once one more stands at the setup, and what that one costs. Written
/// apart from the evaluator, to check it.
fn with_group(task: &Task, used: &[usize], setup: Setup) -> Option<(Vec<usize>, u64)> {
    let (mut used, mut cost) = (used.to_vec(), task.fleet.cost(setup));
    for index in task.fleet.facilities_of(setup) {
        let Facility { max_groups, opening_cost } = task.fleet.facilities[index];
        cost += if used[index] == 0 { opening_cost } else { 0 };
        used[index] = Some(used[index] + 1).filter(|&groups| groups <= max_groups)?;
    }
    Some((used, cost))
}

fn unused(task: &Task) -> Vec<usize> {
    vec![0; task.fleet.facilities.len()]
}

/// A poor plan to start from: each item in a group of its own, while the stock lasts.
pub(crate) fn each_alone(task: &Task) -> Partition {
    let (mut plan, mut used) = (Partition::unplaced(task.len()), unused(task));
    for item in 0..task.len() {
        if let Some((setup, _)) = task.cheapest(&[item], |it| Some(with_group(task, &used, it)?.1))
        {
            used = with_group(task, &used, setup).unwrap().0;
            plan.add_at(setup, [item]);
        }
    }
    plan
}

/// The least cost by trying every group at every setup, or [`NO_PLAN`].
pub(crate) fn optimum(task: &Task) -> u64 {
    type Known = rustc_hash::FxHashMap<(Vec<usize>, Vec<usize>), u64>;
    fn least(task: &Task, items: &[usize], used: &[usize], known: &mut Known) -> u64 {
        let Some((&first, others)) = items.split_first() else { return 0 };
        if let Some(&cost) = known.get(&(items.to_vec(), used.to_vec())) {
            return cost;
        }
        let mut best =
            task.needs.penalty(first).map_or(NO_PLAN, |p| p + least(task, others, used, known));
        for mut group in subsets(others).chain([Vec::new()]) {
            let rest = Vec::from_iter(others.iter().copied().filter(|item| !group.contains(item)));
            group.push(first);
            for setup in (0..LOCATIONS).flat_map(|location| task.fleet.setups(location)) {
                if may_stand(task, setup, &group)
                    && let Some((used, cost)) = with_group(task, used, setup)
                {
                    best = best.min(cost + least(task, &rest, &used, known));
                }
            }
        }
        *known.entry((items.to_vec(), used.to_vec())).or_insert(best.min(NO_PLAN))
    }
    least(task, &Vec::from_iter(0..task.len()), &unused(task), &mut Known::default())
}

/// The cost of a plan, which has to be valid; [`NO_PLAN`] if it leaves out what it may not.
pub(crate) fn valid_cost(task: &Task, plan: &Partition) -> u64 {
    let (groups, mut used, mut total) = (plan.groups(), unused(task), 0);
    assert_eq!(groups.len(), plan.count);
    for (index, group) in groups.iter().enumerate() {
        let setup = match task.is_uniform() {
            true => Setup { location: task.rule.hull(group).unwrap().location, group_type: 0 },
            false => plan.setups[index],
        };
        assert!(!group.is_empty() && may_stand(task, setup, group));
        let (now_used, cost) = with_group(task, &used, setup).unwrap();
        (used, total) = (now_used, total + cost);
    }
    for item in (0..task.len()).filter(|&item| !plan.is_placed(item)) {
        assert!(!task.is_uniform());
        total = task.needs.penalty(item).map_or(NO_PLAN, |it| total + it).min(NO_PLAN);
    }
    assert_eq!(task.cost(plan).min(NO_PLAN), total);
    total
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

fn sectors(demand: &[u64], rng: &mut Pcg64Mcg) -> (AnyRule, Vec<usize>) {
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
    let (rule, order) = Sectors::new(&bearings, sites, demand);
    (rule.into(), order)
}

fn windows(demand: &[u64], rng: &mut Pcg64Mcg) -> (AnyRule, Vec<usize>) {
    let window = |_| {
        let first = rng.random_range(0..8);
        Stretch { first, last: first + rng.random_range(0..6) }
    };
    let (rule, order) = Windows::new(&Vec::from_iter(demand.iter().map(window)), demand);
    (rule.into(), order)
}

fn listed(demand: &[u64], rng: &mut Pcg64Mcg) -> (AnyRule, Vec<usize>) {
    let holds = |set: usize, item: usize, rng: &mut Pcg64Mcg| item % 4 == set || rng.random();
    let members: Lists = (0..4)
        .map(|set| (0..demand.len()).filter(|&item| holds(set, item, rng)).collect::<Vec<_>>())
        .collect();
    let (rule, order, _) = Listed::new(&members, &members.transposed(demand.len()), demand, |_| 0);
    (rule.into(), order)
}

fn runs(demand: &[u64], rng: &mut Pcg64Mcg) -> (AnyRule, Vec<usize>) {
    let items = demand.len();
    let mut points: Vec<i64> = (0..items).map(|_| rng.random_range(0..12)).collect();
    points.sort_unstable();
    let width = rng.random_range(0..11);
    let rule = Runs::within(&points, rng.random::<bool>().then_some(12), |first| first + width);
    (rule.into(), (0..items).collect())
}
