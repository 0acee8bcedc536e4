//! Separate labels, as the algorithms see them.
//!
//! Each set of labels is a *lane*, and has a stretch of the time line to itself. Orders for days 1 to
//! 3, some to Leeds and some to York, become orders for days 1 to 3 and for days 4 to 6. So the
//! searches never try to mix lanes, and each lane's bound is rounded up on its own.
//!
//! Where there are no times, an item without a label has a window over all the lanes that it may
//! join. That works for one column. Other columns with gaps become conflicts between categories.

use super::Model;
use super::geometry::Geometry;
use super::lots::Lots;
use crate::task::Stretch;

/// The columns of labels, by how they are kept.
pub(super) struct Lanes<'a> {
    /// Only the last may have gaps.
    columns: Vec<&'a [Option<usize>]>,
    pub others: Vec<&'a [Option<usize>]>,
}

impl<'a> Lanes<'a> {
    pub fn new(model: &'a Model) -> Self {
        let rows = &model.rows;
        let is_full = |labels: &&[Option<usize>]| {
            let has_windows = matches!(model.geometry, Geometry::Any | Geometry::Windows(..));
            has_windows
                && (0..rows.len).all(|row| labels[row].is_some() || rows.pieces(row).is_empty())
        };
        let (mut columns, mut others): (Vec<_>, Vec<_>) =
            rows.separate.iter().map(Vec::as_slice).partition(is_full);
        if matches!(model.geometry, Geometry::Any) && !others.is_empty() {
            columns.push(others.remove(0));
        }
        Self { columns, others }
    }

    /// Each lot's lane, unless there is only one; and each lane's labels.
    pub fn of_lots(&self, model: &Model, lots: &Lots) -> (Vec<u32>, Vec<Vec<Option<usize>>>) {
        lots.numbered(!self.columns.is_empty(), |lot| lots.labels(model, lot, &self.columns))
    }

    /// Moves each lot's window into its lane.
    pub fn place(&self, model: &Model, lots: &Lots, windows: &mut [Stretch]) {
        if self.columns.is_empty() {
            return;
        }
        let (lane_of, lanes) = self.of_lots(model, lots);
        let mut times = Vec::from_iter(windows.iter().flat_map(|it| [it.first, it.last]));
        times.sort_unstable();
        times.dedup();
        let at = |lane: usize, time| {
            (lane * times.len() + times.partition_point(|&it| it < time)) as i64
        };
        for (window, lane) in windows.iter_mut().zip(lane_of) {
            // A gap sorts before the labels that it may join.
            let last = match lanes[lane as usize].split_last() {
                Some((None, rest)) => lanes.partition_point(|it| it[..rest.len()] <= *rest) - 1,
                _ => lane as usize,
            };
            *window =
                Stretch { first: at(lane as usize, window.first), last: at(last, window.last) };
        }
    }
}
