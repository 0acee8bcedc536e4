//! Diving on the configuration LP: fix the columns that it uses most, solve again for the items
//! left, and step back when it no longer fits the groups left.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Shrinker;
use crate::bounds::{Configuration, Master, Pattern};
use crate::instance::Partition;
use crate::rules::Rule;
use crate::{Budget, Stopped, tune};

struct Node {
    master: Master,
    fixed: usize,
    /// The columns already tried first from here.
    tried: Vec<Pattern>,
}

/// One dive, and a short search to take out the groups that it has too many.
pub(crate) fn dive_and_shrink<R: Rule>(
    lp: &mut Configuration<R>,
    targets: std::ops::Range<usize>,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (start, fewest) = (budget.spent(), targets.start);
    lp.exceeds(fewest as u64, tune("NODE", 30.0) as usize, budget)?;
    let dived = dive(lp, targets, tune("SETBACKS", 20.0) as usize, rng, budget)?;
    let mut best = dived.clone();
    let mut shrinker = Shrinker::new(lp.instance, Pcg64Mcg::from_rng(rng));
    shrinker.learn_prices(&lp.item_prices());
    let work = ((budget.spent() - start) as f64 * tune("POLISH", 0.2)) as u64;
    budget.capped(work, |budget| {
        shrinker.shrink(&dived, |count| count > fewest, |plan| best = plan, budget)
    })?;
    Ok(best)
}

/// A plan that aims at the first of `targets` groups, and at the next one after `max_setbacks` dead
/// ends. Past the last it no longer steps back. The LP is solved when this begins, and is left as it was.
fn dive<R: Rule>(
    lp: &mut Configuration<R>,
    targets: std::ops::Range<usize>,
    max_setbacks: usize,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (mut target, mut setbacks) = (targets.start, max_setbacks);
    let root = lp.master.clone();
    let (mut path, mut fixed) = (Vec::<Node>::new(), Vec::<Pattern>::new());
    let mut tried = Vec::new();
    while lp.master.need.iter().any(|&need| need > 0) {
        let node = Node { master: lp.master.clone(), fixed: fixed.len(), tried };
        budget.spend(100 * lp.master.columns.len())?;
        let batch = if node.tried.is_empty() {
            1 + target.saturating_sub(fixed.len()) / tune("BATCH", 20.0) as usize
        } else {
            0
        };
        fix_columns(lp, batch, &node.tried, rng, &mut fixed);
        path.push(node);
        tried = Vec::new();
        lp.restrict();
        let is_done = lp.master.need.iter().all(|&need| need == 0);
        let fits = fixed.len() + usize::from(!is_done) <= target
            && (is_done
                || !lp.exceeds(
                    (target - fixed.len()) as u64,
                    tune("NODE", 30.0) as usize,
                    budget,
                )?);
        if fits {
            continue;
        }
        if setbacks == 0 {
            if tune("LOG", 0.0) > 0.0 {
                eprintln!(
                    "   give up at {} of {target} work {}",
                    fixed.len(),
                    budget.spent() / 1000000
                );
            }
            target += 1;
            setbacks = if targets.contains(&target) { max_setbacks } else { 0 };
            path.clear();
            continue;
        }
        setbacks -= 1;
        while let Some(mut node) = path.pop() {
            node.tried.push(fixed[node.fixed].clone());
            if node.tried.len() < tune("WIDTH", 3.0) as usize || path.is_empty() {
                (lp.master, tried) = (node.master, node.tried);
                fixed.truncate(node.fixed);
                break;
            }
        }
    }
    lp.master = root;
    let mut next_item = lp.first_item.clone();
    let mut plan = Partition::unplaced(lp.instance.len());
    for pattern in fixed {
        plan.add(pattern.into_iter().flat_map(|(row, count)| {
            next_item[row as usize] += count as usize;
            next_item[row as usize] - count as usize..next_item[row as usize]
        }));
    }
    Ok(plan)
}

/// Fixes the most used column that has not been tried; and, unless `batch` is 0, all whole amounts
/// and further columns up to that many.
fn fix_columns<R: Rule>(
    lp: &mut Configuration<R>,
    batch: usize,
    tried: &[Pattern],
    rng: &mut Pcg64Mcg,
    fixed: &mut Vec<Pattern>,
) {
    let Master { need, columns, .. } = &mut lp.master;
    let noise = tune("DNOISE", 0.1);
    let mut ranked: Vec<(f64, usize)> = (0..columns.len())
        .filter(|&index| !tried.contains(&columns[index].pattern))
        .map(|index| (columns[index].amount.min(1.0) * (1.0 + noise * rng.random::<f64>()), index))
        .collect();
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let before = fixed.len();
    for (rank, &(_, index)) in ranked.iter().enumerate() {
        let column = &mut columns[index];
        let whole = if batch == 0 { 0 } else { (column.amount + 0.01) as usize };
        let at_least =
            usize::from(rank == 0 || (rank < batch && column.amount > tune("BMIN", 0.5)));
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
