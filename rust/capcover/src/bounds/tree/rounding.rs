//! From the amounts of a node's LP to a plan.

use super::model::{Model, Tally};
use super::node::Node;
use crate::task::Partition;

/// The plan that the amounts make when each is rounded, if it is valid and within the cutoff.
pub(super) fn rounded_plan(model: &Model, node: &Node, cutoff: u64) -> Option<Partition> {
    let fixed = node.fixed.iter().map(|(column, times)| (column, *times));
    let groups =
        fixed.chain(node.support().map(|column| (column, (column.amount + 0.499) as usize)));
    let groups = groups.filter(|&(column, times)| times > 0 && !column.pattern.is_empty());
    let lots = |&(bundle, copies): &(usize, usize)| {
        node.bundles[bundle].contents.lots.iter().map(move |&lot| (lot, copies))
    };

    let mut left: Vec<usize> = model.lots.iter().map(|lot| lot.items.len()).collect();
    let (mut counts, mut cost) = (vec![0; model.tallies.len()], 0);
    for (column, times) in groups.clone() {
        for (lot, copies) in column.pattern.iter().flat_map(lots) {
            left[lot] = left[lot].saturating_sub(copies * times);
        }
        model.places[column.place].tallies.iter().for_each(|&tally| counts[tally] += times);
        cost += u128::from(model.places[column.place].cost) * times as u128;
    }
    for (lot, &left) in model.lots.iter().zip(&left).filter(|&(_, &left)| left > 0) {
        cost += u128::from(lot.penalty?) * left as u128;
    }
    let is_overdrawn = |(tally, count): (&Tally, usize)| matches!(*tally, Tally::Stock { supply, .. } if count > supply);
    if cost > cutoff.into() || model.tallies.iter().zip(counts).any(is_overdrawn) {
        return None;
    }

    let mut unplaced: Vec<_> = model.lots.iter().map(|lot| lot.items.clone()).collect();
    let mut plan = Partition::unplaced(unplaced.last().map_or(0, |items| items.end));
    for column in groups.flat_map(|(column, times)| std::iter::repeat_n(column, times)) {
        let each = column
            .pattern
            .iter()
            .flat_map(lots)
            .flat_map(|(lot, copies)| std::iter::repeat_n(lot, copies));
        plan.add_at(model.places[column.place].post, each.filter_map(|lot| unplaced[lot].next()));
    }
    Some(plan)
}
