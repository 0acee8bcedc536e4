//! The most valuable group of a strip at given prices, and a ceiling on its value.
//!
//! The strip's intervals are ignored until the best choice breaks them; then each side of the
//! conflict is priced on its own. The fractional bound prunes most sides at once.

use crate::instance::Instance;
use crate::knapsack::{Brancher, Goal, Piece, fractional, table};
use crate::rules::{Rule, Stretch, Strip};
use crate::{Budget, Stopped};

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub tolerance: f64,
    /// For one knapsack. Less may leave the ceiling loose.
    pub max_work: usize,
}

pub(super) struct Priced {
    /// Groups worth more than 1, with their worth.
    pub groups: Vec<(f64, Vec<usize>)>,
    /// No group of the strip is worth more. At least 1 plus the tolerance.
    pub ceiling: f64,
    /// Whether more effort could have found more.
    pub was_cut_short: bool,
}

pub(super) struct Pricer {
    pub strip: Strip,
    all: Vec<Piece>,
    inside: Vec<Piece>,
    brancher: Brancher,
}

impl Pricer {
    pub fn new() -> Self {
        Self {
            strip: Strip::default(),
            all: Vec::new(),
            inside: Vec::new(),
            brancher: Brancher::new(),
        }
    }

    /// Prices [`Self::strip`]. `row_price` gives an item's row and price; items of a row are twins.
    pub fn price<R: Rule>(
        &mut self,
        instance: Instance<R>,
        row_price: impl Fn(usize) -> (usize, f64),
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<Priced, Stopped> {
        let Strip { entries, anchor } = &self.strip;
        let anchor_price = anchor.map_or(0.0, |anchor| row_price(anchor).1);
        let room = instance.capacity - anchor.map_or(0, |anchor| instance.demand[anchor]);
        let places = instance.max_items - usize::from(anchor.is_some());
        self.all.clear();
        for (index, entry) in entries.iter().enumerate() {
            let (weight, (row, value)) = (instance.demand[entry.item], row_price(entry.item));
            if Some(entry.item) != *anchor && weight <= room && value > 0.0 {
                self.all.push(Piece { weight, value, tag: index, kind: row });
            }
        }
        self.all.sort_by_cached_key(Piece::density_rank);
        budget.spend(200 + 45 * entries.len())?;

        let mut floor = 1.0 - anchor_price;
        let (mut ceiling, mut groups) = (floor, Vec::new());
        let (mut stretches, mut was_cut_short) = (vec![Stretch::ALL], false);
        while let Some(stretch) = stretches.pop() {
            let is_inside = |piece: &&Piece| !entries[piece.tag].stretch.meet(stretch).is_empty();
            self.inside.clear();
            self.inside.extend(self.all.iter().filter(is_inside));
            budget.spend(30 + 4 * self.all.len())?;
            let (relaxed, looked_at) = fractional(&self.inside, room);
            if relaxed <= floor + effort.tolerance {
                continue;
            }
            let stretch_of = |piece: &Piece| entries[piece.tag].stretch;
            let mut common = Stretch::common(self.inside[..looked_at].iter().map(stretch_of));
            if !common.is_empty() {
                let goal = Goal {
                    capacity: room,
                    max_items: places,
                    floor,
                    tolerance: effort.tolerance,
                    enough: f64::INFINITY,
                    max_work: 0,
                };
                let (most, choices) =
                    knapsack(&self.inside, goal, effort, &mut self.brancher, budget)?;
                for (value, choice) in choices {
                    let chosen = choice.iter().map(|&index| &self.inside[index]);
                    common = Stretch::common(chosen.clone().map(stretch_of));
                    if !common.is_empty() {
                        let items = chosen.map(|piece| entries[piece.tag].item).chain(*anchor);
                        groups.push((value + anchor_price, items.collect()));
                        floor = floor.max(value);
                    }
                }
                if !common.is_empty() {
                    was_cut_short |= most.is_infinite();
                    ceiling = ceiling.max(most.min(relaxed));
                    continue;
                }
            }
            stretches.extend(common.sides().map(|side| side.meet(stretch)));
        }
        Ok(Priced {
            groups,
            ceiling: anchor_price + ceiling.max(floor) + effort.tolerance,
            was_cut_short,
        })
    }
}

/// A ceiling on the optimum, up to the tolerance, and choices above the floor, the best last.
fn knapsack(
    pieces: &[Piece],
    goal: Goal,
    effort: Effort,
    brancher: &mut Brancher,
    budget: &mut Budget,
) -> Result<(f64, Vec<(f64, Vec<usize>)>), Stopped> {
    let table_work = table::work(pieces, goal.capacity, goal.max_items);
    let use_table = table_work <= effort.max_work;
    let max_work = table_work.min(effort.max_work) / 4 + 200;
    let outcome = brancher.run(pieces, Goal { max_work, ..goal }, (), |(), _| Some(()));
    budget.spend(outcome.work)?;
    let mut choices = Vec::from_iter(outcome.value.map(|value| (value, brancher.chosen.clone())));
    if outcome.complete {
        return Ok((outcome.value.unwrap_or(goal.floor), choices));
    }
    if !use_table {
        return Ok((f64::INFINITY, choices));
    }
    let floor = goal.floor + goal.tolerance;
    let (most, by_table) =
        table::overestimate(pieces, goal.capacity, goal.max_items, floor, budget)?;
    for choice in by_table {
        let weight: u128 = choice.iter().map(|&index| u128::from(pieces[index].weight)).sum();
        if weight <= goal.capacity.into() && choice.len() <= goal.max_items {
            choices.push((choice.iter().map(|&index| pieces[index].value).sum(), choice));
        }
        budget.spend(pieces.len())?;
    }
    choices.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok((most, choices))
}
