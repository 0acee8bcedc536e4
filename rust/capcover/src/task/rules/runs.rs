//! The rule of load problems: items in order on a line or a ring, sharing within a run.

use super::{AnyRule, Hull, Neighbours, Rule, Strip};

/// Items `0..n` in order of position. A group whose first item is `i` may hold any of
/// `i..=reach(i)`, counted modulo `n`. Fixed widths and listed intervals both come to this.
#[derive(Clone, Debug)]
pub(crate) struct Runs {
    /// Never decreases, `i <= reach[i] < i + n`, and `reach[n - 1] <= reach[0] + n`.
    reach: Vec<usize>,
    /// How many items before each one have it in their run.
    behind: Vec<usize>,
    /// The first items of the runs in each strip.
    strips: Vec<std::ops::Range<usize>>,
}

impl Runs {
    pub fn new(mut reach: Vec<usize>) -> Self {
        let n = reach.len();
        if reach.iter().enumerate().any(|(first, &last)| last + 1 >= first + n) {
            reach.fill(n - 1);
        }
        let mut runs = Self { reach, behind: Vec::with_capacity(n), strips: Vec::new() };
        let mut first = 0;
        for item in n..2 * n {
            while runs.reach(first) < item {
                first += 1;
            }
            runs.behind.push(item - first);
        }
        first = 0;
        while first < n {
            runs.strips.push(first..n.min(runs.reach[first] + 1));
            first = runs.reach[first] + 1;
        }
        runs
    }

    /// The runs over ascending `points`, where a group that starts at a point ends at
    /// `end_from` it. Ends never decrease, and on a circle they count on past the period.
    pub fn within(points: &[i64], period: Option<i64>, end_from: impl Fn(i64) -> i64) -> Self {
        let (n, mut last) = (points.len(), 0);
        let unrolled = |item: usize| match item.checked_sub(n) {
            None => Some(points[item]),
            Some(item) => period.map(|period| points[item] + period),
        };
        let reach = |first: usize| {
            let end = end_from(points[first]);
            last = last.max(first);
            while last + 1 < first + n && unrolled(last + 1).is_some_and(|next| next <= end) {
                last += 1;
            }
            last
        };
        Self::new((0..n).map(reach).collect())
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.reach.len()
    }

    /// The last item of the run from `first`. Both are unrolled: `n + i` is item `i` a lap later.
    pub fn reach(&self, first: usize) -> usize {
        let n = self.len();
        if first < n { self.reach[first] } else { self.reach[first % n] + first / n * n }
    }
}

/// The run from one item to another, which is unrolled.
fn hull_of((first, last): (usize, usize)) -> Hull {
    Hull { first: first as i64, last: last as i64, ..Hull::default() }
}

impl Rule for Runs {
    fn len(&self) -> usize {
        self.reach.len()
    }

    fn hull(&self, items: &[usize]) -> Option<Hull> {
        let mut sorted = items.to_vec();
        sorted.sort_unstable();
        let straight = (*sorted.first()?, *sorted.last()?);
        let wrapped = sorted.windows(2).map(|pair| (pair[1], pair[0] + self.len()));
        let mut runs = std::iter::once(straight).chain(wrapped);
        runs.find(|&(first, last)| last <= self.reach[first]).map(hull_of)
    }

    #[inline]
    fn extend(&self, hull: Hull, item: usize) -> Option<Hull> {
        let (n, first, last) = (self.len(), hull.first as usize, hull.last as usize);
        let (as_last, as_first) = if item < first { (item + n, last) } else { (item, last + n) };
        if as_last <= self.reach[first] {
            return Some(hull_of((first, last.max(as_last))));
        }
        (as_first <= self.reach[item]).then(|| hull_of((item, as_first)))
    }

    fn restart(&self, _: Hull, item: usize) -> Option<Hull> {
        Some(hull_of((item, item)))
    }

    fn neighbours(&self, item: usize, _: usize) -> Neighbours {
        let after = self.reach[item] - item;
        let before = self.behind[item].min(self.len() - 1 - after);
        Neighbours {
            hull: hull_of((item, item)),
            row: 0..self.len(),
            position: item,
            before,
            after,
        }
    }

    fn interchangeable(&self, a: usize, b: usize) -> bool {
        self.reach[a] == self.reach[b] && a + self.behind[b] == b + self.behind[a]
    }

    fn picked(&self, items: &[usize]) -> (AnyRule, Vec<usize>) {
        let points = Vec::from_iter(items.iter().map(|&item| item as i64));
        let end_from = |first: i64| self.reach[first as usize] as i64;
        let rule = Self::within(&points, Some(self.len() as i64), end_from);
        (rule.into(), (0..items.len()).collect())
    }

    fn strip_count(&self) -> usize {
        self.strips.len()
    }

    /// The intervals are those of the run's first item, which need not be in the group. Only a run
    /// that reaches further than the one before it counts, so items of one type get equal
    /// intervals.
    fn strip(&self, index: usize, live: impl Fn(usize) -> bool, strip: &mut Strip) {
        strip.reset(0, None);
        let firsts = &self.strips[index];
        let mut last_useful = firsts.start;
        for unrolled in firsts.start..=self.reach[firsts.end - 1] {
            if firsts.contains(&unrolled) && self.reach[unrolled] > self.reach[last_useful] {
                last_useful = unrolled;
            }
            let item = unrolled % self.len();
            if live(item) {
                let first = unrolled.saturating_sub(self.behind[item]).max(firsts.start);
                strip.push(item, first as i64, last_useful as i64);
            }
        }
    }
}
