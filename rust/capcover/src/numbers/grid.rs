//! Decimal grids for amounts, angles and positions. Rounding only ever makes a problem easier, so
//! that a bound on the grid holds for the caller's numbers too.

/// A whole turn, in the 1e-9 degrees that angles are kept in.
pub(crate) const FULL_CIRCLE: i64 = 360_000_000_000;
const ANGLE_GRID: Grid = Grid { digits: 9 };

/// The digits of an `f64` that mean something.
pub(crate) const FLOAT_DIGITS: i32 = 15;
/// The relative error that a few roundings of an `f64` can add up to.
const FLOAT_NOISE: f64 = 1e-15;
/// A capacity rises further than the demands that fill it can.
const CAPACITY_NOISE: f64 = 4.0 * FLOAT_NOISE;
/// Whole numbers stay exact, so on their grid it never rises by much of a unit.
const MOST_CAPACITY_RISE: f64 = 0.05;
/// Rounding two directions can put them one unit further apart.
const ANGLE_SLACK: i64 = 1;

/// Multiples of 10^-`digits`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub digits: i32,
}

impl Grid {
    /// The grid on which `reference` has `significant` digits, or more if that keeps whole
    /// numbers exact. Values up to `reference` stay below 2^60 on it.
    pub fn giving(reference: f64, significant: i32) -> Self {
        if reference == 0.0 {
            return Self { digits: 0 };
        }
        let digits = significant - 1 - reference.log10().floor() as i32;
        Self { digits: if reference < 1e18 { digits.max(0) } else { digits } }
    }

    pub fn finer(self) -> Self {
        Self { digits: self.digits + 1 }
    }

    fn scale(self, value: f64) -> f64 {
        shift(value, self.digits)
    }

    pub fn nearest(self, value: f64) -> i64 {
        self.scale(value).round() as i64
    }

    /// Whether `value` is a grid point.
    pub fn holds(self, value: f64) -> bool {
        self.scale(value).fract() == 0.0
    }

    /// A demand as the grid point within float noise of it, else the one below; and whether it was
    /// the former. Saturates.
    pub fn snap_down(self, value: f64) -> (u64, bool) {
        let scaled = self.scale(value);
        if self.digits != 0 && scaled >= 10f64.powi(FLOAT_DIGITS) {
            // Digits that the float does not have are zeros, not its noise.
            let own = Self::giving(value, FLOAT_DIGITS);
            if own.digits < self.digits {
                let (units, is_exact) = own.snap_down(value);
                let zeros = 10u64.saturating_pow(self.digits.abs_diff(own.digits));
                return (units.saturating_mul(zeros), is_exact);
            }
        }
        let nearest = scaled.round();
        // Whole numbers need no snapping, and may be so large that their noise is a whole unit.
        let noise = if self.digits == 0 { 0.0 } else { scaled * FLOAT_NOISE };
        if (nearest - scaled).abs() <= noise {
            (nearest as u64, nearest > 0.0 || value == 0.0)
        } else {
            (scaled as u64, false)
        }
    }

    /// What [`Self::snap_down`] takes off a value, in the caller's units.
    pub fn loss(self, value: f64) -> f64 {
        match self.snap_down(value) {
            (_, true) => 0.0,
            (units, false) => (value - self.real(units as f64)).max(0.0),
        }
    }

    /// A capacity that holds on the grid whatever demands it held before. Saturates.
    pub fn room(self, capacity: f64) -> u64 {
        let scaled = self.scale(capacity);
        if self.digits != 0 {
            return (scaled * (1.0 + CAPACITY_NOISE)) as u64;
        }
        let noise = (scaled * CAPACITY_NOISE).min(MOST_CAPACITY_RISE);
        (if scaled.ceil() - scaled <= noise { scaled.ceil() } else { scaled }) as u64
    }

    pub fn real(self, units: f64) -> f64 {
        shift(units, -self.digits)
    }
}

/// Whether an objective that rounding has lowered by `hidden` still stands for the true one.
pub(crate) fn is_negligible(hidden: f64, objective: f64) -> bool {
    // However large the total, a cent is no noise.
    hidden <= (1e-12 * objective).min(1e-3)
}

/// `value` × 10^`digits`. Powers above 10^22 are inexact or overflow, so they are applied in steps.
fn shift(mut value: f64, mut digits: i32) -> f64 {
    while digits != 0 {
        let step = digits.clamp(-22, 22);
        let power = 10u128.pow(step.unsigned_abs()) as f64;
        value = if step > 0 { value * power } else { value / power };
        digits -= step;
    }
    value
}

/// A finite direction in degrees as a point of `0..FULL_CIRCLE`.
pub(crate) fn direction(degrees: f64) -> i64 {
    let turn = if degrees.abs() < 360.0 { degrees } else { degrees % 360.0 };
    ((turn * 1e9).round() as i64).rem_euclid(FULL_CIRCLE)
}

/// A width in degrees, at most a whole turn, that spans on the grid all the directions that it did.
pub(crate) fn opening(degrees: f64) -> i64 {
    ((degrees.min(360.0) * 1e9).round() as i64 + ANGLE_SLACK).min(FULL_CIRCLE)
}

/// The width that an [`opening`] was made from.
pub(crate) fn without_slack(opening: i64) -> i64 {
    if opening == FULL_CIRCLE { opening } else { opening - ANGLE_SLACK }
}

pub(crate) fn degrees(angle: f64) -> f64 {
    ANGLE_GRID.real(angle)
}

/// The start and length of the shortest arc around some points of a circle. Sorts the points.
pub(crate) fn shortest_arc(points: &mut [i64], period: i64) -> Option<(i64, i64)> {
    points.sort_unstable();
    let (&first, &last) = points.first().zip(points.last())?;
    let around_each_gap = points.windows(2).map(|pair| (pair[1], period - (pair[1] - pair[0])));
    std::iter::once((first, last - first)).chain(around_each_gap).min_by_key(|&(_, span)| span)
}
