//! The configuration LP bound: cover each item with fractions of allowed groups.
//!
//! Any prices under which no allowed group is worth more than 1 add up to a lower bound. The LP
//! only proposes prices; [`Configuration::certify`] scales them down until every strip passes an
//! over-estimating check, so its inexactness can weaken the bound but never falsify it.

mod master;
mod pricing;
mod verdicts;

pub(crate) use master::{Master, Pattern};
use pricing::{Choice, Effort, Pricer};

use super::Parts;
use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// Far more than the relative error of any sum of prices.
const ROUNDING_MARGIN: f64 = 1e-8;
/// Of more strips than this, a round prices an even sample.
const STRIPS_PER_ROUND: usize = 700;
/// By what part of itself a price rises while its row goes uncovered. Prices that a round sees
/// only in part have to move more slowly.
const STIFFNESS: f64 = 0.3;
const SAMPLED_STIFFNESS: f64 = 0.1;
/// Lets a price of zero start rising.
const LEAST_PRICE_SCALE: f64 = 0.03;
const FIRST_KNAPSACK_WORK: usize = 200_000;

pub(crate) struct Configuration<'a, R> {
    pub instance: Instance<'a, R>,
    /// Twins share a row. Row `r` is the items from `first_item[r]` up to the next row's.
    pub first_item: Vec<usize>,
    pub master: Master,
    row_of: Vec<usize>,
    parts: &'a Parts,
    pricer: Pricer,
    /// By how much the best group of the last round was worth more than 1.
    violation: f64,
    /// It grows whenever cutting knapsacks short leaves a round without a new column.
    knapsack_work: usize,
    rounds: usize,
    /// The work before which no certificate is tried.
    next_certificate: u64,
}

impl<'a, R: Rule> Configuration<'a, R> {
    /// Starts from a plan's groups, where they fit.
    pub fn new(instance: Instance<'a, R>, parts: &'a Parts, plan: &Partition) -> Self {
        let (mut first_item, mut row_of) = (Vec::new(), Vec::new());
        for item in 0..instance.len() {
            if item == 0 || !instance.are_twins(item - 1, item) {
                first_item.push(item);
            }
            row_of.push(first_item.len() - 1);
        }
        let groups = plan.groups();
        let even_share = |item: usize| 1.0 / groups[plan.group_of[item]].len() as f64;
        let is_uncapacitated = instance.is_uncapacitated();
        let first_price =
            |&item: &usize| if is_uncapacitated { even_share(item) } else { instance.share(item) };
        let prices = first_item.iter().map(first_price).collect();
        first_item.push(instance.len());
        let need = first_item.windows(2).map(|ends| ends[1] - ends[0]).collect();
        let mut lp = Self {
            instance,
            first_item,
            master: Master::new(need, prices),
            row_of,
            parts,
            pricer: Pricer::default(),
            violation: 1.0,
            knapsack_work: FIRST_KNAPSACK_WORK,
            rounds: 0,
            next_certificate: 0,
        };
        lp.set_pulls();
        for group in groups.iter().filter(|group| instance.load(group) <= instance.capacity) {
            lp.master.add(lp.pattern(group));
        }
        lp
    }

    pub fn rows(&self) -> usize {
        self.master.need.len()
    }

    /// Follows a fall in what is needed.
    pub fn restrict(&mut self) {
        self.master.trim();
        self.set_pulls();
    }

    /// Keeps the prices, and the columns that still fit. No demand is above the new capacity.
    pub fn set_capacity(&mut self, capacity: u64) {
        self.instance = self.instance.with_capacity(capacity);
        let demand = |&(row, count): &(u32, u32)| {
            self.instance.demand[self.first_item[row as usize]] * u64::from(count)
        };
        self.master
            .columns
            .retain(|column| column.pattern.iter().map(demand).sum::<u64>() <= capacity);
        self.violation = 1.0;
        self.restrict();
    }

