//! Item types, and plans that count their groups instead of listing them.
//!
//! Items that are alike in every way are one *item type*. With 7 pieces of type a and 3 of type b,
//! the plan "3 × (a, a, b), 1 × (a)" has two *batches*, each a *pattern* that is used so many
//! times. Its size does not grow with the counts.

use std::ops::Range;

use super::{Partition, Setup, Task};

/// A group's contents as (item type, pieces), ascending.
pub(crate) type Pattern = Vec<(u32, u32)>;

/// Each is a run of consecutive items.
pub(crate) struct ItemTypes {
    /// Each type's first item, and then the number of items.
    starts: Vec<usize>,
    type_of: Vec<u32>,
    /// Each type's pieces.
    pub counts: Vec<usize>,
}

impl ItemTypes {
    pub(super) fn new(task: &Task) -> Self {
        let (mut starts, mut type_of, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for item in 0..task.len() {
            if item == 0 || !task.are_alike(item - 1, item) {
                starts.push(item);
                counts.push(0);
            }
            type_of.push(starts.len() as u32 - 1);
            counts[starts.len() - 1] += task.needs.quantity(item);
        }
        starts.push(task.len());
        Self { starts, type_of, counts }
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    #[inline]
    pub fn of(&self, item: usize) -> usize {
        self.type_of[item] as usize
    }

    #[inline]
    pub fn first(&self, item_type: usize) -> usize {
        self.starts[item_type]
    }

    pub fn items(&self, item_type: usize) -> Range<usize> {
        self.starts[item_type]..self.starts[item_type + 1]
    }

    /// Each type's first item, once for each of its pieces in the pattern.
    pub fn items_of(&self, pattern: &Pattern) -> Vec<usize> {
        let pieces = |&(it, pieces): &(u32, u32)| {
            std::iter::repeat_n(self.first(it as usize), pieces as usize)
        };
        pattern.iter().flat_map(pieces).collect()
    }

    pub fn pattern(&self, items: impl IntoIterator<Item = usize>) -> Pattern {
        let mut types = Vec::from_iter(items.into_iter().map(|item| self.type_of[item]));
        types.sort_unstable();
        types.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect()
    }
}

/// Equal groups.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Batch {
    pub pattern: Pattern,
    pub setup: Setup,
    pub times: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct CountedPlan {
    pub batches: Vec<Batch>,
    /// For each item type, the pieces that are in no group.
    pub left: Vec<usize>,
}

impl CountedPlan {
    /// These batches, less the pieces beyond each type's count.
    pub fn new(task: &Task, batches: impl IntoIterator<Item = Batch>) -> Self {
        let (mut left, mut kept) = (task.item_types().counts.clone(), Vec::new());
        for Batch { setup, mut pattern, mut times } in batches {
            while times > 0 {
                pattern.retain_mut(|(item_type, pieces)| {
                    *pieces = (*pieces).min(left[*item_type as usize] as u32);
                    *pieces > 0
                });
                let Some(whole) = repeats(&pattern, &left).map(|most| most.min(times)) else {
                    break;
                };
                take(&pattern, whole, &mut left);
                kept.push(Batch { setup, pattern: pattern.clone(), times: whole });
                times -= whole;
            }
        }
        Self { batches: kept, left }
    }

    pub fn setups(&self) -> impl Iterator<Item = Setup> {
        self.batches.iter().flat_map(|batch| std::iter::repeat_n(batch.setup, batch.times))
    }

    /// Writes the plan out as each piece's group. An item's pieces start at `first_piece` of it.
    pub fn labels(&self, task: &Task, first_piece: impl Fn(usize) -> usize) -> Vec<usize> {
        let (types, first_piece) = (task.item_types(), &first_piece);
        let pieces = move |item| first_piece(item)..first_piece(item) + task.needs.quantity(item);
        let mut free = Vec::from_iter((0..types.len()).map(|it| types.items(it).flat_map(pieces)));
        let (mut labels, mut first) = (vec![Partition::UNPLACED; task.needs.pieces()], 0);
        for Batch { pattern, times, .. } in &self.batches {
            for &(item_type, pieces) in pattern {
                let groups = (first..first + times).flat_map(|it| (0..pieces).map(move |_| it));
                groups.zip(&mut free[item_type as usize]).for_each(|(it, at)| labels[at] = it);
            }
            first += times;
        }
        labels
    }

    /// For a task whose items are one piece each.
    pub fn by_item(&self, task: &Task) -> Partition {
        let setups = Vec::from_iter(self.setups());
        Partition { group_of: self.labels(task, |item| item), count: setups.len(), setups }
    }
}

impl Partition {
    /// Equal groups that follow each other become one batch.
    pub fn by_count(&self, task: &Task) -> CountedPlan {
        let (groups, types) = (self.groups(), task.item_types());
        let batch = |(group, items): (usize, &[usize])| Batch {
            setup: self.setup(group),
            pattern: types.pattern(items.iter().copied()),
            times: 1,
        };
        CountedPlan::new(task, merged(groups.iter().enumerate().map(batch).collect()))
    }
}

/// Joins neighbouring batches of the same groups.
pub(crate) fn merged(mut batches: Vec<Batch>) -> Vec<Batch> {
    batches.dedup_by(|later, earlier| {
        let is_same = (later.setup, &later.pattern) == (earlier.setup, &earlier.pattern);
        earlier.times += if is_same { later.times } else { 0 };
        is_same
    });
    batches
}

/// How many times the pieces that are `left` make the pattern. `None` if it is empty.
pub(crate) fn repeats(pattern: &Pattern, left: &[usize]) -> Option<usize> {
    pattern.iter().map(|&(item_type, pieces)| left[item_type as usize] / pieces as usize).min()
}

pub(crate) fn take(pattern: &Pattern, times: usize, left: &mut [usize]) {
    for &(item_type, pieces) in pattern {
        left[item_type as usize] -= times * pieces as usize;
    }
}
