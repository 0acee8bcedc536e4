//! The steps of reading a table that touch every cell, and would take Python seconds.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use rustc_hash::FxHashMap;

/// One column of a CSV.
#[pyclass(frozen, module = "capcover._core")]
#[derive(Clone, Default)]
pub struct TextCells {
    /// Each cell, and a line end after it.
    text: String,
    ends: Vec<usize>,
}

impl TextCells {
    fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
        self.text.push('\n');
    }

    fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |above| self.ends[above] + 1);
        &self.text[start..self.ends[row]]
    }
}

#[pymethods]
impl TextCells {
    fn __len__(&self) -> usize {
        self.ends.len()
    }

    fn cell(&self, row: usize) -> PyResult<&str> {
        (row < self.ends.len()).then(|| self.get(row)).ok_or_else(|| PyIndexError::new_err(row))
    }

    fn joined(&self) -> &str {
        self.text.strip_suffix('\n').unwrap_or_default()
    }

    fn distinct<'py>(&self, py: Python<'py>) -> (Vec<&str>, Bound<'py, PyArray1<i64>>) {
        let (mut cells, mut place_of) = (Vec::new(), FxHashMap::default());
        let place = |row| {
            *place_of.entry(self.get(row)).or_insert_with_key(|&cell| {
                cells.push(cell);
                cells.len() as i64 - 1
            })
        };
        let places: Vec<i64> = (0..self.ends.len()).map(place).collect();
        (cells, places.into_pyarray(py))
    }
}

#[pyfunction]
pub fn split_regular(
    body: &Bound<PyString>,
    delimiter: char,
    width: usize,
    first_line: usize,
) -> Option<(Vec<TextCells>, Vec<usize>)> {
    // Lone surrogates are not UTF-8, and are left to the slow way too.
    let mut rest = body.to_str().ok()?;
    let delimiter = u8::try_from(delimiter).ok().filter(u8::is_ascii)?;
    let (mut columns, mut lines, mut row) = (vec![TextCells::default(); width], vec![], vec![]);
    let mut line = first_line;
    while !rest.is_empty() {
        row.clear();
        rest = split_line(rest, delimiter, &mut row)?;
        if row.iter().any(|cell| !cell.trim().is_empty()) {
            if row.len() != width {
                return None;
            }
            columns.iter_mut().zip(&row).for_each(|(column, cell)| column.push(cell));
            lines.push(line);
        }
        line += 1;
    }
    (!lines.is_empty()).then_some((columns, lines))
}

/// Adds the first line's cells to `row`, and gives the text below it. `None` unless each quote is
/// one end of a cell on this line.
fn split_line<'a>(mut text: &'a str, delimiter: u8, row: &mut Vec<&'a str>) -> Option<&'a str> {
    loop {
        let is_quoted = text.starts_with('"');
        let inner = &text[usize::from(is_quoted)..];
        let is_end = |byte| matches!(byte, b'"' | b'\n' | b'\r') || !is_quoted && byte == delimiter;
        let (cell, after) = inner.split_at(inner.bytes().position(is_end).unwrap_or(inner.len()));
        row.push(cell);
        text = if is_quoted { after.strip_prefix('"')? } else { after };
        match text.as_bytes() {
            [] => return Some(text),
            [b'\r', b'\n', ..] => return Some(&text[2..]),
            [b'\r' | b'\n', ..] => return Some(&text[1..]),
            [byte, ..] if *byte == delimiter => text = &text[1..],
            _ => return None,
        }
    }
}

#[pyfunction]
pub fn parse_lines<'py>(text: &Bound<'py, PyString>) -> Bound<'py, PyArray1<f64>> {
    let parse = |line: &str| line.trim().parse().unwrap_or(f64::NAN);
    PyArray1::from_iter(text.py(), text.to_string_lossy().split('\n').map(parse))
}
