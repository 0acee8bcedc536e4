//! A task as the tree sees it. It is small, so the sets of its rule are listed.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::bounds::Parts;
use crate::task::{Post, Rule, Strip, Task};
use crate::{Budget, Stopped};

/// With more distinct items, or more entries in the listed sets, the root alone takes many seconds.
pub(crate) const MAX_TREE_TYPES: usize = 1000;
const MAX_MEMBERSHIPS: usize = 1_000_000;
/// Each node that bundles two items copies the lists of foes that they are in.
const MAX_FOES: usize = 60_000;
/// The count in a place says much if so many groups could hold all of its items.
const ROOMY: f64 = 2.0;

pub(super) struct Model<'a> {
    pub task: Task<'a>,
    pub lots: Vec<Lot>,

    pub places: Vec<Place>,
    pub tallies: Vec<Tally>,
    /// The least cost of a group, for each kind.
    pub least_costs: Vec<u64>,

    pub is_uncapacitated: bool,
}

/// Items that are alike in every way.
pub(super) struct Lot {
    pub count: usize,
    pub load: Vec<u64>,
    pub penalty: Option<u64>,
    /// A guess at what one of the items adds to a plan's cost.
    pub fair_share: f64,
    /// Both ascending.
    pub places: Vec<usize>,
    pub foes: Vec<usize>,
}

/// Lots that may share a group at a post.
pub(super) struct Place {
    pub post: Post,
    pub cost: u64,
    pub lots: Vec<usize>,
    pub tallies: Vec<usize>,
}

/// The number of groups in some places. The tree branches on tallies in this order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tally {
    Stock { stock: usize, supply: usize },
    Kind(usize),
    All,
    KindInPart(usize, usize),
    Spot(usize),
    Place(usize),
}

impl<'a> Model<'a> {
    /// `None` if the task is too large.
    pub fn of(
        task: &Task<'a>,
        parts: &Parts,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        if task.needs.few_item_types(task.rule, MAX_TREE_TYPES).is_none() {
            return Ok(None);
        }
        budget.spend(20 * task.len())?;
        let types = task.item_types();
        let firsts = Vec::from_iter((0..types.len()).map(|lot| types.first(lot)));
        let Some(places) = every_place(task, &firsts, budget)? else { return Ok(None) };

        let lot = |(&first, &count): (&usize, &usize)| {
            let is_foe = |&other: &usize| task.needs.clash(first, firsts[other]);
            Lot {
                count,
                load: task.needs.demand.iter().map(|demand| demand[first]).collect(),
                penalty: task.needs.penalty(first),
                fair_share: task.worth(first),
                places: Vec::new(),
                foes: (0..if task.needs.foes_of(first).is_empty() { 0 } else { firsts.len() })
                    .filter(is_foe)
                    .collect(),
            }
        };

        let mut model = Self {
            task: task.clone(),
            lots: firsts.iter().zip(&types.counts).map(lot).collect(),

            places: undominated(task, places, budget)?,
            tallies: Vec::new(),
            least_costs: vec![u64::MAX; task.fleet.kinds.len()],

            is_uncapacitated: task.is_uncapacitated(),
        };
        if model.lots.iter().map(|lot| lot.foes.len()).sum::<usize>() > MAX_FOES {
            return Ok(None);
        }
        model.index_places();
        model.add_tallies(task, parts);
        Ok(Some(model))
    }

    fn index_places(&mut self) {
        let mut crowd_shares = vec![f64::MAX; self.lots.len()];
        for (index, place) in self.places.iter().enumerate() {
            let crowd: usize = place.lots.iter().map(|&lot| self.lots[lot].count).sum();
            for &lot in &place.lots {
                self.lots[lot].places.push(index);
                crowd_shares[lot] = crowd_shares[lot].min(place.cost as f64 / crowd as f64);
            }
            let least = &mut self.least_costs[place.post.kind];
            *least = place.cost.min(*least);
        }
        for (lot, share) in
            self.lots.iter_mut().zip(crowd_shares).filter(|(lot, _)| !lot.places.is_empty())
        {
            lot.fair_share = lot.fair_share.max(share);
        }
    }

