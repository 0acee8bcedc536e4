//! The nodes that are still to be searched.

use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(super) struct OpenNodes<N> {
    /// By bound, and the newest first.
    ranked: BTreeMap<(u64, Reverse<i64>), N>,
    /// Those that come before the ranked ones, with their bounds, the next last.
    stack: Vec<(u64, N)>,
    pushes: i64,
    /// To bound memory, the search goes depth first once so many nodes are open.
    many: usize,
}

impl<N> OpenNodes<N> {
    pub fn new(many: usize) -> Self {
        Self { ranked: BTreeMap::new(), stack: Vec::new(), pushes: 0, many }
    }

    pub fn len(&self) -> usize {
        self.ranked.len() + self.stack.len()
    }

    pub fn has_many(&self) -> bool {
        self.len() >= self.many
    }

    /// No node may then be split.
    pub fn is_full(&self) -> bool {
        self.len() >= 2 * self.many
    }

    /// The least of their bounds.
    pub fn bound(&self) -> Option<u64> {
        let first = self.ranked.keys().next().map(|key| key.0);
        self.stack.iter().map(|entry| entry.0).chain(first).min()
    }

    pub fn push(&mut self, bound: u64, node: N, is_next: bool) {
        self.pushes += 1;
        if is_next || self.has_many() {
            self.stack.push((bound, node));
        } else {
            self.ranked.insert((bound, Reverse(self.pushes)), node);
        }
    }

    /// As the oldest, so that it does not break off a search that is under way.
    pub fn push_behind(&mut self, bound: u64, node: N) {
        self.pushes += 1;
        self.ranked.insert((bound, Reverse(-self.pushes)), node);
    }

    /// The newest of the nodes with the least bound. Bounds up to `proved` count as equal.
    pub fn pop(&mut self, proved: u64) -> Option<N> {
        while let Some(first) = self.ranked.first_entry().filter(|it| it.key().0 < proved) {
            let ((_, age), node) = first.remove_entry();
            self.ranked.insert((proved, age), node);
        }
        self.stack.pop().map(|entry| entry.1).or_else(|| Some(self.ranked.pop_first()?.1))
    }
}
