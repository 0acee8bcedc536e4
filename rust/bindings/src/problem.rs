//! The five problems behind one Python class.

use std::time::Duration;

use capcover::{
    AntennaProblem, Coverage, Error, Fault, Link, LoadProblem, NetworkProblem, Options,
    Problem as _, SetCoverProblem, ShipmentProblem,
};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::demands::Demands;
use crate::errors::raised;
use crate::watch::Watcher;
use crate::{copied, indices, places};

type Ints<'py> = PyReadonlyArray1<'py, i64>;
type Floats<'py> = PyReadonlyArray1<'py, f64>;

enum Kind {
    Antennas(AntennaProblem),
    Network(NetworkProblem),
    Shipments(ShipmentProblem),
    Sets(SetCoverProblem),
    Load(LoadProblem),
}

/// Evaluates `$body` with `$problem` bound to whichever problem `$self` holds.
macro_rules! with_problem {
    ($self:ident, $problem:ident => $body:expr) => {
        match &$self.0 {
            Kind::Antennas($problem) => $body,
            Kind::Network($problem) => $body,
            Kind::Shipments($problem) => $body,
            Kind::Sets($problem) => $body,
            Kind::Load($problem) => $body,
        }
    };
}

#[pyclass(frozen, module = "capcover._core")]
pub struct Problem(Kind);

#[pyclass(frozen, get_all, module = "capcover._core")]
pub struct Solution {
    assignment: Py<PyArray1<i64>>,
    objective: u128,
    lower_bound: u128,
    guarantee: Option<f64>,
    stopped_by: &'static str,
    error: Option<Py<PyBaseException>>,
}

fn build(py: Python, kind: impl FnOnce() -> Result<Kind, Error> + Send) -> PyResult<Problem> {
    py.detach(kind).map(Problem).map_err(raised)
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn antennas(py: Python, azimuth: Floats, width: Floats, demands: &Demands) -> PyResult<Self> {
        let (azimuth, width) = (copied(&azimuth), copied(&width));
        build(py, || AntennaProblem::new(&azimuth, &width, demands.0.clone()).map(Kind::Antennas))
    }

    #[staticmethod]
    fn network(
        py: Python,
        sites: usize,
        customer: Ints,
        site: Ints,
        azimuth: Floats,
        width: Floats,
        demands: &Demands,
    ) -> PyResult<Self> {
        let pairs = indices(&customer).into_iter().zip(indices(&site));
        let angles = copied(&azimuth).into_iter().zip(copied(&width));
        let link = |((customer, site), (azimuth, width))| Link { customer, site, azimuth, width };
        let links: Vec<Link> = pairs.zip(angles).map(link).collect();
        build(py, || NetworkProblem::new(sites, &links, demands.0.clone()).map(Kind::Network))
    }

    #[staticmethod]
    fn shipments(py: Python, ready: Ints, deadline: Ints, demands: &Demands) -> PyResult<Self> {
        let (ready, deadline) = (copied(&ready), copied(&deadline));
        build(py, || {
            ShipmentProblem::new(&ready, &deadline, demands.0.clone()).map(Kind::Shipments)
        })
    }

    #[staticmethod]
    fn sets(
        py: Python,
        offsets: Ints,
        members: Ints,
        cover: Option<Ints>,
        demands: &Demands,
    ) -> PyResult<Self> {
        let (offsets, members, cover) =
            (indices(&offsets), indices(&members), cover.as_ref().map(indices));
        let sets: Option<Vec<&[usize]>> =
            offsets.windows(2).map(|ends| members.get(ends[0]..ends[1])).collect();
        let sets =
            sets.ok_or_else(|| PyValueError::new_err("the offsets do not fit the members"))?;
        build(py, || {
            let problem = SetCoverProblem::new(sets, demands.0.clone())?;
            Ok(Kind::Sets(if let Some(cover) = cover {
                problem.with_cover(&cover)?
            } else {
                problem
            }))
        })
    }

    #[staticmethod]
    fn load(
        py: Python,
        position: Floats,
        count: usize,
        width: Option<f64>,
        intervals: Option<(Floats, Floats)>,
        period: Option<f64>,
        demands: &Demands,
    ) -> PyResult<Self> {
        let coverage = match (width, intervals) {
            (Some(width), None) => Coverage::Width(width),
            (None, Some((starts, ends))) => {
                Coverage::Intervals(copied(&starts).into_iter().zip(copied(&ends)).collect())
            }
            _ => return Err(PyValueError::new_err("give either a width or intervals")),
        };
        let position = copied(&position);
        build(py, || {
            LoadProblem::new(&position, period, &coverage, count, demands.0.clone()).map(Kind::Load)
        })
    }

    #[allow(clippy::too_many_arguments, reason = "they mirror the Python function's")]
    fn solve(
        &self,
        py: Python,
        method: &str,
        time_limit: Option<f64>,
        seed: u64,
        threads: Option<usize>,
        epsilon: Option<f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Solution> {
        let options = Options::default().method(method.parse().map_err(raised)?).seed(seed);
        let duration =
            |seconds: f64| Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
        let options = time_limit.map(duration).into_iter().fold(options, Options::time_limit);
        let options = threads.into_iter().fold(options, Options::threads);
        let options = epsilon.into_iter().fold(options, Options::epsilon);
        let mut watcher = Watcher::new(progress);
        with_problem!(self, problem => {
            let plan = py.detach(|| capcover::solve_watched(problem, &options, |now| watcher.should_stop(now)));
            let plan = plan.map_err(raised)?;
            Ok(Solution {
                assignment: PyArray1::from_iter(py, plan.assignment.iter().map(|&group| group as i64)).unbind(),
                objective: plan.objective,
                lower_bound: plan.lower_bound,
                guarantee: plan.guarantee,
                stopped_by: plan.stopped_by.name(),
                error: watcher.signals.error.map(|error| error.into_value(py)),
            })
        })
    }

    fn verify(&self, py: Python, assignment: Ints) -> Vec<(&'static str, usize, u128)> {
        let labels = indices(&assignment);
        let unassigned = (0..labels.len()).filter(|&item| labels[item] == usize::MAX);
        let mut faults: Vec<_> = unassigned.map(|item| ("unassigned", item, 0)).collect();
        let described = |fault| match fault {
            Fault::WrongLength { given, expected } => ("length", given, expected as u128),
            Fault::Overloaded { group, load } => ("overloaded", group, load),
            Fault::TooManyItems { group, items } => ("too_many_items", group, items as u128),
            Fault::CannotShare { group } => ("cannot_share", group, 0),
            Fault::TooManyGroups { used, allowed } => ("too_many_groups", used, allowed as u128),
        };
        let found =
            py.detach(|| with_problem!(self, problem => capcover::verify(problem, &labels)));
        faults.extend(found.into_iter().map(described).filter(|fault| fault.1 != usize::MAX));
        if let Some(&length) = faults.last().filter(|fault| fault.0 == "length") {
            return vec![length];
        }
        faults
    }

    fn groups<'py>(&self, py: Python<'py>, assignment: Ints) -> PyResult<Bound<'py, PyDict>> {
        let labels = indices(&assignment);
        with_problem!(self, problem => {
            let groups = py.detach(|| capcover::groups(problem, &labels));
            places::columns(py, &groups.map_err(|faults| PyValueError::new_err(format!("{faults:?}")))?)
        })
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        py.detach(|| with_problem!(self, problem => problem.lower_bounds())).into_py_dict(py)
    }
}
