//! Why a plan leaves rows out.

use super::lots::Lots;
use super::stocking::Stock;
use super::{Model, Place, Placement, UNSERVED};
use crate::Group;

/// Why a plan leaves a row out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Omission {
    /// It is among [`Model::unservable`].
    Unservable,
    /// A type that could have served it for less is used up, in all or at its departures.
    OutOfStock,
    /// A site that could have served it for less is full.
    SiteFull,
    /// The groups that are still to be had cost more than its penalty.
    TooCostly,
    /// A departure that could have taken it for less is full.
    DepartureFull,
}

impl Model {
    /// Each row that has a piece left out, ascending, with the reason. `groups` are the
    /// assignment's.
    pub fn omissions(
        &self,
        assignment: &[usize],
        groups: &[Group<Placement>],
    ) -> Vec<(usize, Omission)> {
        let left_out = |row: usize| {
            self.rows.pieces(row).filter(|&piece| assignment.get(piece) == Some(&UNSERVED)).count()
        };
        let penalty = |row: usize| u128::from(self.rows.penalty(row).unwrap_or(0));
        let lots = Lots::new(self);
        let rows_left = || (0..lots.len()).flat_map(|lot| lots.rows(self, lot).iter().copied());
        let at_stake: u128 = rows_left().map(|row| penalty(row) * left_out(row) as u128).sum();
        let (drawn, built) = (self.drawn(groups), self.sites_built(groups));
        let shortage = |option: &Placement| {
            let is_spent = |stock: &(Stock, usize)| drawn.get(stock).unwrap_or(&0) >= &stock.1;
            Some(match self.stocks(option).into_iter().flatten().find(is_spent)?.0 {
                Stock::Type(_) | Stock::TypeAt { .. } => Omission::OutOfStock,
                Stock::Site(_) => Omission::SiteFull,
                Stock::Departure(_) => Omission::DepartureFull,
            })
        };
        let cost = |option: &Placement| match option.at {
            Place::Sector(sector) if !built.contains(&sector.site) => {
                option.cost + u128::from(*self.geometry.site_costs().get(sector.site).unwrap_or(&0))
            }
            _ => option.cost,
        };
        let reason = |leader: usize| {
            let rows = self.rows.bundle(leader).map_or(vec![leader], |b| self.rows.bundled(b));
            let options = self.options(&rows);
            // With nothing else to be had, all that is left out might have shared one more group.
            let is_stranded = options.iter().all(|option| shortage(option).is_some());
            let worth = if is_stranded { at_stake } else { rows.into_iter().map(penalty).sum() };
            options.iter().filter(|option| cost(option) <= worth).find_map(shortage)
        };
        let unservable = self.unservable.iter().filter(|&&row| left_out(row) > 0);
        let mut omissions = Vec::from_iter(unservable.map(|&row| (row, Omission::Unservable)));
        for lot in (0..lots.len()).filter(|&lot| left_out(lots.leaders[lot]) > 0) {
            let reason = reason(lots.leaders[lot]).unwrap_or(Omission::TooCostly);
            omissions.extend(lots.rows(self, lot).iter().map(|&row| (row, reason)));
        }
        omissions.sort_unstable_by_key(|omission| omission.0);
        omissions
    }
}
