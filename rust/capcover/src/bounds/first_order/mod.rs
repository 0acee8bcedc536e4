//! The configuration LP by a first-order method, for tasks of any size:
//!
//! ```text
//! minimise  Σ cost(g)·x(g) + Σ penalty(i)·u(i)     over groups g and item types i
//!           Σ copies(i, g)·x(g) + u(i) ≥ need(i)   for each item type
//!           Σ x(g) over the groups at f ≤ room(f)  for each facility f
//! ```
//!
//! Where [sites] cost something to open, there are more rows.
//!
//! One *round* of column generation [sweeps](sweep) some of the rule's strips for groups whose
//! *value*, the sum of their items' duals, is above their *charge*, which is their cost plus the
//! duals of their facilities. Then the [master] moves the duals a little. It is never solved
//! exactly, so its duals prove nothing until they are [repaired](repair). [verdicts] decides when
//! to try that.

mod master;
mod repair;
mod sites;
mod sweep;
#[cfg(test)]
mod tests;
mod verdicts;

pub(crate) use master::FirstOrderMaster;
use sweep::{Sweep, SweepEffort, ValuedGroup};

use super::Parts;
use crate::task::{Batch, CountedPlan, ItemTypes, Pattern, Rule, Setup, Task, counts};
use crate::work::{ALLOCATE, LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

/// Of more strips than this, a round sweeps an even sample.
const STRIPS_PER_ROUND: usize = 400;
/// By what part of itself a dual rises while its row goes uncovered. Duals that a round sees
/// only in part have to move more slowly.
const STIFFNESS: f64 = 0.3;
const SAMPLED_STIFFNESS: f64 = 0.1;
/// Lets a dual of zero start rising, as a part of the usual cost.
const LEAST_DUAL_SCALE: f64 = 0.03;
/// Shared among the strips, this is the work that a knapsack may take at first.
const FIRST_ROUND_WORK: usize = 5_000_000;
/// An anchor's dual, over the usual cost and times this, is its strip's credit each round.
const CREDIT_FOR_DUAL: f64 = 3.0;
const CREDIT_FOR_COLUMN: f64 = 0.5;
/// The strips of a site that the LP does not open earn this part of their credit.
const CLOSED_PACE: f64 = 0.1;
/// The part of the running mean that each round's duals make up.
const MEAN_PACE: f64 = 0.3;
/// One strip yields no more columns in a round once it has had this much work.
const MOST_STRIP_WORK: u64 = 20_000_000;

pub(crate) struct FirstOrderLp<'a> {
    pub task: Task<'a>,
    /// One row for each.
    pub types: &'a ItemTypes,
    pub master: FirstOrderMaster,
    /// For each row, the most of its items that any group holds.
    most_copies: Vec<usize>,
    parts: &'a Parts,
    sweep: Sweep,
    /// By what part the best group of the last round was worth more than its charge.
    violation: f64,
    /// It grows whenever cutting knapsacks short leaves a round without a new column.
    knapsack_work: usize,
    /// For each strip. It is priced in the round in which this reaches 1.
    credits: Vec<f64>,
    /// Each strip's anchor, as a row and that row's link to the strip's site.
    anchors: Vec<Option<(usize, Option<usize>)>>,
    /// The site of the strip that is loaded, and each row's link to it if it reaches that row.
    site: Option<usize>,
    link_of: Vec<usize>,
    /// A running mean of the rows' duals, which wavers less than they do.
    mean_duals: Vec<f64>,
    /// How many strips the rounds have priced.
    visits: usize,
    /// The work before which no certificate is tried.
    next_certificate: u64,
}

