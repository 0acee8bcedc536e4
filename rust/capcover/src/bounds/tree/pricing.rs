//! Finds many unlike columns that are worth more than they cost, or shows that there is none.
//!
//! In each place, a depth-first search looks for the best group that starts with each piece. It
//! keeps to every limit and pays for cuts; the [`Table`]s that guide it know only of capacity.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::model::Model;
use super::node::{Column, Node};
use super::table::{Piece, Table};
use crate::lists::Lists;
use crate::{Budget, Stopped};

/// Only the first few resources get a table.
const MAX_TABLES: usize = 3;
const MAX_CELLS: usize = 1 << 22;
/// Tables of fewer cells also shrink. For larger ones, a wrong guess costs too much.
const SMALL_TABLE: usize = 100_000;
const FIRST_WIDTH: usize = 16;
/// The work of looking at a piece in the search, and what each resource adds to it.
const STEP_WORK: usize = 3;
const RESOURCE_WORK: usize = 2;
/// The search from one first piece may look at each piece about this often.
const STEPS_PER_PIECE: isize = 20;
/// The budget is only asked between searches.
const MAX_STEPS: isize = 1 << 22;
/// How many of a round's columns may hold one bundle.
const MAX_USES: usize = 8;

/// The duals of a node's LP, none negative.
pub(super) struct Prices {
    pub bundles: Vec<f64>,
    pub cuts: Vec<f64>,
    /// What a group in each place must be worth to be of interest.
    pub floors: Vec<f64>,
}

pub(super) struct Priced {
    pub columns: Vec<Column>,
    /// No allowed group is worth more than this above its floor.
    pub excess: f64,
}

pub(super) struct Pricer {
    /// Each place's tables grow until they cost as much as its search.
    widths: Vec<usize>,
    next_place: usize,
    tables: Vec<Table>,
}

impl Pricer {
    pub fn new(model: &Model) -> Self {
        let resources = model.capacities.first().map_or(0, Vec::len);
        let tables = (0..resources.min(MAX_TABLES)).map(|_| Table::default()).collect();
        Self { widths: vec![FIRST_WIDTH; model.places.len()], next_place: 0, tables }
    }

    /// Each unit of `effort` lets a search go on four times as long.
    pub fn price(
        &mut self,
        model: &Model,
        node: &Node,
        prices: &Prices,
        least_loads: &[Vec<u64>],
        effort: u32,
        budget: &mut Budget,
    ) -> Result<Priced, Stopped> {
        let mut search = Search::new(node, prices);
        let mut order: Vec<usize> =
            (0..node.bundles.len()).filter(|&index| node.bundles[index].need > 0).collect();
        // The tables are exact for what comes after the bundles that have cuts or foes.
        order.sort_by_key(|&index| {
            let bundle = &node.bundles[index];
            let is_plain = search.cuts_of[index].is_empty() && bundle.foes.is_empty();
            (is_plain, Reverse(bundle.contents.load[0]))
        });
        let seats = order.iter().flat_map(|&index| {
            node.bundles[index].contents.places.iter().map(move |&place| (place, index))
        });
        let members = Lists::bucketed(model.places.len(), seats);
        budget.spend(100 * order.len() + 6 * members.flat().len() + 10 * members.len())?;

        let mut priced = Priced { columns: Vec::new(), excess: 0.0 };
        let mut seen = FxHashSet::default();
        for _ in 0..model.places.len() {
            if priced.columns.len() > order.len() / 2 {
                return Ok(Priced { excess: f64::INFINITY, ..priced });
            }
            let place = self.next_place;
            self.next_place = (place + 1) % model.places.len();
            let (capacity, least) =
                (model.capacity_at(place), &least_loads[model.places[place].post.kind]);
            let floor = prices.floors[place];
            if !search.open(&members[place], capacity, least, floor) {
                continue;
            }
            // With few items left, many places come to the same.
            let bundles = Vec::from_iter(search.pieces.iter().map(|piece| piece.bundle));
            if !seen.insert((model.places[place].post.kind, floor.to_bits(), bundles)) {
                continue;
            }
            let widest = MAX_CELLS / search.pieces.len().max(1);
            let (width, mut cells) = (self.widths[place].min(widest), 0);
            for (resource, table) in self.tables.iter_mut().enumerate() {
                let loads = least[resource]..=capacity[resource];
                cells += table.fill(&search.pieces, resource, loads, width);
            }
            budget.spend(cells / 2 + 40 * members[place].len())?;
            let known = priced.columns.len();
            let (ceiling, work) =
                search.run(&self.tables, place, floor, effort, &mut priced.columns, budget)?;
            for column in &mut priced.columns[known..] {
                search.top_up(column, &members[place]);
            }
            priced.excess = priced.excess.max(ceiling - floor);
            if work > cells && !self.tables.iter().all(Table::is_exact) {
                self.widths[place] = 4 * width;
            } else if work < cells / 32 && cells < SMALL_TABLE {
                self.widths[place] = (width / 2).max(FIRST_WIDTH);
            }
        }
        Ok(priced)
    }
}

