//! The cheapest cover of a tower by priced antennas without capacity.
//!
//! Of any two antennas, one reaches all the customers that the other does, so sectors can be taken
//! to nest: those in a sector's window that it does not reach get sectors that reach further. A
//! *stride* is one sector with those nested in it. It serves all from one customer to another, and
//! a cover is a shortest path over strides, as is the inside of each stride.
//! Positions run on round the circle: of n customers by azimuth, p is customer p mod n.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::numbers::grid::FULL_CIRCLE;
use crate::work::{ALLOCATE, FIT, READ, SORT};
use crate::{Budget, Stopped};

/// A customer's azimuth, and a bit for each antenna that reaches it; at least one.
pub(crate) type Customer = (i64, u64);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Antenna {
    pub width: i64,
    pub cost: u64,
}

/// Whether the antennas' reaches nest, as they do wherever reach is a distance.
pub(crate) fn reaches_nest(customers: &[Customer]) -> bool {
    let mut masks = Vec::from_iter(customers.iter().map(|customer| customer.1));
    masks.sort_unstable();
    masks.windows(2).all(|pair| pair[0] & !pair[1] == 0)
}

/// The least cost, and each customer's group; labels may have gaps. There are customers, they are
/// in order of azimuth, and [`reaches_nest`].
pub(crate) fn cheapest(
    customers: &[Customer],
    antennas: &[Antenna],
    budget: &mut Budget,
) -> Result<(u64, Vec<usize>), Stopped> {
    let n = customers.len();
    budget.spend(READ * n * antennas.len())?;
    let beyond = |antenna: usize| {
        (0..n as u32)
            .filter(|&customer| customers[customer as usize].1 >> antenna & 1 == 0)
            .collect()
    };
    let beyond = (0..antennas.len()).map(beyond).collect();
    let (strides, parts) = (vec![None; n], vec![Part::Nothing]);
    let mut tower = Tower { customers, antennas, beyond, strides, parts };
    // Some lap is a cheapest cover. The customers that a range of laps all hold bound each of them.
    let mut laps = BinaryHeap::from([Reverse((0, n, 0, 0))]);
    while let Some(Reverse((cost, count, first, part))) = laps.pop() {
        if count == 1 && part != 0 {
            return Ok((cost, tower.labels(part)));
        }
        let halves = [(first, count / 2), (first + count / 2, count - count / 2)];
        for (first, count) in halves.into_iter().filter(|half| half.1 > 0) {
            let start = Way { cost: 0, end: Reverse(first + count - 1), part: 0 };
            let whole = tower.ways(None, start, first + n, budget)?.pop().unwrap_or(start);
            laps.push(Reverse((whole.cost, count, first, whole.part)));
        }
    }
    Err(Stopped)
}

/// Sectors that serve all from some position up to `end`. The cheapest and furthest is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: u64,
    end: Reverse<usize>,
    part: usize,
}

/// Ways share their sectors, as trees of these.
enum Part {
    Nothing,
    CoverSector { first: usize, antenna: usize },
    Both(usize, usize),
}

struct Tower<'a> {
    customers: &'a [Customer],
    antennas: &'a [Antenna],
    /// For each antenna, the customers that it does not reach.
    beyond: Vec<Vec<u32>>,
    /// From each customer, once they are asked for.
    strides: Vec<Option<Rc<[Way]>>>,
    parts: Vec<Part>,
}

impl Tower<'_> {
    /// The position after the last in the window of an antenna that starts at a customer.
    fn window_end(&self, first: usize, antenna: usize) -> usize {
        let edge = self.customers[first].0 + self.antennas[antenna].width;
        let up_to = |edge: i64| self.customers.partition_point(|customer| customer.0 <= edge);
        up_to(edge) + up_to(edge - FULL_CIRCLE).min(first)
    }

    /// The next position from this one that the antenna does not reach, if there is one.
    fn next_beyond(&self, antenna: usize, position: usize) -> Option<usize> {
        let (beyond, n) = (&self.beyond[antenna], self.customers.len());
        let (lap, customer) = (position - position % n, position % n);
        match beyond.get(beyond.partition_point(|&other| (other as usize) < customer)) {
            Some(&next) => Some(lap + next as usize),
            None => Some(lap + n + *beyond.first()? as usize),
        }
    }

    /// The ways on from `start` that no other beats, by rising cost and end. The last gets to
    /// `end`. Until then, those that the antenna `under` reaches are served already.
    fn ways(
        &mut self,
        under: Option<usize>,
        start: Way,
        end: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Way>, Stopped> {
        let (mut ways, mut furthest) = (Vec::new(), None);
        let mut open = BinaryHeap::from([Reverse((start, 0))]);
        while let Some(Reverse((way, before))) = open.pop() {
            let Reverse(mut at) = way.end;
            if Some(at) <= furthest {
                continue;
            } else if let Some(antenna) = under.filter(|_| at < end) {
                at = self.next_beyond(antenna, at).map_or(end, |next| next.min(end));
            }
            let part = self.add(Part::Both(before, way.part));
            ways.push(Way { cost: way.cost, end: Reverse(at), part });
            if at >= end {
                break;
            }
            let customer = at % self.customers.len();
            let strides = self.strides(customer, budget)?;
            budget.spend(ALLOCATE + (SORT + FIT) * strides.len())?;
            furthest = Some(at);
            open.extend(strides.iter().map(|stride| {
                let end = Reverse(at - customer + stride.end.0);
                Reverse((Way { cost: way.cost + stride.cost, end, part: stride.part }, part))
            }));
        }
        Ok(ways)
    }

    /// Those from a customer that no other beats. It recurs only to customers of fewer antennas.
    fn strides(&mut self, first: usize, budget: &mut Budget) -> Result<Rc<[Way]>, Stopped> {
        if let Some(known) = &self.strides[first] {
            return Ok(known.clone());
        }
        let (mut strides, reached) = (Vec::new(), self.customers[first].1);
        for antenna in (0..self.antennas.len()).filter(|antenna| reached >> antenna & 1 == 1) {
            let part = self.add(Part::CoverSector { first, antenna });
            let start = Way { cost: self.antennas[antenna].cost, end: Reverse(first), part };
            budget.spend(3 * ALLOCATE)?;
            let end = self.window_end(first, antenna);
            strides.extend(self.ways(Some(antenna), start, end, budget)?);
        }
        strides.sort_unstable();
        strides.dedup_by(|dearer, cheaper| dearer.end.0 <= cheaper.end.0);
        Ok(self.strides[first].insert(strides.into()).clone())
    }

    fn add(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn labels(&self, part: usize) -> Vec<usize> {
        let (n, mut group) = (self.customers.len(), 0);
        let (mut labels, mut open) = (vec![0; n], vec![part]);
        while let Some(part) = open.pop() {
            match self.parts[part] {
                Part::Nothing => {}
                Part::Both(a, b) => open.extend([a, b]),
                Part::CoverSector { first, antenna } => {
                    let window = (first..self.window_end(first, antenna)).map(|at| at % n);
                    let served = window.filter(|&at| self.customers[at].1 >> antenna & 1 == 1);
                    served.for_each(|customer| labels[customer] = group);
                    group += 1;
                }
            }
        }
        labels
    }
}
