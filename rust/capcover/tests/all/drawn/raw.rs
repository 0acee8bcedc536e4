//! NaN, infinite, huge and subnormal numbers and wild indices into a [`Model`]. The result must be
//! a refusal, or a plan that holds for the numbers as they were given.

use std::hint::black_box;
use std::time::Duration;

use capcover::{
    Beam, Choice, Coverage, Error, GroupType, Items, Method, Model, Options, Place, Prefer,
    Sharing, Sight, UNSERVED,
};

use super::case::with;
use super::draw::Draw;

/// The most that rounding may hide of a load, and of a cost that is proved optimal.
const TOLERANCE: f64 = 1.001e-9;

/// Returns whether there was a plan.
pub fn model(draw: &mut Draw) -> bool {
    match run(draw) {
        Err(Error::Internal(reason)) => panic!("{reason}"),
        outcome => outcome.is_ok(),
    }
}

/// The amounts that a plan is held to, as floats.
#[derive(Debug, Default)]
struct Given {
    /// Each piece's row.
    pieces: Vec<usize>,
    demands: Vec<Vec<f64>>,
    penalty: Vec<f64>,
    set_costs: Vec<f64>,
    /// Each type's cost and capacities.
    types: Vec<(f64, Vec<f64>)>,
}

fn run(draw: &mut Draw) -> Result<(), Error> {
    let (n, balances, given) = (draw.within(0..=5), draw.once_in(6), &mut Given::default());
    let items = items(draw, n, balances, given);
    let model = if balances {
        let (position, period) = (draw.list(n, Draw::real), draw.maybe(2, Draw::real));
        let line = Sharing::line(position, period, Coverage::Width(draw.real()));
        let sharing = if draw.once_in(2) { line } else { Sharing::any() };
        Model::balanced(items, draw.whole() as usize, sharing)?
    } else {
        let kind = draw.within(0..=4);
        let sharing = sharing(draw, kind, n, given);
        let count = draw.within(1..=3);
        let types = draw.list(count, |draw| group_type(draw, kind > 2, given));
        Model::cheapest(items, &types, sharing)?
    };
    let labels = draw.list(model.len(), |draw| draw.index(n));
    let choices = draw.list(n, |draw| Choice::new(draw.index(2), draw.maybe(2, |d| d.index(2))));
    // None may panic, whatever the labels or indices.
    black_box((model.groups(&labels, None).is_ok(), model.groups(&labels, Some(&choices)).is_ok()));
    black_box((model.loads(&labels).count(), model.bottleneck(draw.whole().into())));
    let bounds = model.lower_bounds()?;

    let mut options = Options::default().threads(1).time_limit(Duration::from_millis(5));
    options = with(options, draw.maybe(8, Draw::real), Options::epsilon);
    let prefer = draw.maybe(3, |d| d.one_of(&[Prefer::Even, Prefer::Early, Prefer::Tight]));
    let method = draw.maybe(8, |d| d.one_of(&[Method::Table, Method::Pairs, Method::Ptas]));
    let options = with(with(options, prefer, Options::prefer), method, Options::method);
    let plan = model.solve(&options)?;
    assert!(bounds.iter().all(|bound| bound.1.is_some_and(|bound| bound <= plan.objective)));
    if balances {
        return Ok(());
    }
    let left_out = plan.assignment.iter().zip(&given.pieces).filter(|entry| *entry.0 == UNSERVED);
    let mut cost: f64 = left_out.map(|(_, &row)| given.penalty[row]).sum();
    for group in &plan.groups {
        let (price, capacity) = &given.types[group.place.group_type];
        for (demand, &most) in given.demands.iter().zip(capacity) {
            let load: f64 = group.members.iter().map(|&piece| demand[given.pieces[piece]]).sum();
            assert!(load <= most * (1.0 + TOLERANCE), "{group:?} {given:?}");
        }
        cost += price;
        if let Place::Set(set) = group.place.at {
            cost += given.set_costs.get(set).unwrap_or(&0.0);
        }
    }
    let reported = format!("{}e{}", plan.objective, model.cost_units().exponent);
    let error = reported.parse::<f64>().unwrap() - cost;
    let least = if plan.is_optimal() { -TOLERANCE * cost } else { -cost };
    let is_near = (least..=TOLERANCE * cost).contains(&error);
    assert!(cost > f64::MAX / 2.0 || is_near, "{reported} {given:?}");
    Ok(())
}