struct Search<'a> {
    node: &'a Node,
    prices: &'a Prices,
    /// Each bundle's cuts that have a price, as (cut, weight).
    cuts_of: Lists<(usize, usize)>,
    /// How many of this round's columns hold each bundle.
    uses: Vec<usize>,
    /// Above zero for a bundle that is used enough, or has a foe in the group.
    blocks: Vec<usize>,
    cut_weights: Vec<usize>,
    pieces: Vec<Piece<'a>>,
    room: Vec<u64>,
    /// The most room that a group may leave.
    idle: Vec<u64>,
    group: Vec<(usize, usize)>,
    best: Option<Vec<(usize, usize)>>,
    to_beat: f64,
    steps_left: isize,
}

impl<'a> Search<'a> {
    fn new(node: &'a Node, prices: &'a Prices) -> Self {
        let priced = node.cuts.iter().enumerate().filter(|&(cut, _)| prices.cuts[cut] > 0.0);
        let weights = priced.flat_map(|(index, cut)| {
            cut.weights.iter().map(move |&(bundle, weight)| (bundle, (index, weight)))
        });
        let (pieces, room, idle, group, best, to_beat, steps_left) = Default::default();
        Self {
            node,
            prices,
            cuts_of: Lists::bucketed(node.bundles.len(), weights),
            uses: vec![0; node.bundles.len()],
            blocks: vec![0; node.bundles.len()],
            cut_weights: vec![0; node.cuts.len()],
            pieces,
            room,
            idle,
            group,
            best,
            to_beat,
            steps_left,
        }
    }

    /// Turns to a place, and says whether a group there could be worth more than `floor`.
    fn open(&mut self, members: &[usize], capacity: &[u64], least: &[u64], floor: f64) -> bool {
        let must_fill = least.iter().any(|&least| least > 0);
        capacity.clone_into(&mut self.room);
        self.pieces.clear();
        for &bundle in members {
            let (price, load) =
                (self.prices.bundles[bundle], &self.node.bundles[bundle].contents.load[..]);
            if price > 0.0 || must_fill {
                let most = fitting(self.most_copies(bundle), load, capacity);
                self.pieces.extend((most > 0).then_some(Piece { bundle, price, most, load }));
            }
        }
        self.idle.clear();
        self.idle.extend(
            capacity.iter().zip(least).filter_map(|(capacity, &least)| capacity.checked_sub(least)),
        );
        self.idle.len() == capacity.len()
            && self.pieces.iter().map(|piece| piece.price * piece.most as f64).sum::<f64>() > floor
    }

    fn most_copies(&self, index: usize) -> usize {
        let bundle = &self.node.bundles[index];
        if bundle.shuns(index) { 1 } else { bundle.need }
    }

    /// Adds the place's columns. Returns a ceiling on the worth of its groups, and the work done.
    fn run(
        &mut self,
        tables: &[Table],
        place: usize,
        floor: f64,
        effort: u32,
        columns: &mut Vec<Column>,
        budget: &mut Budget,
    ) -> Result<(f64, usize), Stopped> {
        let (mut ceiling, start) = (floor, budget.spent());
        if floor < 0.0 && self.is_full_enough() {
            columns.push(Column::new(place, Vec::new()));
            ceiling = 0.0;
        }
        let step_work = STEP_WORK + RESOURCE_WORK * self.room.len();
        for first in 0..self.pieces.len() {
            let piece = self.pieces[first];
            let with = |copies: usize| self.ceiling_with(tables, first, copies);
            let most = (1..=piece.most).map(with).fold(floor, f64::max);
            budget.spend(step_work * piece.most)?;
            if most <= floor {
                continue;
            }
            let steps = (STEPS_PER_PIECE * (20 + (self.pieces.len() + piece.most) as isize))
                << if columns.is_empty() { 2 * effort } else { 0 };
            let steps = steps.min(MAX_STEPS);
            (self.to_beat, self.steps_left) = (floor, steps);
            if self.blocks[piece.bundle] == 0 {
                self.take(tables, first, 0.0);
            }
            budget.spend(step_work * (steps - self.steps_left) as usize)?;
            // Until there is a column, no bundle is left out for having been used enough.
            if self.steps_left < 0 || self.best.is_some() || !columns.is_empty() {
                ceiling = ceiling.max(most);
            }
            if let Some(group) = self.best.take() {
                for &(bundle, _) in &group {
                    self.uses[bundle] += 1;
                    self.blocks[bundle] += usize::from(self.uses[bundle] == MAX_USES);
                }
                columns.push(Column::new(place, group));
            }
        }
        Ok((ceiling, (budget.spent() - start) as usize))
    }

