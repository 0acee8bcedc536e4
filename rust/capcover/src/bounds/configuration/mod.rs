//! The configuration LP bound: cover each item with fractions of allowed groups.
//!
//! Any prices under which no allowed group is worth more than 1 add up to a lower bound. The LP
//! only proposes prices; [`Configuration::certify`] scales them down until every strip passes an
//! over-estimating check, so its inexactness can weaken the bound but never falsify it.

mod master;
mod pricing;

pub(crate) use master::{Master, Pattern};
use pricing::{Effort, Pricer};

use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped, tune};

/// Far more than the relative error of any sum of prices.
const ROUNDING_MARGIN: f64 = 1e-8;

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
}

impl<'a, R: Rule> Configuration<'a, R> {
    /// Starts from a plan's groups, where they fit.
    pub fn new(instance: Instance<'a, R>, plan: &Partition) -> Self {
        let (mut first_item, mut row_of) = (Vec::new(), Vec::new());
        for item in 0..instance.len() {
            if item == 0 || !instance.are_twins(item - 1, item) {
                first_item.push(item);
            }
            row_of.push(first_item.len() - 1);
        }
        let prices = first_item.iter().map(|&item| instance.share(item)).collect();
        first_item.push(instance.len());
        let need = first_item.windows(2).map(|ends| ends[1] - ends[0]).collect();
        let master = Master::new(need, prices);
        let mut lp = Self {
            instance,
            first_item,
            row_of,
            master,
            pricer: Pricer::new(),
            stiffness: tune("RHO", 0.1),
            violation: 1.0,
            knapsack_work: tune("QW", 200_000.0) as usize,
            rounds: 0,
        };
        lp.set_pulls();
        for group in plan.groups().iter().filter(|group| instance.load(group) <= instance.capacity)
        {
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

    /// Certified prices that add up to more than `groups`, if the LP has any.
    pub fn refute(
        &mut self,
        groups: u64,
        budget: &mut Budget,
    ) -> Result<Option<Vec<f64>>, Stopped> {
        for attempt in 0..8 {
            if !self.exceeds(groups, tune("ROOT", 500.0) as usize, budget)? {
                break;
            }
            let prices = self.certify(budget)?;
            if tune("LOG", 0.0) > 0.0 {
                eprintln!(
                    "  certified {:.4} dual {:.4} viol {:.5} work {}",
                    self.worth_of_need(&prices),
                    self.master.dual_value(),
                    self.violation,
                    budget.spent() / 1000000
                );
            }
            if self.worth_of_need(&prices) > groups as f64 {
                return Ok(Some(prices));
            }
            (0..2 << attempt).try_for_each(|_| self.round(budget))?;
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
    fn load_strip(&mut self, index: usize, price: impl Fn(&Master, usize) -> f64) {
        let Instance { rule, demand, capacity, max_items } = self.instance;
        let live = |item: usize| {
            let row = self.row_of[item];
            let twins_before = item - self.first_item[row];
            twins_before < self.master.need[row].min(max_items)
                && (twins_before as u64 + 1).saturating_mul(demand[item]) <= capacity
                && price(&self.master, row) > 0.0
        };
        rule.strip(index, live, &mut self.pricer.strip);
    }

    /// Looks through the strips for new columns, or a fair sample of many, and lets the prices settle.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let effort = Effort { tolerance: self.tolerance(), max_work: self.knapsack_work };
        let (mut violation, mut was_cut_short, mut is_stuck) = (0.0f64, false, true);
        let strips = self.instance.rule.strip_count();
        let stride = strips.div_ceil(tune("STRIPS", 700.0) as usize).max(1);
        self.rounds += 1;
        for index in (self.rounds % stride..strips).step_by(stride) {
            self.load_strip(index, Master::price);
            budget.spend(50 + 8 * self.pricer.strip.entries.len())?;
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

    /// What the needed items take by the amounts so far, with an allowance for their shortfall.
    pub fn primal_estimate(&self) -> f64 {
        let cost =
            |row: usize| self.master.price(row).max(self.instance.share(self.first_item[row]));
        let (amounts, shortfall) = self.master.primal_value(cost);
        amounts + shortfall
    }

    /// Goes on until the LP's value is seen to be above `groups`, or at most that.
    pub fn exceeds(
        &mut self,
        groups: u64,
        max_rounds: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let groups = groups as f64;
        for _ in 0..max_rounds {
            self.round(budget)?;
            let (dual, primal) = (self.master.dual_value(), self.primal_estimate());
            if primal <= groups + tune("FIT", 1e-3) {
                return Ok(false);
            }
            if dual / (1.0 + self.violation * tune("VIOL", 1.0)) > groups + 1e-5 {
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

    /// Prices, one for each row, under which no allowed group is worth more than 1.
    pub fn certify(&mut self, budget: &mut Budget) -> Result<Vec<f64>, Stopped> {
        let effort = Effort { tolerance: self.tolerance(), max_work: usize::MAX };
        let allowed = 1.0 + effort.tolerance;
        let mut prices = self.master.prices();
        self.violation = 0.0;
        let mut scaled_at = vec![usize::MAX; prices.len()];
        // Prices only fall, so a strip that has passed stays passed.
        for index in 0..self.instance.rule.strip_count() {
            self.load_strip(index, |_, row| prices[row]);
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
        prices.iter_mut().for_each(|price| *price /= allowed * (1.0 + ROUNDING_MARGIN));
        Ok(prices)
    }

    pub fn worth_of_need(&self, prices: &[f64]) -> f64 {
        prices.iter().zip(&self.master.need).map(|(price, &need)| price * need as f64).sum()
    }

    pub fn trace(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let mut next = 2e6;
        let t = std::time::Instant::now();
        let mut spare = Budget::unlimited();
        for round in 0.. {
            self.round(budget)?;
            if budget.spent() as f64 > next {
                next = budget.spent() as f64 * tune("EVERY", 3.0);
                let (d, (p, s)) = (
                    self.master.dual_value(),
                    self.master.primal_value(|row| self.master.price(row)),
                );
                let y = self.certify(&mut spare)?;
                eprintln!(
                    "  r{round} work {:.3} t {:.3} cols {} viol {:.5} dual {d:.4} primal {p:.4}+{s:.4} cert {:.4}",
                    budget.spent() as f64 / 1e9,
                    t.elapsed().as_secs_f64(),
                    self.master.columns.len(),
                    self.violation,
                    self.worth_of_need(&y)
                );
            }
            if budget.spent() as f64 > tune("LPWORK", 2e9) {
                break;
            }
        }
        std::process::exit(0)
    }
}
