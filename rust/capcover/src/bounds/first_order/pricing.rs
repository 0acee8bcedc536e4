//! The most valuable group of a strip at given prices, and a ceiling on its value.
//!
//! For any rate λ ≥ 0, a set's knapsack is worth at most λ × room plus what its items are worth
//! above λ × demand, and one sweep gives that for all the sets of a strip. The set with the highest
//! such ceiling is solved, its own critical rate tightens the others, and few need solving.

use std::ops::Range;

use super::blend::{
    Blend, {self},
};
use super::table;
use crate::task::{Entry, Filler, Goal, Piece, Strip, Task, fractional};
use crate::{Budget, Stopped};

/// The part of the charge that an overflow leaves to the anchor, at least.
const ANCHOR_PART: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// As a part of the charge.
    pub tolerance: f64,
    /// For one knapsack. Less may leave the ceiling loose.
    pub max_work: usize,
    /// If not, the first set with a group worth more than the charge, or too hard to tell, ends the search.
    pub needs_ceiling: bool,
}

/// Some items or pieces, after their worth.
pub(super) type Choice = (f64, Vec<usize>);

/// By how much some items' prices must fall for one set to pass.
pub(super) type Overflow = Vec<(usize, f64)>;

pub(super) struct Priced {
    /// Groups worth more than the charge.
    pub groups: Vec<Choice>,
    /// No group of the strip is worth more. At least the charge plus the tolerance.
    pub ceiling: f64,
    /// Whether more effort could have found more.
    pub was_cut_short: bool,
    /// Of the set that gave the ceiling, if that was asked for and is too high.
    pub overflow: Option<Overflow>,
}

#[derive(Default)]
pub(super) struct Pricer {
    pub strip: Strip,
    /// For each entry, which of the strip's maximal sets hold it.
    sets_of: Vec<Range<usize>>,
    /// For each of those sets, a ceiling on its knapsack.
    ceilings: Vec<f64>,
    changes: Vec<f64>,
    all: Vec<Piece>,
    inside: Vec<Piece>,
    filler: Filler,
    /// For each kind, where there are several resources.
    blends: Vec<Blend>,
    is_indexed: bool,
}

