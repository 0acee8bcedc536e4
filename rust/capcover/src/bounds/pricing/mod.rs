//! The pricing problem of both LPs: in one set of items and for one group type,
//!
//! ```text
//! maximise Σ dual(i)·x(i) − tolls   subject to each capacity, the conflicts, and 0 ≤ x(i) ≤ most(i)
//! ```
//!
//! For each candidate, a depth-first search finds the best group that starts with it, so one call
//! gives many unlike columns. The search keeps to every limit. The [`BoundTable`]s that prune it
//! know only one capacity each, and the first is that of the group type's [`Surrogate`].

mod table;

use table::{BoundTable, TableShape};

use crate::task::Surrogate;
use crate::{Budget, Stopped};

/// Only the first few constraints get a table.
pub(super) const MAX_TABLES: usize = 3;
/// 32 MB in one table.
const MAX_CELLS: usize = 1 << 22;
/// Cells beyond these do not stay in the cache, and take three times as long.
const CACHED_CELLS: usize = 1 << 20;
/// A limit on items up to this is built into the tables.
const MAX_LAYERS: usize = 6;
/// The work of looking at a candidate in the search, and what each constraint adds to it.
const STEP_WORK: usize = 3;
const CONSTRAINT_WORK: usize = 2;
/// The search from one first candidate may look at each about this often.
const STEPS_PER_CANDIDATE: usize = 20;
/// The budget is only asked between searches, and the search recurses.
const MAX_STEPS: usize = 1 << 22;
const MAX_DEPTH: usize = 1000;

/// What the caller's problem adds to the capacities. It knows candidates by their `id`.
pub(super) trait SideConstraints {
    /// Whether it may not join the group as it stands.
    fn is_blocked(&self, id: usize) -> bool;

    /// What adding these copies takes off the group's value.
    fn toll(&self, _id: usize, _copies: usize) -> f64 {
        0.0
    }

    /// Returns the extra steps that it took.
    fn push(&mut self, id: usize, copies: usize) -> usize;

    fn pop(&mut self, id: usize, copies: usize);

    /// Hears of each group that is found.
    fn note(&mut self, _group: &[(usize, usize)]) {}

    /// Whether it now blocks allowed groups too, for the sake of variety.
    fn is_choosy(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub id: usize,
    pub dual: f64,
    pub most: usize,
}

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct PricingEffort {
    /// The most cells in one row of a table.
    pub width: usize,
    /// Until a group is found, each search may be this many times as long as usual.
    pub step_factor: usize,
    /// For all the searches.
    pub max_work: usize,
}

#[derive(Default)]
pub(super) struct Priced {
    /// Groups worth more than the floor, as (id, copies).
    pub groups: Vec<Vec<(usize, usize)>>,
    /// At least the floor, and no group is worth more.
    pub upper_bound: f64,
    /// Whether every search ran to its end.
    pub is_complete: bool,
    pub table_work: usize,
    pub search_work: usize,
}

#[derive(Default)]
pub(super) struct Pricer {
    candidates: Vec<Candidate>,
    /// By constraint: the surrogate if it is a mix, and then the resources in its order.
    room: Vec<u64>,
    /// The most room that a group may leave.
    idle: Vec<u64>,
    /// By candidate, then constraint.
    loads: Vec<u64>,
    tables: Vec<BoundTable>,
    /// How many of the tables are in use, and the limit on items if they have layers.
    table_count: usize,
    max_items: Option<usize>,
    group: Vec<(usize, usize)>,
    best: Option<Vec<(usize, usize)>>,
    to_beat: f64,
    steps_left: isize,
}

impl Pricer {
    /// Begins a problem whose groups have loads from `least` to `room` of each resource.
    pub fn open(&mut self, surrogate: &Surrogate, room: &[u64], least: impl Fn(usize) -> u64) {
        self.candidates.clear();
        self.loads.clear();
        self.room.clear();
        self.idle.clear();
        if surrogate.is_mix() {
            // Rounding takes less than 1 off each item, and off `least`.
            const MOST_LOST: u64 = crate::MAX_ITEMS as u64 + 1;
            self.room.push(surrogate.weigh(|resource| room[resource]) + 1);
            self.idle.push((self.room[0] + MOST_LOST - surrogate.weigh(&least)).min(self.room[0]));
        }
        self.room.extend(surrogate.resources.iter().map(|&resource| room[resource]));
        self.idle.extend(surrogate.resources.iter().map(|&it| room[it] - least(it)));
        let counted = self.room.last().filter(|_| surrogate.max_items <= MAX_LAYERS);
        self.max_items = counted.map(|&most| (most as usize).max(1));
        self.table_count = MAX_TABLES.min(self.room.len() - usize::from(self.max_items.is_some()));
        self.tables.resize_with(MAX_TABLES, BoundTable::default);
    }

