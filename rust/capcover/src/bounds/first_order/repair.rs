//! From proposed duals to feasible ones, and so to a [certificate](crate::bounds::certificate).
//!
//! One pass goes over the strips. Wherever a group might be worth more than its charge, it lowers
//! the duals of that set's items, or of the whole strip's, or raises the dual of a facility:
//! whichever loses least. None of these adds to any group's value over its charge, so a strip that
//! has passed stays passed. At a site whose cost its links do not yet pay, an item's link rises
//! instead, which loses nothing.

use super::sweep::{Overflow, SweepEffort};
use super::{FirstOrderLp, net};
use crate::task::{Rule, Setup};
use crate::work::FIT;
use crate::{Budget, Stopped};

/// How much longer a certificate's knapsacks may take than a round's.
const EFFORT: usize = 30;
/// How often a strip's worst set may be trimmed, before all its duals are scaled down.
const MAX_TRIMS: usize = 6;
/// A trim mends one set only, so its loss counts so many times.
const TRIMS_TO_COME: f64 = 1.5;
/// While duals still move this much, their running mean proves more than they do.
const UNSETTLED: f64 = 1e-3;

/// Far more than the relative error of a sweep's running sums.
const SWEEP_ERROR: f64 = 1e-8;

impl FirstOrderLp<'_> {
    pub fn certify(&mut self, budget: &mut Budget) -> Result<u64, Stopped> {
        let max_work = self.knapsack_work.saturating_mul(EFFORT);
        let effort = SweepEffort { tolerance: self.tolerance(), max_work, needs_upper_bound: true };
        let fleet = self.task.fleet.clone();
        let mut duals =
            if self.violation > UNSETTLED { self.mean_duals.clone() } else { self.master.duals() };
        self.violation = 0.0;
        let mut unpaid = vec![0.0; fleet.facilities.len()];
        for opening in &self.master.openings {
            unpaid[opening.site] =
                opening.cost as f64 - self.paid_towards(opening.site, |row| duals[row]);
        }
        for index in 0..self.task.rule.strip_count() {
            let worth = self.load_strip(index, |_, row| duals[row], budget)?;
            for setup in fleet.setups(self.sweep.strip.location) {
                self.pass((index, setup), worth, &mut duals, &mut unpaid, effort, budget)?;
            }
        }
        let (of_items, others) = duals.split_at_mut(self.rows());
        let of_links = &mut others[fleet.facilities.len()..];
        of_items
            .iter_mut()
            .chain(of_links)
            .for_each(|dual| *dual /= 1.0 + effort.tolerance + SWEEP_ERROR);
        Ok(self.dual_cost(|row| duals[row], 0.0))
    }

    /// Leaves no group of the loaded strip, whose items are `worth` so much in all, worth more than
    /// the setup's charge and the tolerance.
    fn pass(
        &mut self,
        (index, setup): (usize, Setup),
        worth: f64,
        duals: &mut [f64],
        unpaid: &mut [f64],
        effort: SweepEffort,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Some(charge) = self.charge(setup, |row| duals[row]).filter(|&charge| worth > charge)
        else {
            return Ok(());
        };
        for trims in 0.. {
            let row_dual = |item: usize| {
                let row = self.types.of(item);
                (row, net(row, self.site.map(|_| self.link_of[row]), |it| duals[it]))
            };
            let swept =
                self.sweep.run(&self.task, (setup.group_type, charge), row_dual, effort, budget)?;
            if self.add_columns(swept.groups, (setup, charge), budget)? > 0 {
                self.credits[index] = 1.0;
            }
            let upper_bound = swept.upper_bound / (1.0 + effort.tolerance);
            if upper_bound <= charge * (1.0 + 1e-12) {
                break;
            }
            let items = self.sweep.strip.entries.iter().map(|entry| entry.item);
            let rows = self.rows_of(items.filter(|&item| self.task.takes(setup.group_type, item)));
            budget.spend(FIT * rows.len())?;
            let cut = |&row: &usize| {
                (row, (1.0 - charge / upper_bound) * self.value(row, |it| duals[it]))
            };
            let scaled = Vec::from_iter(rows.iter().map(cut));
            let free = self.site.map_or(0.0, |site| unpaid[site]);
            let loss = |cuts: &[(usize, f64)]| {
                Some(self.total(cuts)).filter(|&it| it > free).unwrap_or(0.0)
            };
            let by_scaling = loss(&scaled);
            let facilities = self.task.fleet.facilities_of(setup);
            let scarcest = facilities.min_by_key(|&facility| self.master.room[facility]);
            let by_facility_dual = scarcest
                .map_or(f64::INFINITY, |s| self.master.room[s] as f64 * (upper_bound - charge));
            let trimmed = swept
                .overflow
                .filter(|_| trims < MAX_TRIMS)
                .map(|overflow| self.trimmed(&overflow, duals));
            // Whichever loses least.
            match (
                trimmed.filter(|it| TRIMS_TO_COME * loss(it) <= by_scaling.min(by_facility_dual)),
                scarcest,
            ) {
                (Some(cuts), _) => {
                    self.lower(&cuts, duals, unpaid);
                    continue;
                }
                (None, Some(facility)) if by_facility_dual < by_scaling => {
                    duals[self.rows() + facility] += upper_bound - charge
                }
                _ => self.lower(&scaled, duals, unpaid),
            }
            break;
        }
        Ok(())
    }

    /// By how much each row's value falls, once the items have given up their part of an overflow.
    fn trimmed(&self, overflow: &Overflow, duals: &[f64]) -> Vec<(usize, f64)> {
        let of_row = |&(item, cut): &(usize, f64)| {
            let row = self.types.of(item);
            (row, cut.min(self.value(row, |it| duals[it])))
        };
        let mut cuts: Vec<(usize, f64)> = overflow.iter().map(of_row).collect();
        cuts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        cuts.dedup_by_key(|entry| entry.0);
        cuts
    }

    /// Takes so much off each row's value at the loaded strip.
    fn lower(&self, cuts: &[(usize, f64)], duals: &mut [f64], unpaid: &mut [f64]) {
        match self.site.filter(|&site| self.total(cuts) <= unpaid[site]) {
            Some(site) => {
                unpaid[site] -= self.total(cuts);
                cuts.iter().for_each(|&(row, cut)| duals[self.link_of[row]] += cut);
            }
            None => cuts.iter().for_each(|&(row, cut)| duals[row] = (duals[row] - cut).max(0.0)),
        }
    }

    fn rows_of(&self, items: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut rows: Vec<usize> = items.map(|item| self.types.of(item)).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn total(&self, cuts: &[(usize, f64)]) -> f64 {
        cuts.iter().map(|&(row, cut)| cut * self.master.need[row] as f64).sum()
    }
}
