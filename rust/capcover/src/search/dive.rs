//! Diving on the configuration LP: fix the columns that it uses most, solve again for the items
//! left, and step back when it no longer fits the groups left.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Shrinker;
use crate::bounds::{Configuration, Master, Pattern};
use crate::instance::Partition;
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// With more rows than this, one dive takes many seconds.
pub(crate) const MAX_DIVE_ROWS: usize = 3000;
/// How many dead ends a dive backs out of before it aims at one group more.
const MAX_SETBACKS: usize = 5;
/// How many columns are tried first from one node.
const WIDTH: usize = 3;
/// A step fixes at most one in this many of the groups left, besides whole amounts.
const BATCH_DIVISOR: usize = 20;
/// Makes one dive differ from the next.
const AMOUNT_NOISE: f64 = 0.3;

struct Node {
    master: Master,
    fixed: usize,
    /// The columns already tried first from here.
    tried: Vec<Pattern>,
}

/// A plan that aims at each of `targets` groups in turn, and may end above them all: one dive, and
/// a search to take out the groups that it has too many. That search is short, unless the last
/// dives ended behind the best plan.
pub(crate) fn dive_and_shrink<R: Rule>(
    lp: &mut Configuration<R>,
    targets: Range<usize>,
    dives_behind: u32,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (start, fewest) = (budget.spent(), targets.start);
    lp.seems_to_exceed(fewest as u64, budget)?;
    let root = lp.master.clone();
    let fixed = dive(lp, targets, rng, budget);
    lp.master = root;
    let dived = partition(lp, fixed?);
    let mut best = dived.clone();
    let mut shrinker = Shrinker::new(lp.instance, Pcg64Mcg::from_rng(rng));
    budget.capped(((budget.spent() - start) / 4) << (2 * dives_behind.min(2)), |budget| {
        shrinker.shrink(&dived, |count| count > fewest, |plan| best = plan, budget)
    })?;
    Ok(best)
}

fn dive<R: Rule>(
    lp: &mut Configuration<R>,
    targets: Range<usize>,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Vec<Pattern>, Stopped> {
    let (mut target, mut setbacks) = (targets.start, 0);
    let (mut path, mut fixed, mut tried) = (Vec::<Node>::new(), Vec::new(), Vec::new());
    let is_done = |lp: &Configuration<R>| lp.master.need.iter().all(|&need| need == 0);
    while !is_done(lp) {
        let node = Node {
            master: lp.master.clone(),
            fixed: fixed.len(),
            tried: std::mem::take(&mut tried),
        };
        budget.spend(200 * lp.master.columns.len())?;
        let batch = if node.tried.is_empty() {
            1 + target.saturating_sub(fixed.len()) / BATCH_DIVISOR
        } else {
            0
        };
        fix_columns(&mut lp.master, batch, &node.tried, rng, &mut fixed);
        path.push(node);
        lp.restrict();
        let fits = match target.checked_sub(fixed.len()) {
            Some(_) if is_done(lp) => true,
            Some(left @ 1..) => !lp.seems_to_exceed(left as u64, budget)?,
            _ => false,
        };
        if fits {
            continue;
        }
        if setbacks == MAX_SETBACKS || !targets.contains(&target) {
            (target, setbacks) = (target + 1, 0);
            path.clear();
            continue;
        }
        setbacks += 1;
        while let Some(mut node) = path.pop() {
            node.tried.push(fixed[node.fixed].clone());
            if node.tried.len() < WIDTH || path.is_empty() {
                (lp.master, tried) = (node.master, node.tried);
                fixed.truncate(node.fixed);
                break;
            }
        }
    }
    Ok(fixed)
}

fn partition<R: Rule>(lp: &Configuration<R>, patterns: Vec<Pattern>) -> Partition {
    let mut next_item = lp.first_item.clone();
    let mut plan = Partition::unplaced(lp.instance.len());
    for pattern in patterns {
        plan.add(pattern.into_iter().flat_map(|(row, count)| {
            let first = next_item[row as usize];
            next_item[row as usize] += count as usize;
            first..next_item[row as usize]
        }));
    }
    plan
}

/// Fixes the most used column that has not been tried; and, unless `batch` is 0, all whole amounts
/// and further columns used more than half, up to that many.
fn fix_columns(
    master: &mut Master,
    batch: usize,
    tried: &[Pattern],
    rng: &mut Pcg64Mcg,
    fixed: &mut Vec<Pattern>,
) {
    let Master { need, columns, .. } = master;

    let mut ranked: Vec<(f64, usize)> = (0..columns.len())
        .filter(|&index| !tried.contains(&columns[index].pattern))
        .map(|index| {
            (columns[index].amount.min(1.0) * (1.0 + AMOUNT_NOISE * rng.random::<f64>()), index)
        })
        .collect();
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let before = fixed.len();
    for (rank, &(_, index)) in ranked.iter().enumerate() {
        let column = &mut columns[index];
        let whole = if batch == 0 { 0 } else { (column.amount + 0.01) as usize };
        let at_least = usize::from(rank == 0 || (rank < batch && column.amount > 0.5));
        for _ in 0..whole.max(at_least) {
            if column.pattern.iter().all(|&(row, count)| need[row as usize] >= count as usize) {
                column
                    .pattern
                    .iter()
                    .for_each(|&(row, count)| need[row as usize] -= count as usize);
                column.amount = (column.amount - 1.0).max(0.0);
                fixed.push(column.pattern.clone());
            }
        }
    }
    if fixed.len() == before
        && let Some(row) = need.iter().position(|&need| need > 0)
    {
        need[row] -= 1;
        fixed.push(vec![(row as u32, 1)]);
    }
}
