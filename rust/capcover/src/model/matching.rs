//! Gives each group one of its options, a type and a place, so that no stock is overdrawn.
//!
//! Types alone are a bipartite matching, found by augmenting paths, and so are places alone, and
//! the stocks of each type at each departure. That settles it where only one of them is limited,
//! or where each group may combine them freely. But a type may reach a group's customers from some
//! sites only, and that makes the problem NP-hard. The breakout method then mends what is
//! overdrawn: it moves a group off such a stock, and raises the stock's weight whenever no move
//! lowers the weighted overdraft.

use std::collections::{BTreeSet, VecDeque};

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use crate::work::{ALLOCATE, LOOKUP};
use crate::{Budget, Stopped};

/// The mending cannot tell that it is in vain. It gets this much for each pair of groups, up to
/// about a second; networks that use up all of both stocks have needed a hundredth of that.
const WORK_PER_PAIR: u64 = 50_000;
const MOST_WORK: u64 = 500_000_000;
/// The chance of taking a move that raises the weighted overdraft.
const UPHILL: f64 = 0.05;
/// For how many steps a group that has moved stays.
const TABU_STEPS: std::ops::RangeInclusive<u64> = 1..=3;

/// What one option draws on: the stock of a type, of a place, and of the type at that place.
pub(super) type Stocks = [usize; SIDES];
const SIDES: usize = 3;

/// Each group's place among its options, of which it has one at least. Earlier ones are tried
/// first. `sizes` has how many groups each stock takes; if no way is found, some stock is
/// overdrawn.
pub(super) fn match_stocks(options: &[Vec<Stocks>], sizes: &[usize]) -> Vec<usize> {
    let mut draws = Draws {
        sizes,
        holders: vec![BTreeSet::new(); sizes.len()],
        held: vec![[None; SIDES]; options.len()],
    };
    let mut is_matched = true;
    for side in 0..SIDES {
        for group in 0..options.len() {
            is_matched &= draws.augment(group, side, options);
        }
    }
    let nearest = |(options, held): (&Vec<Stocks>, &[Option<usize>; SIDES])| {
        let misses = |stocks: Stocks| [2, 1, 0].map(|side| Some(stocks[side]) != held[side]);
        (0..options.len()).min_by_key(|&option| misses(options[option])).unwrap_or(0)
    };
    let mut chosen = Vec::from_iter(options.iter().zip(&draws.held).map(nearest));
    if is_matched {
        let work = WORK_PER_PAIR.saturating_mul((options.len() as u64).pow(2)).min(MOST_WORK);
        // Being stopped leaves a stock overdrawn.
        let _ = Budget::unlimited().capped(work, |budget| draws.mend(options, &mut chosen, budget));
    }
    chosen
}

/// Which groups draw on which stocks.
struct Draws<'a> {
    sizes: &'a [usize],
    holders: Vec<BTreeSet<usize>>,
    held: Vec<[Option<usize>; SIDES]>,
}

impl Draws<'_> {
    /// Returns what the group held before on that side.
    fn hold(&mut self, group: usize, side: usize, stock: usize) -> Option<usize> {
        let before = self.held[group][side].replace(stock);
        before.into_iter().for_each(|before| _ = self.holders[before].remove(&group));
        self.holders[stock].insert(group);
        before
    }

    fn is_full(&self, stock: usize) -> bool {
        self.holders[stock].len() >= self.sizes[stock]
    }

    fn is_overdrawn(&self, stock: usize) -> bool {
        self.holders[stock].len() > self.sizes[stock]
    }

    /// Finds a group a stock on one side, moving others along a shortest path if need be.
    fn augment(&mut self, group: usize, side: usize, options: &[Vec<Stocks>]) -> bool {
        // For each stock that the search has reached, the group that would move there.
        let (mut mover, mut full) = (FxHashMap::default(), VecDeque::new());
        let mut visit = |group: usize, full: &mut VecDeque<usize>| {
            let suits =
                |stocks: &&Stocks| (0..side).all(|it| Some(stocks[it]) == self.held[group][it]);
            let wanted = options[group].iter().filter(suits).chain(&options[group]);
            wanted.map(|stocks| stocks[side]).find(|&stock| {
                mover.entry(stock).or_insert_with(|| {
                    full.push_back(stock);
                    group
                });
                !self.is_full(stock)
            })
        };
        let mut free = visit(group, &mut full);
        while free.is_none()
            && let Some(stock) = full.pop_front()
        {
            free = self.holders[stock].iter().find_map(|&holder| visit(holder, &mut full));
        }
        let is_found = free.is_some();
        while let Some(stock) = free {
            free = self.hold(mover[&stock], side, stock);
        }
        is_found
    }

    fn mend(
        &mut self,
        options: &[Vec<Stocks>],
        chosen: &mut [usize],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        for (group, &option) in chosen.iter().enumerate() {
            (0..SIDES).for_each(|side| _ = self.hold(group, side, options[group][option][side]));
        }
        let (mut weights, mut tabu_until) = (vec![1_i64; self.sizes.len()], vec![0; options.len()]);
        let (rng, mut step) = (&mut Pcg64Mcg::seed_from_u64(0), 0);
        while let Some(stock) = (0..weights.len()).filter(|&s| self.is_overdrawn(s)).choose(rng) {
            step += 1;
            let change = |(from, to): (usize, usize)| match from == to {
                true => 0,
                false => {
                    weights[to] * i64::from(self.is_full(to))
                        - weights[from] * i64::from(self.is_overdrawn(from))
                }
            };
            let (mut best, mut work) = (None, ALLOCATE + weights.len());
            for &group in self.holders[stock].iter().filter(|&&group| tabu_until[group] < step) {
                let from = options[group][chosen[group]];
                work += LOOKUP * options[group].len();
                for (option, &to) in options[group].iter().enumerate() {
                    let rise: i64 = from.into_iter().zip(to).map(change).sum();
                    let candidate = (rise, rng.random::<u32>(), group, option);
                    if !to.contains(&stock) && best.is_none_or(|best| candidate < best) {
                        best = Some(candidate);
                    }
                }
            }
            budget.spend(work)?;
            let Some((rise, _, group, option)) = best else { continue };
            weights[stock] += i64::from(rise >= 0);
            if rise <= 0 || rng.random_bool(UPHILL) {
                (0..SIDES)
                    .for_each(|side| _ = self.hold(group, side, options[group][option][side]));
                (chosen[group], tabu_until[group]) = (option, step + rng.random_range(TABU_STEPS));
            }
        }
        Ok(())
    }
}
