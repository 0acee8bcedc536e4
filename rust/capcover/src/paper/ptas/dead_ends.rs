//! The count vectors from which the DAG search found no way on, packed into bits. Expected O(k)
//! a look-up for k classes.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::line::OpenedRing;

/// Growing one table of millions would hold up a stop request.
const SHARDS: usize = 64;
/// A slot of 17 bytes, in a table that may be less than half full.
const BYTES_PER_SLOT: usize = 40;

pub(super) struct DeadEnds {
    /// The bits that each large class takes in a key.
    bits: Vec<u32>,
    key: Vec<u64>,
    /// Keys end to end, each followed by the most small items that it failed with.
    records: Vec<u64>,
    /// From a key's hash to its record. A collision only forgets a dead end.
    shards: Vec<FxHashMap<u64, usize>>,
}

impl DeadEnds {
    pub fn new(line: &OpenedRing) -> Self {
        let large = &line.members[..line.classes.small()];
        let bits = large.iter().map(|items| usize::BITS - items.len().leading_zeros()).collect();
        let shards = vec![FxHashMap::default(); SHARDS];
        Self { bits, key: Vec::new(), records: Vec::new(), shards }
    }

    /// Whether the same large items and groups failed with at least as many small items covered.
    pub fn contains(&mut self, covered: &[usize], groups: usize) -> bool {
        let hash = self.pack(covered, groups);
        self.find(hash).is_some_and(|at| self.records[at] >= covered[self.bits.len()] as u64)
    }

    pub fn insert(&mut self, covered: &[usize], groups: usize) {
        let hash = self.pack(covered, groups);
        let small = covered[self.bits.len()] as u64;
        if let Some(at) = self.find(hash) {
            self.records[at] = small;
        } else {
            self.shards[hash as usize % SHARDS].insert(hash, self.records.len());
            self.records.extend(self.key.iter().chain([&small]));
        }
    }

    pub fn bytes(&self) -> usize {
        let slots = self.records.len() / (self.key.len() + 1);
        size_of::<u64>() * self.records.len() + BYTES_PER_SLOT * slots
    }

    /// Sets the current key, and returns its hash.
    fn pack(&mut self, covered: &[usize], groups: usize) -> u64 {
        self.key.clear();
        let (mut word, mut used) = (groups as u64, u32::BITS);
        for (&count, &bits) in covered.iter().zip(&self.bits) {
            if used + bits > u64::BITS {
                self.key.push(word);
                (word, used) = (0, 0);
            }
            (word, used) = (word << bits | count as u64, used + bits);
        }
        self.key.push(word);
        FxBuildHasher.hash_one(&self.key)
    }

    /// Where the current key's count of small items is recorded.
    fn find(&self, hash: u64) -> Option<usize> {
        let start = *self.shards[hash as usize % SHARDS].get(&hash)?;
        self.records[start..].starts_with(&self.key).then_some(start + self.key.len())
    }
}