fn items(draw: &mut Draw, n: usize, balances: bool, given: &mut Given) -> Items {
    let mut items = Items::new(n + usize::from(draw.once_in(64)));
    for _ in 0..if balances { 1 } else { draw.within(0..=2) } {
        let (whole, real) = (draw.list(n, Draw::whole), draw.list(n, Draw::real));
        let as_real = whole.iter().map(|&demand| demand as f64).collect();
        let (made, demand) = match draw.once_in(2) {
            true => (items.whole(whole), as_real),
            false => (items.real(real.clone()), real),
        };
        given.demands.push(demand);
        items = made;
    }
    // Quantities between these would be valid, and slow.
    let count = |draw: &mut Draw| match draw.once_in(64) {
        true => draw.one_of(&[usize::MAX, 1 << 32]),
        false => draw.within(0..=3),
    };
    let quantity = draw.maybe(3, |draw| draw.list(n, count));
    let copies = |row: usize| quantity.as_ref().map_or(1, |quantity| quantity[row].min(3));
    given.pieces = (0..n).flat_map(|row| vec![row; copies(row)]).collect();
    let labels = |draw: &mut Draw| draw.list(n, |draw| draw.maybe(2, |draw| draw.index(2)));
    items = with(with(items, quantity, Items::quantity), draw.maybe(6, labels), Items::together);
    if balances {
        return items;
    } else if draw.once_in(4) {
        items = items.categories(labels(draw), [(draw.index(2), draw.index(2))]);
    }
    let allowed = |draw: &mut Draw| draw.list(n, |d| d.maybe(3, |d| d.list(1, |d| d.index(2))));
    let penalty = draw.maybe(2, |draw| draw.list(n, Draw::real));
    given.penalty = penalty.clone().unwrap_or_default();
    with(with(items, draw.maybe(6, allowed), Items::allowed), penalty, Items::penalty)
}

fn group_type(draw: &mut Draw, is_antenna: bool, given: &mut Given) -> GroupType {
    let (cost, mut limits) = (draw.real(), Vec::new());
    let mut kind = GroupType::default().cost(cost);
    for resource in 0..given.demands.len() {
        let (whole, real) = (draw.whole(), 4.0 * draw.real());
        let (made, most) = match draw.within(0..=4) {
            0 | 1 => (kind.capacity(resource, whole), whole as f64),
            2 | 3 => (kind.capacity(resource, real), real),
            _ => (kind, f64::INFINITY),
        };
        limits.push(most);
        kind = made;
    }
    given.types.push((cost, limits));
    kind = with(kind, draw.maybe(4, |draw| draw.index(6)), GroupType::max_items);
    kind = with(kind, draw.maybe(3, |draw| draw.index(4)), GroupType::available);
    if is_antenna || draw.once_in(64) {
        kind = with(kind.beam(draw.index(2)), draw.maybe(3, Draw::real), GroupType::azimuth);
        kind = with(kind, draw.maybe(6, |draw| draw.index(2)), GroupType::site);
    }
    kind
}

/// Kinds above 2 are antennas.
fn sharing(draw: &mut Draw, kind: u8, n: usize, given: &mut Given) -> Sharing {
    let times = |draw: &mut Draw| {
        let (a, b) = (draw.whole() as i64, draw.whole() as i64);
        if draw.once_in(64) { (a, b) } else { (a.min(b), a.max(b)) }
    };
    let beams = |draw: &mut Draw, length: usize| {
        draw.list(2, |d| Beam::new(d.list(length, Draw::real)).widths(d.list(1, Draw::real)))
    };
    let sharing = match kind {
        0 => Sharing::any(),
        1 => {
            let (ready, deadline): (Vec<_>, Vec<_>) = draw.list(n, times).into_iter().unzip();
            let departures = draw.maybe(2, |draw| draw.list(n, times));
            with(Sharing::windows(ready, deadline), departures, Sharing::departures)
        }
        2 => {
            let sets = Sharing::sets(draw.list(4, |draw| draw.list(n, |draw| draw.index(n))));
            let costs = draw.maybe(2, |draw| draw.list(4, Draw::real));
            given.set_costs = costs.clone().unwrap_or_default();
            let cover = draw.maybe(4, |draw| draw.list(3, |draw| draw.index(4)));
            with(with(sets, costs, Sharing::set_costs), cover, Sharing::cover)
        }
        3 => Sharing::tower(draw.list(n, Draw::real), beams(draw, n)),
        _ => {
            let (sites, length) = (draw.within(0..=3), draw.within(0..=n + 1));
            let sight = |k: usize| {
                let row = if k < n { k } else { draw.index(n) };
                Sight::new(row, draw.index(sites), draw.real(), draw.real())
            };
            let sights = Vec::from_iter((0..length).map(sight));
            Sharing::network(sites, sights, beams(draw, length))
        }
    };
    let most = draw.maybe(if kind > 2 { 3 } else { 64 }, |draw| draw.index(4));
    with(sharing, most, Sharing::max_per_site)
}
