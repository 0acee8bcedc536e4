//! Many lists in one allocation.

use std::ops::{Index, Range};

#[derive(Clone, Debug)]
pub(crate) struct Lists<T = usize> {
    offsets: Vec<usize>,
    values: Vec<T>,
}

impl<T> Lists<T> {
    pub fn new() -> Self {
        Self { offsets: vec![0], values: Vec::new() }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.offsets.push(self.values.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where a list lies in [`Self::flat`].
    pub fn range(&self, list: usize) -> Range<usize> {
        self.offsets[list]..self.offsets[list + 1]
    }

    pub fn flat(&self) -> &[T] {
        &self.values
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }

    pub fn sort_each(&mut self)
    where
        T: Ord,
    {
        for bounds in self.offsets.windows(2) {
            self.values[bounds[0]..bounds[1]].sort_unstable();
        }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Distributes `(list, value)` pairs over `count` lists, keeping their order.
    pub fn bucketed(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // One place late, so that filling a list moves its entry from its start to its end.
        let mut offsets = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| offsets[list + 2] += 1);
        (0..count).for_each(|list| offsets[list + 2] += offsets[list + 1]);
        let mut values = vec![T::default(); offsets.pop().unwrap_or(0)];
        pairs.for_each(|(list, value)| {
            values[offsets[list + 1]] = value;
            offsets[list + 1] += 1;
        });
        Self { offsets, values }
    }
}

impl Lists {
    /// The indices that carry each label, from 0 to the greatest label. `usize::MAX` is none.
    pub fn by_label(labels: &[usize]) -> Self {
        let labelled = labels.iter().copied().zip(0..).filter(|entry| entry.0 != usize::MAX);
        Self::bucketed(labelled.clone().map(|entry| entry.0 + 1).max().unwrap_or(0), labelled)
    }

    /// For each value below `count`, the lists that hold it.
    pub fn transposed(&self, count: usize) -> Self {
        let pairs = (0..self.len()).flat_map(|list| self[list].iter().map(move |&v| (v, list)));
        Self::bucketed(count, pairs)
    }
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.values[self.range(list)]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let (lists, mut all) = (lists.into_iter(), Self::new());
        // Growing a large vector touches twice the memory.
        all.offsets.reserve(lists.size_hint().0);
        all.values.reserve(lists.size_hint().0);
        lists.for_each(|list| all.push(list));
        all
    }
}

/// The positions `0..len` that have not been struck out, in amortised logarithmic time.
pub(crate) struct Remaining(Vec<usize>);

impl Remaining {
    pub fn new(len: usize) -> Self {
        Self((0..=len).collect())
    }

    pub fn strike(&mut self, position: usize) {
        self.0[position] = position + 1;
    }

    /// The first position left from `position` on, or `len`.
    pub fn next(&mut self, mut position: usize) -> usize {
        while self.0[position] != position {
            self.0[position] = self.0[self.0[position]];
            position = self.0[position];
        }
        position
    }
}
