//! Row-weighting search for covers without capacity (Gao, Yao, Weise and Li, 2015). It keeps its
//! sets cheaper than the best cover, swaps some for one that holds an uncovered item, and raises
//! the weight of every item that stays uncovered.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use crate::solver::{Incumbent, Source};
use crate::task::{Listed, Partition, Rule, Setup, Task};
use crate::work::{ALLOCATE, LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

/// Rules whose sets list more items than this in all are left to the ejection search.
const MAX_MEMBERSHIPS: usize = 10_000_000;
/// The set to drop is the best of at most this many.
const DROP_SAMPLE: usize = 200;

/// Hands ever cheaper covers to `take`, until that returns false or the incumbent plan meets its
/// bound. It ignores capacity and stock. Returns at once if the sets are too many.
pub(crate) fn reweight_rows(
    task: &Task,
    rng: &mut Pcg64Mcg,
    incumbent: Incumbent,
    budget: &mut Budget,
    mut take: impl FnMut(Partition, &mut Budget) -> Result<bool, Stopped>,
) -> Result<(), Stopped> {
    let Some(best) = incumbent.open_plan().filter(|_| task.is_on(Source::RowWeighting)) else {
        return Ok(());
    };
    let plan = best.by_item(task);
    let Some(family) = Family::of(task, &plan, budget)? else { return Ok(()) };
    let mut cover = Cover::new(&family.listed, &family.costs);
    for &set in &family.start {
        if cover.place[set].is_none() {
            budget.spend(cover.add(set))?;
        }
    }
    let (mut last_added, mut best, mut next_look) = (usize::MAX, task.cost(&plan), 0);
    let least = family.costs.iter().copied().min().unwrap_or(0);
    let mut unoffered = None;
    let outcome = (|| loop {
        if cover.uncovered.is_empty() && cover.cost < best {
            debug_assert_eq!(
                cover.cost,
                cover.chosen.iter().map(|&set| cover.costs[set]).sum::<u64>()
            );
            best = cover.cost;
            unoffered = Some(cover.chosen.clone());
        }
        if budget.spent() >= next_look {
            let before = budget.spent();
            let taken = unoffered.take().map(|sets| take(family.partition(&sets), budget));
            if taken.transpose()? == Some(false) || incumbent.is_closed() {
                return Ok(());
            }
            next_look =
                budget.spent() + (budget.spent() - before).max((ALLOCATE * task.len()) as u64);
        }
        let mut work = SORT + cover.drop_until(best.saturating_sub(least), last_added, rng);
        if let Some(&item) = cover.uncovered.choose(rng) {
            last_added = cover.richest(item);
            work += cover.add(last_added) + cover.drop_until(best, last_added, rng);
            work += cover.raise_uncovered();
        }
        budget.spend(work)?;
    })();
    if let Some(sets) = unoffered {
        take(family.partition(&sets), budget)?;
    }
    outcome
}

/// The sets to choose from. An item that may be left out is one too, after those with a setup.
struct Family {
    listed: Listed,
    setups: Vec<Setup>,
    costs: Vec<u64>,
    /// Those that hold a plan's groups.
    start: Vec<usize>,
}

impl Family {
    fn of(task: &Task, plan: &Partition, budget: &mut Budget) -> Result<Option<Self>, Stopped> {
        let most = MAX_MEMBERSHIPS.max(2 * task.rule.position_count());
        let Some((setups, mut sets)) = task.listed_sets(|_| true, most, budget)? else {
            return Ok(None);
        };
        let mut costs = Vec::from_iter(setups.iter().map(|&setup| task.fleet.cost(setup)));
        let mut start = Vec::new();
        for item in 0..task.len() {
            if let Some(penalty) = task.needs.penalty(item) {
                start.extend((!plan.is_placed(item)).then_some(sets.len()));
                sets.push([item]);

                costs.push(penalty);
            }
        }
        let listed = Listed::of(sets, task.len());
        for group in plan.groups().iter() {
            let holding =
                listed.sets[group[0]].iter().filter(|&&set| listed.hull_at(set, group).is_some());
            start.extend(holding.min_by_key(|&&set| costs[set]));
        }
        Ok(Some(Self { listed, setups, costs, start }))
    }

    fn partition(&self, sets: &[usize]) -> Partition {
        let mut plan = Partition::unplaced(self.listed.len());
        for (&set, setup) in sets.iter().filter_map(|set| Some((set, *self.setups.get(*set)?))) {
            let members = self.listed.members[set].iter().copied();
            plan.add_at(setup, members.filter(|&item| !plan.is_placed(item)).collect::<Vec<_>>());
        }
        plan
    }
}

struct Cover<'a> {
    listed: &'a Listed,
    /// For each set: its cost, and 1 over that.
    costs: &'a [u64],
    per_cost: Vec<f64>,
    chosen: Vec<usize>,
    cost: u64,
    uncovered: Vec<usize>,
    /// Each set's place in `chosen`.
    place: Vec<Option<usize>>,
    /// For a chosen set, the weight that only it covers; for another, the uncovered weight in it.
    score: Vec<u64>,
    changed_at: Vec<u64>,
    /// Whether the cover around a set has changed since it was dropped.
    may_return: Vec<bool>,
    items: Vec<CoverRow>,
    clock: u64,
}

