//! The paper's search for a short path through the DAG of count vectors, depth first and over
//! reachable vectors only. A vector counts the covered items of each class.

use super::Halt;
use super::dead_ends::DeadEnds;
use super::edges::Edges;
use super::line::Line;
use crate::Budget;

const MEMORY_LIMIT: usize = 1 << 30;
const WORK_PER_STATE: usize = 100;
const WORK_PER_CLASS: usize = 6;

/// Each item's group on a path of at most `count` edges, if there is one.
pub(super) fn search(
    line: &Line,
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
        if !dead_ends.contains(&covered, groups)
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
            if let Some(cost_left) = edges.advance(line, &mut covered, budget)? {
                break cost_left;
            }
            path_bytes -= edges.bytes();
            path.pop();
            dead_ends.insert(&covered, count - path.len());
        };
    }
    Ok(Some(groups_along(&path, line)))
}

fn first_uncovered(line: &Line, covered: &[usize]) -> Option<usize> {
    line.members.iter().zip(covered).filter_map(|(items, &count)| items.get(count)).min().copied()
}

fn groups_along(path: &[Edges], line: &Line) -> Vec<u32> {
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
