//! Costs and penalties on one decimal grid, and what rounding them has hidden.

use super::Units;
use crate::Error;
use crate::numbers::grid::{FLOAT_DIGITS, Grid};
use crate::task::MUST_SERVE;

/// No sum of costs on the grid passes this.
const MAX_COST: u128 = 1 << 62;
/// The part of a usual cost that rounding may take. Beyond it, the search would be choosing
/// blindly.
const MOST_LOST: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(super) struct Costs {
    fine: Grid,
    /// The zeros that all costs end in on that grid.
    zeros: u32,
    /// `None` if every amount lay on the grid.
    pub losses: Option<Losses>,
}

/// What rounding took off each amount, in the caller's units.
#[derive(Clone, Debug)]
pub(super) struct Losses {
    pub of_types: Vec<f64>,
    /// Of the sets or the sites.
    pub of_places: Vec<f64>,
    pub of_penalties: Vec<f64>,
}

impl Costs {
    /// The grid keeps all the digits of the largest amount, and more while that helps a smaller
    /// one. A plan pays at most two of these amounts for each piece. Only penalties may be
    /// infinite.
    pub fn new(
        of_types: &[f64],
        (place, of_places): (&str, &[f64]),
        penalties: &[f64],
        pieces: usize,
    ) -> Result<Self, Error> {
        let columns = [of_types, of_places, penalties];
        let amounts = columns.into_iter().flatten().copied().filter(|amount| amount.is_finite());
        let largest = amounts.clone().fold(0.0, f64::max);
        let holds_sums = |grid: Grid| {
            2 * u128::from(grid.snap_down(largest).0) * pieces.max(1) as u128 <= MAX_COST
        };
        let is_lossless = |grid: Grid| amounts.clone().all(|amount| grid.snap_down(amount).1);
        let mut fine = Grid::giving(largest, FLOAT_DIGITS);
        while !holds_sums(fine) {
            fine.digits -= 1;
        }
        while !is_lossless(fine) && holds_sums(fine.finer()) {
            fine = fine.finer();
        }
        let mut zeros = fine.digits.clamp(0, 18) as u32;
        for (units, _) in amounts.clone().map(|amount| fine.snap_down(amount)) {
            while !units.is_multiple_of(10u64.pow(zeros)) {
                zeros -= 1;
            }
        }
        if is_lossless(fine) {
            return Ok(Self { fine, zeros, losses: None });
        }
        let loss = |&amount: &f64| if amount.is_finite() { fine.loss(amount) } else { 0.0 };
        let losses = columns.map(|column| Vec::from_iter(column.iter().map(loss)));
        let lost = |which: usize| {
            let index = first_lost(columns[which], &losses[which])?;
            let amount = columns[which][index];
            Some((index, format!("{amount:?} is too small to add to an amount of {largest:?}")))
        };
        match [0, 1, 2].map(lost) {
            [Some((index, reason)), ..] => Err(Error::InvalidType { index, field: "cost", reason }),
            [_, Some((set, reason)), _] => Err(Error::Invalid {
                field: "cost",
                item: None,
                reason: format!("in {place} {set}, {reason}"),
            }),
            [.., Some((row, reason))] => {
                Err(Error::Invalid { field: "penalty", item: Some(row), reason })
            }
            _ => {
                let [of_types, of_places, of_penalties] = losses;
                Ok(Self { fine, zeros, losses: Some(Losses { of_types, of_places, of_penalties }) })
            }
        }
    }

    /// Rounds down. Infinity is [`MUST_SERVE`].
    pub fn on_grid(&self, amount: f64) -> u64 {
        if amount.is_infinite() {
            MUST_SERVE
        } else {
            self.fine.snap_down(amount).0 / 10u64.pow(self.zeros)
        }
    }

    /// A cost on the grid in the caller's units.
    pub fn amount(&self, units: u128) -> f64 {
        Grid { digits: -self.units().exponent }.real(units as f64)
    }

    pub fn units(&self) -> Units {
        Units { exponent: self.zeros as i32 - self.fine.digits, lossless: self.losses.is_none() }
    }
}

/// An amount that the grid takes too much of. A long column may hold a few that are next to
/// nothing, so the measure is the least of its distinct amounts but for the lowest tenth.
fn first_lost(column: &[f64], losses: &[f64]) -> Option<usize> {
    let mut distinct = Vec::from_iter(column.iter().copied().filter(|a| *a > 0.0 && a.is_finite()));
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    let usual = distinct.get(distinct.len() / 10)?;
    losses.iter().position(|&loss| loss > MOST_LOST * usual)
}
