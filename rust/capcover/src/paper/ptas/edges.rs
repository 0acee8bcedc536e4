//! The edges out of one count vector, one at a time: the groups that the next window can form.
//!
//! A group takes a prefix of each class of large items, then small items in order while its cost
//! before adding one is within the load. Only groups that are maximal, and full enough for the
//! rest to fit, are produced; those that serve the most urgent items come first.

use std::cmp::Reverse;

use super::line::OpenedRing;
use crate::{Budget, Stopped};

const WORK_PER_CANDIDATE: usize = 50;
const WORK_PER_DECISION: usize = 8;

/// A large item that the group might take.
struct EdgeCandidate {
    class: usize,
    /// Its place in its class. It can be taken only when all before it are.
    rank: usize,
    cost: u64,
    /// The end of its own window: the lower, the more urgent.
    reach: usize,
    /// The cost of the uncovered small items that are more urgent.
    urgent_cost: u64,
    /// The cost of this and all later candidates, and of the window's small items.
    available: u64,
}

/// The group before some candidate is decided.
#[derive(Clone, Copy)]
struct Partial {
    next: usize,
    cost: u64,
    /// The finished group must cost this much.
    least_cost: u64,
}

struct EdgeDecision {
    before: Partial,
    taken: bool,
    has_alternative: bool,
}

pub(super) struct Edges {
    candidates: Vec<EdgeCandidate>,
    /// Whether the group must hold the first candidate.
    anchored: bool,
    /// The window's uncovered small items, as ranks in their class.
    small: std::ops::Range<usize>,
    decisions: Vec<EdgeDecision>,
    unstarted: Option<Partial>,
    cost_left: u64,
}

impl Edges {
    /// The edges from `covered`, whose first uncovered item is `first`, when `groups` are left for
    /// items that cost `cost_left` in all. `None` if they could not hold them even split.
    pub fn new(
        line: &OpenedRing,
        covered: &[usize],
        first: usize,
        groups: usize,
        cost_left: u64,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        let last = line.reach[first];
        let Some(least_cost) = least_cost(line, last, groups, cost_left) else { return Ok(None) };
        let small_items = line.small_items();
        let small = covered[line.classes.small()]..small_items.partition_point(|&i| i <= last);
        let small_cost = |end: usize| line.small_costs[end] - line.small_costs[small.start];
        let mut candidates = Vec::new();
        for (class, &cost) in line.classes.costs.iter().enumerate() {
            let uncovered = line.members[class].iter().enumerate().skip(covered[class]);
            let in_window = uncovered.take_while(|&(_, &item)| item <= last);
            for (rank, &item) in in_window.take((line.classes.load / cost) as usize) {
                budget.spend(WORK_PER_CANDIDATE)?;
                let reach = line.reach[item];
                let urgent = small_items[small.clone()].partition_point(|&i| line.reach[i] < reach);
                let urgent_cost = small_cost(small.start + urgent);
                candidates.push(EdgeCandidate {
                    class,
                    rank,
                    cost,
                    reach,
                    urgent_cost,
                    available: 0,
                });
            }
        }
        candidates.shrink_to_fit();
        candidates.sort_unstable_by_key(|c| (c.reach, Reverse(c.class), c.rank));
        let mut available = small_cost(small.end);
        for candidate in candidates.iter_mut().rev() {
            available += candidate.cost;
            candidate.available = available;
        }
        // The group of an item whose window ends where this one does may as well come next.
        let anchored = candidates.first().is_some_and(|candidate| candidate.reach == last);
        let unstarted = Some(Partial { next: 0, cost: 0, least_cost });
        Ok(Some(Self { candidates, anchored, small, decisions: Vec::new(), unstarted, cost_left }))
    }

