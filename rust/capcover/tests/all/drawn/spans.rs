//! Amounts that span twenty orders of magnitude, against exact arithmetic. A model may be refused,
//! and a plan may go unproved; but its loads, its bound and its proof must hold for those amounts.

use capcover::{Error, GroupType, Items, Model, Options, Place, Sharing, UNSERVED};

use super::draw::Draw;
use super::oracle::{members, parts};

/// Amounts are kept in 10⁻¹⁰.
const ONE: u128 = 10_000_000_000;

fn real(amount: u128) -> f64 {
    format!("{amount}e-10").parse().unwrap()
}

/// Whether `value` is at most `limit`, but for one part in 10^`digits`.
fn is_within(value: u128, limit: u128, digits: u32) -> bool {
    value <= limit + limit / 10u128.pow(digits)
}

/// Amounts of two sizes, which are often nearly equal within each.
fn amounts(draw: &mut Draw) -> impl Fn(&mut Draw) -> u128 + use<> {
    let sizes = [(); 2].map(|()| 10u128.pow(draw.within(0..=20)));
    move |draw| {
        let digits = match draw.once_in(2) {
            true => 1_000_000 * draw.within(1..=4) + draw.within(0..=9),
            false => draw.within(0..=9_999_999),
        };
        digits * draw.one_of(&sizes)
    }
}

/// The least over all partitions of `n` items, where `value` gives a part's and `combine` adds up.
fn least(
    n: usize,
    most_parts: usize,
    value: impl Fn(usize) -> Option<u128>,
    combine: fn(u128, u128) -> u128,
) -> Option<u128> {
    let values = Vec::from_iter((0..1 << n).map(value));
    let mut best = Vec::from_iter((0..1 << n).map(|set| (set == 0).then_some(0)));
    for _ in 0..most_parts {
        let with_one_more = |set: usize| {
            let ways =
                parts(set).filter_map(|part| Some(combine(values[part]?, best[set ^ part]?)));
            ways.chain(best[set]).min()
        };
        best = (0..1 << n).map(with_one_more).collect();
    }
    best[(1 << n) - 1]
}

/// Returns whether there was a plan.
pub fn model(draw: &mut Draw) -> bool {
    let outcome = match draw.within(0..=3) {
        0 => peak(draw),
        1 => many_small_pieces(draw),
        _ => cost(draw),
    };
    match outcome {
        Err(Error::Internal(reason)) => panic!("{reason}"),
        outcome => outcome.is_ok(),
    }
}

/// A bound in a model's units, rounded down to ours.
fn exact(value: u128, exponent: i32) -> u128 {
    let shift = exponent + ONE.ilog10() as i32;
    let power = 10u128.pow(shift.unsigned_abs());
    if shift < 0 { value / power } else { value * power }
}

