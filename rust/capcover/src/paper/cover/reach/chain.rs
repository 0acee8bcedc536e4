//! One subproblem of the reach search: how far 0, 1, 2, ... antennas get among the customers
//! narrower than a level. This is the paper's shortest path, indexed by cost instead of by node.

use super::line::Unrolled;
use crate::paper::cover::circle::CoverSector;

/// Asks for `reach(first, antennas)`, but only if that is at least `target`.
#[derive(Clone, Copy)]
pub(super) struct Question {
    pub first: usize,
    pub antennas: usize,
    pub target: usize,
}

/// The best use of some number of antennas.
#[derive(Clone, Copy)]
struct ChainLink {
    /// The first customer left out.
    frontier: u32,
    /// The last outermost sector runs from the frontier of this link...
    previous: u32,
    /// ...to this customer.
    last: u32,
}

/// A link from whose frontier a sector could start, with what each new link needs to know of it.
#[derive(Clone, Copy)]
struct SectorStart {
    link: u32,
    first: u32,
    horizon: i64,
}

pub(super) struct Chain {
    level: i64,
    /// Indexed by the number of antennas.
    links: Vec<ChainLink>,
    /// The earlier links whose frontier allows a beam that could still gain ground.
    open: Vec<SectorStart>,
    /// An interrupted [`Chain::grow`]: its best link so far, and how much of `open` is left to try.
    paused: Option<(ChainLink, usize)>,
}

impl Chain {
    /// The chain over the customers from `start` on whose width is below `level`.
    pub fn new(line: &Unrolled, start: usize, level: i64) -> Self {
        let mut chain = Self { level, links: Vec::new(), open: Vec::new(), paused: None };
        chain.restart(line, start, level);
        chain
    }

    /// Like [`Chain::new`], but keeps the allocations.
    pub fn restart(&mut self, line: &Unrolled, start: usize, level: i64) {
        let frontier = line.next_narrower(start, level) as u32;
        self.level = level;
        self.links.clear();
        self.links.push(ChainLink { frontier, previous: 0, last: 0 });
        self.open.clear();
        self.paused = None;
    }

    /// The greatest number of antennas worked out so far.
    pub fn antennas(&self) -> usize {
        self.links.len() - 1
    }

    /// The first customer that so many antennas leave out, or as many as are worked out if fewer.
    #[inline]
    pub fn frontier(&self, antennas: usize) -> usize {
        self.links[antennas.min(self.antennas())].frontier as usize
    }

    /// Whether [`Chain::grow`] must run to get past `last`, given at most `antennas`.
    #[inline]
    pub fn is_short_of(&self, last: usize, antennas: usize) -> bool {
        self.antennas() < antennas && self.frontier(antennas) <= last
    }

    /// Works out one more antenna. `known` gives a reach that can be had, which is the true one if
    /// that meets the target. Where it gives none, this returns the question and resumes there.
    pub fn grow(
        &mut self,
        line: &Unrolled,
        mut known: impl FnMut(Question) -> Option<usize>,
    ) -> Result<(), Question> {
        let newest = self.antennas();
        let (mut best, untried) = self.paused.take().unwrap_or_else(|| {
            (self.link(line, newest, line.reach_alone(self.frontier(newest))), self.open.len())
        });
        for slot in (0..untried).rev() {
            let SectorStart { link, first, horizon } = self.open[slot];
            let (previous, first, target) = (link as usize, first as usize, best.frontier as usize);
            if !line.is_within(target, horizon) {
                self.open.remove(slot);
                continue;
            }
            let question = Question { first, antennas: newest + 1 - previous, target };
            let Some(last) = known(question) else {
                self.paused = Some((best, slot + 1));
                return Err(question);
            };
            if last >= target {
                best = self.link(line, previous, last);
            }
        }
        let first = self.links[newest].frontier;
        let horizon = line.horizon(first as usize);
        if line.is_within(best.frontier as usize, horizon) {
            self.open.push(SectorStart { link: newest as u32, first, horizon });
        }
        self.links.push(best);
        Ok(())
    }

    /// The outermost sectors of the longest cover worked out, cut off at `last`.
    pub fn sectors(&self, last: usize) -> impl Iterator<Item = CoverSector> {
        let mut antennas = self.antennas();
        std::iter::from_fn(move || {
            let link = (antennas > 0).then(|| self.links[antennas])?;
            antennas = link.previous as usize;
            Some(CoverSector { first: self.frontier(antennas), last: last.min(link.last as usize) })
        })
    }

    fn link(&self, line: &Unrolled, previous: usize, last: usize) -> ChainLink {
        let frontier = line.next_narrower(last + 1, self.level) as u32;
        ChainLink { frontier, previous: previous as u32, last: last as u32 }
    }
}
