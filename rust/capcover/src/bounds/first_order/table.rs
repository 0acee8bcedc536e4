//! The knapsack by dynamic programming over the capacity, in O(n × capacity) time. Where that is
//! too much, weights are rounded down to a coarser grid, which can only over-estimate the optimum.

use crate::task::Piece;
use crate::{Budget, Stopped};

const MAX_CELLS: usize = 1 << 25;

/// How many counts of pieces the table tells apart: 1 if the limit on them is left out.
fn layers(pieces: &[Piece], max_items: usize) -> usize {
    let affordable = pieces.len().saturating_mul(max_items) <= MAX_CELLS / 256;
    if (1..pieces.len()).contains(&max_items) && affordable { max_items + 1 } else { 1 }
}

/// The work that [`overestimate`] takes.
pub(crate) fn work(pieces: &[Piece], capacity: u64, max_items: usize) -> usize {
    let cells = (pieces.len() * layers(pieces, max_items)) as u128 * (u128::from(capacity) + 1);
    cells.min(MAX_CELLS as u128) as usize
}

/// At least the optimum; and for each piece, the indices of the best choice that ends with it, if
/// that is worth more than `floor`. On a coarser grid, a choice may not quite fit.
pub(crate) fn overestimate(
    pieces: &[Piece],
    capacity: u64,
    max_items: usize,
    floor: f64,
    budget: &mut Budget,
) -> Result<(f64, Vec<Vec<usize>>), Stopped> {
    let layers = layers(pieces, max_items);
    let affordable = (MAX_CELLS / (pieces.len() * layers).max(1)).max(1) as u64;
    let step = (capacity + 1).div_ceil(affordable);
    let width = (capacity / step) as usize + 1;
    let size = layers * width;
    // Taking a piece moves up by its weight, and by one layer if pieces are counted.
    let rise = usize::from(layers > 1);
    let (mut best, mut before) = (vec![0.0; size], vec![0.0; size]);
    let mut taken = vec![false; pieces.len() * size];
    let drop = |piece: &Piece| rise * width + (piece.weight / step) as usize;
    let mut good_ends = Vec::new();
    for (index, (piece, taken)) in pieces.iter().zip(taken.chunks_mut(size)).enumerate() {
        if piece.weight > capacity {
            continue;
        }
        budget.spend(size + 20)?;
        if best[size - 1 - drop(piece)] + piece.value > floor {
            good_ends.push(index);
        }
        before.copy_from_slice(&best);
        let weight = (piece.weight / step) as usize;
        for layer in rise..layers {
            let cells = layer * width + weight..(layer + 1) * width;
            let sources = &before[(layer - rise) * width..];
            for ((cell, taken), source) in
                best[cells.clone()].iter_mut().zip(&mut taken[cells]).zip(sources)
            {
                let with_piece = source + piece.value;
                *taken = with_piece > *cell;
                *cell = if with_piece > *cell { with_piece } else { *cell };
            }
        }
    }
    let ending_with = |end: usize| {
        let mut cell = size - 1;
        let is_taken = |&index: &usize| {
            let is_taken = index == end || taken[index * size + cell];
            cell -= if is_taken { drop(&pieces[index]) } else { 0 };
            is_taken
        };
        (0..=end).rev().filter(is_taken).collect()
    };
    Ok((best[size - 1], good_ends.into_iter().map(ending_with).collect()))
}