fn cost(draw: &mut Draw) -> Result<(), Error> {
    let (n, size, price) = (draw.within(1..=5), amounts(draw), amounts(draw));
    let demand = draw.list(n, &size);
    let kinds = draw.within(1..=3);
    let types = draw.list(kinds, |draw| (size(draw) + size(draw), price(draw)));
    let penalty = draw.list(n, |draw| draw.maybe(2, &price));
    // So many sets that a few may be next to nothing beside the rest.
    let set_count = draw.one_of(&[1, 2, 12]);
    let set_costs = draw.list(set_count, |draw| if set_count > 1 { price(draw) } else { 0 });

    let load = |group: &[usize]| group.iter().map(|&item| demand[item]).sum::<u128>();
    let forgone = |items: &[usize]| items.iter().map(|&item| penalty[item]).sum::<Option<u128>>();
    let value = |set: usize| {
        let group = Vec::from_iter(members(set));
        let served = types.iter().filter(|kind| load(&group) <= kind.0).map(|kind| kind.1);
        let served = served.min().map(|cost| cost + set_costs.iter().min().unwrap());
        served.into_iter().chain(forgone(&group)).min()
    };
    let optimum = least(n, n, value, |a, b| a + b);

    let reals = |amounts: &[u128]| Vec::from_iter(amounts.iter().copied().map(real));
    let penalties = Vec::from_iter(penalty.iter().map(|p| p.map_or(f64::INFINITY, real)));
    let items = Items::new(n).real(reals(&demand)).penalty(penalties);
    let kind = |&(most, cost): &_| GroupType::default().capacity(0, real(most)).cost(real(cost));
    let sets = Sharing::sets(vec![Vec::from_iter(0..n); set_count]).set_costs(reals(&set_costs));
    let model = Model::cheapest(items, &Vec::from_iter(types.iter().map(kind)), sets);
    let case = format!("{demand:?} {types:?} {penalty:?} {set_costs:?}");
    assert!(optimum.is_none() || !matches!(model, Err(Error::TooHeavy(_))), "{case}");
    let model = model?;
    let plan = model.solve(&Options::default().threads(1))?;

    let left_out = Vec::from_iter((0..n).filter(|&item| plan.assignment[item] == UNSERVED));
    let mut paid = forgone(&left_out).unwrap();
    for group in &plan.groups {
        let ((most, cost), Place::Set(set)) = (types[group.place.group_type], group.place.at)
        else {
            panic!("a group stands in a set");
        };
        assert!(is_within(load(&group.members), most, 9), "{group:?} {case}");
        paid += cost + set_costs[set];
    }
    let (bound, optimum) = (exact(plan.lower_bound, model.cost_units().exponent), optimum);
    assert!(optimum.is_none_or(|optimum| is_within(bound, optimum, 14)), "{plan:?} {case}");
    let is_best = optimum.is_none_or(|optimum| is_within(paid, optimum, 12));
    assert!(is_best || !plan.is_optimal(), "{plan:?} {case}");
    Ok(())
}

fn peak(draw: &mut Draw) -> Result<(), Error> {
    let (n, count, size) = (draw.within(1..=6), draw.within(1..=3), amounts(draw));
    let demand = draw.list(n, size);
    let optimum = least(n, count, |set| Some(members(set).map(|i| demand[i]).sum()), u128::max);
    let items = Items::new(n).real(Vec::from_iter(demand.iter().copied().map(real)));
    let model = Model::balanced(items, count, Sharing::any()).unwrap();
    let plan = model.solve(&Options::default().threads(1))?;
    let loads = plan.groups.iter().map(|group| group.members.iter().map(|&i| demand[i]).sum());
    let bound = exact(plan.lower_bound, model.resource_units()[0].exponent);
    assert!(is_within(bound, optimum.unwrap(), 14), "{plan:?} {demand:?}");
    let is_best = is_within(loads.max().unwrap(), optimum.unwrap(), 12);
    assert!(is_best || !plan.is_optimal(), "{plan:?} {demand:?}");
    Ok(())
}

/// Pieces that just overfill a small type, beside a type of any size. Each may lose a step.
fn many_small_pieces(draw: &mut Draw) -> Result<(), Error> {
    let (pieces, unit) = (draw.one_of(&[10, 1000, 5000]), 10u128.pow(draw.within(0..=8)));
    let capacity = pieces as u128 * 100_000_000 * unit;
    let piece = (100_000_000 + 1 + u128::from(draw.any_scale(100_000))) * unit;
    let large = capacity * 10u128.pow(draw.within(1..=12));
    let items = Items::new(2).real([real(piece), real(large)]).quantity([pieces, 2]);
    let mut types = [capacity, large].map(|most| GroupType::default().capacity(0, real(most)));
    if draw.once_in(2) {
        types[1] = GroupType::default();
    }
    let model = Model::cheapest(items, &types, Sharing::any())?;
    let assignment = [vec![0; pieces], vec![1, 2]].concat();
    let groups = model.groups(&assignment, None);
    assert!(
        groups.is_ok_and(|groups| groups[0].place.group_type == 1),
        "{piece} {capacity} {large}"
    );
    Ok(())
}
