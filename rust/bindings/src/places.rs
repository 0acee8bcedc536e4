//! Groups as NumPy columns.

use capcover::{Departure, Group, Sector, Span};
use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub struct Columns<'a, 'py, P> {
    groups: &'a [Group<P>],
    dict: Bound<'py, PyDict>,
}

impl<P> Columns<'_, '_, P> {
    fn add<T: Element>(&self, name: &str, value: impl Fn(&P) -> T) -> PyResult<()> {
        let values = self.groups.iter().map(|group| value(&group.place));
        self.dict.set_item(name, PyArray1::from_iter(self.dict.py(), values))
    }
}

pub fn columns<'py, P: Place>(
    py: Python<'py>,
    groups: &[Group<P>],
) -> PyResult<Bound<'py, PyDict>> {
    let columns = Columns { groups, dict: PyDict::new(py) };
    let loads = groups.iter().map(|group| u64::try_from(group.load).unwrap_or(u64::MAX));
    columns.dict.set_item("load", PyArray1::from_iter(py, loads))?;
    P::add_to(&columns)?;
    Ok(columns.dict)
}

pub trait Place: Sized {
    fn add_to(columns: &Columns<Self>) -> PyResult<()>;
}

impl Place for Sector {
    fn add_to(columns: &Columns<Self>) -> PyResult<()> {
        columns.add("site", |sector| sector.site as i64)?;
        columns.add("azimuth", |sector| sector.azimuth)?;
        columns.add("span", |sector| sector.span)?;
        columns.add("widest", |sector| sector.widest)
    }
}

impl Place for Departure {
    fn add_to(columns: &Columns<Self>) -> PyResult<()> {
        columns.add("earliest", |departure| departure.earliest)?;
        columns.add("latest", |departure| departure.latest)
    }
}

impl Place for usize {
    fn add_to(columns: &Columns<Self>) -> PyResult<()> {
        columns.add("set", |&set| set as i64)
    }
}

impl Place for Span {
    fn add_to(columns: &Columns<Self>) -> PyResult<()> {
        columns.add("centre", |span| span.centre)?;
        columns.add("span", |span| span.length)?;
        columns.add("interval", |span| span.interval.map_or(-1, |index| index as i64))
    }
}
