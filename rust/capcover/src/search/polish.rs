//! A plan that people would choose, among those that cost no more: anneals moves and swaps between
//! neighbouring groups, under a measure of the caller's.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::packing::{Group, Packing};
use crate::solver::Session;
use crate::task::{Hull, Partition, Post, Rule, Task};
use crate::{Budget, Stopped};

const WORK_PER_ITEM: u64 = 1_500_000;
const MOST_WORK: u64 = 400_000_000;
/// A change for the worse that is this part of a usual one is often taken at first.
const FIRST_TEMPERATURE: f64 = 0.3;
/// With less work than this for each item, there is no time to climb.
const WORK_TO_ANNEAL: u64 = 300_000;

/// Two things that count against a group. Neither total may end higher than it began, and each
/// counts by the part of that which it saves.
pub(crate) type Demerit = [f64; 2];

/// With `count`, there may be that many groups whatever they cost.
pub(crate) fn polish(
    task: &Task,
    plan: &Partition,
    count: Option<usize>,
    demerit: impl Fn(&[usize], Post) -> Demerit,
    session: &Session,
) -> Partition {
    let mut packing = Packing::new(task, plan);
    packing.widen(count.unwrap_or(0));
    let of =
        |g: usize| packing.post(g).map_or([0.0; 2], |post| demerit(&packing.groups[g].items, post));
    let demerits: Vec<Demerit> = (0..packing.groups.len()).map(of).collect();
    let start = [0, 1].map(|which| demerits.iter().map(|demerit| demerit[which]).sum());
    let rng = session.rng(0);
    let mut polisher =
        Polisher { packing, demerit, demerits, start, total: start, is_free: count.is_some(), rng };
    if plan.count > 0 {
        // Being stopped leaves the best plan so far.
        let _ = polisher.anneal(&mut session.closing_budget());
    }
    polisher.packing.revert();
    polisher.packing.partition()
}

struct Polisher<'a, F> {
    packing: Packing<'a>,
    demerit: F,
    /// Each group's, and their totals at the start and now.
    demerits: Vec<Demerit>,
    start: Demerit,
    total: Demerit,
    is_free: bool,
    rng: Pcg64Mcg,
}

