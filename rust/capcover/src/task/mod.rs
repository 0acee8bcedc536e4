//! What a group may hold and what it costs. [`Rule`] says which items may stand together; this says
//! the rest, so that the construction, the search and the LP are written once, over a [`Task`].
//!
//! A group stands at a [`Post`]: a *spot* of the rule (a site, a set, the time line) and a *kind*.
//! Take orders of (900 kg, 2 pallets) and (200 kg, 4 pallets), a van of (1200, 5) for 190, and one
//! truck of (9000, 18) for 430. The [`Needs`] are two columns of demands. The [`Fleet`] has two
//! kinds and one stock. Either order alone may take either post, and the two together only the
//! truck's. A limit on the number of items is one more column, of ones.

mod filler;
mod fleet;
mod guide;
mod knapsack;
mod needs;
mod partition;
mod rates;
mod rules;
mod terms;
#[cfg(test)]
mod tests;
mod totals;

use std::cell::OnceCell;
use std::sync::Arc;

pub(crate) use filler::Filler;
pub(crate) use fleet::{Fleet, Kind, Post, Spot, Stock};
pub(crate) use guide::{Guide, Scale};
pub(crate) use knapsack::{Brancher, Goal, Piece, fractional};
pub(crate) use needs::{Company, MUST_SERVE, Needs};
pub(crate) use partition::Partition;
pub(crate) use rules::{
    AnyRule, Bearing, Entry, Home, Hull, Listed, Rule, Runs, Sectors, Stretch, Strip, Windows,
    bearing_at, common_set,
};
pub(crate) use terms::Terms;

use crate::paper::Instance;
use crate::solver::{Board, NO_PLAN};

/// A rule, its items' needs, and the groups on offer. Each item fits some post on its own.
pub(crate) struct Task<'a> {
    pub rule: &'a AnyRule,
    pub needs: &'a Needs,
    pub fleet: Arc<Fleet>,
    pub guide: Arc<Guide>,
}

impl Clone for Task<'_> {
    fn clone(&self) -> Self {
        Self { fleet: self.fleet.clone(), guide: self.guide.clone(), ..*self }
    }
}

impl<'a> Task<'a> {
    pub fn new(rule: &'a AnyRule, needs: &'a Needs, fleet: Fleet) -> Self {
        let guide = Arc::new(Guide::new(rule, needs, &fleet));
        Self { rule, needs, fleet: Arc::new(fleet), guide }
    }

    /// The same items, which have one resource, in groups of this capacity.
    pub fn with_capacity(&self, capacity: u64) -> Self {
        Self::new(self.rule, self.needs, Fleet::uniform(vec![capacity]))
    }

    pub fn len(&self) -> usize {
        self.needs.len()
    }

    /// Whether the cost of a plan is its number of groups. Such plans list no posts.
    pub fn is_uniform(&self) -> bool {
        self.guide.is_uniform
    }