    /// Adds as many of its copies as fit. Heavy candidates should come first.
    pub fn add(
        &mut self,
        surrogate: &Surrogate,
        candidate: Candidate,
        load: impl Fn(usize) -> u64,
    ) {
        let start = self.loads.len();
        self.loads.extend(surrogate.is_mix().then(|| surrogate.weigh(&load)));
        self.loads.extend(surrogate.resources.iter().map(|&resource| load(resource)));
        match fitting(candidate.most, &self.loads[start..], &self.room) {
            0 => self.loads.truncate(start),
            most => self.candidates.push(Candidate { most, ..candidate }),
        }
    }

    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// Whether wider tables would prune no better.
    pub fn has_exact_tables(&self) -> bool {
        self.tables[..self.table_count].iter().all(BoundTable::is_exact)
    }

    /// Looks for groups that are worth more than `floor`.
    pub fn run(
        &mut self,
        side: &mut impl SideConstraints,
        floor: f64,
        effort: PricingEffort,
        budget: &mut Budget,
    ) -> Result<Priced, Stopped> {
        let mut priced = Priced { upper_bound: floor, is_complete: true, ..Priced::default() };
        let cells = self.fill_tables(effort.width);
        priced.table_work = cells / 2;
        budget.spend(priced.table_work + cells.saturating_sub(CACHED_CELLS))?;
        if floor < 0.0 && self.is_full_enough() {
            priced.groups.push(Vec::new());
            priced.upper_bound = 0.0;
        }
        let step_work = STEP_WORK + CONSTRAINT_WORK * self.room.len();
        for first in 0..self.candidates.len() {
            let Candidate { id, most, .. } = self.candidates[first];
            let mut upper_bound =
                (1..=most).map(|it| self.upper_bound(first, it)).fold(floor, f64::max);
            priced.search_work += step_work * most;
            budget.spend(step_work * most)?;
            if upper_bound <= floor {
                continue;
            }
            let step_factor = if priced.groups.is_empty() { effort.step_factor } else { 1 };
            let affordable = effort.max_work.saturating_sub(priced.search_work) / step_work;
            let steps = STEPS_PER_CANDIDATE * (20 + self.candidates.len() + most) * step_factor;
            let steps = steps.min(affordable).min(MAX_STEPS) as isize;
            (self.best, self.to_beat, self.steps_left) = (None, floor, steps);
            if !side.is_blocked(id) {
                self.take(side, first, 0.0);
            }
            debug_assert!(self.group.is_empty());
            let work = step_work * (steps - self.steps_left) as usize;
            priced.search_work += work;
            budget.spend(work)?;
            priced.is_complete &= self.steps_left >= 0;
            if self.steps_left >= 0 && !side.is_choosy() {
                upper_bound = self.to_beat;
            }
            priced.upper_bound = priced.upper_bound.max(upper_bound);
            if let Some(group) = self.best.take() {
                side.note(&group);
                priced.groups.push(group);
            }
        }
        Ok(priced)
    }

