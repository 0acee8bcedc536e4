//! From whole counts to a plan. Each item goes where most of its demand flows, and the exchange
//! search removes the overload that this leaves.

use crate::bounds::tree::capacity::Flow;
use crate::bounds::tree::model::TreeTask;
use crate::search::LocalSearch;
use crate::task::Partition;
use crate::work::{ALLOCATE, FIT};
use crate::{Budget, Stopped};

/// For each item, the work that the search may do without progress.
const PATIENCE: u64 = 10_000;

pub(super) fn fitted_plan(
    model: &TreeTask,
    counts: &[f64],
    search: &mut LocalSearch,
    budget: &mut Budget,
) -> Result<Option<Partition>, Stopped> {
    let (task, types) = (&model.task, model.task.item_types());
    let whole = |count: usize| counts[count].round() as usize;
    let (demand, scale) = (&task.needs.demand[0], task.fleet.largest(0) as f64);
    let (mut members, mut pool) = (vec![Vec::new(); model.subproblems.len()], Vec::new());
    let mut shares = Flow::new(model, counts, 0, budget)?.shares;
    budget.spend((ALLOCATE + FIT) * task.len())?;
    for (item_type, it) in model.item_types.iter().enumerate() {
        let [start, end] =
            [item_type, item_type + 1].map(|end| shares.partition_point(|it| it.item_type < end));
        for item in types.items(item_type).skip(it.omission.map_or(0, whole)) {
            match shares[start..end].iter_mut().max_by(|a, b| a.amount.total_cmp(&b.amount)) {
                Some(share) => {
                    share.amount -= demand[item] as f64 / scale;
                    members[share.subproblem].push(item);
                }
                None => pool.push(item),
            }
        }
    }
    let mut plan = Partition::unplaced(task.len());
    for (index, (subproblem, mut items)) in model.subproblems.iter().zip(members).enumerate() {
        let mut groups = vec![(0, Vec::new()); whole(index).min(items.len())];
        items.sort_unstable_by_key(|&item| !demand[item]);
        for item in items {
            let hosts = groups
                .iter_mut()
                .filter(|it| !task.needs.conflicts_with(item, it.1.iter().copied()));
            match hosts.min_by_key(|it| it.0) {
                Some((load, group)) => {
                    *load += u128::from(demand[item]);
                    group.push(item);
                }
                None => pool.push(item),
            }
        }
        groups.into_iter().for_each(|group| plan.add_at(subproblem.setup, group.1));
    }
    search.fit(&plan, &pool, PATIENCE * task.len() as u64, budget)
}
