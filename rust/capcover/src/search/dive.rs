//! Diving on the configuration LP: fix the columns that it uses most, solve again for the items
//! left, and step back when it no longer fits the cost left.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Shrinker;
use crate::bounds::{Configuration, Master, Pattern};
use crate::task::{Partition, Post, Stock};
use crate::{Budget, Stopped};

/// With more rows than this, one dive takes many seconds; and likewise one that never steps back.
pub(crate) const MAX_DIVE_ROWS: usize = 3000;
pub(crate) const MAX_PLUNGE_ROWS: usize = 15_000;
/// How many dead ends a dive backs out of before it aims higher.
const MAX_SETBACKS: usize = 5;
/// How many columns are tried first from one node.
const WIDTH: usize = 3;
/// A step fixes at most one in this many of the groups left, besides whole amounts.
const BATCH_DIVISOR: usize = 20;
/// A plunge takes larger steps with more groups than this left, by at most that factor.
const HURRIED_GROUPS: f64 = 300.0;
const MOST_HURRY: f64 = 3.0;
/// The LP's rounds between its steps.
const PLUNGE_ROUNDS: usize = 3;
/// A batch takes only columns that are used more than this.
const LEAST_BATCHED: f64 = 0.5;
/// Makes one dive differ from the next.
const AMOUNT_NOISE: f64 = 0.3;
/// Items that may be left out get no column that is used less than this.
const LEAST_AMOUNT: f64 = 0.05;

type Fixed = (Pattern, Post);

struct Node {
    master: Master,
    fixed: usize,
    /// The columns already tried first from here.
    tried: Vec<Pattern>,
}

/// A plan that aims at the costs in `targets`, from the lowest up, and may end above them all: one
/// dive, and a search to take out what it has too much. That search is short, unless the last dives
/// ended behind the best plan.
pub(crate) fn dive_and_shrink(
    lp: &mut Configuration,
    targets: Range<u64>,
    dives_behind: u32,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (start, least) = (budget.spent(), targets.start);
    if lp.task.is_uniform() {
        lp.seems_to_exceed(least, budget)?;
    }
    let root = lp.master.clone();
    let fixed =
        if lp.task.is_uniform() { dive(lp, targets, rng, budget) } else { plunge(lp, rng, budget) };
    lp.master = root;
    let dived = partition(lp, fixed?);
    let mut best = dived.clone();
    let mut shrinker = Shrinker::new(&lp.task, Pcg64Mcg::from_rng(rng));
    budget.capped(((budget.spent() - start) / 4) << (2 * dives_behind.min(2)), |budget| {
        shrinker.shrink(&dived, |cost| cost > least, |plan| best = plan, budget)
    })?;
    Ok(best)
}

