//! The knapsack of the opening phases: the seeds, and the fillers of greatest worth beside them.
//!
//! Items of nearly equal demand stand on one shelf, of which only the lightest few can matter, so
//! one search costs little however large the set. Branch and bound settles most searches; the FPTAS
//! takes over where it does not, which keeps the time polynomial.

use std::ops::Range;

use crate::paper::fptas;
use crate::task::{BranchAndBound, FillGoal, Piece};
use crate::work::{ALLOCATE, FIT, TEST};
use crate::{Budget, Stopped};

/// The worth that a search may miss. The three sources of error below add up to less.
pub(super) const TOLERANCE: f64 = 0.02;
/// The ratio of demands on a shelf. Fillers are worth under 0.7 in all, so this loses under 0.005.
const SHELF_RATIO: f64 = 1.007;
/// Pairs of seeds closer in demand than this count as one.
const SEED_STEP: f64 = 0.004;
const KNAPSACK_TOLERANCE: f64 = 0.01;
const BRANCH_WORK: usize = 200_000;

/// The k of class P_k; the greatest of all for no demand.
pub(super) fn class(demand: u64, capacity: u64) -> u64 {
    capacity.checked_div(demand).unwrap_or(u64::MAX)
}

pub(super) fn worth(demand: u64, capacity: u64) -> f64 {
    let class = class(demand, capacity) as f64;
    demand as f64 / capacity as f64 + 1.0 / (class * (class + 1.0))
}

/// Pieces by falling worth per demand: class after class, and by rising demand within one.
pub(super) struct Shelves {
    pieces: Vec<Piece>,
    capacity: u64,
    /// Each shelf's class and pieces.
    shelves: Vec<(u64, Range<usize>)>,
}

impl Shelves {
    /// `items` are (tag, demand) by rising demand above zero.
    pub fn new(items: impl Iterator<Item = (usize, u64)>, capacity: u64) -> Self {
        let (mut pieces, mut shelves) = (Vec::<Piece>::new(), Vec::<(u64, Range<usize>)>::new());
        let mut heaviest_on_shelf = 0;
        for (tag, weight) in items {
            if weight > heaviest_on_shelf {
                let class = class(weight, capacity);
                heaviest_on_shelf =
                    ((weight as f64 * SHELF_RATIO) as u64).clamp(weight, capacity / class);
                shelves.push((class, pieces.len()..pieces.len()));
            }
            let twin = pieces.last().filter(|piece| piece.weight == weight).copied();
            let piece = twin.unwrap_or_else(|| Piece::new(weight, worth(weight, capacity), tag));
            pieces.push(Piece { tag, ..piece });
            if let Some((_, shelf)) = shelves.last_mut() {
                shelf.end += 1;
            }
        }
        shelves.sort_by_key(|shelf| shelf.0);
        Self { pieces, capacity, shelves }
    }

    /// Adds to `out` the greedy choice for `room` among the shelves from `shelf` on.
    fn fill_greedily(
        &mut self,
        mut shelf: usize,
        mut room: u64,
        is_gone: impl Fn(usize) -> bool + Copy,
        out: &mut Vec<Piece>,
    ) {
        while let Some((class, pieces)) = self.shelves.get(shelf) {
            let (class, listed) = (*class, out.len());
            if pieces.is_empty() {
                shelf += 1;
            } else if self.pieces[pieces.start].weight > room {
                // The rest of the class is heavier still.
                let next = class.saturating_add(1).max(self::class(room, self.capacity));
                shelf += 1 + self.shelves[shelf + 1..].partition_point(|shelf| shelf.0 < next);
            } else {
                self.front(shelf, room, is_gone, out);
                room -= out[listed..].iter().map(|piece| piece.weight).sum::<u64>();
                shelf += 1;
            }
        }
    }

    /// Lists the lightest pieces of a shelf that are not gone, while their weight stays in `room`.
    fn front(
        &mut self,
        shelf: usize,
        mut room: u64,
        is_gone: impl Fn(usize) -> bool,
        out: &mut Vec<Piece>,
    ) {
        let (shelf, listed) = (&mut self.shelves[shelf].1, out.len());
        let mut end = shelf.start;
        while end < shelf.end && self.pieces[end].weight <= room {
            if !is_gone(self.pieces[end].tag) {
                room -= self.pieces[end].weight;
                out.push(self.pieces[end]);
            }
            end += 1;
        }
        let kept = &out[listed..];
        if shelf.start + kept.len() < end {
            shelf.start = end - kept.len();
            self.pieces[shelf.start..end].copy_from_slice(kept);
        }
    }
}

pub(super) struct Search {
    capacity: u64,
    seed_count: u64,
    seeds: Vec<Piece>,
    fillers: Vec<Piece>,
    brancher: BranchAndBound,
}

