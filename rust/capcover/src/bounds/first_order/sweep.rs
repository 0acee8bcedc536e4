//! The most valuable group of a strip at given duals, and an upper bound on its value.
//!
//! For any rate λ ≥ 0, a set's knapsack is worth at most λ × room plus what its items are worth
//! above λ × demand, and one sweep gives that for all the sets of a strip. The set with the highest
//! such upper bound is solved, its own critical rate tightens the others, and few need solving.
//! Those get a short branch and bound, and the [`Pricer`] if that does not settle them.

use std::cell::RefCell;
use std::ops::Range;

use crate::bounds::pricing::{Candidate, MAX_TABLES, Pricer, PricingEffort, SideConstraints};
use crate::task::{Entry, FillGoal, Filler, Needs, Piece, Strip, Task, fractional};
use crate::work::{ALLOCATE, READ, SORT, TEST};
use crate::{Budget, Stopped};

/// The part of the charge that an overflow leaves to the anchor, at least.
const ANCHOR_PART: f64 = 0.01;

/// With less work than this for each piece, the tables of the [`Pricer`] are too coarse to be of
/// use.
const LEAST_WIDTH: u64 = 4096;

#[derive(Clone, Copy)]
pub(super) struct SweepEffort {
    /// As a part of the charge.
    pub tolerance: f64,
    /// For one knapsack. Less may leave the upper bound loose.
    pub max_work: usize,
    /// If not, the first set with a group worth more than the charge, or too hard to tell, ends the
    /// search.
    pub needs_upper_bound: bool,
}

pub(super) struct ValuedGroup {
    pub value: f64,
    pub items: Vec<usize>,
}

/// By how much some items' duals must fall for one set to pass.
pub(super) type Overflow = Vec<(usize, f64)>;

pub(super) struct Swept {
    /// Groups worth more than the charge.
    pub groups: Vec<ValuedGroup>,
    /// No group of the strip is worth more. At least the charge plus the tolerance.
    pub upper_bound: f64,
    /// Whether more effort could have found more.
    pub was_cut_short: bool,
    /// Of the set that gave the upper bound, if that was asked for and is too high.
    pub overflow: Option<Overflow>,
}

#[derive(Default)]
pub(super) struct Sweep {
    pub strip: Strip,
    /// For each entry, which of the strip's maximal sets hold it.
    sets_of: Vec<Range<usize>>,
    /// For each of those sets, an upper bound on its knapsack.
    upper_bounds: Vec<f64>,
    changes: Vec<f64>,
    all: Vec<Piece>,
    inside: Vec<Piece>,
    filler: Filler,
    pricer: Pricer,
    /// For each category, how many of the items in the pricer's group conflict with it.
    conflicts: Vec<usize>,
    is_indexed: bool,
}

impl Sweep {
    /// The strip, to be filled anew.
    pub fn new_strip(&mut self) -> &mut Strip {
        self.is_indexed = false;
        &mut self.strip
    }

    fn index_strip(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let (entries, peaks) = (&self.strip.entries, self.strip.peaks());
        let (mut first, mut end) = (0, 0);
        self.sets_of.clear();
        // Neighbouring entries mostly have neighbouring intervals, so each walks on from the last.
        for entry in entries {
            first = walk(&peaks, first, |point| point < entry.stretch.first);
            end = walk(&peaks, end, |point| point <= entry.stretch.last);
            self.sets_of.push(first..end);
        }
        self.upper_bounds.resize(peaks.len(), 0.0);
        budget.spend(3 * ALLOCATE + SORT * entries.len())
    }

