//! Rows on a line or a circle, on an integer grid, and the stretch that a group of them fills.

use std::cmp::Reverse;

use crate::Error;
use crate::error::{MAX_ITEMS, check_each, check_size};
use crate::numbers::grid::Grid;
use crate::task::{Runs, Stretch};

/// Positions keep this many digits of the period, which for degrees is 1e-9.
const CIRCLE_DIGITS: i32 = 12;
/// On a line, they keep this many of the position furthest from zero.
const LINE_DIGITS: i32 = 15;

/// What one group of a [`LoadProblem`](crate::LoadProblem) can serve. Both ends are included.
#[derive(Clone, Debug, PartialEq)]
pub enum Coverage {
    /// Any stretch of this length.
    Width(f64),
    /// Any of these (start, end) intervals, each as often as needed. On a circle, an end below its
    /// start wraps around.
    Intervals(Vec<(f64, f64)>),
}

/// Where a group of a [`LoadProblem`](crate::LoadProblem) stands.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct Span {
    /// The middle of the stretch that its items fill.
    pub centre: f64,
    /// The length of that stretch.
    pub length: f64,
    /// The index of a listed interval that holds it.
    pub interval: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub position: Vec<i64>,
    axis: Axis,
    reach: Reach,
}

#[derive(Clone, Copy, Debug)]
struct Axis {
    grid: Grid,
    period: Option<f64>,
    /// The period on the grid.
    lap: Option<i64>,
    /// What a width, and each end of an interval, gains to make up for rounding.
    slack: i64,
}

impl Axis {
    /// Far beyond any position, yet safe to add to one.
    const FAR: i64 = 1 << 61;
    /// Half a unit each for a position, a start, a length and the period.
    const SLACK: i64 = 2;

    fn new(position: &[f64], period: Option<f64>, coverage: &Coverage) -> Self {
        let furthest = position.iter().fold(0.0, |furthest, position| position.abs().max(furthest));
        let grid = match period {
            Some(period) => Grid::giving(period, CIRCLE_DIGITS),
            None => Grid::giving(if furthest > 0.0 { furthest } else { 1e-290 }, LINE_DIGITS),
        };
        let ends_are_exact = match coverage {
            Coverage::Width(_) => true,
            Coverage::Intervals(all) => all.iter().all(|&(a, b)| grid.holds(a) && grid.holds(b)),
        };
        let is_exact = ends_are_exact && position.iter().chain(&period).all(|&at| grid.holds(at));
        let slack = if is_exact { 0 } else { Self::SLACK };
        Self { grid, period, lap: period.map(|period| grid.nearest(period)), slack }
    }

    fn point(self, position: f64) -> i64 {
        match self.period.zip(self.lap) {
            Some((period, lap)) => self.grid.nearest(position.rem_euclid(period)) % lap,
            None => self.grid.nearest(position).clamp(-Self::FAR, Self::FAR),
        }
    }

    fn width(self, width: f64) -> i64 {
        self.grid.nearest(width).min(2 * Self::FAR) + self.slack
    }

    /// An interval on the grid. On a circle it ends at most one lap after its start.
    fn interval(self, start: f64, end: f64) -> (i64, i64) {
        let first = self.point(start) - self.slack;
        let Some((period, lap)) = self.period.zip(self.lap) else {
            return (first, self.point(end) + self.slack);
        };
        // Rounded ends cannot tell an interval of next to nothing from one of nearly a lap.
        let length = match end - start {
            forward @ 0.0.. => forward,
            _ => (end % period - start % period).rem_euclid(period),
        };
        let first = first.rem_euclid(lap);
        (first, first + (self.width(length) + self.slack).min(lap))
    }
}

#[derive(Clone, Debug)]
enum Reach {
    Width(i64),
    /// Each with its index, by rising start and end: those inside another are left out.
    Intervals(Vec<(Stretch, usize)>),
}

impl Reach {
    fn new(coverage: &Coverage, axis: Axis) -> Result<Self, Error> {
        let intervals = match coverage {
            &Coverage::Width(width) if width >= 0.0 && width.is_finite() => {
                return Ok(Self::Width(axis.width(width)));
            }
            Coverage::Width(width) => {
                return Err(Error::invalid("width", None, width, "a finite number of 0 or more"));
            }
            Coverage::Intervals(intervals) => intervals,
        };
        check_size("intervals", intervals.len(), MAX_ITEMS)?;
        let mut all = Vec::new();
        for (index, &(start, end)) in intervals.iter().enumerate() {
            if !(start.is_finite() && end.is_finite() && (start <= end || axis.lap.is_some())) {
                let shown = format!("({start}, {end}) at index {index}");
                return Err(Error::invalid(
                    "intervals",
                    None,
                    shown,
                    "a finite start and a later end",
                ));
            }
            let (first, last) = axis.interval(start, end);
            all.push((Stretch { first, last }, index));
            all.extend(
                axis.lap.map(|lap| (Stretch { first: first - lap, last: last - lap }, index)),
            );
        }
        all.sort_unstable_by_key(|&(it, index)| (it.first, Reverse(it.last), index));
        all.dedup_by(|(later, _), (earlier, _)| later.last <= earlier.last);
        Ok(Self::Intervals(all))
    }

    /// The furthest that a group can go from `start`, and by which listed interval. It is before
    /// `start` if no interval holds that.
    fn end_from(&self, start: i64) -> (i64, Option<usize>) {
        match self {
            Self::Width(width) => (start + width, None),
            Self::Intervals(all) => {
                match all[..all.partition_point(|(it, _)| it.first <= start)].last() {
                    Some(&(interval, index)) => (interval.last, Some(index)),
                    None => (i64::MIN, None),
                }
            }
        }
    }
}

impl Line {
    pub fn new(position: &[f64], period: Option<f64>, coverage: &Coverage) -> Result<Self, Error> {
        check_each("position", position, "a finite number", f64::is_finite)?;
        if let Some(period) = period.filter(|period| !(*period > 0.0 && period.is_finite())) {
            return Err(Error::invalid("period", None, period, "a finite number above 0"));
        }
        let axis = Axis::new(position, period, coverage);
        let position = position.iter().map(|&position| axis.point(position)).collect();
        Ok(Self { position, axis, reach: Reach::new(coverage, axis)? })
    }

    pub fn reaches(&self, row: usize) -> bool {
        self.reach.end_from(self.position[row]).0 >= self.position[row]
    }

    /// The rule over items at these ascending positions.
    pub fn runs(&self, positions: &[i64]) -> Runs {
        Runs::within(positions, self.axis.lap, |start| self.reach.end_from(start).0)
    }

    pub fn span(&self, rows: &[usize]) -> Option<Span> {
        let mut points = Vec::from_iter(rows.iter().map(|&row| self.position[row]));
        points.sort_unstable();
        let Axis { grid, lap, .. } = self.axis;
        let wrapped = points.windows(2).filter_map(|pair| Some((pair[1], pair[0] + lap?)));
        let stretches = std::iter::once((points[0], points[points.len() - 1])).chain(wrapped);
        let served = stretches.filter(|&(first, last)| last <= self.reach.end_from(first).0);
        let (first, last) = served.min_by_key(|(first, last)| last - first)?;
        let twice_centre = lap.map_or(first + last, |lap| (first + last) % (2 * lap));
        Some(Span {
            centre: grid.real(twice_centre as f64 / 2.0),
            length: grid.real((last - first) as f64),
            interval: self.reach.end_from(first).1,
        })
    }
}
