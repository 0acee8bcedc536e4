//! Finds the next customer that is too narrow or too far, in O(log n), with a min-tree on widths.

use std::cell::Cell;

use crate::paper::cover::circle::Circle;

const FAN_OUT_BITS: usize = 3;
const FAN_OUT: usize = 1 << FAN_OUT_BITS;

/// The unrolled circle, indexed. A search that finds nothing returns [`Unrolled::end`].
pub(super) struct Unrolled<'a> {
    pub circle: &'a Circle,
    /// Tier `t` holds the least width of each block of `FAN_OUT^(t + 1)` customers.
    tiers: Vec<Vec<i64>>,
    /// One more than [`Self::reach_alone`], where that has been asked. Chains meet at few
    /// customers.
    ends_alone: Vec<Cell<u32>>,
}

impl<'a> Unrolled<'a> {
    pub fn new(circle: &'a Circle) -> Self {
        let mut tiers: Vec<Vec<i64>> = Vec::new();
        loop {
            let below = tiers.last().unwrap_or(&circle.width);
            if below.len() <= FAN_OUT {
                return Self { circle, tiers, ends_alone: vec![Cell::new(0); circle.width.len()] };
            }
            let least = |block: &[i64]| block.iter().copied().fold(i64::MAX, i64::min);
            tiers.push(below.chunks(FAN_OUT).map(least).collect());
        }
    }

    pub fn end(&self) -> usize {
        self.circle.width.len()
    }

    /// The first customer at or after `from` whose width is below `level`.
    pub fn next_narrower(&self, from: usize, level: i64) -> usize {
        self.first_where(from, |least_width, _| least_width < level)
    }

    /// The last customer such that one antenna serves everybody from `first` to there.
    #[inline]
    pub fn reach_alone(&self, first: usize) -> usize {
        let end = &self.ends_alone[first];
        if end.get() == 0 {
            end.set(self.first_beyond(first) as u32);
        }
        end.get() as usize - 1
    }

    fn first_beyond(&self, first: usize) -> usize {
        let is_too_far = |least_width, last| self.circle.span(first, last) > least_width;
        // Where antennas are many, each is short, and a plain scan beats the tree.
        let mut least = i64::MAX;
        let near = (first..self.end().min(first + 2 * FAN_OUT)).find(|&last| {
            least = least.min(self.circle.width[last]);
            is_too_far(least, last)
        });
        near.unwrap_or_else(|| self.first_where(first, is_too_far))
    }

    /// The last customer within the widest beam that `first` allows.
    pub fn limit(&self, first: usize) -> usize {
        self.first_where(first, |_, last| !self.allows(first, last)) - 1
    }

    /// Whether `first` allows a beam that extends to `last`.
    #[inline]
    pub fn allows(&self, first: usize, last: usize) -> bool {
        self.is_within(last, self.horizon(first))
    }

    /// The azimuth up to which `first` allows a beam.
    #[inline]
    pub fn horizon(&self, first: usize) -> i64 {
        self.circle.azimuth[first].saturating_add(self.circle.width[first])
    }

    #[inline]
    pub fn is_within(&self, last: usize, horizon: i64) -> bool {
        self.circle.azimuth.get(last).is_some_and(|&azimuth| azimuth <= horizon)
    }

    /// The first `last` for which `stop(least width in from..=last, last)` holds. Once true, it
    /// must stay true.
    #[inline]
    fn first_where(&self, from: usize, stop: impl Fn(i64, usize) -> bool) -> usize {
        let (mut index, mut height, mut least) = (from, 0, i64::MAX);
        let mut ceiling = self.tiers.len();
        while index < self.end() {
            let tier = if height == 0 { &self.circle.width } else { &self.tiers[height - 1] };
            let shift = height * FAN_OUT_BITS;
            let after = index + (1 << shift);
            let with_block = least.min(tier[index >> shift]);
            if !stop(with_block, after.min(self.end()) - 1) {
                (index, least) = (after, with_block);
                height += usize::from(height < ceiling && (index >> shift).is_multiple_of(FAN_OUT));
            } else if height == 0 {
                return index;
            } else {
                height -= 1;
                ceiling = height;
            }
        }
        self.end()
    }
}