    /// The bound that the prices prove, once no allowed group is worth more than 1 at them.
    pub fn certify(&mut self, budget: &mut Budget) -> Result<u64, Stopped> {
        let effort =
            Effort { tolerance: self.tolerance(), max_work: usize::MAX, needs_ceiling: true };
        let allowed = 1.0 + effort.tolerance;
        let mut prices = self.master.prices();
        let mut scaled_at = vec![usize::MAX; prices.len()];
        self.violation = 0.0;
        // Prices only fall, so a strip that has passed stays passed.
        for index in 0..self.instance.rule.strip_count() {
            self.load_strip(index, |_, row| prices[row], budget)?;
            let row_price = |item: usize| (self.row_of[item], prices[self.row_of[item]]);
            let priced = self.pricer.price(self.instance, row_price, effort, budget)?;
            if priced.ceiling > allowed {
                for row in self.pricer.strip.entries.iter().map(|entry| self.row_of[entry.item]) {
                    if std::mem::replace(&mut scaled_at[row], index) != index {
                        prices[row] *= allowed / priced.ceiling;
                    }
                }
            }
            self.add_columns(priced.groups, budget)?;
        }
        Ok(self.dual_groups(|row| prices[row] / (allowed * (1.0 + ROUNDING_MARGIN)), 0.0))
    }

    /// Looks through the strips for new columns, and lets the prices settle.
    fn round(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let effort = Effort {
            tolerance: self.tolerance(),
            max_work: self.knapsack_work,
            needs_ceiling: false,
        };
        let last_violation = std::mem::take(&mut self.violation);
        let (columns, mut was_cut_short) = (self.master.columns.len(), false);
        self.rounds += 1;
        for index in
            (self.rounds % self.stride()..self.instance.rule.strip_count()).step_by(self.stride())
        {
            self.load_strip(index, Master::price, budget)?;
            // A strip without an anchor stands for many, so it may yield many columns.
            let size = self.pricer.strip.entries.len();
            let mut quota =
                if self.pricer.strip.anchor.is_some() { size.min(1) } else { size.div_ceil(2) };
            while quota > 0 {
                let row_price =
                    |item: usize| (self.row_of[item], self.master.price(self.row_of[item]));
                let priced = self.pricer.price(self.instance, row_price, effort, budget)?;
                was_cut_short |= priced.was_cut_short;
                let covered = self.add_columns(priced.groups, budget)?;
                quota = if covered == 0 { 0 } else { quota.saturating_sub(covered) };
            }
        }
        if was_cut_short && self.master.columns.len() == columns {
            (self.knapsack_work, self.violation) =
                (self.knapsack_work.saturating_mul(4), last_violation);
        }
        self.master.settle(budget)?;
        self.set_pulls();
        Ok(())
    }

    /// Returns how many items the new ones among them hold.
    fn add_columns(&mut self, groups: Vec<Choice>, budget: &mut Budget) -> Result<usize, Stopped> {
        let mut covered = 0;
        for (worth, items) in groups.iter().rev() {
            self.violation = self.violation.max(worth - 1.0);
            covered += if self.master.add(self.pattern(items)) { items.len() } else { 0 };
            budget.spend(200 + 30 * items.len())?;
        }
        Ok(covered)
    }

    /// Loads a strip with the items that are needed and have a price, and no more twins than fit.
    fn load_strip(
        &mut self,
        index: usize,
        price: impl Fn(&Master, usize) -> f64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Instance { rule, demand, capacity, max_items } = self.instance;
        let looked_at = std::cell::Cell::new(0);
        let live = |item: usize| {
            looked_at.set(looked_at.get() + 1);
            let row = self.row_of[item];
            let twins_before = item - self.first_item[row];
            twins_before < self.master.need[row].min(max_items)
                && (twins_before as u64 + 1).saturating_mul(demand[item]) <= capacity
                && price(&self.master, row) > 0.0
        };
        rule.strip(index, live, &mut self.pricer.strip);
        budget.spend(8 * looked_at.get())?;
        self.pricer.index_strip(budget)
    }

    fn pattern(&self, items: &[usize]) -> Pattern {
        let mut rows: Vec<u32> = items.iter().map(|&item| self.row_of[item] as u32).collect();
        rows.sort_unstable();
        rows.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect()
    }

    fn set_pulls(&mut self) {
        let stiffness = if self.stride() > 2 { SAMPLED_STIFFNESS } else { STIFFNESS };
        let share = |row: usize| self.instance.share(self.first_item[row]);
        self.master.set_pulls(|row, price| stiffness * (price.max(share(row)) + LEAST_PRICE_SCALE));
    }

    fn stride(&self) -> usize {
        self.instance.rule.strip_count().div_ceil(STRIPS_PER_ROUND).max(1)
    }

    /// Pricing need not be much more exact than the prices are.
    fn tolerance(&self) -> f64 {
        (self.violation / 20.0).clamp(1e-7, 1e-3)
    }
}
