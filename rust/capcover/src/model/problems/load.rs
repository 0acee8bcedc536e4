//! MinAntLoad, and its generalisation to listed intervals and arcs (section 5 of the paper).

use super::{Problem, Wrapper};
use crate::{Coverage, Demands, Error, Model, Sharing, Span};

/// Items on a circle or a line, to be split among a fixed number of groups with the least peak
/// load.
///
/// ```
/// use capcover::{Coverage, Demands, LoadProblem, Options, solve};
///
/// let position = [0.0, 10.0, 120.0, 130.0, 240.0, 250.0];
/// let demands = Demands::whole(&[10, 70, 20, 90, 30, 80], None)?;
/// let problem = LoadProblem::new(&position, Some(360.0), &Coverage::Width(130.0), 3, demands)?;
/// assert_eq!(solve(&problem, &Options::default())?.objective, 100);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LoadProblem(Model);

impl LoadProblem {
    /// At most `count` groups, on a circle of this `period` or, without one, on a line. The demands
    /// have no capacity, and their total is below 2^63 times their greatest common divisor.
    pub fn new(
        position: &[f64],
        period: Option<f64>,
        coverage: &Coverage,
        count: usize,
        demands: Demands,
    ) -> Result<Self, Error> {
        if demands.capacity.is_some() {
            return Err(Error::Unsupported("a load problem has no capacity"));
        }
        let model = Model::plain(demands, Sharing::line(position, period, coverage.clone()))?;
        model.into_balanced(count).map(Self)
    }
}

impl Problem for LoadProblem {
    type Place = Span;
}

impl Wrapper for LoadProblem {
    fn model(&self) -> &Model {
        &self.0
    }
}
