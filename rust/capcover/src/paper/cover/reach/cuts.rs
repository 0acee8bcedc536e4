//! The wrap-around, which the paper leaves out. Some least cover leaves a gap uncrossed, so this
//! cuts the circle at north, and then at each customer who could start a sector across north,
//! nearest first. Two arguments rule out most of those without a try.

use super::chain::Chain;
use super::line::Unrolled;
use super::memo::Memo;
use crate::paper::cover::circle::CoverSector;
use crate::{Budget, Stopped};

/// Ruling out the distant cuts at once costs a few tries itself, so it is not attempted sooner.
const TRIES_BEFORE_RULING_OUT: usize = 8;

/// The sectors of a least cover that are nested in no other.
pub(super) fn outermost_sectors(
    line: &Unrolled,
    memo: &mut Memo,
    budget: &mut Budget,
) -> Result<Vec<CoverSector>, Stopped> {
    let mut cuts = Cuts::new(line, i64::MAX, usize::MAX);
    let (mut best, mut tries) = (Vec::new(), 0_usize);
    while let Some(start) = cuts.next {
        if tries >= TRIES_BEFORE_RULING_OUT && tries.is_power_of_two() {
            // A sector from here or further back leaves all narrower customers to the others.
            let level = line.circle.span(start, line.circle.lap());
            if !Cuts::new(line, level, cuts.allowed - 1).any_succeeds(memo, budget)? {
                break;
            }
        }
        best = cuts.try_at(start, memo, budget)?.unwrap_or(best);
        tries += 1;
    }
    Ok(best)
}

/// The cuts left to try for a cover of the customers narrower than `level`.
struct Cuts<'a> {
    line: &'a Unrolled<'a>,
    level: i64,
    /// The most antennas that a cover may have to be of interest.
    allowed: usize,
    next: Option<usize>,
}

impl<'a> Cuts<'a> {
    fn new(line: &'a Unrolled<'a>, level: i64, allowed: usize) -> Self {
        Self { line, level, allowed, next: Some(line.circle.lap()) }
    }

    fn any_succeeds(mut self, memo: &mut Memo, budget: &mut Budget) -> Result<bool, Stopped> {
        while let Some(start) = self.next {
            if self.try_at(start, memo, budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The outermost sectors for the lap from `start`, if it needs no more than is allowed. Later
    /// cuts must then do better.
    fn try_at(
        &mut self,
        start: usize,
        memo: &mut Memo,
        budget: &mut Budget,
    ) -> Result<Option<Vec<CoverSector>>, Stopped> {
        let (line, lap) = (self.line, self.line.circle.lap());
        let last = start + lap - 1;
        let mut chain = Chain::new(line, start, self.level);
        memo.extend(&mut chain, last, self.allowed, budget)?;
        let sectors = (chain.frontier(self.allowed) > last).then(|| chain.sectors(last).collect());
        if sectors.is_some() {
            self.allowed = chain.antennas().saturating_sub(1);
        }
        // A lap that holds both `start` and the customer left out needs more than is allowed.
        let below = (chain.frontier(self.allowed) + 1).saturating_sub(lap);
        self.next = (1..below)
            .rev()
            .find(|&start| line.circle.width[start] < self.level && line.allows(start, lap));
        Ok(sectors)
    }
}
