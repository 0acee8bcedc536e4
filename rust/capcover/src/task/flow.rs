//! Whether some *hosts* could serve every item if demands might split: a maximum flow, by shortest
//! augmenting paths. Where they could not, its minimum cut shows which items are too crowded.

use std::collections::VecDeque;

use crate::lists::Lists;
use crate::work::{ALLOCATE, FIT, TEST};
use crate::{Budget, Stopped};

const UNSEEN: usize = usize::MAX;
/// As parts of a group: what an item may lack, and the least that counts as room.
const LEAST_LACK: f64 = 1e-5;
const LEAST_ROOM: f64 = 1e-9;

/// What a host serves of an item.
pub(crate) struct Share {
    pub item: usize,
    pub host: usize,
    pub amount: f64,
    most: f64,
}

impl Share {
    pub fn new(item: usize, host: usize, most: f64) -> Self {
        Self { item, host, amount: 0.0, most }
    }

    fn spare(&self, is_forward: bool) -> f64 {
        if is_forward { self.most - self.amount } else { self.amount }
    }
}

pub(crate) struct Flow {
    pub shares: Vec<Share>,
    /// Sets of items, each of which asks more than it can get.
    pub crowds: Vec<Vec<usize>>,
}

impl Flow {
    /// The demands of the items and the room of the hosts are in parts of a group.
    pub fn new(
        demands: Vec<f64>,
        rooms: &[f64],
        mut shares: Vec<Share>,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        // The nodes are the items, with what they lack, and the hosts, with their room.
        let (items, mut left) = (demands.len(), demands);
        left.extend(rooms);
        let ends = |share: &Share| [share.item, items + share.host];
        let pairs =
            shares.iter().zip(0..).flat_map(|(share, index)| ends(share).map(|end| (end, index)));
        let shares_at = Lists::<usize>::bucketed(left.len(), pairs);
        budget.spend(4 * ALLOCATE + FIT * (left.len() + shares.len()))?;

        let (mut came_by, mut queue, mut seen) =
            (vec![UNSEEN; left.len()], VecDeque::new(), Vec::new());
        let (mut crowd_of, mut crowds) = (vec![UNSEEN; left.len()], Vec::<Vec<usize>>::new());
        for source in 0..items {
            while left[source] > LEAST_LACK && crowd_of[source] == UNSEEN {
                let (mut sink, mut met, mut work) = (None, Vec::new(), FIT);
                came_by[source] = shares.len();
                queue.push_back(source);
                seen.push(source);
                while let Some(node) = queue.pop_front().filter(|_| sink.is_none()) {
                    for &index in shares_at[node]
                        .iter()
                        .filter(|&&it| shares[it].spare(node < items) > LEAST_ROOM)
                    {
                        let next = ends(&shares[index])[usize::from(node < items)];
                        // No path leads out of a crowd.
                        if crowd_of[next] != UNSEEN {
                            met.push(crowd_of[next]);
                        } else if came_by[next] == UNSEEN {
                            came_by[next] = index;
                            queue.push_back(next);
                            seen.push(next);
                            sink =
                                sink.or((next >= items && left[next] > LEAST_ROOM).then_some(next));
                        }
                    }
                    work += 2 * TEST * (1 + shares_at[node].len());
                }
                budget.spend(work)?;
                if let Some(sink) = sink {
                    // From the sink back, as (share, whether the path goes from its item to its host).
                    let step =
                        |node: usize| (node != source).then(|| (came_by[node], node >= items));
                    let back = |&(index, is_forward): &(usize, bool)| {
                        step(ends(&shares[index])[usize::from(!is_forward)])
                    };
                    let path = Vec::from_iter(std::iter::successors(step(sink), back));
                    let spare =
                        path.iter().map(|&(index, is_forward)| shares[index].spare(is_forward));
                    let amount = spare.fold(left[source].min(left[sink]), f64::min);
                    for (index, is_forward) in path {
                        shares[index].amount += if is_forward { amount } else { -amount };
                    }
                    [source, sink].into_iter().for_each(|end| left[end] -= amount);
                } else {
                    let mut crowd = seen.clone();
                    met.into_iter().for_each(|other| crowd.append(&mut crowds[other]));
                    crowd.iter().for_each(|&node| crowd_of[node] = crowds.len());
                    budget.spend(TEST * crowd.len())?;
                    crowds.push(crowd);
                }
                queue.clear();
                seen.drain(..).for_each(|node| came_by[node] = UNSEEN);
            }
        }
        crowds.retain(|crowd| !crowd.is_empty());
        crowds.iter_mut().for_each(|crowd| crowd.retain(|&node| node < items));
        Ok(Self { shares, crowds })
    }
}