    /// Moves `covered` to the end of the next edge and returns the cost still uncovered there.
    /// After the last edge, it puts `covered` back and returns `None`.
    pub fn advance(
        &mut self,
        line: &OpenedRing,
        covered: &mut [usize],
        budget: &mut Budget,
    ) -> Result<Option<u64>, Stopped> {
        let (load, small_class) = (line.classes.load, line.classes.small());
        covered[small_class] = self.small.start;
        while let Some(partial) = self.unstarted.take().or_else(|| self.backtrack(load, covered)) {
            let group = self.complete(partial, load, covered);
            budget.spend(WORK_PER_DECISION * (4 + group.next - partial.next))?;
            let totals = &line.small_costs[self.small.start..=self.small.end];
            let fitting = totals.partition_point(|total| total - totals[0] <= load - group.cost);
            let small_taken = fitting.min(self.small.len());
            let cost = group.cost + (totals[small_taken] - totals[0]);
            if group.next == self.candidates.len() && cost >= group.least_cost {
                covered[small_class] += small_taken;
                return Ok(Some(self.cost_left - cost));
            }
        }
        Ok(None)
    }

    /// The (class, rank) of each item in the current edge, given where it leads.
    pub fn members(
        &self,
        small_class: usize,
        small_end: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        let taken = self.decisions.iter().filter(|decision| decision.taken);
        let large = taken.map(|decision| &self.candidates[decision.before.next]);
        let small = (self.small.start..small_end).map(move |rank| (small_class, rank));
        large.map(|candidate| (candidate.class, candidate.rank)).chain(small)
    }

    /// The number of small items covered before this edge.
    pub fn small_before(&self) -> usize {
        self.small.start
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.candidates.capacity() * size_of::<EdgeCandidate>()
            + self.decisions.capacity() * size_of::<EdgeDecision>()
    }

    /// Decides the remaining candidates, stopping early if the group cannot get full enough.
    fn complete(&mut self, mut group: Partial, load: u64, covered: &mut [usize]) -> Partial {
        while let Some(candidate) = self.candidates.get(group.next) {
            if group.cost + candidate.available < group.least_cost {
                break;
            }
            let room = load - group.cost;
            if covered[candidate.class] != candidate.rank || candidate.cost > room {
                group.next += 1;
                continue;
            }
            let forced = self.anchored && group.next == 0;
            let taken = forced || candidate.cost + candidate.urgent_cost <= room;
            let decision = EdgeDecision { before: group, taken, has_alternative: !forced };
            group = self.apply(decision, load, covered);
        }
        group
    }

    /// Undoes decisions up to the newest that has an alternative, and takes that.
    fn backtrack(&mut self, load: u64, covered: &mut [usize]) -> Option<Partial> {
        loop {
            let EdgeDecision { before, taken, has_alternative } = self.decisions.pop()?;
            covered[self.candidates[before.next].class] -= usize::from(taken);
            if has_alternative {
                let opposite = EdgeDecision { before, taken: !taken, has_alternative: false };
                return Some(self.apply(opposite, load, covered));
            }
        }
    }

    fn apply(&mut self, decision: EdgeDecision, load: u64, covered: &mut [usize]) -> Partial {
        let mut group = decision.before;
        let candidate = &self.candidates[group.next];
        if decision.taken {
            covered[candidate.class] += 1;
            group.cost += candidate.cost;
        } else {
            // A group that keeps room for an item it passed over is not maximal.
            group.least_cost = group.least_cost.max(load - candidate.cost + 1);
        }
        self.decisions.push(decision);
        Partial { next: group.next + 1, ..group }
    }
}

/// What the next group, whose window ends at `last`, must cost for the others to hold the rest.
/// Nothing beyond `last` is covered yet, and no group that goes there holds the first item.
fn least_cost(line: &OpenedRing, last: usize, groups: usize, cost_left: u64) -> Option<u64> {
    let beyond = line.suffixes[last + 1];
    let others = groups.checked_sub(beyond.groups + 1)?;
    let room = line.classes.load.saturating_mul(others as u64).saturating_add(beyond.room);
    Some((cost_left - beyond.cost).saturating_sub(room)).filter(|&cost| cost <= line.classes.load)
}
