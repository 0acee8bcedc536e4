#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

pub mod algorithms;
mod bounds;
mod budget;
mod cover;
mod error;
mod instance;
mod knapsack;
mod limits;
mod lists;
mod methods;
mod model;
mod numbers;
mod options;
mod plan;
mod problems;
mod ptas;
mod reduction;
mod rules;
mod search;
mod session;
mod simplex;
mod solve;
mod stop_reason;
#[cfg(test)]
mod testing;
mod tree;
mod verify;

use budget::{Budget, Stopped};
pub use error::{Error, MAX_ITEMS, MAX_MEMBERSHIPS};
pub use model::{
    Amount, Beam, Bottleneck, Choice, GroupType, Items, MAX_RESOURCES, MAX_TYPES, Model, Omission,
    Place, Placement, Sharing, Sight, UNSERVED, Units, Violation,
};
pub use numbers::Demands;
pub use options::{Method, Options, Prefer, Progress};
pub use plan::{Group, Plan};
pub use problems::{
    AntennaProblem, Coverage, Departure, Link, LoadProblem, NetworkProblem, Problem, Sector,
    SetCoverProblem, ShipmentProblem, Span,
};
pub use solve::{solve, solve_watched};
pub use stop_reason::StopReason;
pub use verify::{Fault, groups, verify};

/// The most customers of one site that [`Method::Table`] takes.
pub const MAX_TABLE_ITEMS: usize = cover::TABLE_LIMIT;
