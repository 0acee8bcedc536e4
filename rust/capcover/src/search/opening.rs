//! The best new group around one item: the setup, and the items beside it, that give the most value
//! for their cost.

use super::solution::OpenGroup;
use crate::task::{Filler, Hull, Piece, Rule, Setup, Task};
use crate::work::{SORT, TEST};

/// Added to every cost, as a part of the usual one, so that free groups are compared by value.
const LEAST_CHARGE: f64 = 0.01;

/// How many setups an opener tries in one location.
pub(super) const MAX_SETUPS: usize = 8;

/// An item that a new group may take.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub item: usize,
    /// What it counts for when groups are compared.
    pub value: f64,
    /// What it counts for when one is filled: more, if it is urgent.
    pub appeal: f64,
}

pub(super) struct Opening {
    /// The opener, and its value.
    first: (usize, f64),
    /// The best so far, after its value for cost.
    best: Option<(f64, Setup, OpenGroup)>,
    pub candidates: Vec<Prospect>,
    pieces: Vec<Piece>,
    filler: Filler<Hull>,
}

impl Opening {
    pub fn new() -> Self {
        let (candidates, pieces, filler) = Default::default();
        Self { first: (0, 0.0), best: None, candidates, pieces, filler }
    }

    pub fn start(&mut self, opener: usize, value: f64) {
        (self.first, self.best) = ((opener, value), None);
    }

    /// Tries a setup that takes the opener, where `alone` is its hull, as if it cost `charge`.
    /// Returns the work.
    pub fn try_setup(
        &mut self,
        task: &Task,
        (setup, charge): (Setup, f64),
        alone: Hull,
        max_work: usize,
    ) -> usize {
        let ((opener, own), group_type) = (self.first, setup.group_type);
        let surrogate = &task.guide.surrogates[group_type];
        let charge = charge + LEAST_CHARGE * task.guide.usual_cost;
        let floor = self.best.as_ref().map_or(-1.0, |best| best.0 * charge - own);
        self.pieces.clear();
        for (index, it) in self.candidates.iter().enumerate() {
            if task.takes_beside(group_type, opener, it.item) {
                // No two are interchangeable, so that number can lead back to the candidate.
                self.pieces.push(Piece {
                    same_as: index,
                    ..surrogate.piece(task.needs, it.item, it.appeal)
                });
            }
        }
        let mut work = TEST * self.candidates.len();
        if !self.pieces.is_sorted_by_key(Piece::density_rank) {
            self.pieces.sort_unstable_by_key(Piece::density_rank);
            work += SORT * self.pieces.len();
        }
        let goal = surrogate.goal(task.needs, Some(opener), floor, max_work);
        let extend = |hull, item| task.rule.extend(hull, item);
        let outcome =
            self.filler.run(task, (group_type, Some(opener)), &self.pieces, goal, alone, extend);
        if outcome.value.is_some() {
            let chosen =
                self.filler.chosen().iter().map(|&it| self.candidates[self.pieces[it].same_as]);
            let value: f64 = chosen.clone().map(|it| it.value).sum();
            if value > floor {
                let hull = chosen.clone().map(|it| it.item).try_fold(alone, extend);
                let items = chosen.map(|it| it.item).chain([opener]).collect();
                self.best =
                    Some(((own + value) / charge, setup, OpenGroup { items, hull, group_type }));
            }
        }
        work + outcome.work
    }

    pub fn finish(&mut self) -> Option<(Setup, OpenGroup)> {
        self.best.take().map(|(_, setup, group)| (setup, group))
    }
}

/// The part of a group type's knapsack that the item uses up.
pub(super) fn share(task: &Task, group_type: usize, item: usize) -> f64 {
    let surrogate = &task.guide.surrogates[group_type];
    let weight = surrogate.weight(task.needs, item) as i64 as f64;
    (weight / surrogate.capacity.max(1) as i64 as f64).max(1.0 / surrogate.max_items as f64)
}

impl Prospect {
    /// Adds this part to its appeal, but none beyond what leaving it out would cost.
    pub fn add_premium(&mut self, task: &Task, premium: f64) {
        let most = task.needs.max_dual(self.item);
        self.appeal = (self.appeal * (1.0 + premium)).min(most).max(self.appeal);
    }
}
