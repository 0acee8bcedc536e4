//! Local search for a cheaper plan. It changes a [`Solution`] in two kinds of attempt, in turn, and
//! undoes each one that fails. The *pool* holds the items that are between groups.
//!
//! A *patient* attempt looks for a plan that costs less:
//!
//! 1. Empty a cheap group into the pool. Where costs differ, [ruin](super::ruin) a few and recreate
//!    what a lower cost affords.
//! 2. Let the [ejection search](super::ejection) place the pooled items.
//! 3. Force those that are left into neighbouring groups, and let the [exchange
//!    search](super::exchange) remove the overload.
//!
//! A *quick* attempt only ruins and recreates a few groups, and keeps whatever costs no more. An
//! attempt's *allowance* is the most that its plan may cost, and its *patience* the work that it
//! may do in vain.
//!
//! Where sites cost something to open, a third kind of attempt [changes the sites](super::sites).

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::ejection::{Ejection, buy_out};
use super::exchange::Exchange;
use super::regions::{has_regions, improve_by_regions};
use super::ruin::RuinAndRecreate;
use super::sites::Trial;
use super::solution::{LEFT_OUT, OpenGroup, Solution};
use crate::solver::{Incumbent, NO_PLAN, Source};
use crate::task::{Cost, Hull, Partition, Rule, Task};
use crate::work::{ALLOCATE, LOOKUP, SORT, TEST};
use crate::{Budget, Stopped};

const MOST_PATIENCE: f64 = 1e9;
/// The most groups that a quick attempt takes apart, and a patient one.
const REGROUPED: usize = 9;
const REPLACED: usize = 3;
const VICTIM_NOISE: f64 = 0.2;
const HOST_SAMPLES: usize = 50;
/// After a change of sites, the first work for each item that has moved. It doubles while the plan
/// is less than so many times its last gain behind.
const FIRST_SITE_WORK: u64 = 30_000;
const GAINS_TO_COME: Cost = 2;

