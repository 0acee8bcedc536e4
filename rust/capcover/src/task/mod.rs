//! The problem in integers. [`Rule`] says which items may stand together, and this says the rest,
//! so that the construction, the search and the LP are written once, over a [`Task`].
//!
//! A group has a [`Setup`]: a *group type* at a *location* of the rule (a site, a set, the time
//! line). Take orders of (900 kg, 2 pallets) and (200 kg, 4 pallets), a van of (1200, 5) for 190,
//! and one truck of (9000, 18) for 430. The [`Needs`] are two columns of demands. The [`Fleet`] has
//! two group types, and one [`Facility`], which is the stock of trucks. Either order alone may take
//! either setup, and the two together only the truck's. A limit on the number of items is one more
//! column, of ones.

pub(crate) mod counts;
mod evaluator;
mod filler;
mod fleet;
mod flow;
mod guide;
mod knapsack;
mod needs;
mod partition;
mod rates;
mod rules;
mod sets;
mod siting;
mod surrogate;
mod terms;
#[cfg(test)]
mod tests;
mod totals;
mod tuning;

use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

pub(crate) use counts::{Batch, CountedPlan, ItemTypes, Pattern};
pub(crate) use evaluator::{Cost, Evaluator};
pub(crate) use filler::Filler;
pub(crate) use fleet::{Facility, Fleet, Location, Setup, TaskType};
pub(crate) use flow::{Flow, Share};
pub(crate) use guide::Guide;
pub(crate) use knapsack::{BranchAndBound, FillGoal, Piece, fractional};
pub(crate) use needs::{Categories, MUST_SERVE, Needs};
pub(crate) use partition::Partition;
pub(crate) use rules::{
    AnyRule, Bearing, Entry, Hull, Listed, Neighbours, Rule, Runs, Sectors, Sighting, Stretch,
    Strip, Windows, bearing_at, common_set,
};
pub(crate) use surrogate::Surrogate;
pub(crate) use terms::Terms;
use tuning::Tuning;

use crate::paper::Instance;
use crate::solver::{AnyPlan, Incumbent, Source, Sources};

/// A rule, its items' needs, and the groups on offer. Each item fits some setup on its own.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub rule: &'a AnyRule,
    pub needs: &'a Needs,
    pub fleet: Arc<Fleet>,
    pub guide: Arc<Guide>,
    /// The parts of the solver that a benchmark has switched off.
    pub switched_off: Sources,
    item_types: Arc<OnceLock<ItemTypes>>,
}

impl<'a> Task<'a> {
    pub fn new(rule: &'a AnyRule, needs: &'a Needs, fleet: Fleet) -> Self {
        let guide = Arc::new(Guide::new(rule, needs, &fleet));
        let (switched_off, item_types) = Default::default();
        Self { rule, needs, fleet: Arc::new(fleet), guide, switched_off, item_types }
    }

    /// A uniform task with another capacity for its first resource.
    pub fn with_capacity(&self, capacity: u64) -> Self {
        let mut fleet = (*self.fleet).clone();
        fleet.types[0].capacity[0] = capacity;
        let Self { fleet, guide, .. } = Self::new(self.rule, self.needs, fleet);
        Self { fleet, guide, ..self.clone() }
    }

    /// As if the sites that the guide has chosen were paid for.
    pub fn with_chosen_sites(&self) -> Self {
        let Some(siting) = &self.guide.siting else { return self.clone() };
        let mut fleet = (*self.fleet).clone();
        for (facility, &is_chosen) in fleet.facilities.iter_mut().zip(&siting.is_chosen) {
            facility.opening_cost *= u64::from(!is_chosen);
        }
        self.with_fleet(Arc::new(fleet))
    }

    /// With other facilities. Its guide is still this one's, so it is of no use for a bound.
    pub fn with_fleet(&self, fleet: Arc<Fleet>) -> Self {
        Self { fleet, ..self.clone() }
    }

    pub fn without(self, parts: Sources) -> Self {
        Self { switched_off: self.switched_off.with(parts), ..self }
    }

    pub fn is_on(&self, source: Source) -> bool {
        !self.switched_off.has(source)
    }

    /// Whether it is solved by counts, and its plans are never listed piece by piece.
    pub fn is_bulk(&self) -> bool {
        !self.needs.quantity.is_empty()
    }

    pub fn len(&self) -> usize {
        self.needs.len()
    }

    /// Whether the cost of a plan is its number of groups. Such plans list no setups.
    pub fn is_uniform(&self) -> bool {
        self.guide.is_uniform
    }

