//! Evaluates `reach(first, antennas)` on demand: the last customer that a sector from `first` can
//! extend to, if it and the sectors nested in it number at most `antennas`.
//!
//! Each value is held as a bracket that probes narrow only as far as a question needs. Questions
//! wait on a stack in the heap, so any depth of nesting is safe.

use super::chain::{Chain, Question};
use super::line::Unrolled;
use crate::{Budget, Stopped};

const WORK_PER_LINK: usize = 150;
const WORK_PER_QUESTION: usize = 15;

/// The reach lies in `low..=high`.
#[derive(Clone, Copy)]
struct Bracket {
    low: u32,
    high: u32,
}

impl Bracket {
    fn answer(self, target: usize) -> Option<usize> {
        (self.low == self.high || (self.high as usize) < target).then_some(self.low as usize)
    }
}

/// What is known of the sectors that start at one customer.
struct Known {
    /// The last customer that its own width lets a sector extend to.
    limit: usize,
    /// For two antennas, three, and so on.
    brackets: Vec<Bracket>,
    /// The sector that was probed last ends here...
    probed: usize,
    /// ...and this covers those whom it passes over, continuing beyond its end.
    inner: Chain,
}

impl Known {
    fn new(line: &Unrolled, Question { first, target, .. }: Question) -> Self {
        let inner = Chain::new(line, first + 1, line.circle.span(first, target));
        Self { limit: line.limit(first), brackets: Vec::new(), probed: target, inner }
    }

    /// Narrows the bracket by the finished probe. A longer sector leaves more customers to the
    /// inner chain and a shorter one fewer, so a probe bounds the reach from both sides.
    fn learn(&mut self, Question { first, antennas, .. }: Question) -> Bracket {
        if self.brackets.len() < antennas - 1 {
            let low = self.brackets.last().map_or(first as u32, |fewer| fewer.low);
            self.brackets.resize(antennas - 1, Bracket { low, high: self.limit as u32 });
        }
        let covered = self.inner.frontier(antennas - 1) - 1;
        let bracket = &mut self.brackets[antennas - 2];
        bracket.low = bracket.low.max(covered.min(self.probed) as u32);
        bracket.high = bracket.high.min(covered.max(self.probed - 1) as u32);
        *bracket
    }
}

pub(super) struct Memo<'a> {
    line: &'a Unrolled<'a>,
    /// Few customers are ever asked about.
    entries: Vec<Option<Box<Known>>>,
    waiting: Vec<Question>,
}

impl<'a> Memo<'a> {
    pub fn new(line: &'a Unrolled<'a>) -> Self {
        let entries = std::iter::repeat_with(|| None).take(line.end()).collect();
        Self { line, entries, waiting: Vec::new() }
    }

    /// Grows `chain` until it is past `last` or has `antennas`.
    pub fn extend(
        &mut self,
        chain: &mut Chain,
        last: usize,
        antennas: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        while chain.is_short_of(last, antennas) {
            let blocked = grow(chain, self.line, &self.entries, 0, budget)?;
            self.waiting.extend(blocked);
            while let Some(&question) = self.waiting.last() {
                self.work_on(question, budget)?;
            }
        }
        Ok(())
    }

    /// Answers the question on top of the stack, or pushes one that it depends on.
    fn work_on(&mut self, question: Question, budget: &mut Budget) -> Result<(), Stopped> {
        let Question { first, antennas, target } = question;
        let (earlier, later) = self.entries.split_at_mut(first + 1);
        let entry = earlier[first].get_or_insert_with(|| Box::new(Known::new(self.line, question)));
        loop {
            // Continuing the last probe is cheaper than a new one, and mostly enough to say no.
            while entry.inner.is_short_of(entry.limit, antennas - 1) {
                if let Some(blocked) = grow(&mut entry.inner, self.line, later, first + 1, budget)?
                {
                    self.waiting.push(blocked);
                    return Ok(());
                }
            }
            budget.spend(WORK_PER_LINK)?;
            let bracket = entry.learn(question);
            if bracket.answer(target).is_some() {
                self.waiting.pop();
                return Ok(());
            }
            let (low, high) = (bracket.low as usize, bracket.high as usize);
            entry.probed = if low < target { target } else { (low + high).div_ceil(2) };
            entry.inner.restart(self.line, first + 1, self.line.circle.span(first, entry.probed));
        }
    }
}

/// Grows `chain` by one antenna, or returns what it needs to know first. `entries` belong to the
/// customers from `offset` on.
fn grow(
    chain: &mut Chain,
    line: &Unrolled,
    entries: &[Option<Box<Known>>],
    offset: usize,
    budget: &mut Budget,
) -> Result<Option<Question>, Stopped> {
    let mut work = WORK_PER_LINK;
    let grown = chain.grow(line, |Question { first, antennas, target }| {
        work += WORK_PER_QUESTION;
        entries[first - offset].as_ref()?.brackets.get(antennas - 2)?.answer(target)
    });
    budget.spend(work)?;
    Ok(grown.err())
}
