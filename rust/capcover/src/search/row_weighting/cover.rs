//! Some of the sets, with what each other one would gain and each of them would lose.

use std::cmp::Reverse;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::crowds::Crowds;
use crate::task::{Listed, Rule};
use crate::work::{LOOKUP, READ, TEST};

/// The set to drop is the best of at most this many.
const DROP_SAMPLE: usize = 200;

pub(super) struct Cover<'a> {
    listed: &'a Listed,
    /// For each set: its cost, and 1 over that.
    costs: &'a [u64],
    per_cost: Vec<f64>,
    pub chosen: Vec<usize>,
    pub cost: u64,
    pub uncovered: Vec<usize>,
    pub crowds: Crowds,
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
    pub fn new(listed: &'a Listed, costs: &'a [u64]) -> Self {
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
            crowds: Crowds::default(),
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

    /// A set's score for its cost, with `more` for the crowds, as a number that orders likewise.
    #[inline]
    fn merit(&self, set: usize, more: f32) -> u64 {
        ((self.score[set] as i64 as f64 + f64::from(more)) * self.per_cost[set]).to_bits()
    }

    /// Drops sets until they cost less than `limit`. Returns the work.
    pub fn drop_until(&mut self, limit: u64, spared: usize, rng: &mut Pcg64Mcg) -> usize {
        let mut work = 0;
        while self.cost >= limit
            && let Some(set) = self.cheapest(spared, rng, &mut work)
        {
            work += self.remove(set) + TEST * self.chosen.len().min(DROP_SAMPLE);
        }
        work
    }

    /// The chosen set that loses least, and of those the oldest.
    fn cheapest(&self, spared: usize, rng: &mut Pcg64Mcg, work: &mut usize) -> Option<usize> {
        let start = rng.random_range(0..=self.chosen.len());
        let key =
            |set: usize, more| (set == spared, self.merit(set, more), self.changed_at[set], set);
        let mut best = None;
        for &set in self.chosen[start..].iter().chain(&self.chosen[..start]).take(DROP_SAMPLE) {
            if best.is_none_or(|best| key(set, 0.0) < best) {
                let key = key(set, self.crowds.loss(set, work));
                best = Some(best.map_or(key, |best| key.min(best)));
            }
        }
        best.map(|best| best.3)
    }

    /// Of these sets, the one not yet chosen that gains most, and of those the oldest.
    pub fn richest(&self, sets: &[usize]) -> Option<usize> {
        let key = |&set: &usize| {
            (
                self.may_return[set],
                self.merit(set, self.crowds.gain(set)),
                Reverse(self.changed_at[set]),
            )
        };
        sets.iter().copied().filter(|&set| self.place[set].is_none()).max_by_key(key)
    }

    /// Returns the work, as do the next two.
    pub fn add(&mut self, set: usize) -> usize {
        self.place[set] = Some(self.chosen.len());
        self.chosen.push(set);
        self.cost += self.costs[set];
        self.clock += 1;
        self.changed_at[set] = self.clock;
        let (gain, mut work) = (self.score[set], 3 * LOOKUP + self.crowds.count(set, 1.0));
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
        let mut work = 3 * LOOKUP + self.crowds.count(set, -1.0);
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

    pub fn raise_uncovered(&mut self) -> usize {
        let mut work = self.crowds.raise();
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