    pub fn tuning(&self) -> &'static Tuning {
        if self.is_uniform() { &Tuning::FEWEST } else { &Tuning::CHEAPEST }
    }

    /// The group type and the hull of one of a plan's groups, which has these items.
    pub fn type_and_hull(
        &self,
        plan: &Partition,
        group: usize,
        items: &[usize],
    ) -> (usize, Option<Hull>) {
        match plan.setups.get(group).filter(|_| !self.is_uniform()) {
            Some(setup) => (setup.group_type, self.rule.hull_at(setup.location, items)),
            None => (0, self.rule.hull(items)),
        }
    }

    /// The task as the paper has it, if it is uniform with one resource and perhaps the count.
    pub fn plain(&self) -> Option<Instance<'a>> {
        let &Surrogate { capacity, max_items, is_exact, .. } = self.guide.surrogates.first()?;
        let demand = &self.needs.demand[0];
        (is_exact && self.is_uniform()).then_some(Instance {
            rule: self.rule,
            demand,
            capacity,
            max_items,
        })
    }

    /// Whether a group type takes the item, if it is alone.
    #[inline]
    pub fn takes(&self, group_type: usize, item: usize) -> bool {
        self.fleet.types[group_type].takes(self.needs, item)
    }

    /// Whether a group type that takes `first` takes `item` beside it.
    #[inline]
    pub fn takes_beside(&self, group_type: usize, first: usize, item: usize) -> bool {
        let group_type = &self.fleet.types[group_type];
        let mut resources = self.needs.demand.iter().zip(&group_type.capacity);
        resources.all(|(demand, capacity)| demand[item] <= capacity - demand[first])
            && group_type.allows(self.needs, item)
            && !self.needs.conflict(first, item)
    }

    /// Whether these items are within a group type's limits, wherever they stand.
    pub fn holds(&self, group_type: usize, items: &[usize]) -> bool {
        let group_type = &self.fleet.types[group_type];
        let fits = |(demand, &capacity): (&Vec<u64>, &u64)| {
            items.iter().try_fold(capacity, |room, &item| room.checked_sub(demand[item])).is_some()
        };
        self.needs.demand.iter().zip(&group_type.capacity).all(fits)
            && items.iter().all(|&item| group_type.allows(self.needs, item))
            && self.needs.have_no_conflict(items)
    }

    /// Calls `visit` with every setup at which these items can be one group, whatever the stock.
    pub fn each_setup(&self, items: &[usize], mut visit: impl FnMut(Setup, Hull)) {
        let (rule, types) = (self.rule, self.fleet.types.len());
        // Of a network's many existing antennas, few stand at these items' locations.
        let holding = vec![OnceCell::new(); types];
        let holds =
            |group_type: usize| *holding[group_type].get_or_init(|| self.holds(group_type, items));
        let rarest = items.iter().copied().min_by_key(|&item| rule.location_count(item));
        let may_fit = |&item: &usize| types > rule.location_count(item) || (0..types).any(holds);
        let Some(rarest) = rarest.filter(may_fit) else { return };
        for index in 0..rule.location_count(rarest) {
            let location = rule.neighbours(rarest, index).hull.location;
            let mut setups =
                self.fleet.setups(location).filter(|setup| holds(setup.group_type)).peekable();
            if let Some(hull) = setups.peek().and_then(|_| rule.hull_at(location, items)) {
                setups.for_each(|setup| visit(setup, hull));
            }
        }
    }

    /// The setup for these items as one group with the least `cost`, of those that have one.
    pub fn cheapest<C: Ord>(
        &self,
        items: &[usize],
        cost: impl Fn(Setup) -> Option<C>,
    ) -> Option<(Setup, Hull)> {
        if self.is_uniform() {
            let hull = self.holds(0, items).then(|| self.rule.hull(items))??;
            let setup = Setup { location: hull.location, group_type: 0 };
            return cost(setup).map(|_| (setup, hull));
        }
        let (mut best, mut best_rank) = (None, None);
        self.each_setup(items, |setup, hull| {
            // Between equals, facilities are kept for those that need them.
            let rank = cost(setup).map(|cost| (cost, self.fleet.facilities_of(setup).count()));
            if rank.is_some() && (best.is_none() || rank < best_rank) {
                (best, best_rank) = (Some((setup, hull)), rank);
            }
        });
        best
    }

    /// A fair part of the cost of a full group, for the item to bear.
    #[inline]
    pub fn estimated_dual(&self, item: usize) -> f64 {
        self.guide.estimated_dual(self.needs, item)
    }

    pub fn is_uncapacitated(&self) -> bool {
        self.needs.is_weightless()
    }

    /// Whether all there is to decide is which sets to take.
    pub fn is_plain_cover(&self) -> bool {
        self.is_uncapacitated() && self.fleet.facilities.is_empty()
    }

    pub fn are_alike(&self, a: usize, b: usize) -> bool {
        self.needs.are_alike(self.rule, a, b)
    }

    pub fn item_types(&self) -> &ItemTypes {
        self.item_types.get_or_init(|| ItemTypes::new(self))
    }

    /// A plan's [objective](Evaluator::objective).
    pub fn cost(&self, plan: &Partition) -> u64 {
        Evaluator::of(self, plan).objective()
    }

    pub fn offer(&self, plan: impl Into<AnyPlan>, source: Source, incumbent: Incumbent) {
        let plan = plan.into();
        incumbent.offer(plan.cost(self), plan, source);
    }
}
