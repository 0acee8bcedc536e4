//! Solves with a basis B: sparse LU factors, and one dense vector for each exchange since.
//!
//! Each basic column takes the place of the row that it was pivoted on, so solves work in place.

use super::Coefficient;
use crate::lists::Lists;
use crate::work::{LOOKUP, READ};

/// A pivot is at least this part of the largest entry in its column.
const STABILITY: f64 = 0.1;
/// A column with no entry above this depends on the others.
const NEGLIGIBLE: f64 = 1e-9;

type Sparse = Vec<(u32, f64)>;

#[derive(Default)]
pub(super) struct Factors {
    /// The row and the reciprocal of each pivot, in order, beside the rest of its row of U.
    pivots: Vec<(usize, f64)>,
    upper: Lists<(u32, f64)>,
    /// The rows of the pivots that eliminated something, beside their multipliers.
    eliminating: Vec<usize>,
    lower: Lists<(u32, f64)>,
    /// The place of each exchange, and what it adds to a solution for each unit there.
    exchanged: Vec<usize>,
    etas: Vec<f64>,
    active: Active,
}

/// The part of the matrix that is still to be eliminated.
#[derive(Default)]
struct Active {
    columns: Vec<Sparse>,
    /// Each row's columns, finished ones included, and the number of the others.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<usize>,
    open: Vec<usize>,
    /// Columns that can probably be pivoted without fill.
    singletons: Vec<usize>,
    multipliers: Vec<f64>,
    visited_by: Vec<usize>,
    work: usize,
}

impl Factors {
    /// Factorises as many of the columns as are independent. Returns each row's column, with `None`
    /// for a row that takes its surplus; and the work done.
    pub fn factorise<'a>(
        &mut self,
        rows: usize,
        columns: impl ExactSizeIterator<Item = &'a [Coefficient]>,
    ) -> (Vec<Option<usize>>, usize) {
        let (mut column_at, mut place_of) = (vec![None; rows], vec![None; columns.len()]);
        self.active.load(rows, columns);
        (self.upper, self.lower) = (Lists::new(), Lists::new());
        self.pivots.clear();
        self.eliminating.clear();
        self.exchanged.clear();
        self.etas.clear();
        let (mut upper, mut lower, mut upper_rows) = (Vec::new(), Vec::new(), Lists::new());
        while let Some(column) = self.active.next_column() {
            let Some((row, pivot)) = self.active.take_column(column, &mut lower) else { continue };
            self.active.eliminate(row, &lower, &mut upper);
            (column_at[row], place_of[column]) = (Some(column), Some(row as u32));
            self.pivots.push((row, 1.0 / pivot));
            upper_rows.push(upper.iter().copied());
            if !lower.is_empty() {
                self.eliminating.push(row);
                self.lower.push(lower.iter().copied());
            }
        }
        for row in upper_rows.iter() {
            let placed = |&(column, value): &(u32, f64)| Some((place_of[column as usize]?, value));
            self.upper.push(row.iter().filter_map(placed));
        }
        for row in (0..rows).filter(|&row| column_at[row].is_none()) {
            self.pivots.push((row, -1.0));
            self.upper.push([]);
        }
        (column_at, self.active.work + 150 * rows)
    }

    pub fn exchanges(&self) -> usize {
        self.exchanged.len()
    }

    /// The work of one solve.
    pub fn work(&self) -> usize {
        4 * self.pivots.len()
            + self.upper.flat().len()
            + self.lower.flat().len()
            + self.etas.len() / 5
    }

    /// Puts at `place` the column for which [`Self::solve`] gave `solved`.
    pub fn exchange(&mut self, place: usize, solved: &[f64]) {
        let (start, reciprocal) = (self.etas.len(), 1.0 / solved[place]);
        self.etas.extend(solved.iter().map(|value| -value * reciprocal));
        self.etas[start + place] = reciprocal;
        self.exchanged.push(place);
    }

    /// Turns `x` into B⁻¹x.
    pub fn solve(&self, x: &mut [f64]) {
        for (&row, multipliers) in self.eliminating.iter().zip(self.lower.iter()) {
            subtract(x, x[row], multipliers);
        }
        for (index, &(row, reciprocal)) in self.pivots.iter().enumerate().rev() {
            x[row] = (x[row] - sparse_dot(x, &self.upper[index])) * reciprocal;
        }
        for (&place, eta) in self.exchanged.iter().zip(self.etas.chunks(x.len().max(1))) {
            let times = std::mem::take(&mut x[place]);
            if times.abs() > 1e-14 {
                x.iter_mut().zip(eta).for_each(|(x, eta)| *x += times * eta);
            }
        }
    }

    /// Turns `y` into yB⁻¹.
    pub fn solve_transposed(&self, y: &mut [f64]) {
        for (&place, eta) in self.exchanged.iter().zip(self.etas.chunks(y.len().max(1))).rev() {
            y[place] = dense_dot(y, eta);
        }
        for (&(row, reciprocal), rest) in self.pivots.iter().zip(self.upper.iter()) {
            y[row] *= reciprocal;
            subtract(y, y[row], rest);
        }
        for (index, &row) in self.eliminating.iter().enumerate().rev() {
            y[row] -= sparse_dot(y, &self.lower[index]);
        }
    }
}

