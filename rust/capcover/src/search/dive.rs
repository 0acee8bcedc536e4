//! Diving on the configuration LP: fix the columns that it uses most, solve again for the items
//! left, and step back when it no longer fits the groups left.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::bounds::configuration::{Configuration, Master, Pattern};
use crate::instance::Partition;
use crate::rules::Rule;
use crate::{Budget, Stopped, tune};

struct Node {
    master: Master,
    fixed: usize,
    /// The columns already tried first from here.
    tried: Vec<Pattern>,
}

/// A plan of `target` groups if one turns up within `setbacks` dead ends; otherwise the plan that
/// the last dive ends in. The LP is solved when this begins, and is left as it was.
pub(crate) fn dive<R: Rule>(
    lp: &mut Configuration<R>,
    mut target: usize,
    mut setbacks: usize,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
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
        while setbacks > 0
            && let Some(mut node) = path.pop()
        {
            node.tried.push(fixed[node.fixed].clone());
            if node.tried.len() < tune("WIDTH", 3.0) as usize || path.is_empty() {
                (lp.master, tried) = (node.master, node.tried);
                fixed.truncate(node.fixed);
                break;
            }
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
            path.clear();
        }
        setbacks = setbacks.saturating_sub(1);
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
