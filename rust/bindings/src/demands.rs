//! Demands on the integer grid, and the knapsack over them.

use capcover::Error;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::copied;
use crate::errors::raised;
use crate::watch::Signals;

#[derive(FromPyObject)]
enum Values<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Real(PyReadonlyArray1<'py, f64>),
}

#[derive(FromPyObject)]
enum Capacity {
    Whole(i64),
    Real(f64),
}

#[pyclass(frozen, module = "capcover._core")]
pub struct Demands(pub capcover::Demands);

fn unsigned(field: &'static str, item: Option<usize>, value: i64) -> Result<u64, Error> {
    u64::try_from(value).map_err(|_| Error::Invalid {
        field,
        item,
        reason: format!("{value} is negative"),
    })
}

fn on_grid(
    count: usize,
    values: Option<Values>,
    capacity: Option<Capacity>,
) -> Result<capcover::Demands, Error> {
    match values {
        None => capcover::Demands::none(count),
        Some(Values::Real(values)) => {
            let real = |capacity| match capacity {
                Capacity::Whole(capacity) => capacity as f64,
                Capacity::Real(capacity) => capacity,
            };
            capcover::Demands::real(&copied(&values), capacity.map(real))
        }
        Some(Values::Whole(values)) => {
            let values = values.as_array();
            let values = values
                .iter()
                .enumerate()
                .map(|(item, &value)| unsigned("demand", Some(item), value));
            let values = values.collect::<Result<Vec<u64>, Error>>()?;
            match capacity {
                None => capcover::Demands::whole(&values, None),
                Some(Capacity::Whole(capacity)) => {
                    capcover::Demands::whole(&values, Some(unsigned("capacity", None, capacity)?))
                }
                Some(Capacity::Real(capacity)) => {
                    capcover::Demands::whole_within(&values, capacity)
                }
            }
        }
    }
}

#[pymethods]
impl Demands {
    #[new]
    fn new(
        count: usize,
        values: Option<Values>,
        capacity: Option<Capacity>,
        max_items: Option<usize>,
    ) -> PyResult<Self> {
        let demands = on_grid(count, values, capacity).map_err(raised)?;
        let Some(max_items) = max_items else { return Ok(Self(demands)) };
        demands.with_max_items(max_items).map(Self).map_err(raised)
    }

    #[getter]
    fn exponent(&self) -> i32 {
        self.0.exponent()
    }

    #[getter]
    fn lossless(&self) -> bool {
        self.0.is_lossless()
    }
}

#[pyfunction]
pub fn knapsack<'py>(
    py: Python<'py>,
    weights: &Demands,
    values: PyReadonlyArray1<f64>,
    epsilon: f64,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (values, mut signals) = (copied(&values), Signals::new());
    let chosen = py.detach(|| {
        capcover::algorithms::knapsack_fptas(&weights.0, &values, epsilon, || signals.poll())
    });
    let chosen = signals.error.map_or_else(|| chosen.map_err(raised), Err)?;
    Ok(PyArray1::from_iter(py, chosen.into_iter().flatten().map(|index| index as i64)))
}
