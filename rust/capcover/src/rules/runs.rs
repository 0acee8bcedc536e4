//! The rule of load problems: items in order on a line or a ring, sharing within a run.

/// Items `0..n` in order of position. A group whose first item is `i` may hold any of
/// `i..=reach(i)`, counted modulo `n`. Fixed widths and listed intervals both come to this.
#[derive(Clone, Debug)]
pub struct Runs {
    /// Never decreases, `i <= reach[i] < i + n`, and `reach[n - 1] <= reach[0] + n`.
    reach: Vec<usize>,
}

impl Runs {
    pub(crate) fn new(mut reach: Vec<usize>) -> Self {
        let n = reach.len();
        if reach.iter().enumerate().any(|(first, &last)| last + 1 >= first + n) {
            reach.fill(n - 1);
        }
        Self { reach }
    }

    /// The number of items.
    pub(crate) fn len(&self) -> usize {
        self.reach.len()
    }

    /// The last item of the run from `first`. Both are unrolled: `n + i` is item `i` a lap later.
    pub(crate) fn reach(&self, first: usize) -> usize {
        let n = self.len();
        if first < n { self.reach[first] } else { self.reach[first % n] + first / n * n }
    }

    /// Whether some run crosses from the last item to the first.
    pub(crate) fn wraps(&self) -> bool {
        self.reach.last().is_some_and(|&last| last >= self.len())
    }
}