    /// Returns the number of cells.
    fn fill_tables(&mut self, width: usize) -> usize {
        let (constraints, max_items) = (self.room.len(), self.max_items);
        let widest = MAX_CELLS / (self.candidates.len().max(1) * max_items.unwrap_or(1));
        let fill = |(at, table): (usize, &mut BoundTable)| {
            let (capacity, idle, width) = (self.room[at], self.idle[at], width.min(widest).max(1));
            let weight = |index: usize| self.loads[index * constraints + at];
            table.fill(&self.candidates, weight, TableShape { capacity, idle, width, max_items })
        };
        self.tables[..self.table_count].iter_mut().enumerate().map(fill).sum()
    }

    fn is_full_enough(&self) -> bool {
        self.room.iter().zip(&self.idle).all(|(room, idle)| room <= idle)
    }

    #[inline]
    fn load(&self, index: usize) -> &[u64] {
        &self.loads[index * self.room.len()..][..self.room.len()]
    }

    /// What copies of a candidate that fit, and the candidates after it, can add.
    #[inline(always)]
    fn upper_bound(&self, index: usize, copies: usize) -> f64 {
        let layer = self.max_items.map_or(0, |_| self.room[self.room.len() - 1] as usize - copies);
        let (tables, mut least) = (self.tables[..self.table_count].iter(), f64::INFINITY);
        for ((table, room), load) in tables.zip(&self.room).zip(self.load(index)) {
            let bound = table.upper_bound(index + 1, room - load * copies as u64, layer);
            least = if bound < least { bound } else { least };
        }
        least + self.candidates[index].dual * copies as f64
    }

    /// Tries the group, which is worth `value`, with the candidates from `next` on.
    fn extend(&mut self, side: &mut impl SideConstraints, next: usize, value: f64) {
        if value > self.to_beat && self.is_full_enough() {
            (self.best, self.to_beat) = (Some(self.group.clone()), value * (1.0 + 1e-14) + 1e-14);
        }
        if self.group.len() == MAX_DEPTH {
            self.steps_left = -1;
        }
        for index in next..self.candidates.len() {
            self.steps_left -= 1;
            if self.loads[index * self.room.len()] > self.room[0]
                || side.is_blocked(self.candidates[index].id)
            {
                continue;
            }
            if self.steps_left < 0 || value + self.upper_bound(index - 1, 0) <= self.to_beat {
                break;
            }
            self.take(side, index, value);
        }
    }

    /// Tries each number of copies of a candidate, the largest first.
    #[inline]
    fn take(&mut self, side: &mut impl SideConstraints, index: usize, value: f64) {
        let Candidate { id, dual, most } = self.candidates[index];
        let loads = index * self.room.len();
        for copies in (1..=fitting(most, self.load(index), &self.room)).rev() {
            self.steps_left -= 1;
            if self.steps_left < 0 {
                break;
            }
            let upper_bound = value + self.upper_bound(index, copies);
            if upper_bound <= self.to_beat {
                continue;
            }
            let toll = side.toll(id, copies);
            if upper_bound - toll > self.to_beat {
                self.steps_left -= 4 + side.push(id, copies) as isize;
                self.group.push((id, copies));
                self.room
                    .iter_mut()
                    .zip(&self.loads[loads..])
                    .for_each(|(room, load)| *room -= load * copies as u64);
                self.extend(side, index + 1, value + dual * copies as f64 - toll);
                self.room
                    .iter_mut()
                    .zip(&self.loads[loads..])
                    .for_each(|(room, load)| *room += load * copies as u64);
                self.group.pop();
                side.pop(id, copies);
            }
        }
    }
}

/// How many copies of a load fit, up to `most`.
#[inline]
pub(super) fn fitting(mut most: usize, load: &[u64], room: &[u64]) -> usize {
    for (&load, &room) in load.iter().zip(room) {
        if load > room {
            return 0;
        } else if most > 1 && load.saturating_mul(most as u64) > room {
            most = (room / load) as usize;
        }
    }
    most
}