impl<'a> FirstOrderLp<'a> {
    /// Starts from a plan's groups.
    pub fn new(task: &'a Task<'a>, parts: &'a Parts, plan: &CountedPlan) -> Self {
        let types = task.item_types();
        let mut duals =
            Vec::from_iter((0..types.len()).map(|row| task.estimated_dual(types.first(row))));
        // Such items have no worth to start from, so each bears an even share of its group.
        if task.plain().is_some() && task.is_uncapacitated() {
            for Batch { pattern, .. } in &plan.batches {
                let size: u32 = pattern.iter().map(|entry| entry.1).sum();
                pattern.iter().for_each(|&(row, _)| duals[row as usize] = 1.0 / f64::from(size));
            }
        }
        duals.extend(&task.guide.facility_duals);
        let (strips, rule) = (0..task.rule.strip_count(), task.rule);

        let master = FirstOrderMaster::new(task, duals);
        let anchor = |index: usize| {
            let row = types.of(rule.anchor(index)?);
            Some((
                row,
                task.fleet
                    .site_at(rule.strip_location(index))
                    .map(|it| master.links.between(it, row)),
            ))
        };
        let mut lp = Self {
            task: task.clone(),
            // Spread evenly, so that strips do not all come due at once.
            credits: strips
                .clone()
                .map(|index| (index as f64 * 0.618_033_988_75).fract())
                .collect(),
            anchors: strips.map(anchor).collect(),
            site: None,
            link_of: vec![0; types.len()],
            mean_duals: master.centres.clone(),
            visits: 0,
            master,
            types,
            most_copies: Vec::new(),
            parts,
            sweep: Sweep::default(),
            violation: 1.0,
            knapsack_work: FIRST_ROUND_WORK / task.rule.strip_count().clamp(25, 700),
            next_certificate: 0,
        };
        lp.count_copies();
        lp.set_penalty_parameters();
        plan.batches
            .iter()
            .for_each(|it| _ = lp.master.add(it.pattern.clone(), it.setup, &task.fleet));
        lp
    }

