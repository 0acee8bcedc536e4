//! The fewest antennas by the reach search: the recurrence of section 3, indexed by the number of
//! antennas and evaluated on demand. Polynomial, and close to linear unless many antennas lie
//! under a wider one. `docs/algorithms/exact-cover.md` has the proof.

mod chain;
mod cuts;
mod line;
mod memo;

use chain::Chain;
use line::Unrolled;
use memo::Memo;

use super::circle::{Circle, CoverSector};
use crate::{Budget, Stopped};

/// Each customer's antenna in a least cover. `azimuth` must be ascending.
pub(crate) fn reach(
    azimuth: &[i64],
    width: &[i64],
    budget: &mut Budget,
) -> Result<Vec<u32>, Stopped> {
    if azimuth.is_empty() {
        return Ok(Vec::new());
    }
    let circle = Circle::new(azimuth, width);
    let line = Unrolled::new(&circle);
    let mut memo = Memo::new(&line);
    let mut cover = cuts::outermost_sectors(&line, &mut memo, budget)?;
    let mut inner = Chain::new(&line, 0, i64::MAX);
    let mut expanded = 0;
    while let Some(&CoverSector { first, last }) = cover.get(expanded) {
        inner.restart(&line, first + 1, circle.span(first, last));
        memo.extend(&mut inner, last, usize::MAX, budget)?;
        cover.extend(inner.sectors(last));
        expanded += 1;
    }
    Ok(circle.assign(&cover, azimuth))
}
