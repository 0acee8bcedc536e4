#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

pub mod algorithms;
mod bounds;
mod error;
mod lists;
mod model;
mod numbers;
mod options;
mod paper;
mod plan;
mod search;
mod solver;
mod task;
#[cfg(test)]
mod testing;
mod work;

pub use error::{Error, MAX_ITEMS, MAX_MEMBERSHIPS};
pub use model::problems::{
    AntennaProblem, Fault, Link, LoadProblem, NetworkProblem, Problem, SetCoverProblem,
    ShipmentProblem, groups, solve, solve_watched, verify,
};
pub use model::{
    Amount, Beam, Bottleneck, Choice, Coverage, Departure, GroupType, Items, MAX_RESOURCES,
    MAX_TYPES, Model, Omission, Place, Placement, Sector, Sharing, Sight, Span, UNSERVED, Units,
    Violation,
};
pub use numbers::Demands;
pub use options::{Method, Options, Prefer, Progress};
pub use plan::{Group, Plan, StopReason};
use solver::{Budget, Stopped};

use crate::paper::TABLE_LIMIT;

/// The most customers of one site that [`Method::Table`] takes.
pub const MAX_TABLE_ITEMS: usize = TABLE_LIMIT;