    /// Sweeps [`Self::strip`] for a group type that costs `charge`. `row_dual` gives an item's row
    /// and dual; items of a row are copies.
    pub fn run(
        &mut self,
        task: &Task,
        (group_type, charge): (usize, f64),
        row_dual: impl Fn(usize) -> (usize, f64),
        effort: SweepEffort,
        budget: &mut Budget,
    ) -> Result<Swept, Stopped> {
        let (anchor, needs) = (self.strip.anchor, task.needs);
        let passed =
            Swept { groups: Vec::new(), upper_bound: charge, was_cut_short: false, overflow: None };
        if anchor.is_some_and(|anchor| !task.takes(group_type, anchor)) {
            return Ok(passed);
        }
        let (surrogate, resources) = (&task.guide.surrogates[group_type], needs.resources());
        let (anchor_dual, tolerance) =
            (anchor.map_or(0.0, |a| row_dual(a).1), effort.tolerance * charge);
        let mut goal =
            FillGoal { tolerance, ..surrogate.goal(needs, anchor, charge - anchor_dual, 0) };
        let room = goal.capacity;
        let is_plain = resources == 1 && needs.category.is_empty() && needs.class.is_empty();
        let fits = |item: usize| match anchor {
            Some(anchor) => {
                item != anchor && (is_plain || task.takes_beside(group_type, anchor, item))
            }
            None => is_plain || task.takes(group_type, item),
        };
        self.all.clear();
        for (index, &Entry { item, .. }) in self.strip.entries.iter().enumerate() {
            let weight = surrogate.weight(needs, item);
            let (row, value) = row_dual(item);
            if weight <= room && value > 0.0 && fits(item) {
                self.all.push(Piece { weight, value, tag: index, same_as: row });
            }
        }

        budget.spend(ALLOCATE + (READ + TEST * (1 + resources)) * self.all.len())?;
        if !std::mem::replace(&mut self.is_indexed, true) {
            self.index_strip(budget)?;
        }
        let sweep_work = SORT + (READ + TEST) * (self.all.len() + self.upper_bounds.len());
        budget.spend(2 * sweep_work)?;
        self.upper_bounds.fill(f64::INFINITY);
        self.tighten(0.0, room);
        self.tighten(goal.floor.max(0.0) / room.max(1) as f64, room);

        let mut swept = Swept { upper_bound: goal.floor, ..passed };
        let mut is_sorted = false;
        while let Some(set) = self.highest_above(goal.floor + tolerance) {
            if !std::mem::replace(&mut is_sorted, true) {
                self.all.sort_by_cached_key(Piece::density_rank);
                budget.spend(SORT * self.all.len())?;
            }
            let inside = self.all.iter().filter(|piece| self.sets_of[piece.tag].contains(&set));
            self.inside.clear();
            self.inside.extend(inside.map(|p| Piece { tag: self.strip.entries[p.tag].item, ..*p }));

            let (on_surrogate, looked_at) = fractional(&self.inside, room);
            let (relaxed, critical) = (
                self.upper_bounds[set].min(on_surrogate),
                self.inside[..looked_at].last().copied(),
            );
            if relaxed > goal.floor + tolerance {
                let overflow = effort
                    .needs_upper_bound
                    .then(|| self.overflow(room, critical, anchor_dual, charge));
                let goal_within = FillGoal { max_work: effort.max_work, ..goal };
                let Swept { groups, upper_bound: most, was_cut_short, .. } =
                    self.knapsack(task, group_type, goal_within, budget)?;
                if most.min(relaxed) > swept.upper_bound {
                    swept.overflow = overflow;
                }
                swept.was_cut_short |= was_cut_short;
                swept.upper_bound = swept.upper_bound.max(most.min(relaxed));
                for ValuedGroup { value, items } in groups {
                    swept.groups.push(ValuedGroup { value: value + anchor_dual, items });
                    goal.floor = goal.floor.max(value);
                }
                if !effort.needs_upper_bound && (!swept.groups.is_empty() || swept.was_cut_short) {
                    return Ok(Swept { upper_bound: f64::INFINITY, ..swept });
                }
                // Sets that cannot pass the upper bound so far do not matter to it.
                goal.floor = goal.floor.max(swept.upper_bound);
            }
            self.upper_bounds[set] = f64::NEG_INFINITY;
            if let Some(critical) = critical.filter(|piece| piece.weight > 0) {
                self.tighten(critical.value / critical.weight as f64, room);
            }
            budget.spend(2 * sweep_work)?;
        }
        Ok(Swept {
            upper_bound: anchor_dual + swept.upper_bound.max(goal.floor) + tolerance,
            ..swept
        })
    }

