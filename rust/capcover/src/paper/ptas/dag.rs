//! The paper's search for a short path through the DAG of count vectors, depth first and over
//! reachable vectors only. A vector counts the covered items of each class.

use super::Halt;
use super::dead_ends::DeadEnds;
use super::edges::Edges;
use super::line::OpenedRing;
use crate::Budget;

const MEMORY_LIMIT: usize = 1 << 30;
const WORK_PER_STATE: usize = 100;
const WORK_PER_CLASS: usize = 15;

/// Each item's group on a path of at most `count` edges, if there is one.
pub(super) fn search(
    line: &OpenedRing,
    count: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut covered = vec![0; line.members.len()];
    let mut cost_left = line.suffixes[0].cost;
    let mut dead_ends = DeadEnds::new(line);
    let (mut path, mut path_bytes) = (Vec::<Edges>::new(), 0);
    while let Some(first) = first_uncovered(line, &covered) {
        budget.spend(WORK_PER_STATE + WORK_PER_CLASS * covered.len())?;
        let groups = count - path.len();
        if groups > 0
            && !dead_ends.contains(&covered, groups)
            && !is_overcrowded(line, &covered, groups)
            && let Some(edges) = Edges::new(line, &covered, first, groups, cost_left, budget)?
        {
            path_bytes += edges.bytes();
            path.push(edges);
        }
        if path_bytes + dead_ends.bytes() > MEMORY_LIMIT {
            return Err(Halt::Memory);
        }
        cost_left = loop {
            let Some(edges) = path.last_mut() else { return Ok(None) };
            path_bytes -= edges.bytes();
            if let Some(cost_left) = edges.advance(line, &mut covered, budget)? {
                path_bytes += edges.bytes();
                break cost_left;
            }
            path.pop();
            dead_ends.insert(&covered, count - path.len());
        };
    }
    Ok(Some(groups_along(&path, line)))
}

fn first_uncovered(line: &OpenedRing, covered: &[usize]) -> Option<usize> {
    line.members.iter().zip(covered).filter_map(|(items, &count)| items.get(count)).min().copied()
}

/// Whether the sheer number of large items left is too much for `groups`. Take the items of some
/// class and above: if they are `q` a group and `r` over, the `r` groups with the most of them hold
/// at least `r (q + 1)`, and those cost no less than the cheapest so many.
fn is_overcrowded(line: &OpenedRing, covered: &[usize], groups: usize) -> bool {
    let (costs, load) = (&line.classes.costs, line.classes.load);
    // The number and the cost of the uncovered items below each class.
    let mut below = Vec::with_capacity(covered.len());
    let (mut items, mut total) = (0, 0);
    for (class, cost) in costs.iter().enumerate() {
        below.push((items, total));
        let left = line.members[class].len() - covered[class];
        (items, total) = (items + left, total + left as u64 * cost);
    }
    below.iter().take_while(|&&(skipped, _)| skipped + groups < items).any(
        |&(skipped, skipped_cost)| {
            let crowd = items - skipped - 1;
            let fullest = crowd % groups + 1;
            let end = skipped + fullest * (crowd / groups + 1);
            let class = below.partition_point(|&(items, _)| items < end) - 1;
            let cost = below[class].1 + (end - below[class].0) as u64 * costs[class] - skipped_cost;
            cost > load.saturating_mul(fullest as u64)
        },
    )
}

fn groups_along(path: &[Edges], line: &OpenedRing) -> Vec<u32> {
    let mut groups = vec![0; line.reach.len()];
    let mut small_end = line.small_items().len();
    for (group, edges) in path.iter().enumerate().rev() {
        for (class, rank) in edges.members(line.classes.small(), small_end) {
            groups[line.members[class][rank]] = group as u32;
        }
        small_end = edges.small_before();
    }
    groups
}
