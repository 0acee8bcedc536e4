//! Depth-first branch and bound for the knapsack (Horowitz and Sahni), with a limit on its work.
//! The first dive is the greedy solution, so any limit gives a fair answer in linear time.

use crate::work::{READ, TEST};

/// One piece of an item, as a knapsack sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub weight: u64,
    pub value: f64,
    /// The caller's name for it.
    pub tag: usize,
    /// Neighbouring pieces with the same number here are interchangeable.
    pub same_as: usize,
}

impl Piece {
    pub fn new(weight: u64, value: f64, tag: usize) -> Self {
        Self { weight, value, tag, same_as: tag }
    }

    /// Orders pieces by falling value per weight, weightless ones by value. No value is negative.
    pub fn density_rank(&self) -> u64 {
        !(self.value / (self.weight as f64 + 1e-30)).to_bits()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FillGoal {
    pub capacity: u64,
    pub max_items: usize,
    /// Only a choice worth more than this is of interest.
    pub floor: f64,
    /// A choice need not beat the best by less than this.
    pub tolerance: f64,
    /// A choice worth this much ends the search.
    pub enough: f64,
    pub max_work: usize,
}

impl FillGoal {
    /// The very best choice above `floor`, as far as `max_work` goes.
    pub fn new(capacity: u64, max_items: usize, floor: f64, max_work: usize) -> Self {
        Self { capacity, max_items, floor, tolerance: 0.0, enough: f64::INFINITY, max_work }
    }
}

pub(crate) struct Outcome {
    /// Of [`BranchAndBound::chosen`], if that is worth more than the floor.
    pub value: Option<f64>,
    /// Whether no choice beats the better of the value and the floor by more than the tolerance.
    pub complete: bool,
    pub work: usize,
}

/// Buffers that outlive one search. `S` is the state of a side constraint.
pub(crate) struct BranchAndBound<S = ()> {
    /// Indices of the best pieces found, ascending.
    pub chosen: Vec<usize>,
    /// Each taken piece, with the value and the state before it.
    path: Vec<(usize, f64, S)>,
    /// The least weight and the greatest value from each piece on.
    tails: Vec<(u64, f64)>,
}

impl<S> Default for BranchAndBound<S> {
    fn default() -> Self {
        Self { chosen: Vec::new(), path: Vec::new(), tails: Vec::new() }
    }
}

impl<S: Copy> BranchAndBound<S> {
    /// `pieces` are by falling density; `admit` gives the state with one more, if it is allowed.
    pub fn run(
        &mut self,
        pieces: &[Piece],
        goal: FillGoal,
        mut state: S,
        admit: impl Fn(S, &Piece) -> Option<S>,
    ) -> Outcome {
        self.path.clear();
        self.tails.clear();
        self.tails.resize(pieces.len() + 1, (u64::MAX, 0.0));
        for (index, piece) in pieces.iter().enumerate().rev() {
            let (weight, value) = self.tails[index + 1];
            self.tails[index] = (weight.min(piece.weight), value.max(piece.value));
        }
        let (mut next, mut room, mut value) = (0, goal.capacity, 0.0);
        let (mut best, mut found, mut work) = (goal.floor, false, TEST * pieces.len());
        let complete = loop {
            // Taking the next piece leaves the fractional bound as it was.
            let mut promising = false;
            while self.tails[next].0 <= room && self.path.len() < goal.max_items {
                let piece = &pieces[next];
                work += READ;
                let admitted = if piece.weight <= room { admit(state, piece) } else { None };
                let Some(extended) = admitted else {
                    (next, promising) = (next + 1, false);
                    continue;
                };
                if !promising {
                    let places = (goal.max_items - self.path.len()) as f64;
                    let (gain, looked_at) = fractional(&pieces[next..], room);
                    work += 2 * TEST + READ * looked_at;
                    if value + gain.min(places * self.tails[next].1) <= best + goal.tolerance {
                        break;
                    }
                }
                self.path.push((next, value, state));
                (next, room, value) = (next + 1, room - piece.weight, value + piece.value);
                (state, promising) = (extended, true);
                work += READ + TEST;
            }
            if value > best {
                (best, found) = (value, true);
                self.chosen.clear();
                self.chosen.extend(self.path.iter().map(|step| step.0));
                if best >= goal.enough {
                    break false;
                }
            }
            let Some((dropped, value_before, state_before)) = self.path.pop() else { break true };
            if work > goal.max_work {
                break false;
            }
            (room, value, state) = (room + pieces[dropped].weight, value_before, state_before);
            next = dropped + 1;
            while pieces.get(next).is_some_and(|piece| piece.same_as == pieces[dropped].same_as) {
                next += 1;
            }
            work += 2 * TEST;
        };
        Outcome { value: found.then_some(best), complete, work }
    }
}

/// Dantzig's bound for pieces by falling density, and how many of them it looked at.
#[inline]
pub(crate) fn fractional(pieces: &[Piece], capacity: u64) -> (f64, usize) {
    let (mut room, mut value) = (capacity, 0.0);
    for (index, piece) in pieces.iter().enumerate() {
        if piece.weight <= room {
            room -= piece.weight;
            value += piece.value;
        } else if piece.weight <= capacity {
            return (
                value + piece.value * (room as i64 as f64 / piece.weight as i64 as f64),
                index + 1,
            );
        }
    }
    (value, pieces.len())
}