pub(crate) struct LocalSearch<'a> {
    task: Task<'a>,
    ejection: Ejection,
    exchange: Exchange,
    ruin_and_recreate: RuinAndRecreate,
    pub(super) rng: Pcg64Mcg,
    /// It grows while attempts fail.
    patience: f64,
    quick_work_owed: i64,
    /// The groups to try next, the cheapest last.
    victims: Vec<usize>,
    /// Whether it keeps changes that cost the same.
    drifts: bool,
    /// `None` if no site costs anything.
    site_work_owed: Option<i64>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(task: &Task<'a>, rng: &mut Pcg64Mcg) -> Self {
        Self {
            task: task.clone(),
            ejection: Ejection::new(task, Pcg64Mcg::from_rng(rng)),
            exchange: Exchange::new(task, Pcg64Mcg::from_rng(rng)),
            ruin_and_recreate: RuinAndRecreate::new(Pcg64Mcg::from_rng(rng)),
            rng: Pcg64Mcg::from_rng(rng),
            patience: 0.0,
            quick_work_owed: task.tuning().quick_head_start * task.len() as i64,
            victims: Vec::new(),
            drifts: true,
            site_work_owed: (task.fleet.has_sites() && task.is_on(Source::SiteMoves)).then_some(0),
        }
    }

    /// Leaves as much of a plan as it can: every change that it keeps lowers the cost.
    pub(super) fn without_drift(self) -> Self {
        Self { drifts: false, ..self }
    }

    /// Improves the incumbent plan until it meets the bound.
    pub fn run(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<(), Stopped> {
        let task = self.task.clone();
        while let Some(best) = incumbent.open_plan().filter(|_| task.is_on(Source::LocalSearch)) {
            let plan = best.by_item(&task);
            if has_regions(&task) && incumbent.objective() < NO_PLAN {
                return improve_by_regions(&task, self, incumbent, budget);
            }
            let is_wanted = |cost: u64| cost <= incumbent.objective() && !incumbent.is_closed();
            self.improve(
                &plan,
                is_wanted,
                |plan| task.offer(plan, Source::LocalSearch, incumbent),
                budget,
            )?;
        }
        Ok(())
    }

    /// Makes a plan cheaper while `is_wanted` holds of its cost, and offers the results.
    pub fn improve(
        &mut self,
        plan: &Partition,
        is_wanted: impl Fn(u64) -> bool,
        mut offer: impl FnMut(Partition),
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let items = self.task.len();
        budget.spend((SORT + LOOKUP) * items)?;
        let mut solution = Solution::new(&self.task, plan);
        self.victims.clear();
        let (mut offered, mut next_offer) = (solution.evaluator.objective(), 0);
        if self.task.tuning().compares_costs {
            budget.spend(ALLOCATE * items)?;
            (0..solution.groups.len()).for_each(|group| take_cheapest_setup(&mut solution, group));
            solution.commit();
        }
        if solution.evaluator.objective() > NO_PLAN {
            self.quick_work_owed = 0;
        }
        let mut outcome = Ok(());
        loop {
            let cost = solution.evaluator.objective();
            let goes_on = outcome.is_ok() && cost > 0 && is_wanted(cost);
            // An offer copies the whole plan, so a large one is not offered at every step.
            if cost < offered && (budget.spent() >= next_offer || !goes_on) {
                offer(solution.partition());
                (offered, next_offer) = (cost, budget.spent() + (ALLOCATE * items) as u64);
            }
            if !goes_on {
                return outcome;
            }
            let (start, changes_sites) = (budget.spent(), self.site_work_owed > Some(0));
            outcome = match changes_sites {
                true => self.site_attempt(&mut solution, budget),
                false => self.attempt(&mut solution, budget),
            };
            solution.revert();
            let work = (budget.spent() - start) as i64;
            self.site_work_owed
                .iter_mut()
                .for_each(|owed| *owed += if changes_sites { -work } else { work });
        }
    }

    /// Makes a plan of groups that may be overloaded, and of a `pool` that they have yet to take.
    pub(super) fn unload(
        &mut self,
        plan: &Partition,
        pool: &[usize],
        patience: u64,
        budget: &mut Budget,
    ) -> Result<Option<Partition>, Stopped> {
        budget.spend((SORT + LOOKUP) * self.task.len())?;
        // So that a load and a demand add up without overflow.
        let groups = plan.groups();
        let is_small = |demand: &Vec<u64>| {
            groups
                .iter()
                .all(|items| items.iter().map(|&it| u128::from(demand[it])).sum::<u128>() < 1 << 63)
        };
        if !self.task.needs.demand.iter().all(is_small) {
            return Ok(None);
        }
        let mut solution = Solution::new(&self.task, plan);
        pool.iter().for_each(|&item| solution.recall(item));
        let fits = force(&mut solution, &mut self.rng).is_some()
            && self.exchange.run(&mut solution, 0..plan.count, patience, budget)?;
        Ok(fits.then(|| solution.partition()))
    }

    /// Searches round these items for so much work. Being stopped leaves what it has gained.
    pub(super) fn around(
        &mut self,
        plan: &Partition,
        items: Vec<usize>,
        work: u64,
        budget: &mut Budget,
    ) -> Partition {
        let (mut solution, end) = (Solution::new(&self.task, plan), budget.spent() + work);
        self.ruin_and_recreate.focus = items;
        let _ = self.attempt_until(&mut solution, end, budget);
        self.ruin_and_recreate.focus.clear();
        solution.partition()
    }

    fn attempt_until(
        &mut self,
        solution: &mut Solution,
        end: u64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        while budget.spent() < end && solution.cost() > 0 {
            let outcome = self.attempt(solution, budget);
            solution.revert();
            outcome?;
        }
        Ok(())
    }

    /// Makes a change of sites, and searches round it for as long as that may yet pay.
    fn site_attempt(
        &mut self,
        solution: &mut Solution<'a>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Some(mut trial) =
            Trial::new(solution, &mut self.ruin_and_recreate, &mut self.rng, budget)?
        else {
            return Ok(());
        };
        self.ruin_and_recreate.focus = std::mem::take(&mut trial.moved);
        let (mut work, mut outcome) =
            (FIRST_SITE_WORK * self.ruin_and_recreate.focus.len() as u64, Ok(()));
        let mut cost = trial.cost();
        while outcome.is_ok() && cost >= solution.cost() {
            outcome = self.attempt_until(&mut trial.solution, budget.spent() + work, budget);
            let gain = std::mem::replace(&mut cost, trial.cost()).saturating_sub(cost);
            if cost >= solution.cost() + GAINS_TO_COME * gain {
                break;
            }
            work *= 2;
        }
        self.ruin_and_recreate.focus.clear();
        if cost < solution.cost() + Cost::from(self.drifts) {
            *solution = Solution::new(&self.task, &trial.solution.partition());
        }
        outcome
    }

    /// Commits what it gains, and some changes that cost the same.
    fn attempt(&mut self, solution: &mut Solution, budget: &mut Budget) -> Result<(), Stopped> {
        let (before, start) = (solution.cost(), budget.spent());
        let tuning = self.task.tuning();
        let is_patient = self.quick_work_owed <= 0 || !self.task.is_on(Source::RuinAndRecreate);
        self.patience = self.patience.clamp(tuning.least_patience, MOST_PATIENCE);
        let is_whole = if is_patient {
            self.patient_attempt(solution, budget)?
        } else {
            self.quick_attempt(solution, budget)?
        };
        if is_whole && tuning.compares_costs {
            let touched = Vec::from_iter(solution.touched());
            budget.spend(4 * ALLOCATE * touched.len())?;
            touched.into_iter().for_each(|group| take_cheapest_setup(solution, group));
        }
        if is_whole && (self.drifts || solution.cost() < before) {
            solution.commit();
        }
        let work = (budget.spent() - start) as i64;
        self.quick_work_owed += if is_patient { tuning.quick_work * work } else { -work };
        if is_patient {
            self.patience *= if solution.committed_cost() < before {
                tuning.after_gain
            } else {
                tuning.after_failure
            };
        }
        if tuning.compares_costs {
            self.ejection.forget(&self.task);
        }
        Ok(())
    }

    /// Returns whether it left a whole plan that costs no more.
    fn quick_attempt(
        &mut self,
        solution: &mut Solution,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (allowance, groups) = (solution.cost(), self.rng.random_range(1..=REGROUPED));
        budget.spend(self.ruin_and_recreate.ruin(solution, groups))?;
        self.ruin_and_recreate.recreate(solution, allowance, budget)?;
        budget.spend(buy_out(solution, allowance))?;
        Ok(solution.pool.is_empty())
    }

    /// Returns whether it left a whole plan that costs less.
    fn patient_attempt(
        &mut self,
        solution: &mut Solution,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (allowance, patience) = (solution.cost() - 1, self.patience as u64);
        if !self.task.tuning().compares_costs {
            let victim = self.next_victim(solution, budget)?;
            solution.refill(victim, OpenGroup::EMPTY);
        } else {
            budget.spend(
                self.ruin_and_recreate.ruin(solution, self.rng.random_range(1..=REPLACED)),
            )?;
            self.ruin_and_recreate.recreate(solution, allowance, budget)?;
        }
        if solution.cost() > allowance {
            return Ok(false);
        } else if solution.pool.is_empty()
            || (self.task.is_on(Source::Ejection)
                && self.ejection.empty_pool(solution, allowance, patience, budget)?)
        {
            return Ok(true);
        }
        // If the pool makes one group, that is a new plan for free, and the one to come back to.
        let pool = solution.pool.clone();
        if self.drifts {
            budget.spend(buy_out(solution, allowance + 1))?;
        }
        if solution.pool.is_empty() {
            solution.commit();
            match solution.group_of[pool[0]] {
                LEFT_OUT => pool.iter().for_each(|&item| solution.recall(item)),
                group => solution.refill(group, OpenGroup::EMPTY),
            }
        }
        let is_worth_it = solution.cost() <= allowance && self.task.is_on(Source::Exchange);
        match is_worth_it.then(|| force(solution, &mut self.rng)).flatten() {
            Some(hosts) => self.exchange.run(solution, hosts, patience, budget),
            None => Ok(false),
        }
    }

    /// One of the cheapest few groups, in a noisy order.
    fn next_victim(&mut self, solution: &Solution, budget: &mut Budget) -> Result<usize, Stopped> {
        self.victims.retain(|&victim| !solution.groups[victim].items.is_empty());
        if self.victims.is_empty() {
            budget.spend(TEST * self.task.len() + SORT * solution.groups.len())?;
            let used = solution.groups.iter().zip(0..).filter(|(group, _)| !group.items.is_empty());
            let blurred = |(group, index): (&OpenGroup, usize)| {
                let blur = 1.0 + VICTIM_NOISE * self.rng.random::<f64>();
                (self.ejection.total_priority(&group.items) * blur, index)
            };
            let mut priced: Vec<(f64, usize)> = used.map(blurred).collect();
            priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            self.victims.extend(priced[..priced.len().div_ceil(200)].iter().rev().map(|v| v.1));
        }
        Ok(self.victims.pop().unwrap_or(0))
    }
}

