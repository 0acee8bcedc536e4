//! Whether some counts could serve every item if demands might split: a maximum flow from the item
//! types to the subproblems. Where they could not, its minimum cut is a set whose
//! [capacity row](super) they break.

use std::collections::VecDeque;

use crate::bounds::tree::NOISE;
use crate::bounds::tree::model::TreeTask;
use crate::lists::Lists;
use crate::work::{ALLOCATE, TEST};
use crate::{Budget, Stopped};

const UNSEEN: usize = usize::MAX;

pub(in crate::bounds::tree) struct Share {
    pub item_type: usize,
    pub subproblem: usize,
    pub amount: f64,
    most: f64,
}

pub(in crate::bounds::tree) struct Flow {
    /// By item type.
    pub shares: Vec<Share>,
    /// Sets of item types that ask more than they can get.
    pub crowded: Vec<Vec<usize>>,
}

impl Flow {
    pub fn new(
        model: &TreeTask,
        counts: &[f64],
        resource: usize,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let (types, scale) = (model.item_types.len(), model.task.fleet.largest(resource) as f64);
        // The nodes are the item types, with what they lack, and the subproblems, with their room.
        let (mut left, mut shares) = (Vec::new(), Vec::new());
        for (item_type, it) in model.item_types.iter().enumerate() {
            let (load, pieces) = (it.load[resource] as f64 / scale, it.count as f64);
            left.push(load * (pieces - it.omission.map_or(0.0, |count| counts[count])));
            let share = |&subproblem: &usize| Share {
                item_type,
                subproblem,
                amount: 0.0,
                most: load * pieces * counts[subproblem],
            };
            shares.extend(it.subproblems.iter().filter(|&&it| counts[it] > NOISE).map(share));
        }
        let room = model.subproblems.iter().zip(counts);
        left.extend(room.map(|(it, count)| {
            model.capacity(it.setup.group_type)[resource] as f64 / scale * count
        }));
        let ends = |share: &Share| [share.item_type, types + share.subproblem];
        let pairs =
            shares.iter().zip(0..).flat_map(|(share, index)| ends(share).map(|end| (end, index)));
        let shares_at = Lists::<usize>::bucketed(left.len(), pairs);
        budget.spend(ALLOCATE * types + TEST * left.len())?;

        let (mut came_by, mut crowded) = (vec![UNSEEN; left.len()], Vec::new());
        let (mut queue, mut seen) = (VecDeque::new(), Vec::new());
        for source in 0..types {
            // What a failed search has seen stays marked, as no path leads out of it.
            while left[source] > NOISE && came_by[source] == UNSEEN {
                let (mut sink, mut work) = (None, 0);
                came_by[source] = shares.len();
                queue.clear();
                seen.clear();
                queue.push_back(source);
                seen.push(source);
                while let Some(node) = queue.pop_front().filter(|_| sink.is_none()) {
                    for &index in &shares_at[node] {
                        let next = ends(&shares[index])[usize::from(node < types)];
                        if came_by[next] == UNSEEN && shares[index].spare(node < types) > 1e-9 {
                            came_by[next] = index;
                            queue.push_back(next);
                            seen.push(next);
                            sink = sink.or((next >= types && left[next] > 1e-9).then_some(next));
                        }
                    }
                    work += 2 * TEST * (1 + shares_at[node].len());
                }
                budget.spend(work)?;
                let Some(sink) = sink else {
                    crowded.push(seen.iter().copied().filter(|&node| node < types).collect());
                    break;
                };
                let (mut path, mut node) = (Vec::new(), sink);
                while node != source {
                    path.push((came_by[node], node >= types));
                    node = ends(&shares[came_by[node]])[usize::from(node < types)];
                }
                let spare = path.iter().map(|&(index, is_forward)| shares[index].spare(is_forward));
                let amount = spare.fold(left[source].min(left[sink]), f64::min);
                for (index, is_forward) in path {
                    shares[index].amount += if is_forward { amount } else { -amount };
                }
                left[source] -= amount;
                left[sink] -= amount;
                seen.iter().for_each(|&node| came_by[node] = UNSEEN);
            }
        }
        Ok(Self { shares, crowded })
    }
}

impl Share {
    fn spare(&self, is_forward: bool) -> f64 {
        if is_forward { self.most - self.amount } else { self.amount }
    }
}