#[derive(Clone)]
struct CoverRow {
    weight: u64,
    times_covered: usize,
    /// The XOR of the chosen sets that hold it, which is the set itself when there is one.
    coverers: usize,
    place_in_uncovered: usize,
}

impl<'a> Cover<'a> {
    fn new(listed: &'a Listed, costs: &'a [u64]) -> Self {
        let sets = listed.members.len();
        let item = |place_in_uncovered| CoverRow {
            weight: 1,
            times_covered: 0,
            coverers: 0,
            place_in_uncovered,
        };
        Self {
            listed,
            costs,
            per_cost: costs.iter().map(|&cost| 1.0 / (cost as f64).max(1e-3)).collect(),
            chosen: Vec::new(),
            cost: 0,
            uncovered: (0..listed.len()).collect(),
            place: vec![None; sets],
            score: listed.members.iter().map(|set| set.len() as u64).collect(),
            changed_at: vec![0; sets],
            may_return: vec![true; sets],
            items: (0..listed.len()).map(item).collect(),
            clock: 0,
        }
    }

    /// A set's score for its cost, as a number that orders likewise.
    #[inline]
    fn merit(&self, set: usize) -> u64 {
        (self.score[set] as i64 as f64 * self.per_cost[set]).to_bits()
    }

    /// Drops sets until they cost less than `limit`. Returns the work.
    fn drop_until(&mut self, limit: u64, spared: usize, rng: &mut Pcg64Mcg) -> usize {
        let mut work = 0;
        while self.cost >= limit
            && let Some(set) = self.cheapest(spared, rng)
        {
            work += self.remove(set) + TEST * self.chosen.len().min(DROP_SAMPLE);
        }
        work
    }

    /// The chosen set that loses least, and of those the oldest.
    fn cheapest(&self, spared: usize, rng: &mut Pcg64Mcg) -> Option<usize> {
        let start = rng.random_range(0..=self.chosen.len());
        let sample = self.chosen[start..].iter().chain(&self.chosen[..start]).take(DROP_SAMPLE);
        sample.copied().min_by_key(|&set| (set == spared, self.merit(set), self.changed_at[set]))
    }

    /// The set that holds an uncovered item and gains most, and of those the oldest.
    fn richest(&self, item: usize) -> usize {
        let key =
            |&set: &usize| (self.may_return[set], self.merit(set), Reverse(self.changed_at[set]));
        self.listed.sets[item].iter().copied().max_by_key(key).unwrap_or_default()
    }

    /// Returns the work, as do the next two.
    fn add(&mut self, set: usize) -> usize {
        self.place[set] = Some(self.chosen.len());
        self.chosen.push(set);
        self.cost += self.costs[set];
        self.clock += 1;
        self.changed_at[set] = self.clock;
        let (gain, mut work) = (self.score[set], 3 * LOOKUP);
        for &index in &self.listed.members[set] {
            let item = self.items[index].clone();
            if item.times_covered == 0 {
                self.uncovered.swap_remove(item.place_in_uncovered);
                if let Some(&moved) = self.uncovered.get(item.place_in_uncovered) {
                    self.items[moved].place_in_uncovered = item.place_in_uncovered;
                }
                work += self.rescore(index, |score| score - item.weight);
            } else if item.times_covered == 1 {
                self.score[item.coverers] -= item.weight;
            }
            self.items[index].times_covered += 1;
            self.items[index].coverers ^= set;
            work += TEST;
        }
        self.score[set] = gain;
        work
    }

    fn remove(&mut self, set: usize) -> usize {
        if let Some(place) = self.place[set].take() {
            self.chosen.swap_remove(place);
            self.cost -= self.costs[set];
            if let Some(&moved) = self.chosen.get(place) {
                self.place[moved] = Some(place);
            }
        }
        self.changed_at[set] = self.clock;
        self.score[set] = 0;
        let mut work = 3 * LOOKUP;
        for &index in &self.listed.members[set] {
            let item = &mut self.items[index];
            item.times_covered -= 1;
            item.coverers ^= set;
            let weight = item.weight;
            if item.times_covered == 0 {
                item.place_in_uncovered = self.uncovered.len();
                self.uncovered.push(index);
                work += self.rescore(index, |score| score + weight);
            } else if item.times_covered == 1 {
                self.score[item.coverers] += weight;
            }
            work += TEST;
        }
        self.may_return[set] = false;
        work
    }

    fn raise_uncovered(&mut self) -> usize {
        let mut work = 0;
        for &item in &self.uncovered {
            self.items[item].weight += 1;
            self.listed.sets[item].iter().for_each(|&set| self.score[set] += 1);
            work += TEST + self.listed.sets[item].len();
        }
        work
    }

    fn rescore(&mut self, item: usize, change: impl Fn(u64) -> u64) -> usize {
        for &set in &self.listed.sets[item] {
            self.score[set] = change(self.score[set]);
            self.may_return[set] = true;
        }
        READ * self.listed.sets[item].len()
    }
}