fn take_cheapest_setup(solution: &mut Solution, index: usize) {
    let Some(held) = solution.setup(index) else { return };
    let (task, items) = (&solution.task, &solution.groups[index].items);
    let change = |setup| solution.evaluator.cost_to_move(held, setup);
    let rank = |setup| (change(setup), task.fleet.facilities_of(setup).count());
    if let Some((setup, hull)) = task.cheapest(items, change).filter(|it| rank(it.0) < rank(held)) {
        solution.set(
            index,
            OpenGroup { items: items.clone(), hull: Some(hull), group_type: setup.group_type },
        );
    }
}

/// Puts each pooled item into the lightest nearby group that it may share, whatever its load, and
/// returns those groups. Changes nothing if some item finds none.
fn force(solution: &mut Solution, rng: &mut Pcg64Mcg) -> Option<Vec<usize>> {
    let (task, rule) = (&solution.task, solution.task.rule);
    let mut moves: Vec<(usize, usize, Hull)> = Vec::new();
    for &item in &solution.pool {
        let host = |_| {
            let neighbours = solution.random_neighbours(item, rng);
            let index = solution.group_of[rule.item_at(neighbours.random_neighbour(rng))];
            let group = solution.groups.get(index)?;
            let is_welcome = moves.iter().all(|other| other.0 != index)
                && task.takes(group.group_type, item)
                && !task.needs.conflicts_with(item, group.items.iter().copied());
            Some((index, item, rule.extend(group.hull.filter(|_| is_welcome)?, item)?))
        };
        let fullness = |&(index, ..): &(usize, usize, Hull)| {
            let resources = solution.load(index).iter().zip(solution.capacity(index));
            let part = |((load, &most), demand): ((&u64, &u64), &Vec<u64>)| {
                (load + demand[item]) as f64 / most.max(1) as f64
            };
            resources.zip(&task.needs.demand).map(part).fold(0.0, f64::max).to_bits()
        };
        let lightest = (0..HOST_SAMPLES).filter_map(host).min_by_key(fullness)?;
        moves.push(lightest);
    }
    for &(index, item, hull) in &moves {
        let OpenGroup { items, group_type, .. } = &solution.groups[index];
        let group = OpenGroup {
            items: [&items[..], &[item]].concat(),
            hull: Some(hull),
            group_type: *group_type,
        };
        solution.refill(index, group);
    }
    Some(moves.into_iter().map(|host| host.0).collect())
}