    /// Runs something that restricts the LP, and then puts it back as it was.
    pub fn aside<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.master.clone(), self.mean_duals.clone(), self.violation);
        let outcome = run(self);
        (self.master, self.mean_duals, self.violation) = before;
        outcome
    }

    /// Takes up to so many groups of a pattern out of what is needed and what the facilities hold.
    /// [`Self::restrict`] must follow.
    pub fn fix(&mut self, setup: Setup, pattern: &Pattern, times: usize) -> Option<Batch> {
        let times = times.min(counts::repeats(pattern, &self.master.need)?).min(self.room(setup));
        counts::take(pattern, times, &mut self.master.need);
        self.task.fleet.facilities_of(setup).for_each(|it| self.master.room[it] -= times);
        self.task
            .fleet
            .site_at(setup.location)
            .filter(|_| times > 0)
            .into_iter()
            .for_each(|it| self.master.open(it));
        (times > 0).then(|| Batch { setup, pattern: pattern.clone(), times })
    }

    /// How many more groups can stand at the setup.
    pub fn room(&self, setup: Setup) -> usize {
        let each = self.task.fleet.facilities_of(setup).map(|it| self.master.room[it]);
        each.fold(usize::MAX, usize::min)
    }

    pub fn rows(&self) -> usize {
        self.master.need.len()
    }

    /// Follows a fall in the needs, or in the room at the facilities.
    pub fn restrict(&mut self) {
        self.master.trim(&self.task.fleet);
        self.set_penalty_parameters();
    }

    /// For one resource. Keeps the duals, and the columns that still fit. No demand is above the
    /// new capacity.
    pub fn set_capacity(&mut self, capacity: u64) {
        self.task = self.task.with_capacity(capacity);
        let demand = |&(row, count): &(u32, u32)| {
            self.task.needs.demand[0][self.types.first(row as usize)] * u64::from(count)
        };
        self.master
            .columns
            .retain(|column| column.pattern.iter().map(demand).sum::<u64>() <= capacity);
        self.violation = 1.0;
        self.count_copies();
        self.restrict();
    }

    fn count_copies(&mut self) {
        let demands = &self.task.needs.demand;
        let largest = Vec::from_iter((0..demands.len()).map(|r| self.task.fleet.largest(r)));
        let most = |item: usize| {
            let each =
                demands.iter().zip(&largest).filter_map(|(d, most)| most.checked_div(d[item]));
            each.min().map_or(usize::MAX, |most| most as usize)
        };
        self.most_copies = (0..self.rows()).map(|row| most(self.types.first(row))).collect();
    }

    /// A setup's cost and the duals of its facilities, or `None` if one is full.
    fn charge(&self, setup: Setup, dual: impl Fn(usize) -> f64) -> Option<f64> {
        let facility_dual = |facility: usize| {
            (self.master.room[facility] > 0).then(|| dual(self.rows() + facility))
        };
        let facility_duals =
            self.task.fleet.facilities_of(setup).map(facility_dual).sum::<Option<f64>>();
        Some(self.task.fleet.cost(setup) as f64 + facility_duals?)
    }

    /// What an item type is worth to a group of the loaded strip.
    #[inline]
    fn value(&self, row: usize, dual: impl Fn(usize) -> f64) -> f64 {
        net(row, self.site.map(|_| self.link_of[row]), dual)
    }

    /// Looks through the strips for new columns, and lets the duals settle.
    fn round(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let effort = SweepEffort {
            tolerance: self.tolerance(),
            max_work: self.knapsack_work,
            needs_upper_bound: false,
        };
        let last_violation = std::mem::take(&mut self.violation);
        let (columns, mut was_cut_short) = (self.master.columns.len(), false);
        let even_credit = 1.0 / self.stride() as f64;
        let mut paces = vec![1.0; self.master.room.len()];
        for opening in self.master.openings.iter().filter(|opening| opening.amount == 0.0) {
            paces[opening.site] = CLOSED_PACE;
        }
        for index in 0..self.credits.len() {
            let site = self.task.fleet.site_at(self.task.rule.strip_location(index));
            // A dear anchor has few other strips, and its dual runs away unless it gets columns.
            let dual = self.anchors[index]
                .map_or(0.0, |(row, link)| net(row, link, |it| self.master.dual(it)));
            self.credits[index] += site.map_or(1.0, |site| paces[site])
                * even_credit.max(CREDIT_FOR_DUAL * dual / self.task.guide.usual_cost);
            if self.credits[index] < 1.0 {
                continue;
            }
            let (found, was_hard) = self.visit(index, effort, budget)?;
            was_cut_short |= was_hard;
            self.credits[index] =
                self.credits[index].fract() + if found { CREDIT_FOR_COLUMN } else { 0.0 };
            self.visits += 1;
        }
        budget.spend(TEST * self.credits.len())?;
        if was_cut_short && self.master.columns.len() == columns {
            (self.knapsack_work, self.violation) =
                (self.knapsack_work.saturating_mul(4), last_violation);
        }
        self.master.settle(budget)?;
        self.set_penalty_parameters();
        for (row, mean) in self.mean_duals.iter_mut().enumerate() {
            *mean += MEAN_PACE * (self.master.dual(row) - *mean);
        }
        Ok(())
    }

    /// Sweeps a strip at each of its setups. Returns whether that gave a new column, and whether a
    /// knapsack was cut short.
    fn visit(
        &mut self,
        index: usize,
        effort: SweepEffort,
        budget: &mut Budget,
    ) -> Result<(bool, bool), Stopped> {
        let (start, fleet, mut found, mut was_cut_short) =
            (budget.spent(), self.task.fleet.clone(), false, false);
        let worth = self.load_strip(index, FirstOrderMaster::dual, budget)?;
        for setup in fleet.setups(self.sweep.strip.location) {
            // A strip without an anchor stands for many, so it may yield many columns.
            let size = self.sweep.strip.entries.len();
            let mut wanted =
                if self.sweep.strip.anchor.is_some() { size.min(1) } else { size.div_ceil(2) };
            while wanted > 0
                && let Some(charge) = self.charge(setup, |row| self.master.dual(row))
                && worth > charge
            {
                let row_dual = |item: usize| {
                    let row = self.types.of(item);
                    (row, net(row, self.site.map(|_| self.link_of[row]), |it| self.master.dual(it)))
                };
                let swept = self.sweep.run(
                    &self.task,
                    (setup.group_type, charge),
                    row_dual,
                    effort,
                    budget,
                )?;
                let covered = self.add_columns(swept.groups, (setup, charge), budget)?;
                (found, was_cut_short) =
                    (found || covered > 0, was_cut_short || swept.was_cut_short);
                let is_spent = covered == 0 || budget.spent() > start + MOST_STRIP_WORK;
                wanted = if is_spent { 0 } else { wanted.saturating_sub(covered) };
            }
        }
        Ok((found, was_cut_short))
    }

    /// Returns how many items the new ones among them hold.
    fn add_columns(
        &mut self,
        groups: Vec<ValuedGroup>,
        (setup, charge): (Setup, f64),
        budget: &mut Budget,
    ) -> Result<usize, Stopped> {
        let (mut covered, yardstick) = (0, charge.max(0.1 * self.task.guide.usual_cost));
        for ValuedGroup { value: worth, items } in groups.iter().rev() {
            self.violation = self.violation.max((worth - charge) / yardstick);
            let is_new =
                self.master.add(self.types.pattern(items.iter().copied()), setup, &self.task.fleet);
            covered += if is_new { items.len() } else { 0 };
            budget.spend(2 * ALLOCATE + SORT * items.len())?;
        }
        Ok(covered)
    }

    /// Loads a strip with the items that are needed and have a dual, and no more copies than fit.
    /// Returns what they are worth in all.
    fn load_strip(
        &mut self,
        index: usize,
        dual: impl Fn(&FirstOrderMaster, usize) -> f64,
        budget: &mut Budget,
    ) -> Result<f64, Stopped> {
        let site = self.task.fleet.site_at(self.task.rule.strip_location(index));
        if std::mem::replace(&mut self.site, site) != site
            && let Some(site) = site
        {
            let links = self.master.links.of(site).map(|(row, link)| self.link_of[row] = link);
            budget.spend(READ * links.count())?;
        }
        let value =
            |row: usize| net(row, site.map(|_| self.link_of[row]), |it| dual(&self.master, it));
        let looked_at = std::cell::Cell::new(0);
        let live = |item: usize| {
            looked_at.set(looked_at.get() + 1);
            let row = self.types.of(item);
            item - self.types.first(row) < self.master.need[row].min(self.most_copies[row])
                && value(row) > 0.0
        };
        self.task.rule.strip(index, live, self.sweep.new_strip());
        let entries = &self.sweep.strip.entries;
        budget.spend(3 * LOOKUP + 2 * TEST * looked_at.get())?;
        Ok(entries.iter().map(|entry| value(self.types.of(entry.item))).sum())
    }

    fn set_penalty_parameters(&mut self) {
        let stiffness = if self.stride() > 2 { SAMPLED_STIFFNESS } else { STIFFNESS };
        let (task, rows, usual) = (&self.task, self.rows(), self.task.guide.usual_cost);
        let least = |row: usize| {
            if row < rows { task.estimated_dual(self.types.first(row)) } else { usual }
        };
        self.master.set_penalty_parameters(|row, dual| {
            stiffness * (dual.max(least(row)) + LEAST_DUAL_SCALE * usual)
        });
    }

    fn stride(&self) -> usize {
        self.task.rule.strip_count().div_ceil(STRIPS_PER_ROUND).max(1)
    }

    /// Pricing need not be much more exact than the duals are.
    fn tolerance(&self) -> f64 {
        (self.violation / 20.0).clamp(1e-7, 1e-3)
    }
}

/// A row's dual, less what it pays towards a site by that link.
#[inline]
fn net(row: usize, link: Option<usize>, dual: impl Fn(usize) -> f64) -> f64 {
    link.map_or(dual(row), |link| (dual(row) - dual(link)).max(0.0))
}
