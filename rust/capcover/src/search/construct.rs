//! First plans, a group at a time: open it for the next item left, and fill it from that
//! item's unplaced neighbours by a short knapsack search. Nearly linear time.

use super::opening::{MAX_POSTS, Opening, raised, share};
use crate::lists::Remaining;
use crate::task::{Evaluator, Home, Partition, Post, Rule, Task};
use crate::{Budget, Stopped};

/// How many neighbours on each side a group chooses from, at least; fewer in a large problem.
const NEIGHBOURS: std::ops::RangeInclusive<usize> = 50..=200;
const NEIGHBOURS_IN_ALL: usize = 20_000_000;
/// How many neighbours that cannot share with the opener end the look for more.
const MISSES: usize = 1000;
/// An opener tries one home for this many of the neighbours that it may look at.
const NEIGHBOURS_PER_HOME: usize = 16;

/// How groups are filled.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// How much more the next item in order is worth than the last, for the same demand.
    premium: f64,
    /// A knapsack's work for each neighbour.
    effort: usize,
}

impl Style {
    /// A small premium gives the fullest groups.
    pub const FULL: Self = Self { premium: 0.2, effort: 15 };
    /// A large one leaves few items behind to need a small, dear group of their own.
    pub const URGENT: Self = Self { premium: 2.0, ..Self::FULL };

    /// Filling several resources at once takes a far longer search, which so many items can afford.
    pub fn thorough(items: usize) -> Self {
        Self { effort: (80_000_000 / items.max(1)).clamp(Self::FULL.effort, 800), ..Self::FULL }
    }
}

/// Where all must be served, this part of the surcharges counts: at full price, cheap stock would
/// be no better a buy than the rest, and go unused.
const SURCHARGE_PART: f64 = 0.5;
/// Gives items without demand a value.
const LEAST_WORTH: f64 = 1e-9;

/// Opens groups in the rule's own order, from item `first` round to the one before it. With limited
/// stock, it may leave out items that must be served.
pub(crate) fn construct(
    task: &Task,
    first: usize,
    style: Style,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (plan, outcome) = construct_until_stopped(task, first, style, budget);
    outcome.map(|()| plan)
}

/// The groups that [`construct`] has opened by the time that it ends or is stopped.
pub(crate) fn construct_until_stopped(
    task: &Task,
    first: usize,
    style: Style,
    budget: &mut Budget,
) -> (Partition, Result<(), Stopped>) {
    let seats = task.rule.seat_count();
    let mut builder = Builder {
        task,
        first,
        style,
        neighbours: (NEIGHBOURS_IN_ALL / (seats + 1)).clamp(*NEIGHBOURS.start(), *NEIGHBOURS.end()),
        plan: Partition::unplaced(task.len()),
        evaluator: Evaluator::new(task),
        is_passed: Vec::new(),
        free: [Remaining::new(seats), Remaining::new(seats)],
        posts: Vec::new(),
        opening: Opening::new(),
    };
    // Optional items get scarce stock only where they pay its surcharge, until some is left over.
    let is_choosy = !task.needs.penalty.is_empty() && !task.fleet.facilities.is_empty();
    let surcharges = if is_choosy { &[1.0, 0.85, 0.6, 0.0][..] } else { &[0.0] };
    let outcome = surcharges.iter().try_for_each(|&surcharge| {
        builder.is_passed = vec![false; task.len()];
        let mut openers = (first..task.len()).chain(0..first);
        openers.try_for_each(|item| builder.open(item, surcharge, budget))
    });
    (builder.plan, outcome)
}

fn worth(task: &Task, item: usize) -> f64 {
    task.worth(item) + LEAST_WORTH * task.guide.usual_cost
}

struct Builder<'a, 'b> {
    task: &'b Task<'a>,
    first: usize,
    style: Style,
    neighbours: usize,
    plan: Partition,
    evaluator: Evaluator<'a>,
    /// Whether the item was in a group that did not pay, and so opens none.
    is_passed: Vec<bool>,
    /// The seats that may still hold an unplaced item: forwards, and mirrored.
    free: [Remaining; 2],
    /// Those that the opener can take in the home being tried.
    posts: Vec<Post>,
    opening: Opening,
}

