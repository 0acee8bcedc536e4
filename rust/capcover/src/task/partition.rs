//! A plan as each item's group.

use super::Setup;

/// A partition under construction: each item's group, numbered as the groups are added. In a
/// finished one, the items that are not placed are left out.
#[derive(Clone, Debug)]
pub(crate) struct Partition {
    pub group_of: Vec<usize>,
    pub count: usize,
    /// For each group; may be empty if the task is uniform.
    pub setups: Vec<Setup>,
}

impl Partition {
    pub const UNPLACED: usize = usize::MAX;

    pub fn unplaced(items: usize) -> Self {
        Self { group_of: vec![Self::UNPLACED; items], count: 0, setups: Vec::new() }
    }

    /// The partition with these labels, which run from 0 to `count` - 1.
    pub fn labelled(group_of: Vec<usize>, count: usize) -> Self {
        Self { group_of, count, setups: Vec::new() }
    }

    /// The partition into these groups, less the empty ones.
    pub fn of<'a>(items: usize, groups: impl IntoIterator<Item = &'a [usize]>) -> Self {
        let mut partition = Self::unplaced(items);
        groups.into_iter().for_each(|group| partition.add(group.iter().copied()));
        partition
    }

    /// The default one, if the plan lists none.
    pub fn setup(&self, group: usize) -> Setup {
        self.setups.get(group).copied().unwrap_or_default()
    }

    pub fn is_placed(&self, item: usize) -> bool {
        self.group_of[item] != Self::UNPLACED
    }

    /// Adds a group, unless it is empty.
    pub fn add(&mut self, items: impl IntoIterator<Item = usize>) {
        let group = self.count;
        for item in items {
            self.group_of[item] = group;
            self.count = group + 1;
        }
    }

    /// Adds a group at a setup, unless it is empty.
    pub fn add_at(&mut self, setup: Setup, items: impl IntoIterator<Item = usize>) {
        self.add(items);
        self.setups.resize(self.count, setup);
    }

    /// Each item's group by input index, where item `i` was `order[i]`.
    pub fn labels(&self, order: &[usize]) -> Vec<usize> {
        let mut labels = vec![Self::UNPLACED; order.len()];
        order.iter().zip(&self.group_of).for_each(|(&item, &group)| labels[item] = group);
        labels
    }

    /// Each group's items.
    pub fn groups(&self) -> crate::lists::Lists {
        crate::lists::Lists::by_label(&self.group_of)
    }

    pub fn peak(&self, demand: &[u64]) -> u64 {
        let mut loads = vec![0; self.count];
        self.group_of.iter().zip(demand).for_each(|(&group, &demand)| loads[group] += demand);
        loads.into_iter().max().unwrap_or(0)
    }
}
