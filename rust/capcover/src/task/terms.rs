//! Needs and fleet together, with all that cannot matter taken out, so that a problem which only
//! looks wide runs as a plain one.

use std::borrow::Cow;

use super::{Fleet, Location, MUST_SERVE, Needs, TaskType};
use crate::numbers::{MAX_LOAD, gcd};

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub needs: Needs,
    pub fleet: Fleet,
    /// What all costs and penalties were divided by.
    pub cost_unit: u64,
    /// Whether any limit was given, even one that cannot bind.
    pub is_limited: bool,
}

impl Terms {
    /// There may be no resource, and the number of items may be one. A capacity of [`MAX_LOAD`]
    /// or more holds all the items at once.
    pub fn new(items: usize, needs: Needs, fleet: Fleet) -> Self {
        let mut terms = Self { is_limited: needs.resources() > 0, needs, fleet, cost_unit: 1 };
        terms.drop_idle_facilities(items);
        terms.drop_dominated_types();
        terms.drop_idle_facilities(items);
        terms.drop_idle_resources(items);
        terms.drop_idle_columns();
        terms.drop_common_factor();
        terms
    }

    pub fn is_uniform(&self) -> bool {
        self.fleet.is_uniform() && self.needs.penalty.is_empty()
    }

    /// For each item a number that is larger for larger demands, and equal just for equal needs.
    pub fn sizes(&self) -> Cow<'_, [u64]> {
        let Needs { demand, penalty, class, category, .. } = &self.needs;
        let is_one_number = (1..demand.len()).all(|resource| self.needs.is_count(resource));
        if is_one_number && penalty.is_empty() && class.is_empty() && category.is_empty() {
            return Cow::Borrowed(&demand[0]);
        }
        let mut bulk = vec![0.0; self.needs.len()];
        for (resource, demand) in demand.iter().enumerate() {
            let capacity = self.fleet.largest(resource) as f64;
            bulk.iter_mut().zip(demand).for_each(|(bulk, &d)| *bulk += d as f64 / capacity);
        }
        // Floats of one sign sort as their bits do.
        let mut order = Vec::from_iter(bulk.iter().map(|bulk| bulk.to_bits()).zip(0_usize..));
        order.sort_unstable_by_key(|entry| entry.0);
        let compare = |a: &(u64, usize), b: &(u64, usize)| self.needs.compare(a.1, b.1);
        let (mut sizes, mut size) = (vec![0; bulk.len()], 0);
        for as_bulky in order.chunk_by_mut(|a, b| a.0 == b.0) {
            as_bulky.sort_unstable_by(compare);
            for equal in as_bulky.chunk_by(|a, b| compare(a, b).is_eq()) {
                equal.iter().for_each(|entry| sizes[entry.1] = size);
                size += 1;
            }
        }
        Cow::Owned(sizes)
    }

    fn drop_idle_facilities(&mut self, items: usize) {
        let pieces = self.needs.quantity.iter().sum::<usize>().max(items);
        let Fleet { types, locations, facilities, local_stocks, .. } = &mut self.fleet;
        let matters =
            |&it: &usize| facilities[it].max_groups < pieces || facilities[it].opening_cost > 0;
        let (mut kept, mut renumbered) =
            (facilities[..*local_stocks].to_vec(), vec![None; facilities.len()]);
        let of_types = types.iter_mut().map(|group_type| &mut group_type.facility);
        for facility in of_types.chain(locations.iter_mut().map(|location| &mut location.facility))
        {
            *facility = facility.filter(matters).map(|old| {
                *renumbered[old].get_or_insert_with(|| {
                    kept.push(facilities[old]);
                    kept.len() - 1
                })
            });
        }
        *facilities = kept;
    }

    fn drop_dominated_types(&mut self) {
        let Fleet { types, offers, .. } = &mut self.fleet;
        let is_as_good = |a: &TaskType, b: &TaskType| {
            a.facility.or(a.local_stock).is_none()
                && a.cost <= b.cost
                && a.capacity.iter().zip(&b.capacity).all(|(a, b)| a >= b)
                && (0..a.refuses.len()).all(|c| !a.refuses[c] || b.refuses.get(c) == Some(&true))
        };
        let beats = |a: usize, b: usize| {
            a != b
                && is_as_good(&types[a], &types[b])
                && (a < b || !is_as_good(&types[b], &types[a]))
        };
        let (mut kept, mut renumbered) = (Vec::new(), vec![None; types.len()]);
        let mut keep = |group_type: usize| {
            *renumbered[group_type].get_or_insert_with(|| {
                kept.push(types[group_type].clone());
                kept.len() - 1
            })
        };
        let mut unbeaten = |offer: &[usize]| {
            let best = offer.iter().filter(|&&b| !offer.iter().any(|&a| beats(a, b)));
            best.map(|&group_type| keep(group_type)).collect::<Vec<_>>()
        };
        *offers = offers.iter().map(&mut unbeaten).collect();
        *types = kept;
    }

    /// Leaves the count last, or else as the only resource.
    fn drop_idle_resources(&mut self, items: usize) {
        let Self { needs, fleet: Fleet { types, .. }, .. } = self;
        let sum = |demand: &[u64]| demand.iter().map(|&demand| u128::from(demand)).sum::<u128>();
        let count = (0..needs.resources()).rfind(|&resource| needs.is_count(resource));
        let most = |group_type: &TaskType| {
            count.map_or(items, |r| group_type.capacity[r].min(items as u64) as usize)
        };
        let counts_bind = types.iter().any(|group_type| most(group_type) < items);
        let (mut kept, mut outnumbers) = (Vec::new(), vec![true; types.len()]);
        for resource in (0..needs.resources()).filter(|&resource| Some(resource) != count) {
            let mut sorted = Cow::Borrowed(&needs.demand[resource][..]);
            if counts_bind {
                sorted.to_mut().sort_unstable();
            }
            let overflows =
                |group_type: &TaskType, demand| sum(demand) > group_type.capacity[resource].into();
            if types
                .iter()
                .any(|group_type| overflows(group_type, &sorted[items - most(group_type)..]))
            {
                kept.push(resource);
                for (group_type, outnumbers) in types.iter().zip(&mut outnumbers) {
                    *outnumbers &= most(group_type) < items
                        && !overflows(group_type, &sorted[..=most(group_type)]);
                }
            }
        }
        let count_binds =
            types.iter().zip(outnumbers).any(|(group_type, it)| it && most(group_type) < items);
        kept.extend(count.filter(|_| count_binds));
        needs.demand = kept.iter().map(|&r| std::mem::take(&mut needs.demand[r])).collect();
        let totals: Vec<u128> = needs.demand.iter().map(|demand| sum(demand)).collect();
        for group_type in types.iter_mut() {
            let capacity = |(&resource, &total): (&usize, &u128)| {
                u128::from(group_type.capacity[resource].min(MAX_LOAD)).min(total) as u64
            };
            group_type.capacity = kept.iter().zip(&totals).map(capacity).collect();
        }
        if kept.is_empty() {
            needs.demand.push(vec![0; items]);
            types.iter_mut().for_each(|group_type| group_type.capacity.push(1));
        }
    }

    fn drop_idle_columns(&mut self) {
        let Self { needs, fleet, .. } = self;
        if (0..needs.len()).all(|item| needs.penalty(item).is_none()) {
            needs.penalty = Vec::new();
        }
        if needs.conflicts.flat().is_empty() {
            needs.category = Vec::new();
        }
        if let [only] = &mut fleet.types[..] {
            (only.refuses, needs.class) = Default::default();
            fleet.locations.iter_mut().for_each(|location| location.offer = 0);
            fleet.offers = FromIterator::from_iter([[0]]);
        }
        let least = fleet.locations.iter().map(|location| location.cost).min().unwrap_or(0);
        fleet.locations.iter_mut().for_each(|location| location.cost -= least);
        fleet.types.iter_mut().for_each(|group_type| group_type.cost += least);
        if fleet.locations.iter().all(|location| *location == Location::default()) {
            fleet.locations = Vec::new();
        }
    }

    fn drop_common_factor(&mut self) {
        let Fleet { types, locations, facilities, .. } = &mut self.fleet;
        let opening_costs = facilities.iter_mut().map(|facility| &mut facility.opening_cost);
        let penalties = self.needs.penalty.iter_mut().filter(|penalty| **penalty != MUST_SERVE);
        let of_setups =
            types.iter_mut().map(|k| &mut k.cost).chain(locations.iter_mut().map(|s| &mut s.cost));
        let costs: Vec<&mut u64> = of_setups.chain(opening_costs).chain(penalties).collect();
        self.cost_unit = costs.iter().fold(0, |factor, cost| gcd(**cost, factor)).max(1);
        costs.into_iter().for_each(|cost| *cost /= self.cost_unit);
    }
}
