//! The configuration LP bound: cover each item with fractions of allowed groups.
//!
//! Any prices under which no allowed group is worth more than 1 add up to a lower bound. The LP
//! only proposes prices; [`Configuration::certify`] scales them down until every strip passes an
//! over-estimating check, so its inexactness can weaken the bound but never falsify it.

mod master;
mod pricing;

pub(crate) use master::{Master, Pattern};
use pricing::{Effort, Pricer};

use super::Parts;
use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped, tune};

/// Far more than the relative error of any sum of prices.
const ROUNDING_MARGIN: f64 = 1e-8;
const MAX_FAILED_CERTIFICATES: usize = 16;

pub(crate) struct Configuration<'a, R> {
    pub instance: Instance<'a, R>,
    /// Twins share a row. Row `r` is the items from `first_item[r]` up to the next row's.
    pub first_item: Vec<usize>,
    row_of: Vec<usize>,
    pub master: Master,
    pricer: Pricer,
    pub stiffness: f64,
    /// By how much the best group of the last round was worth more than 1.
    pub violation: f64,
    knapsack_work: usize,
    rounds: usize,
    parts: &'a Parts,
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
        let master = Master::new(need, prices);
        let mut lp = Self {
            instance,
            first_item,
            row_of,
            master,
            pricer: Pricer::default(),
            stiffness: tune("RHO", 0.1),
            violation: 1.0,
            knapsack_work: tune("QW", 200_000.0) as usize,
            rounds: 0,
            parts,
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

    fn pattern(&self, items: &[usize]) -> Pattern {
        let mut rows: Vec<u32> = items.iter().map(|&item| self.row_of[item] as u32).collect();
        rows.sort_unstable();
        rows.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect()
    }

    /// Follows a fall in what is needed.
    pub fn restrict(&mut self) {
        self.master.trim();
        self.set_pulls();
    }

    /// Keeps the prices, and the columns that still fit.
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

    /// A proved bound above `groups`, or `None` once the LP is seen to have none.
    pub fn refute(&mut self, groups: u64, budget: &mut Budget) -> Result<Option<u64>, Stopped> {
        let (start, mut failures) = (budget.spent(), 0);
        for _ in 0..tune("ROOT", 2000.0) as usize {
            self.round(budget)?;
            if self.primal_groups() <= groups || failures == MAX_FAILED_CERTIFICATES {
                break;
            }
            let before = budget.spent();
            if before >= self.next_certificate
                && self.dual_groups(|row| self.master.price(row), 1e-5) > groups
            {
                let bound = self.certify(budget)?;
                // A certificate prices every strip in full, so most of the work is kept for rounds.
                self.next_certificate =
                    budget.spent() + (2 * (budget.spent() - before)).max((before - start) / 2);
                if tune("LOG", 0.0) > 0.0 {
                    eprintln!(
                        "  certified {bound} primal {} viol {:.5} work {}",
                        self.primal_groups(),
                        self.violation,
                        budget.spent() / 1000000
                    );
                }
                if bound > groups {
                    return Ok(Some(bound));
                }
                failures += 1;
            }
        }
        Ok(None)
    }

    fn set_pulls(&mut self) {
        let (instance, first_item, stiffness) = (self.instance, &self.first_item, self.stiffness);
        let floor = tune("FLOOR", 0.01);
        self.master.set_pulls(|row, price| {
            stiffness * (price.max(instance.share(first_item[row])) + floor)
        });
    }

    /// Loads a strip with the items that are needed and have a price, and no more twins than fit.
    fn load_strip(
        &mut self,
        index: usize,
        price: impl Fn(&Master, usize) -> f64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Instance { rule, demand, capacity, max_items } = self.instance;
        let live = |item: usize| {
            let row = self.row_of[item];
            let twins_before = item - self.first_item[row];
            twins_before < self.master.need[row].min(max_items)
                && (twins_before as u64 + 1).saturating_mul(demand[item]) <= capacity
                && price(&self.master, row) > 0.0
        };
        rule.strip(index, live, &mut self.pricer.strip);
        self.pricer.index_strip(budget)
    }

    /// Looks through the strips for new columns, or a fair sample of many, and lets the prices settle.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let effort = Effort {
            tolerance: self.tolerance(),
            max_work: self.knapsack_work,
            needs_ceiling: false,
        };
        let (mut violation, mut was_cut_short, mut is_stuck) = (0.0f64, false, true);
        let strips = self.instance.rule.strip_count();
        let stride = strips.div_ceil(tune("STRIPS", 700.0) as usize).max(1);
        self.rounds += 1;
        for index in (self.rounds % stride..strips).step_by(stride) {
            self.load_strip(index, Master::price, budget)?;
            // One strip without an anchor stands for many, so it may yield many columns.
            let mut quota = if self.pricer.strip.anchor.is_some() {
                1
            } else {
                self.pricer.strip.entries.len() / tune("QUOTA", 2.0) as usize + 1
            };
            while quota > 0 && !self.pricer.strip.entries.is_empty() {
                let row_price =
                    |item: usize| (self.row_of[item], self.master.price(self.row_of[item]));
                let priced = self.pricer.price(self.instance, row_price, effort, budget)?;
                was_cut_short |= priced.was_cut_short;
                let mut covered = 0;
                for (worth, items) in priced.groups.iter().rev() {
                    violation = violation.max(worth - 1.0);
                    budget.spend(100 + 20 * items.len())?;
                    covered += if self.master.add(self.pattern(items)) { items.len() } else { 0 };
                }
                is_stuck &= covered == 0;
                quota = if covered == 0 { 0 } else { quota.saturating_sub(covered) };
            }
        }
        if was_cut_short && is_stuck {
            self.knapsack_work = self.knapsack_work.saturating_mul(4);
        } else {
            self.violation = violation;
        }
        self.settle(budget)?;
        self.master.age(tune("AGE", 10.0) as u32);
        self.set_pulls();
        budget.spend(20 * (self.master.columns.len() + self.rows()))
    }

    fn tolerance(&self) -> f64 {
        (self.violation * tune("TOL", 0.05)).clamp(1e-7, 1e-3)
    }

    /// Adds up amounts by the part of their row, and rounds each part's total, less `slack`, up.
    fn tally(&self, amounts: impl Iterator<Item = (usize, f64)>, slack: f64) -> u64 {
        let mut totals = vec![0.0; self.parts.count];
        amounts.for_each(|(row, amount)| totals[self.parts.of[self.first_item[row]]] += amount);
        totals.into_iter().map(|total| (total - slack).ceil() as u64).sum()
    }

    /// The groups that the needed items take at these prices.
    fn dual_groups(&self, price: impl Fn(usize) -> f64, slack: f64) -> u64 {
        self.tally(
            (0..self.rows()).map(|row| (row, price(row) * self.master.need[row] as f64)),
            slack,
        )
    }

    /// The groups that they take by the amounts so far, with an allowance for the shortfall.
    fn primal_groups(&self) -> u64 {
        let cost =
            |row: usize| self.master.price(row).max(self.instance.share(self.first_item[row]));
        // A row that is far short has a price that is still rising, up to a whole group.
        let allowance = |row: usize, short: f64| short * cost(row).max(short.min(1.0));
        let shortfalls =
            (0..self.rows()).map(|row| (row, allowance(row, self.master.shortfall(row))));
        let amounts =
            self.master.columns.iter().map(|column| (column.pattern[0].0 as usize, column.amount));
        self.tally(shortfalls.chain(amounts), tune("FIT", 1e-3))
    }

    /// Goes on until the LP's value seems to be above `groups`, or at most that. No proof.
    pub fn exceeds(
        &mut self,
        groups: u64,
        max_rounds: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        for _ in 0..max_rounds {
            self.round(budget)?;
            if self.primal_groups() <= groups {
                return Ok(false);
            }
            let scale = 1.0 + self.violation * tune("VIOL", 1.0);
            if self.dual_groups(|row| self.master.price(row) / scale, 1e-5) > groups {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn settle(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let omega = tune("OMEGA", 1.0);
        for _ in 0..tune("OUTER", 2.0) as usize {
            self.master.recentre();
            for pass in 0..tune("INNER", 5.0) as usize {
                budget.spend(self.master.relax(pass > 0, omega))?;
            }
        }
        Ok(())
    }

    /// The bound that the prices prove, once no allowed group is worth more than 1 at them.
    pub fn certify(&mut self, budget: &mut Budget) -> Result<u64, Stopped> {
        let effort =
            Effort { tolerance: self.tolerance(), max_work: usize::MAX, needs_ceiling: true };
        let allowed = 1.0 + effort.tolerance;
        let mut prices = self.master.prices();
        self.violation = 0.0;
        let mut scaled_at = vec![usize::MAX; prices.len()];
        // Prices only fall, so a strip that has passed stays passed.
        for index in 0..self.instance.rule.strip_count() {
            self.load_strip(index, |_, row| prices[row], budget)?;
            if self.pricer.strip.entries.is_empty() {
                continue;
            }
            let row_price = |item: usize| (self.row_of[item], prices[self.row_of[item]]);
            let priced = self.pricer.price(self.instance, row_price, effort, budget)?;
            if priced.ceiling > allowed {
                for row in self.pricer.strip.entries.iter().map(|entry| self.row_of[entry.item]) {
                    if std::mem::replace(&mut scaled_at[row], index) != index {
                        prices[row] *= allowed / priced.ceiling;
                    }
                }
            }
            for (worth, items) in priced.groups {
                self.violation = self.violation.max(worth - 1.0);
                self.master.add(self.pattern(&items));
            }
        }
        Ok(self.dual_groups(|row| prices[row] / (allowed * (1.0 + ROUNDING_MARGIN)), 0.0))
    }

    /// Each item's price.
    pub fn item_prices(&self) -> Vec<f64> {
        self.row_of.iter().map(|&row| self.master.price(row)).collect()
    }
}
