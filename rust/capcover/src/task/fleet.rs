//! The groups on offer: their limits, costs and stock.

use super::Needs;
use crate::lists::Lists;

#[derive(Clone, Debug, Default)]
pub(crate) struct Kind {
    /// For each resource; below 2^63.
    pub capacity: Vec<u64>,
    pub cost: u64,
    pub stock: Option<usize>,
    /// For each class of items; empty if it refuses none.
    pub refuses: Vec<bool>,
    /// The caller's type.
    pub origin: usize,
}

impl Kind {
    #[inline]
    pub fn allows(&self, needs: &Needs, item: usize) -> bool {
        self.refuses.is_empty() || !self.refuses[needs.class[item] as usize]
    }

    #[inline]
    pub fn takes(&self, needs: &Needs, item: usize) -> bool {
        needs.demand.iter().zip(&self.capacity).all(|(demand, &capacity)| demand[item] <= capacity)
            && self.allows(needs, item)
    }
}

/// What a site or a set adds to the groups that stand there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    /// Which of the fleet's lists of kinds it has.
    pub offer: usize,
    pub cost: u64,
    pub stock: Option<usize>,
}

/// Where a group stands, and as which kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Post {
    pub spot: usize,
    pub kind: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Fleet {
    pub kinds: Vec<Kind>,
    pub offers: Lists,
    /// Empty if all are the default.
    pub spots: Vec<Spot>,
    /// How many groups may draw on each stock. A group draws on its kind's and on its spot's.
    pub supply: Vec<usize>,
}

impl Fleet {
    /// Any number of equal groups, of cost 1.
    pub fn uniform(capacity: Vec<u64>) -> Self {
        let kinds = vec![Kind { capacity, cost: 1, ..Kind::default() }];
        Self { kinds, offers: Lists::from_iter([[0]]), spots: Vec::new(), supply: Vec::new() }
    }

    pub fn is_uniform(&self) -> bool {
        matches!(&self.kinds[..], [only] if only.cost == 1)
            && self.spots.is_empty()
            && self.supply.is_empty()
    }

    #[inline]
    fn spot(&self, spot: usize) -> Spot {
        self.spots.get(spot).copied().unwrap_or_default()
    }

    #[inline]
    pub fn kinds_at(&self, spot: usize) -> &[usize] {
        &self.offers[self.spot(spot).offer]
    }

    #[inline]
    pub fn posts(&self, spot: usize) -> impl Iterator<Item = Post> {
        self.kinds_at(spot).iter().map(move |&kind| Post { spot, kind })
    }

    #[inline]
    pub fn cost(&self, post: Post) -> u64 {
        self.kinds[post.kind].cost + self.spot(post.spot).cost
    }

    /// The stocks that a group at this post draws on.
    #[inline]
    pub fn stocks(&self, post: Post) -> impl Iterator<Item = usize> + Clone + use<> {
        [self.kinds[post.kind].stock, self.spot(post.spot).stock].into_iter().flatten()
    }

    pub fn every_post(&self) -> impl Iterator<Item = Post> {
        (0..self.spots.len().max(1)).flat_map(|spot| self.posts(spot))
    }

    /// The most of a resource that any group holds.
    pub fn largest(&self, resource: usize) -> u64 {
        self.kinds.iter().map(|kind| kind.capacity[resource]).fold(1, u64::max)
    }

    /// The most groups that the stock allows.
    pub fn most_groups(&self) -> usize {
        let total = |stocks: Vec<Option<usize>>| {
            let mut stocks = stocks.into_iter().collect::<Option<Vec<usize>>>()?;
            stocks.sort_unstable();
            stocks.dedup();
            Some(stocks.iter().map(|&stock| self.supply[stock]).sum())
        };
        let by_kind = total(self.kinds.iter().map(|kind| kind.stock).collect());
        let spots = 0..self.spots.len().max(1);
        let by_spot = total(spots.map(|spot| self.spot(spot).stock).collect());
        by_kind.into_iter().chain(by_spot).min().unwrap_or(usize::MAX)
    }
}

/// What is left of each stock while a plan is built.
#[derive(Clone)]
pub(crate) struct Stock(pub Vec<usize>);

impl Stock {
    pub fn of(fleet: &Fleet) -> Self {
        Self(fleet.supply.clone())
    }

    #[inline]
    pub fn has(&self, fleet: &Fleet, post: Post) -> bool {
        self.0.is_empty() || fleet.stocks(post).all(|stock| self.0[stock] > 0)
    }

    /// Whether a group at the post `from` could move to this one.
    #[inline]
    pub fn has_instead(&self, fleet: &Fleet, post: Post, from: Post) -> bool {
        let is_freed = |stock| fleet.stocks(from).any(|held| held == stock);
        self.0.is_empty() || fleet.stocks(post).all(|stock| self.0[stock] > 0 || is_freed(stock))
    }

    pub fn take(&mut self, fleet: &Fleet, post: Post) {
        fleet.stocks(post).for_each(|stock| self.0[stock] -= 1);
    }

    pub fn put_back(&mut self, fleet: &Fleet, post: Post) {
        fleet.stocks(post).for_each(|stock| self.0[stock] += 1);
    }
}
