//! Subset-row cuts on three items: in any plan, at most one group holds two of them.

use super::node::{Cut, Node};
use crate::bounds::simplex::Slack;
use crate::lists::Lists;
use crate::work::{LOOKUP, SORT, TEST};
use crate::{Budget, Stopped};

const MAX_CUTS: usize = 150;
const CUTS_PER_ROUND: usize = 20;
/// In one round, so that its cuts differ.
const CUTS_PER_ITEM: usize = 2;
/// With more items in the usual group, cuts make pricing too hard for what they gain.
const MAX_GROUP_SIZE: f64 = 9.0;
const LEAST_VIOLATION: f64 = 0.05;

/// Drops the cuts that do not bind, and adds those that the LP breaks most. Says whether it added
/// any.
pub(super) fn renew_cuts(node: &mut Node, budget: &mut Budget) -> Result<bool, Stopped> {
    node.cuts.retain(|cut| cut.slack != Slack::Surplus);
    let (members, groups) = node.support().fold((0.0, 0.0), |(members, groups), column| {
        (members + column.amount * column.pattern.len() as f64, groups + column.amount)
    });
    if members > MAX_GROUP_SIZE * groups {
        return Ok(false);
    }
    let mut broken = broken_triples(node, budget)?;
    broken.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (known, mut uses) = (node.cuts.len(), vec![0; node.items.len()]);
    for (_, triple) in broken {
        if node.cuts.len() < MAX_CUTS.min(known + CUTS_PER_ROUND)
            && triple.iter().all(|&item| uses[item] < CUTS_PER_ITEM)
        {
            triple.iter().for_each(|&item| uses[item] += 1);
            node.cuts.push(Cut::on(triple));
        }
    }
    Ok(node.cuts.len() > known)
}

/// Triples of single items, each with the amount of the columns that hold two of them.
fn broken_triples(node: &Node, budget: &mut Budget) -> Result<Vec<(f64, [usize; 3])>, Stopped> {
    let size = node.items.len();
    let used: Vec<_> = node.support().filter(|column| column.amount < 0.99).collect();
    let members: Lists = used
        .iter()
        .map(|column| {
            column.pattern.iter().map(|entry| entry.0).filter(|&item| node.items[item].need == 1)
        })
        .collect();
    let columns_of = members.transposed(size);
    let (mut broken, mut gains, mut touched) = (Vec::new(), vec![0.0; size], Vec::new());
    let least = 1.0 + LEAST_VIOLATION;
    for a in 0..size {
        let mut partners: Vec<usize> = columns_of[a]
            .iter()
            .flat_map(|&column| &members[column])
            .copied()
            .filter(|&b| b > a)
            .collect();
        partners.sort_unstable();
        partners.dedup();
        for b in partners {
            let (mut both, mut work) = (0.0, SORT);
            for (one, other) in [(a, b), (b, a)] {
                for &column in &columns_of[one] {
                    if columns_of[other].contains(&column) {
                        both += used[column].amount / 2.0;
                        continue;
                    }
                    for &c in members[column].iter().filter(|&&c| c > b) {
                        gains[c] += used[column].amount;
                        touched.push(c);
                    }
                    work += LOOKUP + TEST * members[column].len();
                }
            }
            for c in touched.drain(..) {
                let amount = both + std::mem::take(&mut gains[c]);
                broken.extend((amount > least.max(both)).then_some((amount, [a, b, c])));
            }
            budget.spend(work)?;
        }
    }
    Ok(broken)
}