    /// Shrinks what the pieces inside a set are worth above a rate, and the anchor's dual, until
    /// those and the room at that rate add up to the charge.
    fn overflow(
        &self,
        room: u64,
        critical: Option<Piece>,
        anchor_dual: f64,
        charge: f64,
    ) -> Overflow {
        let all_fit =
            self.inside.iter().try_fold(room, |room, p| room.checked_sub(p.weight)).is_some();
        let rate = critical
            .filter(|_| !all_fit)
            .map_or(0.0, |piece| piece.value / piece.weight.max(1) as f64);
        let rate = rate.min((charge - anchor_dual.min(ANCHOR_PART * charge)) / room.max(1) as f64);
        let surplus = |piece: &Piece| (piece.tag, piece.value - rate * piece.weight as f64);
        let surpluses = self.inside.iter().map(surplus).take_while(|surplus| surplus.1 > 0.0);
        let mut cuts: Overflow =
            surpluses.chain(self.strip.anchor.map(|anchor| (anchor, anchor_dual))).collect();
        let total: f64 = cuts.iter().map(|cut| cut.1).sum();
        let part = (1.0 - (charge - rate * room as f64) / total).clamp(0.0, 1.0);
        cuts.iter_mut().for_each(|cut| cut.1 *= part);
        cuts
    }

    /// Solves for the pieces inside one set, up to the tolerance. The best group comes last, and
    /// values leave out the anchor's.
    fn knapsack(
        &mut self,
        task: &Task,
        group_type: usize,
        goal: FillGoal,
        budget: &mut Budget,
    ) -> Result<Swept, Stopped> {
        let (anchor, needs, surrogate) =
            (self.strip.anchor, task.needs, &task.guide.surrogates[group_type]);
        let pieces = &mut self.inside;
        let group = |chosen: &mut dyn Iterator<Item = &Piece>| {
            let (values, items): (Vec<f64>, Vec<usize>) =
                chosen.map(|it| (it.value, it.tag)).unzip();
            ValuedGroup {
                value: values.iter().sum(),
                items: items.into_iter().chain(anchor).collect(),
            }
        };
        let table_work = pieces.len() * (goal.capacity + 1).min(LEAST_WIDTH) as usize;
        // Beyond the resources that the pricer has tables for, the filler's sieve prunes better.
        let is_priced = surrogate.is_exact || needs.resources() <= MAX_TABLES + 1;
        let work = if surrogate.is_exact { table_work.min(goal.max_work) } else { goal.max_work };
        let max_work = 2 * ALLOCATE + if is_priced { work / 4 } else { work };
        // A stop ends the search, by admitting nothing more.
        let running = RefCell::new(Ok(budget));
        let admit = |(), _| {
            let mut running = running.borrow_mut();
            if running.as_mut().is_ok_and(|budget| budget.spend(TEST).is_err()) {
                *running = Err(Stopped);
            }
            running.is_ok().then_some(())
        };
        let goal_now = FillGoal { max_work, ..goal };
        let outcome = self.filler.run(task, (group_type, anchor), pieces, goal_now, (), admit);
        let budget = running.into_inner()?;
        budget.spend(outcome.work)?;
        let best =
            outcome.value.map(|_| group(&mut self.filler.chosen().iter().map(|&it| &pieces[it])));
        let mut groups = Vec::from_iter(best);
        if outcome.complete || !is_priced || table_work > goal.max_work {
            let upper_bound =
                if outcome.complete { outcome.value.unwrap_or(goal.floor) } else { f64::INFINITY };
            return Ok(Swept {
                groups,
                upper_bound,
                was_cut_short: !outcome.complete,
                overflow: None,
            });
        }

        let limits = needs.demand.iter().zip(&task.fleet.types[group_type].capacity);
        let room =
            Vec::from_iter(limits.map(|(it, most)| most - anchor.map_or(0, |anchor| it[anchor])));
        self.pricer.open(surrogate, &room, |_| 0);
        pieces.sort_unstable_by_key(|piece| (!piece.weight, piece.same_as));
        let mut id = 0;
        for same in pieces.chunk_by(|a, b| a.same_as == b.same_as) {
            let (item, dual) = (same[0].tag, same[0].value);
            let most = if needs.conflict(item, item) { 1 } else { same.len() };
            self.pricer.add(surrogate, Candidate { id, dual, most }, |it| needs.demand[it][item]);
            id += same.len();
        }
        self.conflicts.resize(needs.conflicts.len(), 0);
        let side = &mut Conflicts { needs, pieces, counts: &mut self.conflicts };
        let width = goal.max_work / pieces.len().max(1);
        let effort = PricingEffort {
            width,
            step_factor: 1 + width / LEAST_WIDTH as usize,
            max_work: goal.max_work,
        };
        let swept = self.pricer.run(side, goal.floor + goal.tolerance, effort, budget)?;
        let found = swept
            .groups
            .iter()
            .map(|it| group(&mut it.iter().flat_map(|&(id, copies)| &pieces[id..id + copies])));
        groups.extend(found);
        groups.sort_by(|a, b| a.value.total_cmp(&b.value));
        // The caller adds the tolerance again.
        let upper_bound = swept.upper_bound - goal.tolerance;
        Ok(Swept { groups, upper_bound, was_cut_short: !swept.is_complete, overflow: None })
    }

