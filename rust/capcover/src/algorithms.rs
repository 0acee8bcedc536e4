//! Each of the paper's algorithms as a function of its own. All but the knapsack are
//! [`solve`] with one [`Method`], which is also the way to give them a time limit.

use crate::error::{check_each, check_length};
use crate::paper::fptas;
use crate::{
    AntennaProblem, Budget, Demands, Error, LoadProblem, Method, Options, Plan, Problem, Sector,
    Span, solve,
};

fn by<P: Problem>(method: Method, problem: &P) -> Result<Plan<P::Place>, Error> {
    solve(problem, &Options::default().method(method))
}

/// The fewest antennas without capacity, by the paper's O(n⁴) table (theorem 1). The arguments are
/// those of [`AntennaProblem::new`], for at most [`MAX_TABLE_ITEMS`](crate::MAX_TABLE_ITEMS)
/// customers.
pub fn table_cover(azimuth: &[f64], width: &[f64]) -> Result<Plan<Sector>, Error> {
    by(Method::Table, &AntennaProblem::new(azimuth, width, Demands::none(azimuth.len())?)?)
}

/// The same optimum as [`table_cover`], by the much faster reach search.
///
/// ```
/// let plan = capcover::algorithms::reach_cover(&[0.0, 40.0, 80.0], &[90.0, 5.0, 90.0])?;
/// assert_eq!(plan.objective, 2);
/// # Ok::<(), capcover::Error>(())
/// ```
pub fn reach_cover(azimuth: &[f64], width: &[f64]) -> Result<Plan<Sector>, Error> {
    by(Method::Auto, &AntennaProblem::new(azimuth, width, Demands::none(azimuth.len())?)?)
}

/// A cover of ratio r, then first-fit decreasing in each set: within r + 1.692 (section 4.1).
pub fn reduce_ffd<P: Problem>(problem: &P) -> Result<Plan<P::Place>, Error> {
    by(Method::Ffd, problem)
}

/// [`reduce_ffd`] after a knapsack for each item above half the capacity: within r + 1.424
/// (section 4.2).
pub fn reduce_knapsack<P: Problem>(problem: &P) -> Result<Plan<P::Place>, Error> {
    by(Method::Knapsack, problem)
}

/// [`reduce_knapsack`] with another phase for pairs above a third: within r + 1.358 (section 4.3).
pub fn reduce_pairs<P: Problem>(problem: &P) -> Result<Plan<P::Place>, Error> {
    by(Method::Pairs, problem)
}

/// A peak load within 1 + `epsilon` of the least, by the DAG search (section 5).
pub fn ptas(problem: &LoadProblem, epsilon: f64) -> Result<Plan<Span>, Error> {
    solve(problem, &Options::default().method(Method::Ptas).epsilon(epsilon))
}

/// The items, ascending, of a choice that fits the capacity of `weights` and is worth at least
/// 1 − `epsilon` of the best, in time polynomial in their number and 1/`epsilon`. `should_stop` is
/// asked often, and the result is `None` if it returns true.
///
/// ```
/// use capcover::{Demands, algorithms::knapsack_fptas};
///
/// let weights = Demands::whole(&[6, 5, 5], Some(10))?;
/// assert_eq!(knapsack_fptas(&weights, &[7.0, 5.0, 5.0], 0.1, || false)?, Some(vec![1, 2]));
/// # Ok::<(), capcover::Error>(())
/// ```
pub fn knapsack_fptas(
    weights: &Demands,
    values: &[f64],
    epsilon: f64,
    mut should_stop: impl FnMut() -> bool,
) -> Result<Option<Vec<usize>>, Error> {
    check_length("values", values.len(), weights.len())?;
    check_each("values", values, "a finite number of 0 or more", |v| v >= 0.0 && v.is_finite())?;
    if !(epsilon > 0.0 && epsilon < 1.0) {
        return Err(Error::invalid("epsilon", None, epsilon, "between 0 and 1"));
    }
    let (Some(capacity), None) = (weights.capacity, weights.max_items) else {
        return Err(Error::Unsupported("a knapsack has a capacity and no max_items"));
    };
    Ok(fptas(&weights.units, values, capacity, epsilon, &mut Budget::new(|_| should_stop())).ok())
}
