//! BinSchedule: the fewest shipments for orders with time windows.

use super::{Problem, Wrapper};
use crate::{Demands, Departure, Error, Model, Sharing};

/// Orders that can leave between a ready time and a deadline, both included.
///
/// ```
/// use capcover::{Demands, Options, ShipmentProblem, solve};
///
/// let problem = ShipmentProblem::new(&[1, 2, 6], &[4, 3, 9], Demands::none(3)?)?;
/// let plan = solve(&problem, &Options::default())?;
/// assert_eq!((plan.groups[0].place.earliest, plan.groups[0].place.latest), (2, 3));
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShipmentProblem(Model);

impl ShipmentProblem {
    /// Only the order of the times matters, so they may be in any unit, or ranks.
    pub fn new(ready: &[i64], deadline: &[i64], weights: Demands) -> Result<Self, Error> {
        Model::plain(weights, Sharing::windows(ready, deadline)).map(Self)
    }
}

impl Problem for ShipmentProblem {
    type Place = Departure;
}

impl Wrapper for ShipmentProblem {
    fn model(&self) -> &Model {
        &self.0
    }
}