impl Pricer {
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
        self.ceilings.resize(peaks.len(), 0.0);
        budget.spend(300 + 40 * entries.len())
    }

    /// Prices [`Self::strip`] for a kind that costs `charge`. `row_price` gives an item's row and
    /// price; items of a row are twins.
    pub fn price(
        &mut self,
        task: &Task,
        (kind, charge): (usize, f64),
        row_price: impl Fn(usize) -> (usize, f64),
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<Priced, Stopped> {
        let (anchor, needs) = (self.strip.anchor, task.needs);
        let passed =
            Priced { groups: Vec::new(), ceiling: charge, was_cut_short: false, overflow: None };
        if anchor.is_some_and(|anchor| !task.takes(kind, anchor)) {
            return Ok(passed);
        }
        let capacities = needs.demand.iter().zip(&task.fleet.kinds[kind].capacity);
        let rooms =
            Vec::from_iter(capacities.map(|(d, most)| most - anchor.map_or(0, |anchor| d[anchor])));
        let is_blended = rooms.len() > 1;
        self.blends.resize(task.fleet.kinds.len(), Blend::default());
        let blend = &mut self.blends[kind];
        blend.set_rooms(&rooms);
        let room = if is_blended { blend::ROOM } else { rooms[0] };
        let is_plain = !is_blended && needs.category.is_empty() && needs.class.is_empty();
        let fits = |item: usize| match anchor {
            Some(anchor) => item != anchor && (is_plain || task.takes_beside(kind, anchor, item)),
            None => is_plain || task.takes(kind, item),
        };
        self.all.clear();
        for (index, &Entry { item, .. }) in self.strip.entries.iter().enumerate() {
            let weight = if is_blended { blend.weight(needs, item) } else { needs.demand[0][item] };
            let (row, value) = row_price(item);
            if weight <= room && value > 0.0 && fits(item) {
                self.all.push(Piece { weight, value, tag: index, kind: row });
            }
        }
        let (anchor_price, tolerance) =
            (anchor.map_or(0.0, |a| row_price(a).1), effort.tolerance * charge);
        let mut goal = Goal { tolerance, ..Goal::new(room, usize::MAX, charge - anchor_price, 0) };
        budget.spend(100 + (6 + 4 * rooms.len()) * self.all.len())?;
        if !std::mem::replace(&mut self.is_indexed, true) {
            self.index_strip(budget)?;
        }
        let sweep_work = 50 + 6 * (self.all.len() + self.ceilings.len());
        budget.spend(2 * sweep_work)?;
        self.ceilings.fill(f64::INFINITY);
        self.tighten(0.0, room);
        self.tighten(goal.floor.max(0.0) / room.max(1) as f64, room);

        let mut priced = Priced { ceiling: goal.floor, ..passed };
        let mut is_sorted = is_blended;
        while let Some(set) = self.highest_above(goal.floor + tolerance) {
            if !std::mem::replace(&mut is_sorted, true) {
                self.all.sort_by_cached_key(Piece::density_rank);
                budget.spend(50 * self.all.len())?;
            }
            let inside = self.all.iter().filter(|piece| self.sets_of[piece.tag].contains(&set));
            self.inside.clear();
            self.inside.extend(inside.map(|p| Piece { tag: self.strip.entries[p.tag].item, ..*p }));
            let mut relaxed = self.ceilings[set];
            if is_blended {
                let blend = &mut self.blends[kind];
                let (ceiling, work) =
                    blend.fit(needs, &rooms, &mut self.inside, goal.floor + tolerance);
                let entries = &self.strip.entries;
                self.all
                    .iter_mut()
                    .for_each(|piece| piece.weight = blend.weight(needs, entries[piece.tag].item));
                relaxed = relaxed.min(ceiling);
                budget.spend(work + sweep_work)?;
            }
            let (on_scale, looked_at) = fractional(&self.inside, room);
            let (relaxed, critical) =
                (relaxed.min(on_scale), self.inside[..looked_at].last().copied());
            if relaxed > goal.floor + tolerance {
                let overflow = effort
                    .needs_ceiling
                    .then(|| self.overflow(room, critical, anchor_price, charge));
                let (most, choices) = self.knapsack(task, kind, goal, effort.max_work, budget)?;
                if most.min(relaxed) > priced.ceiling {
                    priced.overflow = overflow;
                }
                priced.was_cut_short |= most.is_infinite();
                priced.ceiling = priced.ceiling.max(most.min(relaxed));
                for (value, items) in choices {
                    priced.groups.push((value + anchor_price, items));
                    goal.floor = goal.floor.max(value);
                }
                if !effort.needs_ceiling && (!priced.groups.is_empty() || priced.was_cut_short) {
                    return Ok(Priced { ceiling: f64::INFINITY, ..priced });
                }
                // Sets that cannot pass the ceiling so far do not matter to it.
                goal.floor = goal.floor.max(priced.ceiling);
            }
            self.ceilings[set] = f64::NEG_INFINITY;
            if let Some(critical) = critical.filter(|piece| piece.weight > 0) {
                self.tighten(critical.value / critical.weight as f64, room);
            }
            budget.spend(2 * sweep_work)?;
        }
        Ok(Priced { ceiling: anchor_price + priced.ceiling.max(goal.floor) + tolerance, ..priced })
    }

    /// Shrinks what the pieces inside a set are worth above a rate, and the anchor's price, until
    /// those and the room at that rate add up to the charge.
    fn overflow(
        &self,
        room: u64,
        critical: Option<Piece>,
        anchor_price: f64,
        charge: f64,
    ) -> Overflow {
        let all_fit =
            self.inside.iter().try_fold(room, |room, p| room.checked_sub(p.weight)).is_some();
        let rate = critical
            .filter(|_| !all_fit)
            .map_or(0.0, |piece| piece.value / piece.weight.max(1) as f64);
        let rate = rate.min((charge - anchor_price.min(ANCHOR_PART * charge)) / room.max(1) as f64);
        let surplus = |piece: &Piece| (piece.tag, piece.value - rate * piece.weight as f64);
        let surpluses = self.inside.iter().map(surplus).take_while(|surplus| surplus.1 > 0.0);
        let mut cuts: Overflow =
            surpluses.chain(self.strip.anchor.map(|anchor| (anchor, anchor_price))).collect();
        let total: f64 = cuts.iter().map(|cut| cut.1).sum();
        let part = (1.0 - (charge - rate * room as f64) / total).clamp(0.0, 1.0);
        cuts.iter_mut().for_each(|cut| cut.1 *= part);
        cuts
    }

    /// For the pieces inside one set: a ceiling on the optimum, up to the tolerance, and groups
    /// above the floor, the best last. Values leave out the anchor's.
    fn knapsack(
        &mut self,
        task: &Task,
        kind: usize,
        goal: Goal,
        max_work: usize,
        budget: &mut Budget,
    ) -> Result<(f64, Vec<Choice>), Stopped> {
        let (anchor, needs, scale) = (self.strip.anchor, task.needs, &task.guide.scales[kind]);
        let group = |pieces: &[Piece], chosen: &[usize]| -> Choice {
            let items = chosen.iter().map(|&index| pieces[index].tag).chain(anchor);
            (chosen.iter().map(|&index| pieces[index].value).sum(), items.collect())
        };
        // The table knows only the kind's scale. Where there are other limits, it gives just a ceiling.
        let (pieces, on_scale) = (&mut self.inside, scale.goal(needs, anchor, goal.floor, 0));
        let table_work = table::work(pieces, on_scale.capacity, on_scale.max_items);
        let branch_work = if scale.is_whole { table_work.min(max_work) / 4 } else { max_work / 4 };
        let (branching, group_of) = (Goal { max_work: branch_work + 200, ..goal }, (kind, anchor));
        let outcome = match needs.resources() {
            1 => self.filler.run(task, group_of, pieces, branching, (), any),
            _ => self.filler.run_on_any_scale(task, group_of, pieces, branching, (), any),
        };
        budget.spend(outcome.work)?;
        let mut choices =
            Vec::from_iter(outcome.value.map(|_| group(pieces, self.filler.chosen())));
        if outcome.complete {
            return Ok((outcome.value.unwrap_or(goal.floor), choices));
        } else if table_work > max_work || scale.lead.is_none() {
            return Ok((f64::INFINITY, choices));
        }
        pieces.iter_mut().for_each(|piece| piece.weight = scale.weight(needs, piece.tag));
        let floor = goal.floor + goal.tolerance;
        let (most, by_table) =
            table::overestimate(pieces, on_scale.capacity, on_scale.max_items, floor, budget)?;
        for chosen in by_table {
            choices.extend(Some(group(pieces, &chosen)).filter(|group| task.holds(kind, &group.1)));
            budget.spend(pieces.len())?;
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok((most, choices))
    }

    fn highest_above(&self, floor: f64) -> Option<usize> {
        let above = self.ceilings.iter().enumerate().filter(|(_, ceiling)| **ceiling > floor);
        above.max_by(|a, b| a.1.total_cmp(b.1)).map(|(set, _)| set)
    }

    fn tighten(&mut self, rate: f64, room: u64) {
        self.changes.clear();
        self.changes.resize(self.ceilings.len() + 1, 0.0);
        for piece in &self.all {
            let surplus = piece.value - rate * piece.weight as i64 as f64;
            if surplus > 0.0 {
                self.changes[self.sets_of[piece.tag].start] += surplus;
                self.changes[self.sets_of[piece.tag].end] -= surplus;
            }
        }
        let mut running = rate * room as f64;
        for (ceiling, change) in self.ceilings.iter_mut().zip(&self.changes) {
            running += change;
            *ceiling = ceiling.min(running);
        }
    }
}

fn any((): (), _: usize) -> Option<()> {
    Some(())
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
