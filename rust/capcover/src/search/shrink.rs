//! Cheaper plans, by two kinds of attempt in turn.
//!
//! A *patient* one empties a cheap group into the pool and lets the ejection search place its items.
//! What that leaves is forced into neighbouring groups, for the exchange search to even out. Where
//! costs differ, several groups may go, and what they cost is the allowance for new ones. A *quick*
//! one only regroups a few neighbours, and keeps whatever costs no more.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::ejection::{Ejection, buy_out};
use super::exchange::Exchange;
use super::packing::{Group, LEFT_OUT, Packing};
use super::regroup::Regrouper;
use crate::solver::{Board, NO_PLAN, Source};
use crate::task::{Hull, Partition, Rule, Task};
use crate::{Budget, Stopped};

struct Pace {
    /// The work that a patient attempt may do without progress, and how each outcome changes that.
    least_patience: f64,
    after_gain: f64,
    after_failure: f64,
    /// The work of quick attempts for each unit of theirs.
    quick_work: i64,
}

const UNIFORM: Pace =
    Pace { least_patience: 2e6, after_gain: 0.9, after_failure: 1.2, quick_work: 1 };
/// Where costs differ there are many small savings to try, so attempts start short and lengthen slowly.
const PRICED: Pace =
    Pace { least_patience: 3e4, after_gain: 0.7, after_failure: 1.01, quick_work: 3 };
/// Where costs differ, quick attempts gain the most at first, and get this much work for each item.
const HEAD_START: i64 = 60_000;
const MOST_PATIENCE: f64 = 1e9;
/// The most groups that a quick attempt takes apart, and a patient one.
const REGROUPED: usize = 9;
const REPLACED: usize = 3;
const VICTIM_NOISE: f64 = 0.2;
const HOST_SAMPLES: usize = 50;

pub(crate) struct Shrinker<'a> {
    task: Task<'a>,
    ejection: Ejection,
    exchange: Exchange,
    regrouper: Regrouper,
    rng: Pcg64Mcg,
    /// It grows while attempts fail.
    patience: f64,
    /// The work that quick attempts are owed.
    patient_lead: i64,
    /// The groups to try next, the cheapest last.
    victims: Vec<usize>,
}

impl<'a> Shrinker<'a> {
    pub fn new(task: &Task<'a>, rng: &mut Pcg64Mcg) -> Self {
        Self {
            task: task.clone(),
            ejection: Ejection::new(task, Pcg64Mcg::from_rng(rng)),
            exchange: Exchange::new(task, Pcg64Mcg::from_rng(rng)),
            regrouper: Regrouper::new(Pcg64Mcg::from_rng(rng)),
            rng: Pcg64Mcg::from_rng(rng),
            patience: 0.0,
            patient_lead: if task.is_uniform() { 0 } else { HEAD_START * task.len() as i64 },
            victims: Vec::new(),
        }
    }

    /// Improves the board's plan until it meets the bound.
    pub fn run(&mut self, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        let task = self.task.clone();
        while let Some(best) = board.open_plan().filter(|_| task.is_on(Source::LocalSearch)) {
            let plan = best.by_item(&task);
            let is_wanted = |cost: u64| cost <= board.objective() && !board.is_closed();
            self.shrink(
                &plan,
                is_wanted,
                |plan| task.offer(plan, Source::LocalSearch, board),
                budget,
            )?;
        }
        Ok(())
    }

    /// Makes a plan cheaper while `is_wanted` holds of its cost, and offers the results.
    pub fn shrink(
        &mut self,
        plan: &Partition,
        is_wanted: impl Fn(u64) -> bool,
        mut offer: impl FnMut(Partition),
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let items = self.task.len();
        budget.spend(50 * items)?;
        let mut packing = Packing::new(&self.task, plan);
        self.victims.clear();
        let (mut offered, mut next_offer) = (packing.evaluator.objective(), 0);
        if !self.task.is_uniform() {
            budget.spend(100 * items)?;
            (0..packing.groups.len()).for_each(|group| take_cheapest_post(&mut packing, group));
            packing.commit();
        }
        if packing.evaluator.objective() > NO_PLAN {
            self.patient_lead = 0;
        }
        let mut outcome = Ok(());
        loop {
            let cost = packing.evaluator.objective();
            let goes_on = outcome.is_ok() && cost > 0 && is_wanted(cost);
            // An offer copies the whole plan, so a large one is not offered at every step.
            if cost < offered && (budget.spent() >= next_offer || !goes_on) {
                offer(packing.partition());
                (offered, next_offer) = (cost, budget.spent() + 100 * items as u64);
            }
            if !goes_on {
                return outcome;
            }
            outcome = self.attempt(&mut packing, budget);
            packing.revert();
        }
    }

    /// Commits what it gains, and some changes that cost the same.
    fn attempt(&mut self, packing: &mut Packing, budget: &mut Budget) -> Result<(), Stopped> {
        let (before, start) = (packing.cost(), budget.spent());
        let pace = if self.task.is_uniform() { UNIFORM } else { PRICED };
        let is_patient = self.patient_lead <= 0 || !self.task.is_on(Source::RuinAndRecreate);
        self.patience = self.patience.clamp(pace.least_patience, MOST_PATIENCE);
        let is_whole =
            if is_patient { self.save(packing, budget)? } else { self.regroup(packing, budget)? };
        if is_whole && !self.task.is_uniform() {
            let touched = Vec::from_iter(packing.touched());
            budget.spend(400 * touched.len())?;
            touched.into_iter().for_each(|group| take_cheapest_post(packing, group));
        }
        if is_whole {
            packing.commit();
        }
        let work = (budget.spent() - start) as i64;
        self.patient_lead += if is_patient { pace.quick_work * work } else { -work };
        if is_patient {
            self.patience *= if packing.committed_cost() < before {
                pace.after_gain
            } else {
                pace.after_failure
            };
        }
        if !self.task.is_uniform() {
            self.ejection.forget(&self.task);
        }
        Ok(())
    }

