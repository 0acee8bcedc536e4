//! The customers as both exact covers see them: one per azimuth, laid out twice along a line, so
//! that the circle cut at any gap is a range of indices. Linear time. Section 3's preliminaries.

use std::ops::Range;

use crate::numbers::grid::FULL_CIRCLE;

/// The paper's `A[first, last]`: the customers in that range who allow a beam as wide as it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct CoverSector {
    pub first: usize,
    pub last: usize,
}

/// Two laps of the distinct azimuths, each with the least width among its customers.
pub(super) struct Circle {
    pub azimuth: Vec<i64>,
    pub width: Vec<i64>,
}

impl Circle {
    /// `azimuth` must be ascending.
    pub fn new(azimuth: &[i64], width: &[i64]) -> Self {
        let mut distinct = Vec::with_capacity(2 * azimuth.len());
        let mut least: Vec<i64> = Vec::with_capacity(2 * azimuth.len());
        for (&azimuth, &width) in azimuth.iter().zip(width) {
            match least.last_mut() {
                Some(least) if distinct.last() == Some(&azimuth) => *least = width.min(*least),
                _ => {
                    distinct.push(azimuth);
                    least.push(width);
                }
            }
        }
        let lap = distinct.len();
        distinct.extend_from_within(..);
        distinct[lap..].iter_mut().for_each(|azimuth| *azimuth += FULL_CIRCLE);
        least.extend_from_within(..);
        Self { azimuth: distinct, width: least }
    }

    /// The number of distinct azimuths.
    pub fn lap(&self) -> usize {
        self.azimuth.len() / 2
    }

    /// One lap of indices.
    pub fn lap_from(&self, start: usize) -> Range<usize> {
        start..start + self.lap()
    }

    #[inline]
    pub fn span(&self, first: usize, last: usize) -> i64 {
        self.azimuth[last] - self.azimuth[first]
    }

    /// The antenna of each customer in `azimuth`, the argument of [`Circle::new`]. In a least
    /// cover every sector has a customer to itself, so no number is left out.
    pub fn assign(&self, cover: &[CoverSector], azimuth: &[i64]) -> Vec<u32> {
        let lap = self.lap();
        let mut antenna = vec![0; lap];
        for (number, &CoverSector { first, last }) in (0..).zip(cover) {
            let span = self.span(first, last);
            for index in (first..=last).filter(|&index| self.width[index] >= span) {
                antenna[if index < lap { index } else { index - lap }] = number;
            }
        }
        let mut index = 0;
        azimuth
            .iter()
            .map(|&azimuth| {
                index += usize::from(self.azimuth[index] != azimuth);
                antenna[index]
            })
            .collect()
    }
}