    /// A tally is only worth a branch where its count, once whole, says more than the cost does.
    fn add_tallies(&mut self, task: &Task, parts: &Parts) {
        let (fleet, mut known) = (&task.fleet, FxHashMap::default());
        let (has_kinds, has_dear_spots) =
            (fleet.kinds.len() > 1, fleet.spots.iter().any(|spot| spot.cost > 0));
        let counts_matter = has_kinds || (!task.needs.penalty.is_empty() && !has_dear_spots);
        for (index, place) in self.places.iter_mut().enumerate() {
            let (Post { spot, kind }, part) =
                (place.post, parts.of[task.item_types().first(place.lots[0])]);
            let stocks = fleet
                .facilities_of(place.post)
                .map(|stock| Tally::Stock { stock, supply: fleet.facilities[stock].max_groups });
            let is_roomy =
                fleet.kinds[kind].capacity.iter().enumerate().all(|(resource, &capacity)| {
                    let load = |lot: &Lot| lot.load[resource] as f64 * lot.count as f64;
                    place.lots.iter().map(|&lot| load(&self.lots[lot])).sum::<f64>()
                        <= ROOMY * capacity as f64
                });
            let others = [
                has_kinds.then_some(Tally::Kind(kind)),
                counts_matter.then_some(Tally::All),
                (parts.count > 1 && !has_dear_spots).then_some(Tally::KindInPart(kind, part)),
                has_dear_spots.then_some(Tally::Spot(spot)),
                is_roomy.then_some(Tally::Place(index)),
            ];
            for tally in stocks.chain(others.into_iter().flatten()) {
                place.tallies.push(*known.entry(tally).or_insert_with(|| {
                    self.tallies.push(tally);
                    self.tallies.len() - 1
                }));
            }
        }
    }

    pub fn capacity(&self, kind: usize) -> &[u64] {
        &self.task.fleet.kinds[kind].capacity
    }

    /// The greatest cost below `end`, which is above zero, that a plan can have.
    pub fn cutoff(&self, end: u64) -> u64 {
        let (mut below, mut beyond) = (0, end);
        while below + 1 < beyond {
            let middle = below.midpoint(beyond);
            *if self.task.guide.totals.at_least(middle) < end { &mut below } else { &mut beyond } =
                middle;
        }
        below
    }
}

/// Each set of the rule at each of its posts, or `None` if they are too many.
fn every_place(
    task: &Task,
    firsts: &[usize],
    budget: &mut Budget,
) -> Result<Option<Vec<Place>>, Stopped> {
    let (mut strip, mut places, mut memberships) = (Strip::default(), Vec::new(), 0);
    for index in 0..task.rule.strip_count() {
        task.rule.strip(index, |item| firsts.binary_search(&item).is_ok(), &mut strip);
        budget.spend(100 + 50 * strip.entries.len())?;
        for (size, point) in strip.peaks() {
            for post in task.fleet.posts(strip.spot) {
                memberships += size;
                if memberships > MAX_MEMBERSHIPS {
                    return Ok(None);
                }
                budget.spend(2 * strip.entries.len() + 30 * size)?;
                let taken = strip.items_at(point).filter(|&item| task.takes(post.kind, item));
                let lots = taken.flat_map(|item| firsts.binary_search(&item)).collect();
                places.push(Place { post, cost: task.fleet.cost(post), lots, tallies: Vec::new() });
            }
        }
    }
    Ok(Some(places))
}

/// Leaves out the places that are empty, or inside one that is as good in every other way.
fn undominated(
    task: &Task,
    mut places: Vec<Place>,
    budget: &mut Budget,
) -> Result<Vec<Place>, Stopped> {
    places.sort_by_key(|place| (Reverse(place.lots.len()), place.cost));
    let (mut kept, mut places_of) = (Vec::<(Place, _)>::new(), vec![Vec::new(); MAX_TREE_TYPES]);
    for place in places {
        let mut mask = [0_u64; MAX_TREE_TYPES.div_ceil(64)];
        place.lots.iter().for_each(|&lot| mask[lot / 64] |= 1 << (lot % 64));
        let Some(rivals) =
            place.lots.iter().map(|&lot| &places_of[lot]).min_by_key(|all| all.len())
        else {
            continue;
        };
        budget.spend(10 * (place.lots.len() + rivals.len()))?;
        let dominates = |&rival: &usize| {
            let (rival, holds) = &kept[rival];
            rival.post.kind == place.post.kind
                && rival.cost <= place.cost
                && mask
                    .iter()
                    .zip::<&[u64; MAX_TREE_TYPES.div_ceil(64)]>(holds)
                    .all(|(lots, held)| lots & !held == 0)
                && task.fleet.facilities_of(rival.post).eq(task.fleet.facilities_of(place.post))
        };
        if !rivals.iter().any(dominates) {
            place.lots.iter().for_each(|&lot| places_of[lot].push(kept.len()));
            kept.push((place, mask));
        }
    }
    Ok(kept.into_iter().map(|(place, _)| place).collect())
}