    /// The quick attempt. Returns whether it left a whole plan that costs no more.
    fn regroup(&mut self, packing: &mut Packing, budget: &mut Budget) -> Result<bool, Stopped> {
        let (allowance, groups) = (packing.cost(), self.rng.random_range(1..=REGROUPED));
        budget.spend(self.regrouper.ruin(packing, groups))?;
        self.regrouper.rebuild(packing, allowance, budget)?;
        budget.spend(buy_out(packing, allowance))?;
        Ok(packing.pool.is_empty())
    }

    /// The patient attempt. Returns whether it left a whole plan that costs less.
    fn save(&mut self, packing: &mut Packing, budget: &mut Budget) -> Result<bool, Stopped> {
        let (allowance, patience) = (packing.cost() - 1, self.patience as u64);
        if self.task.is_uniform() {
            let victim = self.next_victim(packing, budget)?;
            packing.refill(victim, Group::EMPTY);
        } else {
            budget.spend(self.regrouper.ruin(packing, self.rng.random_range(1..=REPLACED)))?;
            self.regrouper.rebuild(packing, allowance, budget)?;
        }
        if packing.cost() > allowance {
            return Ok(false);
        } else if self.task.is_on(Source::Ejection)
            && self.ejection.empty_pool(packing, allowance, patience, budget)?
        {
            return Ok(true);
        }
        // If the pool makes one group, that is a new plan for free, and the one to come back to.
        let pool = packing.pool.clone();
        budget.spend(buy_out(packing, allowance + 1))?;
        if packing.pool.is_empty() {
            packing.commit();
            match packing.group_of[pool[0]] {
                LEFT_OUT => pool.iter().for_each(|&item| packing.recall(item)),
                group => packing.refill(group, Group::EMPTY),
            }
        }
        let is_worth_it = packing.cost() <= allowance && self.task.is_on(Source::Exchange);
        match is_worth_it.then(|| force(packing, &mut self.rng)).flatten() {
            Some(hosts) => self.exchange.run(packing, hosts, patience, budget),
            None => Ok(false),
        }
    }

    /// One of the cheapest few groups, in a noisy order.
    fn next_victim(&mut self, packing: &Packing, budget: &mut Budget) -> Result<usize, Stopped> {
        self.victims.retain(|&victim| !packing.groups[victim].items.is_empty());
        if self.victims.is_empty() {
            budget.spend(5 * self.task.len() + 50 * packing.groups.len())?;
            let used = packing.groups.iter().zip(0..).filter(|(group, _)| !group.items.is_empty());
            let blurred = |(group, index): (&Group, usize)| {
                let blur = 1.0 + VICTIM_NOISE * self.rng.random::<f64>();
                (self.ejection.worth(&group.items) * blur, index)
            };
            let mut priced: Vec<(f64, usize)> = used.map(blurred).collect();
            priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            self.victims.extend(priced[..priced.len().div_ceil(200)].iter().rev().map(|v| v.1));
        }
        Ok(self.victims.pop().unwrap_or(0))
    }
}

fn take_cheapest_post(packing: &mut Packing, index: usize) {
    let Some(held) = packing.post(index) else { return };
    let (task, items) = (&packing.task, &packing.groups[index].items);
    let change = |post| packing.evaluator.cost_to_move(held, post);
    let rank = |post| (change(post), task.fleet.facilities_of(post).count());
    if let Some((post, hull)) = task.cheapest(items, change).filter(|it| rank(it.0) < rank(held)) {
        packing.set(index, Group { items: items.clone(), hull: Some(hull), kind: post.kind });
    }
}

/// Puts each pooled item into the lightest nearby group that it may share, whatever its load, and
/// returns those groups. Changes nothing if some item finds none.
fn force(packing: &mut Packing, rng: &mut Pcg64Mcg) -> Option<Vec<usize>> {
    let (task, rule) = (&packing.task, packing.task.rule);
    let mut moves: Vec<(usize, usize, Hull)> = Vec::new();
    for &item in &packing.pool {
        let host = |_| {
            let home = rule.home(item, rng.random_range(0..rule.home_count(item)));
            let index = packing.group_of[rule.seated(home.random_neighbour(rng))];
            let group = packing.groups.get(index)?;
            let is_welcome = moves.iter().all(|other| other.0 != index)
                && task.takes(group.kind, item)
                && !task.needs.clashes_with(item, group.items.iter().copied());
            Some((index, item, rule.extend(group.hull.filter(|_| is_welcome)?, item)?))
        };
        let fullness = |&(index, ..): &(usize, usize, Hull)| {
            let resources = packing.load(index).iter().zip(packing.capacity(index));
            let part = |((load, &most), demand): ((&u64, &u64), &Vec<u64>)| {
                (load + demand[item]) as f64 / most.max(1) as f64
            };
            resources.zip(&task.needs.demand).map(part).fold(0.0, f64::max).to_bits()
        };
        let lightest = (0..HOST_SAMPLES).filter_map(host).min_by_key(fullness)?;
        moves.push(lightest);
    }
    for &(index, item, hull) in &moves {
        let Group { items, kind, .. } = &packing.groups[index];
        let group = Group { items: [&items[..], &[item]].concat(), hull: Some(hull), kind: *kind };
        packing.refill(index, group);
    }
    Some(moves.into_iter().map(|host| host.0).collect())
}
