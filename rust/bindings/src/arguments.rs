//! The dicts that Python hands over, as the parts of a model. `_core.pyi` lists their keys.

use capcover::{Amount, Beam, Coverage, GroupType, Items, Sharing, Sight};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::{Floats, Ints, copied, indices};

#[derive(FromPyObject)]
pub enum Demands<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Real(PyReadonlyArray1<'py, f64>),
}

#[derive(Clone, Copy, FromPyObject)]
pub enum Capacity {
    Whole(u64),
    Real(f64),
}

impl From<Capacity> for Amount {
    fn from(capacity: Capacity) -> Self {
        match capacity {
            Capacity::Whole(amount) => amount.into(),
            Capacity::Real(amount) => amount.into(),
        }
    }
}

pub fn unsigned(demands: &Ints) -> PyResult<Vec<u64>> {
    let demands: Result<_, _> = demands.as_array().iter().map(|&d| u64::try_from(d)).collect();
    demands.map_err(|_| PyValueError::new_err("a demand is negative"))
}

/// A key that is missing is `None`.
fn get<'py, T: FromPyObjectOwned<'py>>(dict: &Bound<'py, PyDict>, key: &str) -> PyResult<T> {
    let value = dict.get_item(key)?.unwrap_or_else(|| dict.py().None().into_bound(dict.py()));
    value.extract().map_err(Into::into)
}

/// Applies a builder's method, if there is a value for it.
fn with<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

fn labels(codes: &Ints) -> Vec<Option<usize>> {
    codes.as_array().iter().map(|&code| usize::try_from(code).ok()).collect()
}

fn zipped<T: numpy::Element + Clone>(
    (first, last): (PyReadonlyArray1<T>, PyReadonlyArray1<T>),
) -> Vec<(T, T)> {
    copied(&first).into_iter().zip(copied(&last)).collect()
}

pub fn items(dict: &Bound<PyDict>) -> PyResult<Items> {
    let mut items = Items::new(get(dict, "rows")?);
    for demands in get::<Vec<Demands>>(dict, "resources")? {
        items = match demands {
            Demands::Whole(demands) => items.whole(unsigned(&demands)?),
            Demands::Real(demands) => items.real(copied(&demands)),
        };
    }
    items = with(items, get(dict, "quantity")?, |items, q: Ints| items.quantity(indices(&q)));
    items = with(items, get(dict, "together")?, |items, t: Ints| items.together(labels(&t)));
    items = with(items, get(dict, "apart")?, |items, (codes, pairs): (Ints, Vec<_>)| {
        items.categories(labels(&codes), pairs)
    });
    let separate: Option<Vec<Ints>> = get(dict, "separate")?;
    items = separate.iter().flatten().map(labels).fold(items, Items::separate);
    items = with(items, get(dict, "allowed")?, |items, types: Vec<_>| items.allowed(types));
    Ok(with(items, get(dict, "penalty")?, |items, p: Floats| items.penalty(copied(&p))))
}

pub fn group_type(dict: &Bound<PyDict>) -> PyResult<GroupType> {
    let mut kind = GroupType::default().cost(get(dict, "cost")?);
    for (resource, limit) in get::<Vec<Option<Capacity>>>(dict, "capacity")?.into_iter().enumerate()
    {
        kind = with(kind, limit, |kind, limit| kind.capacity(resource, limit));
    }
    kind = with(kind, get(dict, "max_items")?, GroupType::max_items);
    kind = with(kind, get(dict, "available")?, GroupType::available);
    kind = with(kind, get(dict, "per_departure")?, GroupType::per_departure);
    kind = with(kind, get(dict, "beam")?, GroupType::beam);
    kind = with(kind, get(dict, "azimuth")?, GroupType::azimuth);
    Ok(with(kind, get(dict, "site")?, GroupType::site))
}

pub fn sharing(dict: &Bound<PyDict>) -> PyResult<Sharing> {
    let ints = |key| get::<Ints>(dict, key);
    let floats = |key| get::<Floats>(dict, key).map(|array| copied(&array));
    let mut sharing = match get::<String>(dict, "rule")?.as_str() {
        "any" => Sharing::any(),
        "windows" => Sharing::windows(copied(&ints("ready")?), copied(&ints("deadline")?)),
        "sets" => {
            let (offsets, members) = (indices(&ints("offsets")?), indices(&ints("members")?));
            let sets: Option<Vec<&[usize]>> =
                offsets.windows(2).map(|ends| members.get(ends[0]..ends[1])).collect();
            Sharing::sets(sets.ok_or_else(|| PyValueError::new_err("the offsets do not fit"))?)
        }
        "tower" => Sharing::tower(floats("azimuth")?, beams(dict)?),
        "network" => {
            let ends = indices(&ints("customer")?).into_iter().zip(indices(&ints("site")?));
            let lines = floats("azimuth")?.into_iter().zip(floats("distance")?);
            let sight = |((row, site), (azimuth, km))| Sight::new(row, site, azimuth, km);
            let sights: Vec<Sight> = ends.zip(lines).map(sight).collect();
            Sharing::network(get(dict, "sites")?, sights, beams(dict)?)
        }
        "line" => {
            let coverage = match get(dict, "width")? {
                Some(width) => Coverage::Width(width),
                None => Coverage::Intervals(zipped(get(dict, "intervals")?)),
            };
            Sharing::line(floats("position")?, get(dict, "period")?, coverage)
        }
        other => return Err(PyValueError::new_err(format!("there is no rule {other}"))),
    };
    sharing = with(sharing, get(dict, "departures")?, |s, times| s.departures(zipped(times)));
    sharing = with(sharing, get(dict, "costs")?, |s, costs: Floats| s.set_costs(copied(&costs)));
    sharing = with(sharing, get(dict, "cover")?, |s, cover: Ints| s.cover(indices(&cover)));
    sharing =
        with(sharing, get(dict, "site_cost")?, |s, costs: Floats| s.site_costs(copied(&costs)));
    sharing = with(sharing, get(dict, "max_per_departure")?, Sharing::max_per_departure);
    Ok(with(sharing, get(dict, "max_per_site")?, Sharing::max_per_site))
}

fn beams(dict: &Bound<PyDict>) -> PyResult<Vec<Beam>> {
    let beam = |(widest, widths): (Floats, Vec<f64>)| {
        let widest = widest.as_array().into_iter().map(|&w| if w > 0.0 { w } else { -1.0 });
        Beam::new(Vec::from_iter(widest)).widths(widths)
    };
    Ok(get::<Vec<_>>(dict, "beams")?.into_iter().map(beam).collect())
}
