//! Ceilings for pricing, by dynamic programming over one resource: what the pieces from some index
//! on can be worth in some room. Amounts are rounded down to a grid, which only raises the ceilings.

use std::ops::RangeInclusive;

/// Copies of a bundle that a group could take.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub bundle: usize,
    pub price: f64,
    pub most: usize,
    pub load: &'a [u64],
}

#[derive(Default)]
pub(super) struct Table {
    /// The grid's step is 2 to this power.
    shift: u32,
    starts: Vec<usize>,
    cells: Vec<f64>,
    scratch: Vec<f64>,
}

impl Table {
    /// Fills rows of at most `width` cells, for groups with these `loads` of the resource. Every
    /// piece fits `most` times. Returns the number of cells.
    pub fn fill(
        &mut self,
        pieces: &[Piece],
        resource: usize,
        loads: RangeInclusive<u64>,
        width: usize,
    ) -> usize {
        let (least, capacity) = loads.into_inner();
        self.shift = u64::BITS - (capacity / width as u64).leading_zeros();
        // A row is only asked about the room beside one of the pieces before it.
        let (mut lightest, mut end) = (capacity, 0);
        self.starts.clear();
        self.starts.push(0);
        for piece in pieces {
            self.starts.push(end);
            lightest = lightest.min(piece.load[resource]);
            end += ((capacity - lightest) >> self.shift) as usize + 1;
        }
        self.starts.push(end);
        if self.cells.len() < end {
            self.cells.resize(end, 0.0);
        }
        // Rounding can make each copy leave a step more room.
        let copies = pieces
            .iter()
            .map(|piece| piece.most as u64)
            .sum::<u64>()
            .min(capacity / lightest.max(1));
        let idle = ((capacity - least) >> self.shift) + if self.shift > 0 { copies + 1 } else { 0 };
        let last = &mut self.cells[self.starts[pieces.len()]..end];
        let (allowed, too_empty) = last.split_at_mut((last.len() as u64).min(idle + 1) as usize);
        allowed.fill(0.0);
        too_empty.fill(f64::NEG_INFINITY);
        for (index, piece) in pieces.iter().enumerate().skip(1).rev() {
            let (before, after) = self.cells.split_at_mut(self.starts[index + 1]);
            let row = &mut before[self.starts[index]..];
            // Batches of 1, 2, 4 and so on make up any number of copies.
            let mut taken = 0;
            while taken < piece.most {
                let batch = (taken + 1).min(piece.most - taken);
                let weight = ((piece.load[resource] * batch as u64) >> self.shift) as usize;
                if taken > 0 {
                    row.clone_into(&mut self.scratch);
                }
                let source = if taken > 0 { &self.scratch[..] } else { &after[..row.len()] };
                add_piece(row, source, weight.min(row.len()), piece.price * batch as f64);
                taken += batch;
            }
        }
        end
    }

    /// For the pieces from `index` on, which is at least 1.
    #[inline]
    pub fn ceiling(&self, index: usize, room: u64) -> f64 {
        self.cells[self.starts[index] + (room >> self.shift) as usize]
    }

    pub fn is_exact(&self) -> bool {
        self.shift == 0
    }
}

fn add_piece(row: &mut [f64], source: &[f64], weight: usize, value: f64) {
    row[..weight].copy_from_slice(&source[..weight]);
    for ((cell, &without), rest) in row[weight..].iter_mut().zip(&source[weight..]).zip(source) {
        *cell = if rest + value > without { rest + value } else { without };
    }
}
