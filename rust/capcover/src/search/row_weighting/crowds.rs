//! Capacity in row weighting. A *crowd* is a set of items that the chosen sets once covered but could
//! not hold. From then on it is a row too: its sets, each for as much of it as one group holds, must
//! add up to its demand. Amounts are in mean items, so that they weigh as uncovered items do.

use super::family::Family;

use crate::task::Task;
use crate::work::{LOOKUP, READ};

/// A new crowd then takes the place of the one that has had room for longest.
const MAX_CROWDS: usize = 128;
const MAX_ENTRIES: usize = 10_000_000;
/// Of the weight, at each step that a crowd lacks room. That of an uncovered item rises by 1.
const RISE: f32 = 0.5;
/// A crowd may lack this much, as its amounts are rounded.
const NOISE: f32 = 1e-2;

#[derive(Default)]
pub(super) struct Crowds {
    /// For each crowd: below zero while it lacks room.
    spare: Vec<f32>,
    weights: Vec<f32>,
    short_at: Vec<u64>,
    items: Vec<Vec<usize>>,
    /// For each set, `width` entries: what it holds of each crowd.
    holds: Vec<f32>,
    width: usize,
    /// Those that lack room.
    pub short: Vec<usize>,
    clock: u64,
}

impl Crowds {
    /// The task is uniform. Returns the work.
    pub fn add(
        &mut self,
        task: &Task,
        family: &Family,
        (items, resource): (Vec<usize>, usize),
        chosen: &[usize],
    ) -> usize {
        let (demand, sets) = (&task.needs.demand[resource], family.costs.len());
        let (mut held, mut work) = (vec![0.0; sets], 2 * LOOKUP * sets);
        for &item in &items {
            family.listed.sets[item].iter().for_each(|&set| held[set] += demand[item] as f64);
            work += READ * family.listed.sets[item].len();
        }
        let mean = items.iter().map(|&item| demand[item] as f64).sum::<f64>() / items.len() as f64;
        self.width = (MAX_ENTRIES / sets).clamp(1, MAX_CROWDS);
        self.holds.resize(sets * self.width, 0.0);
        if self.spare.len() < self.width {
            self.spare.push(0.0);
            self.weights.push(0.0);
            self.short_at.push(0);
            self.items.push(Vec::new());
        }
        let crowd = (0..self.spare.len()).min_by_key(|&it| self.short_at[it]).unwrap_or(0);
        let capacity = task.fleet.largest(resource) as f64;
        for (holds, held) in self.holds.chunks_mut(self.width).zip(held) {
            holds[crowd] = (held.min(capacity) / mean) as f32;
        }
        self.spare[crowd] =
            chosen.iter().map(|&set| self.holds[set * self.width + crowd]).sum::<f32>()
                - items.len() as f32;
        (self.weights[crowd], self.short_at[crowd], self.items[crowd]) =
            (1.0, self.clock + 1, items);
        self.find_short();
        work
    }

    pub fn items(&self, crowd: usize) -> &[usize] {
        &self.items[crowd]
    }

    fn find_short(&mut self) {
        self.short.clear();
        self.short.extend((0..self.spare.len()).filter(|&it| self.spare[it] < -NOISE));
    }

    /// Counts a set in or out. Returns the work.
    pub fn count(&mut self, set: usize, sign: f32) -> usize {
        self.spare
            .iter_mut()
            .zip(&self.holds[set * self.width..])
            .for_each(|(spare, holds)| *spare += sign * holds);
        self.find_short();
        READ * self.spare.len()
    }

    /// The weight of what they would lack more without a chosen set.
    pub fn loss(&self, set: usize, work: &mut usize) -> f32 {
        *work += self.spare.len();
        let each = self.spare.iter().zip(&self.weights).zip(&self.holds[set * self.width..]);
        each.map(|((spare, weight), holds)| weight * (holds - spare.max(0.0)).max(0.0)).sum()
    }

    /// The weight of what they would lack less with another.
    #[inline]
    pub fn gain(&self, set: usize) -> f32 {
        let gain =
            |&it: &usize| self.weights[it] * self.holds[set * self.width + it].min(-self.spare[it]);
        self.short.iter().map(gain).sum()
    }

    pub fn raise(&mut self) -> usize {
        self.clock += 1;
        for &crowd in &self.short {
            (self.weights[crowd], self.short_at[crowd]) = (self.weights[crowd] + RISE, self.clock);
        }
        READ * self.short.len()
    }
}
