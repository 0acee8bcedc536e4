//! A partial plan under repair: valid groups, a pool of items left out, and a way back.

use crate::instance::{Instance, Partition};
use crate::rules::Rule;

pub(super) const POOLED: usize = usize::MAX;

pub(super) struct Group<Hull> {
    pub items: Vec<usize>,
    pub load: u64,
    /// `None` for an empty group.
    pub hull: Option<Hull>,
    /// Whether the journal holds its items as they were.
    is_saved: bool,
}

pub(super) struct Packing<'a, R: Rule> {
    pub instance: Instance<'a, R>,
    pub groups: Vec<Group<R::Hull>>,
    pub group_of: Vec<usize>,
    pub pool: Vec<usize>,
    /// The groups that began empty and may be used.
    pub spare: Vec<usize>,
    /// The groups that changed since the last commit, as they were.
    journal: Vec<(usize, Vec<usize>, Option<R::Hull>)>,
}

impl<'a, R: Rule> Packing<'a, R> {
    pub fn new(instance: Instance<'a, R>, plan: &Partition) -> Self {
        let group = |items: &[usize]| Group {
            items: items.to_vec(),
            load: instance.load(items),
            hull: instance.rule.hull(items),
            is_saved: false,
        };
        let groups = plan.groups().iter().map(group).collect();
        Self {
            instance,
            groups,
            group_of: plan.group_of.clone(),
            pool: Vec::new(),
            spare: Vec::new(),
            journal: Vec::new(),
        }
    }

    /// Adds empty groups, for exchanges to use, until there are `count` in all.
    pub fn widen(&mut self, count: usize) {
        self.spare.extend(self.groups.len()..count);
        self.groups.resize_with(count, || Group {
            items: Vec::new(),
            load: 0,
            hull: None,
            is_saved: false,
        });
    }

    pub fn excess(&self, group: usize) -> u64 {
        self.groups[group].load.saturating_sub(self.instance.capacity)
    }

    /// Makes `items` the group, and returns those that it had. The caller finds them a place.
    pub fn set(&mut self, index: usize, items: Vec<usize>, hull: Option<R::Hull>) -> Vec<usize> {
        let group = &mut self.groups[index];
        if !std::mem::replace(&mut group.is_saved, true) {
            self.journal.push((index, group.items.clone(), group.hull));
        }
        items.iter().for_each(|&item| self.group_of[item] = index);
        (group.load, group.hull) = (self.instance.load(&items), hull);
        std::mem::replace(&mut group.items, items)
    }

    /// Makes `items` the group. Those that are new come from the pool, and those that leave go there.
    pub fn refill(&mut self, index: usize, items: &[usize], hull: Option<R::Hull>) {
        self.groups[index].items.iter().for_each(|&item| self.group_of[item] = POOLED);
        let before = self.set(index, items.to_vec(), hull);
        self.pool.extend(before);
        self.pool.retain(|&item| self.group_of[item] == POOLED);
    }

    /// Keeps all changes. The pool is empty.
    pub fn commit(&mut self) {
        for (index, ..) in self.journal.drain(..) {
            self.groups[index].is_saved = false;
        }
    }

    /// Undoes all changes since the last commit.
    pub fn revert(&mut self) {
        self.pool.clear();
        for (index, items, hull) in self.journal.drain(..) {
            items.iter().for_each(|&item| self.group_of[item] = index);
            self.groups[index] =
                Group { load: self.instance.load(&items), items, hull, is_saved: false };
        }
    }

    pub fn partition(&self) -> Partition {
        Partition::of(self.group_of.len(), self.groups.iter().map(|group| &group.items[..]))
    }
}
