//! First plans, a group at a time: open it for the next item left, and fill it from that
//! item's unplaced neighbours by a short knapsack search. Nearly linear time.

use crate::instance::{Instance, Partition};
use crate::knapsack::{Brancher, Goal, Piece};
use crate::lists::Remaining;
use crate::rules::{Home, Rule};
use crate::{Budget, Stopped};

/// How many neighbours on each side a group chooses from, at least; fewer in a large problem.
const NEIGHBOURS: std::ops::RangeInclusive<usize> = 50..=200;
const NEIGHBOURS_IN_ALL: usize = 20_000_000;
/// How many neighbours that cannot share with the opener end the look for more.
const MISSES: usize = 1000;
/// An opener tries one home for this many of the neighbours that it may look at.
const NEIGHBOURS_PER_HOME: usize = 16;
const FILL_WORK_PER_NEIGHBOUR: usize = 15;

/// How much more the next item in order is worth than the last, for the same demand.
const PREMIUM: f64 = 0.2;

/// Opens groups in the rule's own order, from item `first` round to the one before it.
pub(crate) fn construct<R: Rule>(
    instance: Instance<R>,
    first: usize,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let seats = instance.rule.seat_count();
    let mut builder = Builder {
        instance,
        first,
        neighbours: (NEIGHBOURS_IN_ALL / (seats + 1)).clamp(*NEIGHBOURS.start(), *NEIGHBOURS.end()),
        plan: Partition::unplaced(instance.len()),
        free: [Remaining::new(seats), Remaining::new(seats)],
        pieces: Vec::new(),
        brancher: Brancher::default(),
    };
    (first..instance.len()).chain(0..first).try_for_each(|item| builder.open(item, budget))?;
    Ok(builder.plan)
}

/// The quickest plan: seat after seat, each item joins the last group if it fits there.
pub(crate) fn next_fit<R: Rule>(instance: Instance<R>) -> Partition {
    let Instance { rule, demand, capacity, max_items } = instance;
    let mut plan = Partition::unplaced(instance.len());
    let (mut hull, mut load, mut size) = (None, 0, 0);
    for (seat, item) in (0..rule.seat_count()).map(|seat| (seat, rule.seated(seat))) {
        if plan.is_placed(item) {
            continue;
        }
        let has_room = demand[item] <= capacity - load && size < max_items;
        hull = hull.filter(|_| has_room).and_then(|hull| rule.extend(hull, item));
        if hull.is_none() {
            let mut homes = (0..rule.home_count(item)).map(|index| rule.home(item, index));
            (hull, load, size) = (homes.find(|home| home.seat == seat).map(|home| home.hull), 0, 0);
            plan.count += 1;
        }
        (plan.group_of[item], load, size) = (plan.count - 1, load + demand[item], size + 1);
    }
    plan
}

struct Builder<'a, R: Rule> {
    instance: Instance<'a, R>,
    first: usize,
    neighbours: usize,
    plan: Partition,
    /// The seats that may still hold an unplaced item: forwards, and mirrored.
    free: [Remaining; 2],
    pieces: Vec<Piece>,
    brancher: Brancher<R::Hull>,
}

impl<R: Rule> Builder<'_, R> {
    fn open(&mut self, opener: usize, budget: &mut Budget) -> Result<(), Stopped> {
        if self.plan.is_placed(opener) {
            return Ok(());
        }
        let Instance { rule, demand, capacity, max_items } = self.instance;
        let (mut best, mut group) = (0.0, Vec::new());
        let homes = rule.home_count(opener);
        for index in (0..homes).step_by(homes.div_ceil(self.neighbours / NEIGHBOURS_PER_HOME)) {
            let home = rule.home(opener, index);
            let room = capacity - demand[opener];
            let looked_at = self.gather(&home, room);
            let work = FILL_WORK_PER_NEIGHBOUR * self.neighbours + 6 * self.pieces.len();
            let goal = Goal::new(room, max_items - 1, best, work);
            let outcome = self
                .brancher
                .run(&self.pieces, goal, home.hull, |hull, p| rule.extend(hull, p.tag));
            if let Some(value) = outcome.value {
                best = value;
                group = self.brancher.chosen.iter().map(|&index| self.pieces[index].tag).collect();
            }
            budget.spend(200 + 15 * looked_at + outcome.work)?;
        }
        self.plan.add(group.into_iter().chain([opener]));
        Ok(())
    }

    /// Lists the nearest unplaced items that fit beside the opener, the earliest first and worth
    /// a little more. Returns how many seats it looked at.
    fn gather(&mut self, home: &Home<R::Hull>, room: u64) -> usize {
        let Instance { rule, demand, capacity, .. } = self.instance;
        let seats = rule.seat_count();
        let [far, near] = home.seats_before().map(|range| seats - range.end..seats - range.start);
        self.pieces.clear();
        let mut looked_at = 0;
        for (is_mirrored, ranges) in [(false, home.seats_after()), (true, [near, far])] {
            let free = &mut self.free[usize::from(is_mirrored)];
            let (mut found, mut misses, mut shares) = (0, 0, 0.0);
            for range in ranges {
                let mut position = free.next(range.start);
                while position < range.end
                    && misses < MISSES
                    && (found < self.neighbours || shares < 2.0)
                {
                    let item =
                        rule.seated(if is_mirrored { seats - 1 - position } else { position });
                    if self.plan.is_placed(item) {
                        free.strike(position);
                    } else if demand[item] <= room && rule.extend(home.hull, item).is_some() {
                        self.pieces.push(Piece::new(demand[item], 0.0, item));
                        (found, shares) = (found + 1, shares + self.instance.share(item));
                    } else {
                        misses += 1;
                    }
                    position = free.next(position + 1);
                }
            }
            looked_at += found + misses;
        }
        self.pieces.sort_unstable_by_key(|piece| piece.tag.wrapping_sub(self.first));
        let premium = PREMIUM / self.pieces.len() as f64;
        for (rank, piece) in self.pieces.iter_mut().rev().enumerate() {
            piece.value =
                (piece.weight as f64 / capacity as f64 + 1e-9) * (1.0 + premium * rank as f64);
        }
        looked_at
    }
}