impl Builder<'_, '_> {
    fn open(&mut self, opener: usize, surcharge: f64, budget: &mut Budget) -> Result<(), Stopped> {
        if self.plan.is_placed(opener) || self.is_passed[opener] {
            return Ok(());
        }
        let (task, Task { rule, fleet, .. }) = (self.task, self.task);
        self.opening.start(opener, worth(task, opener));
        let mut homes: Vec<_> =
            (0..rule.home_count(opener)).map(|i| rule.home(opener, i)).collect();

        let rate = |home: &Home| {
            let charges = fleet.posts(home.hull.spot).filter(|&post| self.is_open(post, opener));
            let least = charges.map(|post| self.evaluator.charge(post, 1.0)).reduce(f64::min);
            least.map(|charge| (charge / rule.crowd(home) as f64).to_bits())
        };
        let part = if task.needs.penalty.is_empty() { SURCHARGE_PART } else { surcharge };
        let tried = self.neighbours / NEIGHBOURS_PER_HOME;
        budget.spend(20 * homes.len())?;
        if !task.is_uniform() {
            homes.retain(|home| rate(home).is_some());
            homes.sort_by_cached_key(rate);
            homes.truncate(tried);
        }
        for home in homes.iter().step_by(homes.len().div_ceil(tried).max(1)) {
            let mut posts = std::mem::take(&mut self.posts);
            posts.clear();
            posts.extend(fleet.posts(home.hull.spot).filter(|&post| self.is_open(post, opener)));
            self.posts = posts;
            let offered = self.posts.len();
            if offered > MAX_POSTS {
                let rate = |post: &Post| {
                    self.evaluator.charge(*post, part) * share(task, post.kind, opener)
                };
                self.posts.sort_by_cached_key(|post| rate(post).to_bits());
                self.posts.truncate(MAX_POSTS);
            }
            let mut work = 200 + 20 * offered + 15 * self.gather(opener, home);
            let most = self.style.effort * self.neighbours + 6 * self.opening.candidates.len();
            for &post in &self.posts {
                work += self.opening.try_post(
                    task,
                    (post, self.evaluator.charge(post, part)),
                    home.hull,
                    most,
                );
            }
            budget.spend(work)?;
        }
        let Some((post, group)) = self.opening.finish() else { return Ok(()) };
        // It is the opener's last chance, while the others could be served at a fair price later.
        let at_stake = task.needs.penalty(opener).map_or(f64::INFINITY, |penalty| penalty as f64);
        let others: f64 =
            group.items.iter().filter(|&&item| item != opener).map(|&item| task.worth(item)).sum();
        if self.evaluator.pays(post, &group.items)
            && at_stake + others >= surcharge * self.evaluator.charge(post, 1.0)
        {
            self.evaluator.open(post, 1);
            self.plan.add_at(post, group.items);
        } else {
            // Each keeps its turn until it has been near the end of such a group.
            let mut items = group.items;
            items.sort_unstable_by_key(|item| item.wrapping_sub(self.first));
            items[..items.len() / 4].iter().for_each(|&item| self.is_passed[item] = true);
        }
        Ok(())
    }

    fn is_open(&self, post: Post, opener: usize) -> bool {
        self.task.takes(post.kind, opener) && self.evaluator.room(post) > 0
    }

    /// Lists the nearest unplaced items that fit beside the opener, the earliest first and worth
    /// a little more. Returns how many seats it looked at.
    fn gather(&mut self, opener: usize, home: &Home) -> usize {
        let (task, rule) = (self.task, self.task.rule);
        let seats = rule.seat_count();
        let [far, near] = home.seats_before().map(|range| seats - range.end..seats - range.start);
        let mut candidates = std::mem::take(&mut self.opening.candidates);
        candidates.clear();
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
                    let taking =
                        self.posts.iter().filter(|p| task.takes_beside(p.kind, opener, item));
                    if self.plan.is_placed(item) {
                        free.strike(position);
                    } else if let Some(least) =
                        taking.map(|p| share(task, p.kind, item)).reduce(f64::min)
                        && rule.extend(home.hull, item).is_some()
                    {
                        candidates.push((item, worth(task, item), 0.0));
                        (found, shares) = (found + 1, shares + least);
                    } else {
                        misses += 1;
                    }
                    position = free.next(position + 1);
                }
            }
            looked_at += found + misses;
        }
        candidates.sort_unstable_by_key(|candidate| candidate.0.wrapping_sub(self.first));
        let premium = self.style.premium / candidates.len() as f64;
        for (rank, (item, value, with_premium)) in candidates.iter_mut().rev().enumerate() {
            *with_premium = raised(task, *item, *value, premium * rank as f64);
            if task.is_uniform() {
                *value = *with_premium;
            }
        }
        self.opening.candidates = candidates;
        looked_at
    }
}
