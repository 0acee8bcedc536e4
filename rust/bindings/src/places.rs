//! Groups as columns.

use capcover::{Group, Model, Place, Placement};
use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

type Groups = [Group<Placement>];

/// The site, set or departure, or -1.
fn spot(place: Place) -> i64 {
    match place {
        Place::Sector(sector) => sector.site as i64,
        Place::Set(set) => set as i64,
        Place::Departure(times) => times.index.map_or(-1, |index| index as i64),
        _ => -1,
    }
}

pub type Choices = (Py<PyArray1<i64>>, Py<PyArray1<i64>>);

/// Each group's type, and its site, set or departure.
pub fn choices(py: Python, groups: &Groups) -> Choices {
    let types = PyArray1::from_iter(py, groups.iter().map(|group| group.place.group_type as i64));
    let spots = PyArray1::from_iter(py, groups.iter().map(|group| spot(group.place.at)));
    (types.unbind(), spots.unbind())
}

fn add<T: Element>(
    dict: &Bound<PyDict>,
    groups: &Groups,
    name: &str,
    value: impl Fn(Place) -> Option<T>,
) -> PyResult<()> {
    let values = groups.iter().map_while(|group| value(group.place.at));
    dict.set_item(name, PyArray1::from_iter(dict.py(), values))
}

pub fn columns<'py>(
    py: Python<'py>,
    model: &Model,
    groups: &Groups,
) -> PyResult<Bound<'py, PyDict>> {
    let (dict, (types, spots)) = (PyDict::new(py), choices(py, groups));
    dict.set_item("type", types)?;
    dict.set_item("spot", spots)?;
    let mut loads = vec![Vec::with_capacity(groups.len()); model.resource_units().len()];
    for group in groups {
        loads.iter_mut().zip(model.loads(&group.members)).for_each(|(all, load)| all.push(load));
    }
    dict.set_item("loads", loads)?;
    let sector = |place| if let Place::Sector(sector) = place { Some(sector) } else { None };
    let times = |place| if let Place::Departure(times) = place { Some(times) } else { None };
    let stretch = |place| if let Place::Span(span) = place { Some(span) } else { None };
    add(&dict, groups, "azimuth", |place| Some(sector(place)?.azimuth))?;
    add(&dict, groups, "span", |place| Some(sector(place)?.span))?;
    add(&dict, groups, "earliest", |place| Some(times(place)?.earliest))?;
    add(&dict, groups, "latest", |place| Some(times(place)?.latest))?;
    add(&dict, groups, "centre", |place| Some(stretch(place)?.centre))?;
    add(&dict, groups, "interval", |place| Some(stretch(place)?.interval? as i64))?;
    Ok(dict)
}