impl Search {
    pub fn new(capacity: u64, seed_count: u64) -> Self {
        Self {
            capacity,
            seed_count,
            seeds: Vec::new(),
            fillers: Vec::new(),
            brancher: BranchAndBound::default(),
        }
    }

    /// The tags of a group worth `threshold` or more, seeds first. Failing that, an upper bound on
    /// any group's worth, at most [`TOLERANCE`] above the threshold, and 0 if the seeds are too
    /// few.
    pub fn find(
        &mut self,
        shelves: &mut Shelves,
        threshold: f64,
        is_gone: impl Fn(usize) -> bool + Copy,
        budget: &mut Budget,
    ) -> Result<Result<Vec<usize>, f64>, Stopped> {
        let first_seed = shelves.shelves.partition_point(|shelf| shelf.0 < self.seed_count);
        let first_filler = shelves.shelves.partition_point(|shelf| shelf.0 <= self.seed_count);
        let seed_count = self.seed_count as usize;
        let mut seed_shelves = first_seed..first_filler;
        self.seeds.clear();
        while self.seeds.len() < seed_count {
            let Some(shelf) = seed_shelves.next() else { return Ok(Err(0.0)) };
            shelves.front(shelf, self.capacity, is_gone, &mut self.seeds);
        }
        // The lightest seeds and the greedy fillers are nearly always enough.
        let mut group = self.seeds[..seed_count].to_vec();
        let most_room = self.capacity - group.iter().map(|seed| seed.weight).sum::<u64>();
        shelves.fill_greedily(first_filler, most_room, is_gone, &mut group);
        budget.spend(ALLOCATE * group.len() + shelves.shelves.len())?;
        if group.iter().map(|piece| piece.value).sum::<f64>() >= threshold {
            return Ok(Ok(group.iter().map(|piece| piece.tag).collect()));
        }

        seed_shelves
            .for_each(|shelf| shelves.front(shelf, self.capacity, is_gone, &mut self.seeds));
        self.fillers.clear();
        for shelf in first_filler..shelves.shelves.len() {
            shelves.front(shelf, most_room, is_gone, &mut self.fillers);
        }
        budget.spend(TEST * (self.fillers.len() + shelves.shelves.len()))?;

        let (mut best, mut least_weight) = (0.0f64, 0);
        while let Some(seeds) = self.lightest_seeds(least_weight) {
            let weight: u64 = seeds.iter().map(|seed| seed.weight).sum();
            let seed_worth: f64 = seeds.iter().map(|seed| seed.value).sum();
            let (filled, fillers) =
                self.fill(self.capacity - weight, threshold - seed_worth, budget)?;
            if seed_worth + filled >= threshold {
                let fillers = fillers.iter().map(|&index| &self.fillers[index]);
                return Ok(Ok(seeds.iter().chain(fillers).map(|piece| piece.tag).collect()));
            }
            best = best.max(seed_worth + filled);
            // Heavier seeds leave less room, so they gain at most their extra demand.
            let step = SEED_STEP + best - (seed_worth + filled);
            least_weight = weight + 1 + (step * self.capacity as f64) as u64;
        }
        Ok(Err(best + TOLERANCE))
    }

    /// The lightest choice of seeds that weighs `least` or more.
    fn lightest_seeds(&self, least: u64) -> Option<Vec<Piece>> {
        let partner = |from: usize, beside: u64| {
            let rest = &self.seeds[from..];
            rest.get(rest.partition_point(|seed| seed.weight + beside < least)).copied()
        };
        if self.seed_count == 1 {
            return partner(0, 0).map(|seed| vec![seed]);
        }
        let pairs =
            self.seeds.iter().zip(1..).filter_map(|(&a, from)| Some([a, partner(from, a.weight)?]));
        pairs.min_by_key(|[a, b]| a.weight + b.weight).map(Vec::from)
    }

    fn fill(
        &mut self,
        room: u64,
        enough: f64,
        budget: &mut Budget,
    ) -> Result<(f64, Vec<usize>), Stopped> {
        let goal = FillGoal {
            tolerance: KNAPSACK_TOLERANCE,
            enough,
            ..FillGoal::new(room, usize::MAX, -1.0, BRANCH_WORK)
        };
        let outcome = self.brancher.run(&self.fillers, goal, (), |(), _| Some(()));
        budget.spend(outcome.work + FIT * self.seeds.len())?;
        let value = outcome.value.unwrap_or_default();
        if outcome.complete || value >= enough {
            return Ok((value, self.brancher.chosen.clone()));
        }
        let (weights, values): (Vec<u64>, Vec<f64>) =
            self.fillers.iter().map(|f| (f.weight, f.value)).unzip();
        let chosen = fptas(&weights, &values, room, KNAPSACK_TOLERANCE / 0.7, budget)?;
        Ok((chosen.iter().map(|&index| values[index]).sum(), chosen))
    }
}
