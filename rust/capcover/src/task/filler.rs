//! The knapsack under all of a group type's limits.
//!
//! Where the surrogate constraint says it all, that is the plain [`BranchAndBound`]. Otherwise it
//! is the same search with a *sieve*: each step passes on only the pieces that still fit, so that
//! the fractional bound counts no others.

use crate::work::{LOOKUP, READ, TEST};
use std::ops::Range;

use super::knapsack::Outcome;
use super::{BranchAndBound, FillGoal, Needs, Piece, Task, fractional};

/// Buffers that outlive one search. `S` is the state of a side constraint, such as a hull.
pub(crate) struct Filler<S = ()> {
    search: BranchAndBound<S>,
    path: Vec<Frame<S>>,
    /// The pieces still to choose from at each step. Their tags are indices into those given.
    sieved: Vec<Piece>,
    /// By resource: each given piece's demand, each step's room, and the largest demand.
    demands: Vec<u64>,
    rooms: Vec<u64>,
    largest: Vec<u64>,
    /// For each category, how many chosen pieces have it.
    present: Vec<u32>,
}

struct Frame<S> {
    /// The piece that led here.
    taken: Option<usize>,
    /// In `sieved`, and where that ended before this step.
    untried: Range<usize>,
    listed: usize,
    value: f64,
    room: u64,
    state: S,
}

impl<S> Default for Filler<S> {
    fn default() -> Self {
        let (search, path, sieved, demands, rooms, largest, present) = Default::default();
        Self { search, path, sieved, demands, rooms, largest, present }
    }
}

impl<S: Copy> Filler<S> {
    /// Indices of the best pieces found, ascending.
    pub fn chosen(&self) -> &[usize] {
        &self.search.chosen
    }

    /// Fills a group of this type that has the item `first`. The pieces are weighed by its
    /// surrogate, come by falling density, and their tags are items that it takes beside `first`.
    /// `admit` gives the state with one more, if that is allowed.
    #[inline]
    pub fn run(
        &mut self,
        task: &Task,
        (group_type, first): (usize, Option<usize>),
        pieces: &[Piece],
        goal: FillGoal,
        state: S,
        admit: impl Fn(S, usize) -> Option<S>,
    ) -> Outcome {
        if task.guide.surrogates[group_type].is_exact {
            return self.search.run(pieces, goal, state, |state, piece| admit(state, piece.tag));
        }
        let (needs, resources) = (task.needs, task.needs.resources());
        self.present.resize(needs.conflicts.len(), 0);
        self.rooms.clear();
        for (demand, capacity) in needs.demand.iter().zip(&task.fleet.types[group_type].capacity) {
            self.rooms.push(capacity - first.map_or(0, |first| demand[first]));
        }
        self.demands.clear();
        self.largest.clear();
        self.largest.resize(resources, 0);
        self.sieved.clear();
        for (index, piece) in pieces.iter().enumerate() {
            for (demand, largest) in needs.demand.iter().zip(&mut self.largest) {
                self.demands.push(demand[piece.tag]);
                *largest = demand[piece.tag].max(*largest);
            }
            self.sieved.push(Piece { tag: index, ..*piece });
        }
        self.sieve(needs, pieces, goal, state, &admit)
    }

    fn sieve(
        &mut self,
        needs: &Needs,
        pieces: &[Piece],
        goal: FillGoal,
        state: S,
        admit: &impl Fn(S, usize) -> Option<S>,
    ) -> Outcome {
        let Self { search, path, sieved, demands, rooms, largest, present } = self;
        let resources = needs.resources();
        let category = |index: usize| {
            let item = pieces[index].tag;
            (!needs.conflicts_of(item).is_empty()).then(|| needs.category[item] as usize)
        };
        let (mut best, mut found) = (goal.floor, false);
        let (mut work, mut complete, mut has_dived) =
            ((TEST + resources) * pieces.len(), true, false);
        let (untried, listed) = (0..pieces.len(), 0);
        path.push(Frame { taken: None, untried, listed, value: 0.0, room: goal.capacity, state });
        while let Some(step) = path.last_mut() {
            let (gain, looked_at) = fractional(&sieved[step.untried.clone()], step.room);
            work += LOOKUP + READ * looked_at;
            complete &= !has_dived || (work <= goal.max_work && best < goal.enough);
            let is_promising = complete && step.value + gain > best + goal.tolerance;
            let Some(piece) = step.untried.next().filter(|_| is_promising).map(|at| sieved[at])
            else {
                if step.value > best {
                    (best, found) = (step.value, true);
                    search.chosen.clear();
                    search.chosen.extend(path.iter().filter_map(|step| step.taken));
                }
                if let Some(step) = path.pop() {
                    step.taken.and_then(category).into_iter().for_each(|c| present[c] -= 1);
                    sieved.truncate(step.listed);
                    rooms.truncate(rooms.len() - resources);
                }
                has_dived = true;
                continue;
            };
            let rest = step.untried.clone();
            while step.untried.clone().next().is_some_and(|at| sieved[at].same_as == piece.same_as)
            {
                step.untried.start += 1;
            }
            let item = pieces[piece.tag].tag;
            let Some(state) = admit(step.state, item) else { continue };
            let (value, room) = (step.value + piece.value, step.room.saturating_sub(piece.weight));
            let demand = |index: usize| &demands[index * resources..][..resources];
            for &demand in demand(piece.tag) {
                rooms.push(rooms[rooms.len() - resources] - demand);
            }
            let left = &rooms[rooms.len() - resources..];
            let fits =
                |demand: &[u64]| demand.iter().zip(left).all(|(demand, left)| demand <= left);
            let brings_conflicts = category(piece.tag).is_some_and(|category| {
                present[category] += 1;
                present[category] == 1
            });
            let (listed, mut untried) = (sieved.len(), rest.clone());
            if brings_conflicts || !fits(largest) {
                work += (READ + resources) * rest.len();
                for at in rest {
                    let other = sieved[at];
                    let conflicts =
                        || brings_conflicts && needs.conflict(item, pieces[other.tag].tag);
                    if other.weight <= room && fits(demand(other.tag)) && !conflicts() {
                        sieved.push(other);
                    }
                }
                untried = listed..sieved.len();
            }
            work += LOOKUP + READ * resources;
            path.push(Frame { taken: Some(piece.tag), untried, listed, value, room, state });
        }
        Outcome { value: found.then_some(best), complete, work }
    }
}
