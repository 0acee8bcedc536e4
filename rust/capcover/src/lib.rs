//! Splits items into the fewest capacity-limited groups, or a fixed number of evenly loaded ones,
//! and proves how close to optimal the plan is.
//!
//! The crate implements *Exact and Approximation Algorithms for Geometric and Capacitated Set Cover
//! Problems with Applications* (Berman, Karpinski and Lingas, arXiv 0904.2310), and adds a search
//! and lower bounds that usually meet at the optimum.
//!
//! | problem | groups | objective |
//! | --- | --- | --- |
//! | [`AntennaProblem`] | sector antennas on one tower | fewest |
//! | [`NetworkProblem`] | sector antennas on several towers | fewest |
//! | [`ShipmentProblem`] | shipments within time windows | fewest |
//! | [`SetCoverProblem`] | parts of listed sets | fewest |
//! | [`LoadProblem`] | a fixed number of arcs or intervals | least peak load |
//!
//! ```
//! use capcover::{Demands, Options, ShipmentProblem, solve, verify};
//!
//! let weights = Demands::whole(&[4, 4, 3, 3, 3, 3], Some(10))?;
//! let problem = ShipmentProblem::new(&[0; 6], &[7; 6], weights)?;
//! let plan = solve(&problem, &Options::default())?;
//! assert_eq!((plan.objective, plan.lower_bound), (2, 2));
//! assert!(verify(&problem, &plan.assignment).is_empty());
//! # Ok::<(), capcover::Error>(())
//! ```

#![warn(missing_docs)]

pub mod algorithms;
mod bounds;
mod budget;
mod cover;
mod error;
mod instance;
mod knapsack;
mod lists;
mod problems;
mod ptas;
mod reduction;
mod rules;
mod search;
mod session;
mod solve;
mod stop_reason;
mod verify;

use budget::{Budget, Stopped};
pub use error::{Error, MAX_ITEMS, MAX_MEMBERSHIPS};
pub use problems::{
    AntennaProblem, Coverage, Demands, Departure, Link, LoadProblem, NetworkProblem, Problem,
    Sector, SetCoverProblem, ShipmentProblem, Span,
};
pub use solve::{Group, Method, Options, Plan, Progress, solve, solve_watched};
pub use stop_reason::StopReason;
pub use verify::{Fault, groups, verify};

/// The most customers of one site that [`Method::Table`] takes.
pub const MAX_TABLE_ITEMS: usize = cover::TABLE_LIMIT;
