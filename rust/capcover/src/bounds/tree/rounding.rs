//! From the amounts of a node's LP to a plan.

use super::model::TreeTask;
use super::node::{Column, Node};
use crate::task::{Batch, CountedPlan, Evaluator};

/// The plan that the amounts make when each is rounded, if it is valid and within the cutoff.
pub(super) fn rounded_plan(model: &TreeTask, node: &Node, cutoff: u64) -> Option<CountedPlan> {
    let (task, types) = (&model.task, model.task.item_types());
    let fixed = node.fixed.iter().map(|(column, times)| (column, *times));
    let rounded = node.support().map(|column| (column, (column.amount + 0.499) as usize));
    let items = |&(bundle, copies): &(usize, usize)| {
        let item_types = node.bundles[bundle].contents.item_types.iter();
        item_types.flat_map(move |&item_type| std::iter::repeat_n(types.first(item_type), copies))
    };
    let batch = |(column, times): (&Column, usize)| Batch {
        setup: model.subproblems[column.subproblem].setup,
        pattern: types.pattern(column.pattern.iter().flat_map(items)),
        times,
    };
    let plan = CountedPlan::new(task, fixed.chain(rounded).filter(|it| it.1 > 0).map(batch));
    let evaluator = Evaluator::of_counts(task, &plan);
    let has_room = (0..task.fleet.facilities.len()).all(|it| evaluator.room_at(it).is_some());
    (has_room && evaluator.objective() <= cutoff).then_some(plan)
}
