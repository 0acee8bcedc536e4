//! Upper bounds for the pricer, by dynamic programming over one constraint: what the candidates
//! from some index on can be worth in some room. Weights are rounded down to a grid, which can only
//! raise the bounds.
//!
//! Under a small limit on items, each row has one *layer* for each number that may still be added.

use super::Candidate;

#[derive(Default)]
pub(super) struct BoundTable {
    /// The grid's step is 2 to this power.
    shift: u32,
    rows: Vec<TableRow>,
    cells: Vec<f64>,
    scratch: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct TableRow {
    start: usize,
    /// Of one layer.
    width: usize,
}

/// What a table is filled for.
#[derive(Clone, Copy)]
pub(super) struct TableShape {
    pub capacity: u64,
    /// The most room that a group may leave.
    pub idle: u64,
    /// The most cells in a layer.
    pub width: usize,
    /// `None` for one layer with no limit on items.
    pub max_items: Option<usize>,
}

impl BoundTable {
    /// Each candidate fits `most` times. Returns the number of cells.
    pub fn fill(
        &mut self,
        candidates: &[Candidate],
        weight: impl Fn(usize) -> u64,
        shape: TableShape,
    ) -> usize {
        let (capacity, layers) = (shape.capacity, shape.max_items.unwrap_or(1));
        self.shift = u64::BITS - (capacity / shape.width as u64).leading_zeros();
        // A row is only asked about the room beside one of the candidates before it.
        let (mut lightest, mut last, mut end) = (capacity, TableRow::default(), 0);
        self.rows.clear();
        self.rows.push(last);
        for index in 0..candidates.len() {
            lightest = lightest.min(weight(index));
            last =
                TableRow { start: end, width: ((capacity - lightest) >> self.shift) as usize + 1 };
            self.rows.push(last);
            end += layers * last.width;
        }
        if self.cells.len() < end {
            self.cells.resize(end, 0.0);
        }
        // Rounding can make each copy leave a step more room.
        let copies =
            candidates.iter().map(|it| it.most as u64).sum::<u64>().min(capacity / lightest.max(1));
        let idle = (shape.idle >> self.shift) + if self.shift > 0 { copies + 1 } else { 0 };
        for layer in self.cells[last.start..end].chunks_mut(last.width.max(1)) {
            let (allowed, too_empty) =
                layer.split_at_mut((last.width as u64).min(idle + 1) as usize);
            allowed.fill(0.0);
            too_empty.fill(f64::NEG_INFINITY);
        }
        for (index, candidate) in candidates.iter().enumerate().skip(1).rev() {
            let (own, next) = (self.rows[index], self.rows[index + 1]);
            let (before, after) = self.cells.split_at_mut(next.start);
            let row = &mut before[own.start..];
            // Batches of 1, 2, 4 and so on make up any number of copies.
            let mut taken = 0;
            while taken < candidate.most {
                let batch = (taken + 1).min(candidate.most - taken);
                let steps =
                    (((weight(index) * batch as u64) >> self.shift) as usize).min(own.width);
                if taken > 0 {
                    row.clone_into(&mut self.scratch);
                }
                let (source, width) =
                    if taken > 0 { (&self.scratch[..], own.width) } else { (&*after, next.width) };
                let layer = |count: usize| &source[count * width..][..own.width];
                for (count, cells) in row.chunks_mut(own.width).enumerate() {
                    match shape.max_items.map_or(Some(0), |_| count.checked_sub(batch)) {
                        Some(fewer) => add(
                            cells,
                            layer(count),
                            layer(fewer),
                            steps,
                            candidate.dual * batch as f64,
                        ),
                        None => cells.copy_from_slice(layer(count)),
                    }
                }
                taken += batch;
            }
        }
        end
    }

    /// For the candidates from `index` on, which is at least 1.
    #[inline]
    pub fn upper_bound(&self, index: usize, room: u64, layer: usize) -> f64 {
        let TableRow { start, width } = self.rows[index];
        self.cells[start + layer * width + (room >> self.shift) as usize]
    }

    pub fn is_exact(&self) -> bool {
        self.shift == 0
    }
}

/// Each cell is the better of going `without` a batch, and adding it to the `rest`.
fn add(cells: &mut [f64], without: &[f64], rest: &[f64], weight: usize, value: f64) {
    cells[..weight].copy_from_slice(&without[..weight]);
    for ((cell, &without), rest) in cells[weight..].iter_mut().zip(&without[weight..]).zip(rest) {
        *cell = if rest + value > without { rest + value } else { without };
    }
}
