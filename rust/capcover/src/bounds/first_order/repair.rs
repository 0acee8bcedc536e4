//! From proposed prices to a proved bound: one pass over the strips, mending the prices wherever a
//! group might be worth more than its charge. Prices only fall and surcharges only rise, so a strip
//! that has passed stays passed.

use super::Configuration;
use super::sweep::{Effort, Overflow};
use crate::task::{Post, Rule};
use crate::{Budget, Stopped};

/// How much longer a certificate's knapsacks may take than a round's.
const EFFORT: usize = 30;
/// How often a strip's worst set may be trimmed, before all its prices are scaled down.
const MAX_TRIMS: usize = 6;
/// A trim mends one set only, so its loss counts so many times.
const TRIMS_TO_COME: f64 = 1.5;
/// While prices still move this much, their running mean proves more than they do.
const UNSETTLED: f64 = 1e-3;

/// Far more than the relative error of a sweep's running sums.
const SWEEP_ERROR: f64 = 1e-8;

impl Configuration<'_> {
    pub fn certify(&mut self, budget: &mut Budget) -> Result<u64, Stopped> {
        let max_work = self.knapsack_work.saturating_mul(EFFORT);
        let effort = Effort { tolerance: self.tolerance(), max_work, needs_ceiling: true };
        let fleet = self.task.fleet.clone();
        let mut prices = if self.violation > UNSETTLED {
            self.mean_prices.clone()
        } else {
            self.master.prices()
        };
        self.violation = 0.0;
        for index in 0..self.task.rule.strip_count() {
            let worth = self.load_strip(index, |_, row| prices[row], budget)?;
            for post in fleet.posts(self.sweep.strip.spot) {
                self.pass((index, post), worth, &mut prices, effort, budget)?;
            }
        }
        prices[..self.rows()]
            .iter_mut()
            .for_each(|price| *price /= 1.0 + effort.tolerance + SWEEP_ERROR);
        Ok(self.dual_cost(|row| prices[row], 0.0))
    }

    /// Leaves no group of the loaded strip, whose items are `worth` so much in all, worth more than
    /// the post's charge and the tolerance.
    fn pass(
        &mut self,
        (index, post): (usize, Post),
        worth: f64,
        prices: &mut [f64],
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Some(charge) = self.charge(post, |row| prices[row]).filter(|&charge| worth > charge)
        else {
            return Ok(());
        };
        for trims in 0.. {
            let row_price = |item: usize| (self.types.of(item), prices[self.types.of(item)]);
            let priced =
                self.sweep.price(&self.task, (post.kind, charge), row_price, effort, budget)?;
            if self.add_columns(priced.groups, (post, charge), budget)? > 0 {
                self.credits[index] = 1.0;
            }
            let ceiling = priced.ceiling / (1.0 + effort.tolerance);
            if ceiling <= charge * (1.0 + 1e-12) {
                break;
            }
            let items = self.sweep.strip.entries.iter().map(|entry| entry.item);
            let rows = self.rows_of(items.filter(|&item| self.task.takes(post.kind, item)));
            budget.spend(20 * rows.len())?;
            let by_scaling = (1.0 - charge / ceiling) * self.worth_of(&rows, |row| prices[row]);
            let stocks = self.task.fleet.facilities_of(post);
            let scarcest = stocks.min_by_key(|&stock| self.master.supply[stock]);
            let by_surcharge = scarcest
                .map_or(f64::INFINITY, |s| self.master.supply[s] as f64 * (ceiling - charge));
            let trimmed = priced
                .overflow
                .filter(|_| trims < MAX_TRIMS)
                .map(|overflow| self.trimmed(&overflow, prices));
            let loss = |lowered: &Vec<(usize, f64)>| {
                let each = lowered
                    .iter()
                    .map(|&(row, price)| (prices[row] - price) * self.master.need[row] as f64);
                each.sum::<f64>()
            };
            // Whichever loses least.
            match (
                trimmed.filter(|it| TRIMS_TO_COME * loss(it) < by_scaling.min(by_surcharge)),
                scarcest,
            ) {
                (Some(lowered), _) => {
                    lowered.into_iter().for_each(|(row, price)| prices[row] = price);
                    continue;
                }
                (None, Some(stock)) if by_surcharge < by_scaling => {
                    prices[self.rows() + stock] += ceiling - charge
                }
                _ => rows.into_iter().for_each(|row| prices[row] *= charge / ceiling),
            }
            break;
        }
        Ok(())
    }

    /// The rows' prices once the items have given up their part of an overflow.
    fn trimmed(&self, overflow: &Overflow, prices: &[f64]) -> Vec<(usize, f64)> {
        let lowered = |&(item, cut): &(usize, f64)| {
            (self.types.of(item), (prices[self.types.of(item)] - cut).max(0.0))
        };
        let mut rows: Vec<(usize, f64)> = overflow.iter().map(lowered).collect();
        rows.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        rows.dedup_by_key(|entry| entry.0);
        rows
    }

    fn rows_of(&self, items: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut rows: Vec<usize> = items.map(|item| self.types.of(item)).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn worth_of(&self, rows: &[usize], price: impl Fn(usize) -> f64) -> f64 {
        rows.iter().map(|&row| price(row) * self.master.need[row] as f64).sum()
    }
}
