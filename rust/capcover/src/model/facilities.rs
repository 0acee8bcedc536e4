//! The model's stocks, sites and departures as the task's facilities.
//!
//! First come the local stocks: for each departure, one for each type that it limits. Then come
//! the types' own stocks, and then the sites or the departures.

use super::Model;
use super::lots::Lots;
use crate::task::{Facility, Location};

impl Model {
    /// The types whose limit at each departure can bind, ascending.
    pub(super) fn locally_stocked(&self, lots: &Lots) -> Vec<usize> {
        let pieces = lots.pieces();
        let binds = |&group_type: &usize| {
            self.pooled(group_type, |it| it.per_departure).is_some_and(|most| most < pieces)
        };
        self.live_types().into_iter().filter(binds).collect()
    }

    /// A location with this offer at each site or departure.
    pub(super) fn locations(&self, lots: &Lots) -> impl Fn(usize, usize) -> Location + use<> {
        let (local, (places, _)) = (self.locally_stocked(lots).len(), self.geometry.places());
        let first_place = local * places + self.types.len();
        move |offer, place| Location {
            offer,
            cost: 0,
            facility: Some(first_place + place),
            first_stock: local * place,
        }
    }

    pub(super) fn facilities(&self, lots: &Lots) -> Vec<Facility> {
        let (pieces, (places, max_groups)) = (lots.pieces(), self.geometry.places());
        let limited =
            |most: Option<usize>| Facility::limited_to(most.unwrap_or(pieces).min(pieces));
        let local = |&group_type: &usize| limited(self.pooled(group_type, |it| it.per_departure));
        let local = Vec::from_iter(self.locally_stocked(lots).iter().map(local));
        let of_types = (0..self.types.len()).map(|it| limited(self.pooled(it, |it| it.available)));
        let of_place = |place: usize| Facility {
            opening_cost: self.geometry.site_costs().get(place).copied().unwrap_or(0),
            ..limited(max_groups)
        };
        local.repeat(places).into_iter().chain(of_types).chain((0..places).map(of_place)).collect()
    }
}
