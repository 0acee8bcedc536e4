//! Every problem, as the crate's one `Model`.

use std::sync::Arc;
use std::time::Duration;

use capcover::{Bottleneck, Choice, Omission, Options, Units, Violation};
use numpy::PyArray1;
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::errors::raised;
use crate::watch::Watcher;
use crate::{Ints, arguments, indices, places};

#[pyclass(frozen, module = "capcover._core")]
pub struct Model(Arc<capcover::Model>);

#[pyclass(frozen, get_all, module = "capcover._core")]
pub struct Solution {
    assignment: Py<PyArray1<i64>>,
    types: Py<PyArray1<i64>>,
    spots: Py<PyArray1<i64>>,
    /// For how many groups each of the types and spots stands.
    times: Py<PyArray1<i64>>,
    sources: [&'static str; 2],
    objective: u128,
    lower_bound: u128,
    guarantee: Option<f64>,
    stopped_by: &'static str,
    error: Option<Py<PyBaseException>>,
}

fn chosen((types, spots): (Ints, Ints)) -> Vec<Choice> {
    let spots = spots.as_array().into_iter().map(|&spot| usize::try_from(spot).ok());
    indices(&types).into_iter().zip(spots).map(|(kind, spot)| Choice::new(kind, spot)).collect()
}

fn described(violation: Violation) -> (&'static str, Vec<u128>) {
    let of = |kind, numbers: &[usize]| (kind, numbers.iter().map(|&n| n as u128).collect());
    match violation {
        Violation::WrongLength { given, expected } => of("length", &[given, expected]),
        Violation::Unassigned { piece } => of("unassigned", &[piece]),
        Violation::Overloaded { group, resource, load } => {
            ("overloaded", vec![group as u128, resource as u128, load])
        }
        Violation::TooManyItems { group, items } => of("too_many_items", &[group, items]),
        Violation::NotAllowed { group, row } => of("not_allowed", &[group, row]),
        Violation::CannotShare { group } => of("cannot_share", &[group]),
        Violation::Clash { group, rows } => of("clash", &[group, rows.0, rows.1]),
        Violation::Parted { rows } => of("parted", &rows),
        Violation::NoType { group } => of("no_type", &[group]),
        Violation::OutOfStock { group_type, used } => of("out_of_stock", &[group_type, used]),
        Violation::SiteFull { site, used } => of("site_full", &[site, used]),
        Violation::TooManyGroups { used, allowed } => of("too_many_groups", &[used, allowed]),
        Violation::DepartureFull { departure, used } => of("departure_full", &[departure, used]),
        Violation::OutOfStockAt { group_type, departure, used } => {
            of("out_of_stock_at", &[group_type, departure, used])
        }
        _ => of("other", &[]),
    }
}

fn grid(units: Units) -> (i32, bool) {
    (units.exponent, units.lossless)
}

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (items, types, sharing, count, max_items=None))]
    fn new(
        py: Python,
        items: &Bound<PyDict>,
        types: Vec<Bound<PyDict>>,
        sharing: &Bound<PyDict>,
        count: Option<usize>,
        max_items: Option<usize>,
    ) -> PyResult<Self> {
        let (items, sharing) = (arguments::items(items)?, arguments::sharing(sharing)?);
        let types = types.iter().map(arguments::group_type).collect::<PyResult<Vec<_>>>()?;
        let model = py.detach(|| match count {
            Some(count) => capcover::Model::balanced_within(items, count, max_items, sharing),
            None => capcover::Model::cheapest(items, &types, sharing),
        });
        model.map(|model| Self(Arc::new(model))).map_err(raised)
    }

    #[getter]
    fn cost_grid(&self) -> (i32, bool) {
        grid(self.0.cost_units())
    }

    #[getter]
    fn resource_grids(&self) -> Vec<(i32, bool)> {
        self.0.resource_units().into_iter().map(grid).collect()
    }

    #[allow(clippy::too_many_arguments, reason = "they mirror the Python function's")]
    #[pyo3(signature = (method, time_limit, seed, threads, epsilon, prefer, progress, without=Vec::new(), start=None))]
    fn solve(
        &self,
        py: Python,
        method: &str,
        time_limit: Option<f64>,
        seed: u64,
        threads: Option<usize>,
        epsilon: Option<f64>,
        prefer: Option<&str>,
        progress: Option<Py<PyAny>>,
        without: Vec<String>,
        start: Option<(Ints, Option<(Ints, Ints)>)>,
    ) -> PyResult<Solution> {
        let options = Options::default().method(method.parse().map_err(raised)?).seed(seed);
        let duration =
            |seconds: f64| Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
        let prefer = prefer.map(str::parse).transpose().map_err(raised)?;
        let options = time_limit.map(duration).into_iter().fold(options, Options::time_limit);
        let options = threads.into_iter().fold(options, Options::threads);
        let options = epsilon.into_iter().fold(options, Options::epsilon);
        let options = prefer.into_iter().fold(options, Options::prefer);
        let options = start.into_iter().fold(options, |options, (assignment, choices)| {
            options.start(indices(&assignment), choices.map(chosen).as_deref())
        });
        let options = without
            .iter()
            .try_fold(options, |it, part| it.without(part))
            .map_err(raised)?
            .merge_equal_groups();
        let mut watcher = Watcher::new(progress);
        let plan = py.detach(|| watcher.solve(self.0.clone(), options));
        let (plan, error) = match (plan, watcher.signals.error) {
            (Ok(plan), error) => (plan, error),
            (Err(failure), error) => return Err(error.unwrap_or_else(|| raised(failure))),
        };
        // Collected in place, as there may be many millions.
        let labels = plan.assignment.into_iter().map(|group| i64::try_from(group).unwrap_or(-1));
        let times = PyArray1::from_iter(py, plan.groups.iter().map(|group| group.times as i64));
        let (types, spots) = places::choices(py, &plan.groups);
        Ok(Solution {
            assignment: PyArray1::from_vec(py, labels.collect()).unbind(),
            types,
            spots,
            times: times.unbind(),
            sources: plan.sources,
            objective: plan.objective,
            lower_bound: plan.lower_bound,
            guarantee: plan.guarantee,
            stopped_by: plan.stopped_by.name(),
            error: error.map(|error| error.into_value(py)),
        })
    }

    fn verify(
        &self,
        py: Python,
        assignment: Ints,
        choices: Option<(Ints, Ints)>,
    ) -> Vec<(&'static str, Vec<u128>)> {
        let (labels, choices) = (indices(&assignment), choices.map(chosen));
        let violations = py.detach(|| self.0.groups(&labels, choices.as_deref()).err());
        violations.into_iter().flatten().map(described).collect()
    }

    fn groups<'py>(
        &self,
        py: Python<'py>,
        assignment: Ints,
        choices: Option<(Ints, Ints)>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (labels, choices) = (indices(&assignment), choices.map(chosen));
        let groups = py.detach(|| self.0.groups(&labels, choices.as_deref()));
        let groups = groups.map_err(|found| PyValueError::new_err(format!("{found:?}")))?;
        let columns = places::columns(py, &self.0, &groups)?;
        columns.set_item("objective", self.0.objective(&labels, &groups))?;
        Ok(columns)
    }

    fn omissions(
        &self,
        py: Python,
        assignment: Ints,
        choices: Option<(Ints, Ints)>,
    ) -> Vec<(usize, &'static str)> {
        let (labels, choices) = (indices(&assignment), choices.map(chosen));
        let name = |omission| match omission {
            Omission::Unservable => "unservable",
            Omission::OutOfStock => "out_of_stock",
            Omission::SiteFull => "site_full",
            Omission::DepartureFull => "departure_full",
            _ => "too_costly",
        };
        py.detach(|| {
            // A plan from a file may not hold, and then has no groups that draw on the stock.
            let groups = self.0.groups(&labels, choices.as_deref()).unwrap_or_default();
            let omissions = self.0.omissions(&labels, &groups).into_iter();
            omissions.map(|(row, omission)| (row, name(omission))).collect()
        })
    }

    fn bottleneck(&self, py: Python, lower_bound: u128) -> Option<(&'static str, Vec<usize>)> {
        match py.detach(|| self.0.bottleneck(lower_bound))? {
            Bottleneck::Resource(resource) => Some(("resource", vec![resource])),
            Bottleneck::ItemCount => Some(("item_count", Vec::new())),
            Bottleneck::Apart(rows) => Some(("apart", rows)),
            Bottleneck::Largest(row) => Some(("largest", vec![row])),
            _ => None,
        }
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        py.detach(|| self.0.lower_bounds()).map_err(raised)?.into_py_dict(py)
    }
}