impl Active {
    fn load<'a>(&mut self, rows: usize, columns: impl ExactSizeIterator<Item = &'a [Coefficient]>) {
        self.open = (0..columns.len()).collect();
        self.columns.resize(columns.len(), Vec::new());
        self.rows.resize(rows, Vec::new());
        self.rows.iter_mut().for_each(Vec::clear);
        for (index, (column, entries)) in self.columns.iter_mut().zip(columns).enumerate() {
            column.clear();
            column.extend(entries.iter().map(|&(row, value)| (row, f64::from(value))));
            entries.iter().for_each(|&(row, _)| self.rows[row as usize].push(index as u32));
        }
        self.row_counts = self.rows.iter().map(Vec::len).collect();
        let alone_in_row = self.rows.iter().filter(|row| row.len() == 1).map(|row| row[0] as usize);
        let of_one_entry = self.open.iter().copied().filter(|&c| self.columns[c].len() == 1);
        self.singletons = alone_in_row.chain(of_one_entry).collect();
        (self.multipliers, self.visited_by) = (vec![0.0; rows], vec![0; rows]);
        self.work = 0;
    }

    /// A singleton, or else the shortest column. Finished columns are empty.
    fn next_column(&mut self) -> Option<usize> {
        while let Some(column) = self.singletons.pop() {
            if !self.columns[column].is_empty() {
                return Some(column);
            }
        }
        self.work += READ * self.open.len();
        self.open.retain(|&column| !self.columns[column].is_empty());
        self.open.iter().copied().min_by_key(|&column| self.columns[column].len())
    }

    /// Takes the column out. Returns its pivot, if it has one, and leaves its other entries over
    /// that in `lower`.
    fn take_column(&mut self, column: usize, lower: &mut Sparse) -> Option<(usize, f64)> {
        lower.clear();
        lower.append(&mut self.columns[column]);
        lower.iter().for_each(|&(row, _)| self.row_counts[row as usize] -= 1);
        let largest = lower.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let least = NEGLIGIBLE.max(STABILITY * largest);
        let stable = (0..lower.len()).filter(|&index| lower[index].1.abs() >= least);
        let sparsest = stable.min_by_key(|&index| self.row_counts[lower[index].0 as usize])?;
        let (row, pivot) = lower.swap_remove(sparsest);
        lower.iter_mut().for_each(|entry| entry.1 /= pivot);
        Some((row as usize, pivot))
    }

    /// Moves the pivot's row into `upper`, and subtracts its multiples from the other rows.
    fn eliminate(&mut self, row: usize, lower: &Sparse, upper: &mut Sparse) {
        upper.clear();
        lower.iter().for_each(|&(row, multiplier)| self.multipliers[row as usize] = multiplier);
        for index in 0..self.rows[row].len() {
            let name = self.rows[row][index];
            let column = &mut self.columns[name as usize];
            let Some(at) = column.iter().position(|entry| entry.0 as usize == row) else {
                continue;
            };
            let (_, value) = column.swap_remove(at);
            self.work += LOOKUP + READ * (column.len() + lower.len());
            if value.abs() > 1e-14 {
                upper.push((name, value));
                // The work so far serves as a name for this visit.
                for entry in column.iter_mut() {
                    entry.1 -= value * self.multipliers[entry.0 as usize];
                    self.visited_by[entry.0 as usize] = self.work;
                }
                for &(other, multiplier) in lower {
                    if self.visited_by[other as usize] != self.work {
                        column.push((other, -value * multiplier));
                        self.rows[other as usize].push(name);
                        self.row_counts[other as usize] += 1;
                    }
                }
            }
            if column.len() == 1 {
                self.singletons.push(name as usize);
            }
        }
        for &(other, _) in lower {
            self.multipliers[other as usize] = 0.0;
            if self.row_counts[other as usize] == 1 {
                let names = self.rows[other as usize].iter().map(|&name| name as usize);
                self.singletons.extend(names.filter(|&name| !self.columns[name].is_empty()));
            }
        }
    }
}

#[inline]
fn subtract(x: &mut [f64], times: f64, entries: &[(u32, f64)]) {
    if times.abs() > 1e-14 {
        entries.iter().for_each(|&(index, value)| x[index as usize] -= times * value);
    }
}

#[inline]
fn sparse_dot(x: &[f64], entries: &[(u32, f64)]) -> f64 {
    entries.iter().map(|&(index, value)| x[index as usize] * value).sum()
}

/// Several sums side by side, which the compiler can put in vector registers.
pub(super) fn dense_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