    /// The task as the paper has it, if it is uniform with one resource and perhaps the count.
    pub fn plain(&self) -> Option<Instance<'a>> {
        let Scale { lead, capacity, max_items, is_whole, .. } = *self.guide.scales.first()?;
        let demand = &self.needs.demand[lead.filter(|_| is_whole && self.is_uniform())?];
        Some(Instance { rule: self.rule, demand, capacity, max_items })
    }

    /// Whether a kind takes the item, if it is alone.
    #[inline]
    pub fn takes(&self, kind: usize, item: usize) -> bool {
        self.fleet.kinds[kind].takes(self.needs, item)
    }

    /// Whether a kind that takes `first` takes `item` beside it.
    #[inline]
    pub fn takes_beside(&self, kind: usize, first: usize, item: usize) -> bool {
        let kind = &self.fleet.kinds[kind];
        let mut resources = self.needs.demand.iter().zip(&kind.capacity);
        resources.all(|(demand, capacity)| demand[item] <= capacity - demand[first])
            && kind.allows(self.needs, item)
            && !self.needs.clash(first, item)
    }

    /// Whether these items are within a kind's limits, wherever they stand.
    pub fn holds(&self, kind: usize, items: &[usize]) -> bool {
        let kind = &self.fleet.kinds[kind];
        let fits = |(demand, &capacity): (&Vec<u64>, &u64)| {
            items.iter().try_fold(capacity, |room, &item| room.checked_sub(demand[item])).is_some()
        };
        self.needs.demand.iter().zip(&kind.capacity).all(fits)
            && items.iter().all(|&item| kind.allows(self.needs, item))
            && self.needs.are_at_peace(items)
    }

    /// Calls `visit` with every post at which these items can be one group, whatever the stock.
    pub fn each_post(&self, items: &[usize], mut visit: impl FnMut(Post, Hull)) {
        let (rule, kinds) = (self.rule, self.fleet.kinds.len());
        // Of a network's many existing antennas, few stand at these items' spots.
        let holding = vec![OnceCell::new(); kinds];
        let holds = |kind: usize| *holding[kind].get_or_init(|| self.holds(kind, items));
        let rarest = items.iter().copied().min_by_key(|&item| rule.home_count(item));
        let may_fit = |&item: &usize| kinds > rule.home_count(item) || (0..kinds).any(holds);
        let Some(rarest) = rarest.filter(may_fit) else { return };
        for index in 0..rule.home_count(rarest) {
            let spot = rule.home(rarest, index).hull.spot;
            let mut posts = self.fleet.posts(spot).filter(|post| holds(post.kind)).peekable();
            if let Some(hull) = posts.peek().and_then(|_| rule.hull_at(spot, items)) {
                posts.for_each(|post| visit(post, hull));
            }
        }
    }

    /// The cheapest post that `is_open` for these items as one group.
    pub fn cheapest(
        &self,
        items: &[usize],
        is_open: impl Fn(Post) -> bool,
    ) -> Option<(Post, Hull)> {
        if self.is_uniform() {
            let hull = self.holds(0, items).then(|| self.rule.hull(items))??;
            let post = Post { spot: hull.spot, kind: 0 };
            return is_open(post).then_some((post, hull));
        }
        let mut best: Option<(Post, Hull)> = None;
        // Between equals, stock is kept for those that need it.
        let rank = |post| (self.fleet.cost(post), self.fleet.stocks(post).count());
        self.each_post(items, |post, hull| {
            if best.is_none_or(|best| rank(post) < rank(best.0)) && is_open(post) {
                best = Some((post, hull));
            }
        });
        best
    }

    /// A fair part of the cost of a full group, for the item to bear.
    #[inline]
    pub fn worth(&self, item: usize) -> f64 {
        self.guide.worth(self.needs, item)
    }

    pub fn is_uncapacitated(&self) -> bool {
        self.needs.is_weightless()
    }

    /// Whether all there is to decide is which sets to take.
    pub fn is_plain_cover(&self) -> bool {
        self.is_uncapacitated() && self.fleet.supply.is_empty()
    }

    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        self.needs.compare(a, b).is_eq() && self.rule.interchangeable(a, b)
    }

    /// The number of runs of twins, or `enough` if there are more.
    pub fn lots(&self, enough: usize) -> usize {
        (0..self.len())
            .filter(|&item| item == 0 || !self.are_twins(item - 1, item))
            .take(enough)
            .count()
    }

    /// The cost of a plan with its penalties; or, if it leaves out items that must be served,
    /// [`NO_PLAN`] plus their number.
    pub fn cost(&self, plan: &Partition) -> u64 {
        if self.is_uniform() {
            return plan.count as u64;
        }
        let left_out = (0..self.len()).filter(|&item| !plan.is_placed(item));
        let groups = plan.posts.iter().map(|&post| u128::from(self.fleet.cost(post)));
        objective(groups.chain(left_out.map(|item| self.needs.forfeit(item))).sum())
    }

    pub fn offer(&self, plan: Partition, board: Board) {
        board.offer(self.cost(&plan), plan);
    }

    /// The bound that follows if no plan costs less than `amount`: the next total that the costs
    /// add up to, or [`NO_PLAN`] if every plan would cost less.
    pub fn round_up(&self, amount: f64) -> u64 {
        self.guide.totals.round_up(amount)
    }
}

/// A sum of costs and [forfeits](Needs::forfeit) as the board has it.
pub(crate) fn objective(cost: u128) -> u64 {
    match (cost >> 64) as u64 {
        0 => cost as u64,
        missing => NO_PLAN + missing,
    }
}
