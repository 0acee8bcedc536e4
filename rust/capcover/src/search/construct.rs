//! First plans, a group at a time: open it for the most pressing item left, and fill it from that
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
const HOMES_TRIED: usize = 12;
const FILL_WORK_PER_NEIGHBOUR: usize = 15;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pressing {
    /// In the rule's own order, from this item round to the one before it.
    InOrderFrom(usize),
    /// The items with the least freedom first.
    TightestFirst,
}

pub(crate) fn construct<R: Rule>(
    instance: Instance<R>,
    pressing: Pressing,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let mut openers: Vec<usize> = (0..instance.len()).collect();
    match pressing {
        Pressing::InOrderFrom(first) => openers.rotate_left(first),
        Pressing::TightestFirst => openers.sort_by_cached_key(|&item| instance.rule.freedom(item)),
    }
    let mut turn = vec![0; instance.len()];
    openers.iter().enumerate().for_each(|(index, &item)| turn[item] = index);
    let seats = instance.rule.seat_count();
    let mut builder = Builder {
        instance,
        turn,
        neighbours: (NEIGHBOURS_IN_ALL / (instance.len() + 1))
            .clamp(*NEIGHBOURS.start(), *NEIGHBOURS.end()),
        plan: Partition::unplaced(instance.len()),
        free: [Remaining::new(seats), Remaining::new(seats)],
        pieces: Vec::new(),
        brancher: Brancher::default(),
    };
    openers.into_iter().try_for_each(|item| builder.open(item, budget))?;
    Ok(builder.plan)
}

/// The plan of last resort, in O(n): each item in turn joins the last group if it fits there.
pub(crate) fn next_fit<R: Rule>(instance: Instance<R>) -> Partition {
    let mut plan = Partition::unplaced(instance.len());
    let (mut hull, mut load, mut size) = (None, 0, 0);
    for (item, &demand) in instance.demand.iter().enumerate() {
        let has_room = demand <= instance.capacity - load && size < instance.max_items;
        hull = hull.filter(|_| has_room).and_then(|hull| instance.rule.extend(hull, item));
        if hull.is_none() {
            (hull, load, size) = (Some(instance.rule.home(item, 0).hull), 0, 0);
            plan.count += 1;
        }
        (plan.group_of[item], load, size) = (plan.count - 1, load + demand, size + 1);
    }
    plan
}

struct Builder<'a, R: Rule> {
    instance: Instance<'a, R>,
    /// Each item's place among the openers.
    turn: Vec<usize>,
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
        for index in (0..homes).step_by(homes.div_ceil(HOMES_TRIED)) {
            let home = rule.home(opener, index);
            let room = capacity - demand[opener];
            let looked_at = self.gather(&home, room);
            let goal = Goal {
                capacity: room,
                max_items: max_items - 1,
                floor: best,
                tolerance: 0.0,
                enough: f64::INFINITY,
                max_work: FILL_WORK_PER_NEIGHBOUR * self.neighbours + 6 * self.pieces.len(),
            };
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

    /// Lists the nearest unplaced items that fit beside the opener, the most pressing first and
    /// worth a little more. Returns how many seats it looked at.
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
        self.pieces.sort_unstable_by_key(|piece| self.turn[piece.tag]);
        let premium = crate::tune("PREMIUM", 0.05) / self.pieces.len() as f64;
        for (rank, piece) in self.pieces.iter_mut().rev().enumerate() {
            piece.value =
                (piece.weight as f64 / capacity as f64 + 1e-9) * (1.0 + premium * rank as f64);
        }
        looked_at
    }
}