impl<F: Fn(&[usize], Post) -> Demerit> Polisher<'_, F> {
    fn weigh(&self, demerit: Demerit) -> f64 {
        (0..2).map(|which| demerit[which] / self.start[which].max(1e-100)).sum()
    }

    fn anneal(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let items = self.packing.task.len() as u64;
        let work = MOST_WORK.min(WORK_PER_ITEM * items);
        let heat = if work / items < WORK_TO_ANNEAL { 0.0 } else { FIRST_TEMPERATURE };
        let (mut best, mut usual_rise, mut step) = (self.weigh(self.start), 0.0, 0);
        while budget.spent() < work {
            let left = (1.0 - 1.25 * budget.spent() as f64 / work as f64).max(0.0);
            let temperature = heat * usual_rise * left * left;
            // Each group first gets a chance at a better post.
            let (groups, members) = match self.packing.groups.get(step) {
                Some(group) => (vec![step], vec![group.items.clone()]),
                None => self.propose(),
            };
            step += 1;
            let threshold = -temperature * self.rng.random::<f64>().ln();
            let rise = self.change(&groups, members, threshold, budget)?;
            if let Some(rise) = rise.filter(|&rise| rise > 0.0) {
                usual_rise += 0.02 * (rise.min(1.0) - usual_rise);
            }
            let is_no_worse =
                (0..2).all(|which| self.total[which] <= self.start[which] * (1.0 + 1e-12));
            if is_no_worse && self.weigh(self.total) < best - 1e-13 {
                best = self.weigh(self.total);
                self.packing.commit();
            }
        }
        Ok(())
    }

    /// Two or three groups, and their members once each has passed up to two on to the next.
    fn propose(&mut self) -> (Vec<usize>, Vec<Vec<usize>>) {
        let (packing, rng) = (&self.packing, &mut self.rng);
        let rule = packing.task.rule;
        let mut item = rng.random_range(0..packing.task.len());
        let (mut groups, mut leaving) = (Vec::new(), Vec::new());
        for _ in 0..if rng.random_bool(0.25) { 3 } else { 2 } {
            let spare =
                packing.spare.choose(rng).filter(|_| !groups.is_empty() && rng.random_bool(0.1));
            let index = spare.copied().unwrap_or(packing.group_of[item]);
            if let Some(group) = packing.groups.get(index).filter(|_| !groups.contains(&index)) {
                let goes =
                    packing.group_of[item] == index && (groups.is_empty() || rng.random_bool(0.6));
                let second = group
                    .items
                    .choose(rng)
                    .filter(|&&other| other != item && rng.random_bool(0.25));
                leaving
                    .push(Vec::from_iter(goes.then_some(item).into_iter().chain(second.copied())));
                groups.push(index);
            }
            let home = rule.home(item, rng.random_range(0..rule.home_count(item)));
            item = rule.seated(home.random_neighbour(rng));
        }
        if groups.len() < 2 {
            return Default::default();
        }
        let members = |(at, &group): (usize, &usize)| {
            let staying =
                packing.groups[group].items.iter().filter(|item| !leaving[at].contains(item));
            staying.chain(&leaving[(at + groups.len() - 1) % groups.len()]).copied().collect()
        };
        let members = groups.iter().enumerate().map(members).collect();
        (groups, members)
    }

    /// Gives the groups these members, each at its best post, if that costs no more and the demerit
    /// rises by no more than `threshold`. Returns that rise, if the change is within the rules.
    fn change(
        &mut self,
        groups: &[usize],
        members: Vec<Vec<usize>>,
        threshold: f64,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stopped> {
        let (task, mut evaluator) = (&self.packing.task, self.packing.evaluator.clone());
        groups
            .iter()
            .filter_map(|&it| self.packing.post(it))
            .for_each(|post| evaluator.close(post));
        budget.spend(300 + task.fleet.facilities.len())?;
        let (mut changed, mut rise) = (Vec::new(), [0.0; 2]);
        for (&group, items) in groups.iter().zip(members) {
            let mut best: Option<(u64, f64, Demerit, Post, Hull)> = None;
            let mut work = 100
                + 15 * items.len() * items.first().map_or(0, |&item| task.rule.home_count(item));
            task.each_post(&items, |post, hull| {
                if let Some(cost) = evaluator.cost_to_open(post)
                    && best.is_none_or(|best| cost <= best.0)
                {
                    let demerit = (self.demerit)(&items, post);
                    let rank = (cost, self.weigh(demerit));
                    work += 100 + 20 * items.len();
                    if best.is_none_or(|best| rank < (best.0, best.1)) {
                        best = Some((rank.0, rank.1, demerit, post, hull));
                    }
                }
            });
            budget.spend(work)?;
            let (demerit, new) = match best {
                None if items.is_empty() => ([0.0; 2], Group::EMPTY),
                Some((_, _, demerit, post, hull)) => {
                    evaluator.open(post, 1);
                    (demerit, Group { items, hull: Some(hull), kind: post.kind })
                }
                None => return Ok(None),
            };
            if evaluator.cost() > self.packing.cost() && !self.is_free {
                return Ok(None);
            }
            rise = [0, 1].map(|which| rise[which] + demerit[which] - self.demerits[group][which]);
            changed.push((group, demerit, new));
        }
        if self.weigh(rise) <= threshold {
            for (group, demerit, new) in changed {
                self.packing.set(group, new);
                self.demerits[group] = demerit;
            }
            self.total = [0, 1].map(|which| self.total[which] + rise[which]);
        }
        Ok(Some(self.weigh(rise)))
    }
}
