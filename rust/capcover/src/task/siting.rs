//! Which sites to open, and what items pay towards them, without an LP.
//!
//! At [fair shares](super::rates) of their groups, items make an uncapacitated facility location
//! problem: item i costs c(i, s) at site s. Any duals v with
//!
//! ```text
//! Σ max(0, v(i) − c(i, s)) ≤ the cost of s     for each site s
//! ```
//!
//! bound it by their sum. Erlenkotter's dual ascent raises them in turn, until each item meets a site
//! that is paid in full. Those sites are opened, less any that then do not earn their cost.

use super::{Fleet, Needs};
use crate::lists::Lists;

/// In each round a dual rises by this part of itself, and by as much of the least site cost that
/// each item would bear. Small steps share a site fairly.
const STEP: f64 = 0.03;
/// The part of a site's cost that is never paid, as room for rounding.
const MARGIN: f64 = 1e-6;
const MAX_ROUNDS: usize = 2000;

pub(crate) struct Siting {
    /// For each item, its sites with its fair share there, where that is below its best without any.
    pub offers: Lists<(usize, f64)>,
    /// By facility.
    pub is_chosen: Vec<bool>,
}

impl Siting {
    /// `duals` has what each item costs without a site, and gets its dual.
    pub(super) fn new(
        needs: &Needs,
        fleet: &Fleet,
        offers: Lists<(usize, f64)>,
        duals: &mut [f64],
    ) -> Self {
        let without = duals.to_vec();
        let costs = Vec::from_iter(fleet.facilities.iter().map(|it| it.opening_cost as f64));
        let least_cost = costs.iter().copied().filter(|&it| it > 0.0).fold(f64::MAX, f64::min);
        let mut unpaid = Vec::from_iter(costs.iter().map(|cost| cost * (1.0 - MARGIN)));
        let mut is_chosen = vec![false; costs.len()];
        let mut rising = Vec::from_iter((0..duals.len()).filter(|&item| !offers[item].is_empty()));
        for &item in &rising {
            duals[item] = offers[item].iter().map(|offer| offer.1).fold(f64::MAX, f64::min);
        }
        for _ in 0..MAX_ROUNDS {
            rising.retain(|&item| {
                let (before, pieces) = (duals[item], needs.quantity(item) as f64);
                let mut dual =
                    without[item].min(before + STEP * (before + least_cost / needs.len() as f64));
                let mut full = None;
                for &(site, share) in &offers[item] {
                    let most = before.max(share) + unpaid[site] / pieces;
                    if most <= dual {
                        (dual, full) = (most, Some(site));
                    }
                }
                for &(site, share) in offers[item].iter().filter(|offer| offer.1 < dual) {
                    unpaid[site] = (unpaid[site] - pieces * (dual - before.max(share))).max(0.0);
                }
                full.into_iter().for_each(|site| is_chosen[site] = true);
                duals[item] = dual;
                full.is_none() && dual < without[item]
            });
        }
        // Every item must have a site, though the rounds ran out.
        rising.iter().for_each(|&item| is_chosen[offers[item][0].0] = true);
        let mut siting = Self { offers, is_chosen };
        siting.drop_idle_sites(needs, &costs, &without);
        siting
    }

    /// Closes each site, the dearest first, that saves its items less than it costs.
    fn drop_idle_sites(&mut self, needs: &Needs, costs: &[f64], without: &[f64]) {
        let pairs = (0..without.len()).flat_map(|item| {
            self.offers[item].iter().map(move |&(site, share)| (site, (item, share)))
        });
        let reached = Lists::bucketed(costs.len(), pairs);
        let mut sites = Vec::from_iter((0..costs.len()).filter(|&site| self.is_chosen[site]));
        sites.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
        for site in sites {
            self.is_chosen[site] = false;
            let saving = |&(item, share): &(usize, f64)| {
                let others = self.offers[item].iter().filter(|offer| self.is_chosen[offer.0]);
                let otherwise = others.map(|offer| offer.1).fold(without[item], f64::min);
                (otherwise - share).max(0.0) * needs.quantity(item) as f64
            };
            self.is_chosen[site] = reached[site].iter().map(saving).sum::<f64>() > costs[site];
        }
    }
}