    fn highest_above(&self, floor: f64) -> Option<usize> {
        let above =
            self.upper_bounds.iter().enumerate().filter(|(_, upper_bound)| **upper_bound > floor);
        above.max_by(|a, b| a.1.total_cmp(b.1)).map(|(set, _)| set)
    }

    fn tighten(&mut self, rate: f64, room: u64) {
        self.changes.clear();
        self.changes.resize(self.upper_bounds.len() + 1, 0.0);
        for piece in &self.all {
            let surplus = piece.value - rate * piece.weight as i64 as f64;
            if surplus > 0.0 {
                self.changes[self.sets_of[piece.tag].start] += surplus;
                self.changes[self.sets_of[piece.tag].end] -= surplus;
            }
        }
        let mut running = rate * room as f64;
        for (upper_bound, change) in self.upper_bounds.iter_mut().zip(&self.changes) {
            running += change;
            *upper_bound = upper_bound.min(running);
        }
    }
}

/// The pricer's side constraints, where a candidate's id is its first piece.
struct Conflicts<'a> {
    needs: &'a Needs,
    pieces: &'a [Piece],
    counts: &'a mut [usize],
}

impl SideConstraints for Conflicts<'_> {
    fn is_blocked(&self, id: usize) -> bool {
        self.needs.category.get(self.pieces[id].tag).is_some_and(|&it| self.counts[it as usize] > 0)
    }

    fn push(&mut self, id: usize, _: usize) -> usize {
        let conflicts = self.needs.conflicts_of(self.pieces[id].tag);
        conflicts.iter().for_each(|&category| self.counts[category as usize] += 1);
        conflicts.len() / 4
    }

    fn pop(&mut self, id: usize, _: usize) {
        self.needs
            .conflicts_of(self.pieces[id].tag)
            .iter()
            .for_each(|&it| self.counts[it as usize] -= 1);
    }
}

/// The number of peaks whose point `is_before`, looked for from `guess` first.
fn walk(peaks: &[(usize, i64)], guess: usize, is_before: impl Fn(i64) -> bool) -> usize {
    let is_it = |count: &usize| {
        peaks[..*count].last().is_none_or(|peak| is_before(peak.1))
            && peaks.get(*count).is_none_or(|peak| !is_before(peak.1))
    };
    (guess..=peaks.len().min(guess + 1))
        .find(is_it)
        .unwrap_or_else(|| peaks.partition_point(|peak| is_before(peak.1)))
}
