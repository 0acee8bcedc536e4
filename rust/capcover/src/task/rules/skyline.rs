//! Lists the high keys in a range without looking at the low ones.

use std::ops::Range;

const FAN_OUT: usize = 32;

/// The keys, then the maxima of blocks of them, then the maxima of blocks of those.
pub(super) struct Skyline(Vec<Vec<i64>>);

impl Skyline {
    pub fn new(keys: Vec<i64>) -> Self {
        let mut levels = vec![keys];
        while let Some(top) = levels.last().filter(|top| top.len() > FAN_OUT) {
            levels.push(
                top.chunks(FAN_OUT).filter_map(|block| block.iter().copied().max()).collect(),
            );
        }
        Self(levels)
    }

    /// Visits, in order, the positions in `range` whose key is at least `least`.
    pub fn at_least(&self, range: Range<usize>, least: i64, mut visit: impl FnMut(usize)) {
        let top = self.0.len() - 1;
        self.descend(top, 0..self.0[top].len(), &range, least, &mut visit);
    }

    fn descend(
        &self,
        level: usize,
        nodes: Range<usize>,
        range: &Range<usize>,
        least: i64,
        visit: &mut impl FnMut(usize),
    ) {
        let width = FAN_OUT.pow(level as u32);
        for node in nodes.start.max(range.start / width)..nodes.end.min(range.end.div_ceil(width)) {
            if self.0[level][node] < least {
                continue;
            }
            if level == 0 {
                visit(node);
            } else {
                self.descend(level - 1, node * FAN_OUT..(node + 1) * FAN_OUT, range, least, visit);
            }
        }
    }
}
