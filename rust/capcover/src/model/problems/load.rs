//! MinAntLoad, and its generalisation to listed intervals and arcs (section 5 of the paper).

use std::cmp::Reverse;

use super::{Problem, Solvable, known};
use crate::error::{MAX_ITEMS, check_each, check_items, check_length, check_size};
use crate::numbers::MAX_LOAD;
use crate::numbers::grid::Grid;
use crate::paper::fewest_runs;
use crate::solver::{Balancing, Finish, Session};
use crate::task::Runs;
use crate::{Demands, Error, Method, Stopped};

/// Positions keep this many digits of the period, which for degrees is 1e-9.
const CIRCLE_DIGITS: i32 = 12;
/// On a line, they keep this many of the position furthest from zero.
const LINE_DIGITS: i32 = 15;

/// What one group of a [`LoadProblem`] can serve. Both ends are included.
#[derive(Clone, Debug, PartialEq)]
pub enum Coverage {
    /// Any stretch of this length.
    Width(f64),
    /// Any of these (start, end) intervals, each as often as needed. On a circle, an end below its
    /// start wraps around.
    Intervals(Vec<(f64, f64)>),
}

/// Where a group of a [`LoadProblem`] stands.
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

/// Items on a circle or a line, to be split among a fixed number of groups with the least peak load.
///
/// ```
/// use capcover::{Coverage, Demands, LoadProblem, Options, solve};
///
/// let position = [0.0, 10.0, 120.0, 130.0, 240.0, 250.0];
/// let demands = Demands::whole(&[10, 70, 20, 90, 30, 80], None)?;
/// let problem = LoadProblem::new(&position, Some(360.0), &Coverage::Width(130.0), 3, demands)?;
/// assert_eq!(solve(&problem, &Options::default())?.objective, 100);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LoadProblem {
    position: Vec<i64>,
    axis: Axis,
    reach: Reach,
    count: usize,
    demands: Demands,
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
    /// (start, end, index) by rising start and end: those inside another are left out.
    Intervals(Vec<(i64, i64, usize)>),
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
            all.push((first, last, index));
            all.extend(axis.lap.map(|lap| (first - lap, last - lap, index)));
        }
        all.sort_unstable_by_key(|&(first, last, index)| (first, Reverse(last), index));
        all.dedup_by(|later, earlier| later.1 <= earlier.1);
        Ok(Self::Intervals(all))
    }

    /// The furthest that a group can go from `start`, and by which listed interval. It is before
    /// `start` if no interval holds that.
    fn end_from(&self, start: i64) -> (i64, Option<usize>) {
        match self {
            Self::Width(width) => (start + width, None),
            Self::Intervals(all) => {
                match all[..all.partition_point(|interval| interval.0 <= start)].last() {
                    Some(&(_, end, index)) => (end, Some(index)),
                    None => (i64::MIN, None),
                }
            }
        }
    }
}

impl LoadProblem {
    /// At most `count` groups, on a circle of this `period` or, without one, on a line. The demands
    /// have no capacity and no limit on items, and their total is below 2^63 times their greatest
    /// common divisor.
    pub fn new(
        position: &[f64],
        period: Option<f64>,
        coverage: &Coverage,
        count: usize,
        demands: Demands,
    ) -> Result<Self, Error> {
        check_length("position", position.len(), demands.len())?;
        check_each("position", position, "a finite number", f64::is_finite)?;
        if let Some(period) = period.filter(|period| !(*period > 0.0 && period.is_finite())) {
            return Err(Error::invalid("period", None, period, "a finite number above 0"));
        } else if count == 0 {
            return Err(Error::invalid("count", None, 0, "1 or more"));
        } else if demands.is_limited() {
            return Err(Error::Unsupported("a load problem has no capacity and no max_items"));
        }
        let total: u128 = demands.units.iter().map(|&demand| u128::from(demand)).sum();
        if total > MAX_LOAD.into() {
            return Err(Error::TooLarge {
                what: "units of demand in all",
                size: total,
                limit: MAX_LOAD.into(),
            });
        }
        let axis = Axis::new(position, period, coverage);
        let reach = Reach::new(coverage, axis)?;
        let position: Vec<i64> = position.iter().map(|&position| axis.point(position)).collect();
        check_items(position.len(), Error::Uncovered, |item| {
            reach.end_from(position[item]).0 < position[item]
        })?;
        let problem = Self { position, axis, reach, count, demands };
        let (runs, order) = problem.runs();
        let cover = fewest_runs(&runs);
        if cover.count > count {
            let items = cover.groups().iter().map(|group| order[group[0]]).collect();
            return Err(Error::TooFewGroups { needed: cover.count, items });
        }
        Ok(problem)
    }

    /// The rule, and the input index of each of its items.
    fn runs(&self) -> (Runs, Vec<usize>) {
        let demands = self.demands.units.iter().map(|&demand| Reverse(demand));
        let mut keyed: Vec<_> = self.position.iter().copied().zip(demands).zip(0..).collect();
        keyed.sort_unstable();
        let (sorted, order): (Vec<i64>, _) =
            keyed.into_iter().map(|(key, item)| (key.0, item)).unzip();
        (Runs::within(&sorted, self.axis.lap, |start| self.reach.end_from(start).0), order)
    }

    pub(crate) fn balancing(&self) -> Balancing {
        let (runs, order) = self.runs();
        Balancing::new(runs, order, &self.demands, self.count)
    }
}

impl Problem for LoadProblem {
    type Place = Span;

    fn demands(&self) -> &Demands {
        &self.demands
    }

    fn place(&self, members: &[usize]) -> Option<Span> {
        let mut points: Vec<i64> =
            known(members, &self.demands)?.iter().map(|&item| self.position[item]).collect();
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

impl Solvable for LoadProblem {
    fn run(&self, method: Method, session: &Session) -> Finish {
        self.balancing().run(method, session)
    }

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        self.balancing().lower_bounds()
    }

    fn unit(&self) -> u64 {
        self.demands.divisor
    }

    fn group_limit(&self) -> Option<usize> {
        Some(self.count)
    }
}
