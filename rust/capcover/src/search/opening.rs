//! The best new group around one item: the setup, and the items beside it, that give the most value
//! for their cost.

use super::solution::OpenGroup;
use crate::task::{Filler, Hull, Piece, Rule, Setup, Task};
use crate::work::{SORT, TEST};

/// Added to every cost, as a part of the usual one, so that free groups are compared by value.
const LEAST_CHARGE: f64 = 0.01;

/// How many setups an opener tries in one location.
pub(super) const MAX_SETUPS: usize = 8;

pub(super) struct Opening {
    /// The opener, and its value.
    first: (usize, f64),
    /// The best so far, after its value for cost.
    best: Option<(f64, Setup, OpenGroup)>,
    /// The items to choose from: each with its value, and what a premium makes of that in a fill.
    pub candidates: Vec<(usize, f64, f64)>,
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
        let ((opener, own), surrogate) = (self.first, &task.guide.surrogates[setup.group_type]);
        let charge = charge + LEAST_CHARGE * task.guide.usual_cost;
        let floor = self.best.as_ref().map_or(-1.0, |best| best.0 * charge - own);
        let fitting = self
            .candidates
            .iter()
            .zip(0..)
            .filter(|c| task.takes_beside(setup.group_type, opener, c.0.0));
        self.pieces.clear();
        self.pieces.extend(
            fitting.map(|c| Piece { item_type: c.1, ..surrogate.piece(task.needs, c.0.0, c.0.2) }),
        );
        let mut work = TEST * self.candidates.len();
        if !self.pieces.is_sorted_by_key(Piece::density_rank) {
            self.pieces.sort_unstable_by_key(Piece::density_rank);
            work += SORT * self.pieces.len();
        }
        let goal = surrogate.goal(task.needs, Some(opener), floor, max_work);
        let extend = |hull, item| task.rule.extend(hull, item);
        let outcome = self.filler.run(
            task,
            (setup.group_type, Some(opener)),
            &self.pieces,
            goal,
            alone,
            extend,
        );
        let value = || {
            self.filler
                .chosen()
                .iter()
                .map(|&index| self.candidates[self.pieces[index].item_type].1)
                .sum()
        };
        if let Some(value) = outcome.value.map(|_| value()).filter(|&value: &f64| value > floor) {
            let beside = self.filler.chosen().iter().map(|&index| self.pieces[index].tag);
            let hull = beside.clone().try_fold(alone, extend);
            let group = OpenGroup {
                items: beside.chain([opener]).collect(),
                hull,
                group_type: setup.group_type,
            };
            self.best = Some(((own + value) / charge, setup, group));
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

/// A value with a premium of this part on it, which only an item that is worth serving gets.
pub(super) fn raised(task: &Task, item: usize, value: f64, premium: f64) -> f64 {
    let most = task.needs.penalty(item).map_or(f64::INFINITY, |penalty| penalty as f64);
    (value * (1.0 + premium)).min(most).max(value)
}