/// Where costs differ, totals lie too close together for a target to tell a dead end, so the dive
/// never steps back.
fn plunge(
    lp: &mut Configuration,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Vec<Fixed>, Stopped> {
    let mut fixed = Vec::new();
    loop {
        lp.adjust(PLUNGE_ROUNDS, budget)?;
        let (before, groups) =
            (fixed.len(), lp.master.columns.iter().map(|column| column.amount).sum::<f64>());
        let part = (groups / HURRIED_GROUPS).clamp(1.0, MOST_HURRY) / BATCH_DIVISOR as f64;
        fix_columns(lp, 1 + (part * groups) as usize, &[], rng, &mut fixed);
        budget.spend(200 * lp.master.columns.len())?;
        if fixed.len() == before {
            return Ok(fixed);
        }
        lp.restrict();
    }
}

fn dive(
    lp: &mut Configuration,
    targets: Range<u64>,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Vec<Fixed>, Stopped> {
    let (mut target, mut setbacks) = (targets.start, 0);
    let (mut path, mut fixed, mut tried) = (Vec::<Node>::new(), Vec::new(), Vec::new());
    let is_done = |lp: &Configuration| lp.master.need.iter().all(|&need| need == 0);
    while !is_done(lp) {
        let node = Node {
            master: lp.master.clone(),
            fixed: fixed.len(),
            tried: std::mem::take(&mut tried),
        };
        budget.spend(200 * lp.master.columns.len())?;
        let left = target.saturating_sub(fixed.len() as u64) as usize;
        fix_columns(
            lp,
            if node.tried.is_empty() { 1 + left / BATCH_DIVISOR } else { 0 },
            &node.tried,
            rng,
            &mut fixed,
        );
        if fixed.len() == node.fixed {
            break;
        }
        path.push(node);
        lp.restrict();
        let left = target.checked_sub(fixed.len() as u64);
        if (is_done(lp) || !lp.seems_to_exceed(left.unwrap_or(0), budget)?) && left.is_some() {
            continue;
        }
        if setbacks == MAX_SETBACKS || !targets.contains(&target) {
            (target, setbacks) = (target + 1, 0);
            path.clear();
            continue;
        }
        setbacks += 1;
        while let Some(mut node) = path.pop() {
            node.tried.push(fixed[node.fixed].0.clone());
            if node.tried.len() < WIDTH || path.is_empty() {
                (lp.master, tried) = (node.master, node.tried);
                fixed.truncate(node.fixed);
                break;
            }
        }
    }
    Ok(fixed)
}

fn partition(lp: &Configuration, columns: Vec<Fixed>) -> Partition {
    let mut next_item = lp.first_item.clone();
    let mut plan = Partition::unplaced(lp.task.len());
    for (pattern, post) in columns {
        let items = pattern.into_iter().flat_map(|(row, count)| {
            let first = next_item[row as usize];
            next_item[row as usize] += count as usize;
            first..next_item[row as usize]
        });
        plan.add_at(post, items);
    }
    plan
}

/// Fixes the most used column that has not been tried; and, unless `batch` is 0, all whole amounts
/// and up to so many well used columns. Fixes nothing if the rest must be left out.
fn fix_columns(
    lp: &mut Configuration,
    batch: usize,
    tried: &[Pattern],
    rng: &mut Pcg64Mcg,
    fixed: &mut Vec<Fixed>,
) {
    let (task, Master { need, supply, columns, .. }) = (&lp.task, &mut lp.master);
    let least = if task.needs.penalty.is_empty() { 0.0 } else { LEAST_AMOUNT };
    let mut ranked: Vec<(f64, usize)> = (0..columns.len())
        .filter(|&index| columns[index].amount >= least && !tried.contains(&columns[index].pattern))
        .map(|index| {
            (columns[index].amount.min(1.0) * (1.0 + AMOUNT_NOISE * rng.random::<f64>()), index)
        })
        .collect();
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let (before, mut stock) = (fixed.len(), Stock(std::mem::take(supply)));
    for (rank, &(_, index)) in ranked.iter().enumerate() {
        let column = &mut columns[index];
        let whole = if batch == 0 { 0 } else { (column.amount + 0.01) as usize };
        let at_least = usize::from(rank == 0 || (rank < batch && column.amount > LEAST_BATCHED));
        for _ in 0..whole.max(at_least) {
            let is_needed = |&(row, count): &(u32, u32)| need[row as usize] >= count as usize;
            if column.pattern.iter().all(is_needed) && stock.has(&task.fleet, column.post) {
                column
                    .pattern
                    .iter()
                    .for_each(|&(row, count)| need[row as usize] -= count as usize);
                stock.take(&task.fleet, column.post);
                column.amount = (column.amount - 1.0).max(0.0);
                fixed.push((column.pattern.clone(), column.post));
            }
        }
    }
    let alone = |row: usize| {
        let item = Some(lp.first_item[row]).filter(|&item| task.needs.penalty(item).is_none())?;
        Some((row, task.cheapest(&[item], |post| stock.has(&task.fleet, post))?.0))
    };
    if fixed.len() == before
        && let Some((row, post)) = (0..need.len()).filter(|&row| need[row] > 0).find_map(alone)
    {
        need[row] -= 1;
        stock.take(&task.fleet, post);
        fixed.push((vec![(row as u32, 1)], post));
    }
    *supply = stock.0;
}
