//! The five problems (section 2 of the paper): validated input on the integer grid, and the place
//! of a group in the caller's terms.

pub(crate) mod antennas;
mod load;
pub(crate) mod network;
pub(crate) mod sets;
pub(crate) mod shipments;
mod verify;

pub use antennas::{AntennaProblem, Sector};
pub use load::{Coverage, LoadProblem, Span};
pub use network::{Link, NetworkProblem};
pub use sets::SetCoverProblem;
pub use shipments::{Departure, ShipmentProblem};
pub use verify::{Fault, groups, verify};
pub(crate) use verify::{each_label, groups_on};

use crate::solver::{Finish, Session};
use crate::{Demands, Error, Method, Stopped};

/// One of the five problems. No other type can implement it.
#[allow(private_bounds, reason = "the trait is sealed")]
pub trait Problem: Solvable {
    /// Where a group stands.
    type Place: PartialOrd + Send;

    /// The demands and limits.
    fn demands(&self) -> &Demands;

    /// Where these items can stand together, whatever their load. `None` if they cannot, or if
    /// there are none or an index is out of range.
    fn place(&self, members: &[usize]) -> Option<Self::Place>;

    /// Each lower bound that the default solver uses, computed on its own and by name, so that
    /// they can be checked and compared. Meant for small problems.
    fn lower_bounds(&self) -> Vec<(&'static str, u128)> {
        let bounds = self.each_bound().unwrap_or_default();
        bounds
            .into_iter()
            .map(|(name, bound)| (name, u128::from(bound) * u128::from(self.unit())))
            .collect()
    }
}

pub(crate) trait Solvable: Sync {
    /// Leaves a plan and a bound on the session's board, even when it is stopped.
    fn run(&self, method: Method, session: &Session) -> Finish;

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped>;

    /// What a unit of the solver's objective is in the caller's.
    fn unit(&self) -> u64 {
        1
    }

    /// The most groups, for a problem that minimises the peak load.
    fn group_limit(&self) -> Option<usize> {
        None
    }

    /// Whether the table method can run, on a problem that counts groups.
    fn supports_table(&self) -> Result<(), Error> {
        Err(Error::Unsupported(Method::TABLE_IS_FOR_ANTENNAS))
    }
}

/// The members, if there are some and all are items of a problem with these demands.
fn known<'a>(members: &'a [usize], demands: &Demands) -> Option<&'a [usize]> {
    (*members.iter().max()? < demands.len()).then_some(members)
}
