//! BinSchedule: the fewest shipments for orders with time windows.

use super::{Problem, Solvable, known};
use crate::error::check_length;
use crate::solver::{Covering, Finish, Session};
use crate::task::{Stretch, Terms, Windows};
use crate::{Demands, Error, Method, Stopped};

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
pub struct ShipmentProblem {
    windows: Vec<Stretch>,
    demands: Demands,
}

/// When a shipment can leave, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Departure {
    /// The latest ready time among its orders.
    pub earliest: i64,
    /// Their earliest deadline.
    pub latest: i64,
}

impl ShipmentProblem {
    /// Only the order of the times matters, so they may be in any unit, or ranks.
    pub fn new(ready: &[i64], deadline: &[i64], weights: Demands) -> Result<Self, Error> {
        let windows = checked_windows(ready, deadline, weights.len())?;
        weights.check_each_fits()?;
        Ok(Self { windows, demands: weights })
    }

    fn covering(&self) -> Covering {
        covering(&self.windows, Terms::of(&self.demands))
    }
}

pub(crate) fn checked_windows(
    ready: &[i64],
    deadline: &[i64],
    items: usize,
) -> Result<Vec<Stretch>, Error> {
    check_length("ready", ready.len(), items)?;
    check_length("deadline", deadline.len(), items)?;
    let windows: Vec<_> =
        ready.iter().zip(deadline).map(|(&first, &last)| Stretch { first, last }).collect();
    if let Some(item) = windows.iter().position(|window| window.is_empty()) {
        let wanted = format!("at or after the ready time, {}", ready[item]);
        return Err(Error::invalid("deadline", Some(item), deadline[item], &wanted));
    }
    Ok(windows)
}

pub(crate) fn covering(windows: &[Stretch], terms: Terms) -> Covering {
    let (rule, order) = Windows::new(windows, &terms.sizes());
    Covering::new(rule, order, terms)
}

impl Problem for ShipmentProblem {
    type Place = Departure;

    fn demands(&self) -> &Demands {
        &self.demands
    }

    fn place(&self, members: &[usize]) -> Option<Departure> {
        let windows = known(members, &self.demands)?.iter().map(|&item| self.windows[item]);
        let common = Stretch::common(windows).non_empty()?;
        Some(Departure { earliest: common.first, latest: common.last })
    }
}

impl Solvable for ShipmentProblem {
    fn run(&self, method: Method, session: &Session) -> Finish {
        self.covering().run(method, session)
    }

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        self.covering().lower_bounds()
    }
}
