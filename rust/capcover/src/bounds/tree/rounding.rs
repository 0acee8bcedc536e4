//! From the amounts of a node's LP to a plan.

use super::model::TreeTask;
use super::node::{Column, Node};
use crate::search::complete_by_count;
use crate::task::{Batch, CountedPlan};

/// The plan that the amounts make when each is rounded, if it is valid and within the cutoff.
/// Large amounts seldom round to a whole plan, so those of a bulk task are also rounded down, and
/// first fit places the rest.
pub(super) fn rounded_plan(model: &TreeTask, node: &Node, cutoff: u64) -> Option<CountedPlan> {
    let (task, types) = (&model.task, model.task.item_types());

    let items = |&(item, copies): &(usize, usize)| {
        let item_types = node.items[item].contents.item_types.iter();
        item_types.flat_map(move |&item_type| std::iter::repeat_n(types.first(item_type), copies))
    };
    let batch = |(column, times): (&Column, usize)| Batch {
        setup: model.subproblems[column.subproblem].setup,
        pattern: types.pattern(column.pattern.iter().flat_map(items)),
        times,
    };
    let rounded = |up_from: f64| {
        let rounded = node.support().map(|it| (it, (it.amount + 1.0 - up_from) as usize));
        CountedPlan::new(task, rounded.filter(|it| it.1 > 0).map(batch))
    };
    let is_wanted = |plan: &CountedPlan| model.is_within(plan, cutoff);
    let completed =
        || task.is_bulk().then(|| complete_by_count(task, rounded(0.99))).filter(is_wanted);
    Some(rounded(0.501)).filter(is_wanted).or_else(completed)
}