    fn is_full_enough(&self) -> bool {
        self.room.iter().zip(&self.idle).all(|(room, idle)| room <= idle)
    }

    /// What copies of a piece that fit and the pieces after it can add.
    #[inline]
    fn ceiling_with(&self, tables: &[Table], index: usize, copies: usize) -> f64 {
        let piece = &self.pieces[index];
        let mut least = f64::INFINITY;
        for ((table, room), load) in tables.iter().zip(&self.room).zip(piece.load) {
            let ceiling = table.ceiling(index + 1, room - load * copies as u64);
            least = if ceiling < least { ceiling } else { least };
        }
        least + piece.price * copies as f64
    }

    /// Tries the group, which is worth `worth`, with the pieces from `next` on.
    fn extend(&mut self, tables: &[Table], next: usize, worth: f64) {
        if worth > self.to_beat && self.is_full_enough() {
            (self.best, self.to_beat) = (Some(self.group.clone()), worth + 1e-12);
        }
        for index in next..self.pieces.len() {
            self.steps_left -= 1;
            if self.pieces[index].load[0] > self.room[0]
                || self.blocks[self.pieces[index].bundle] > 0
            {
                continue;
            }
            if self.steps_left < 0
                || worth + self.ceiling_with(tables, index - 1, 0) <= self.to_beat
            {
                break;
            }
            self.take(tables, index, worth);
        }
    }

    #[inline]
    fn take(&mut self, tables: &[Table], index: usize, worth: f64) {
        let piece = self.pieces[index];
        for copies in (1..=fitting(piece.most, piece.load, &self.room)).rev() {
            self.steps_left -= 1;
            if self.steps_left < 0 {
                break;
            }
            let ceiling = worth + self.ceiling_with(tables, index, copies);
            if ceiling <= self.to_beat {
                continue;
            }
            let toll = self.toll(piece.bundle, copies);
            if ceiling - toll > self.to_beat {
                self.steps_left -= 4 + self.node.bundles[piece.bundle].foes.len() as isize / 4;
                self.push(piece.bundle, copies);
                self.extend(tables, index + 1, worth + piece.price * copies as f64 - toll);
                self.pop();
            }
        }
    }

    /// What the cuts charge for adding these copies.
    #[inline]
    fn toll(&self, bundle: usize, copies: usize) -> f64 {
        let charge = |&(cut, weight): &(usize, usize)| {
            self.prices.cuts[cut] * ((self.cut_weights[cut] % 2 + weight * copies) / 2) as f64
        };
        self.cuts_of[bundle].iter().map(charge).sum()
    }

    fn push(&mut self, index: usize, copies: usize) {
        let bundle = &self.node.bundles[index];
        self.group.push((index, copies));
        self.room
            .iter_mut()
            .zip(&bundle.contents.load)
            .for_each(|(room, load)| *room -= load * copies as u64);
        self.cuts_of[index]
            .iter()
            .for_each(|&(cut, weight)| self.cut_weights[cut] += weight * copies);
        bundle.foes.iter().for_each(|&foe| self.blocks[foe] += 1);
    }

    fn pop(&mut self) {
        let Some((index, copies)) = self.group.pop() else { return };
        let bundle = &self.node.bundles[index];
        self.room
            .iter_mut()
            .zip(&bundle.contents.load)
            .for_each(|(room, load)| *room += load * copies as u64);
        self.cuts_of[index]
            .iter()
            .for_each(|&(cut, weight)| self.cut_weights[cut] -= weight * copies);
        bundle.foes.iter().for_each(|&foe| self.blocks[foe] -= 1);
    }

    /// Fills the column's spare room with bundles that have no price, as they may get one later.
    fn top_up(&mut self, column: &mut Column, members: &[usize]) {
        column.pattern.iter().for_each(|&(bundle, copies)| self.push(bundle, copies));
        for &bundle in members.iter().filter(|&&bundle| self.prices.bundles[bundle] == 0.0) {
            let copies = fitting(
                self.most_copies(bundle),
                &self.node.bundles[bundle].contents.load,
                &self.room,
            );
            if copies > 0
                && self.blocks[bundle] == 0
                && column.copies(bundle) == 0
                && self.toll(bundle, copies) == 0.0
            {
                self.push(bundle, copies);
            }
        }
        *column = Column::new(column.place, self.group.clone());
        (0..self.group.len()).for_each(|_| self.pop());
    }
}

/// How many copies of a load fit, up to `most`.
#[inline]
fn fitting(mut most: usize, load: &[u64], room: &[u64]) -> usize {
    for (&load, &room) in load.iter().zip(room) {
        if load > room {
            return 0;
        } else if most > 1 && load.saturating_mul(most as u64) > room {
            most = (room / load) as usize;
        }
    }
    most
}
