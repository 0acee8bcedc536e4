//! Why a problem could not be built or solved.

use std::fmt::Display;

/// The most items in a problem.
pub const MAX_ITEMS: usize = 50_000_000;
/// The most item-set or customer-site pairs in a problem.
pub const MAX_MEMBERSHIPS: usize = 100_000_000;

/// Why a problem could not be built or solved. Items are indices in input order; in a
/// [`Model`](crate::Model), those of rows.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument holds a value that makes no sense.
    #[error("{field}{}: {reason}", .item.map(|item| format!(" of item {item}")).unwrap_or_default())]
    Invalid {
        /// The argument's name.
        field: &'static str,
        /// The index within it, if it is a column.
        item: Option<usize>,
        /// The value, and what it should be.
        reason: String,
    },
    /// These items exceed the capacity on their own, in every type that may take them.
    #[error("{} exceed the capacity on their own", listed(.0))]
    TooHeavy(Vec<usize>),
    /// No set, interval or site holds these items.
    #[error("{} are in no set, interval or site's reach", listed(.0))]
    Uncovered(Vec<usize>),
    /// The groups of a load problem are too few to cover its positions.
    #[error("the positions need at least {needed} groups")]
    TooFewGroups {
        /// The fewest groups that cover them. For bundles under `max_items`, the fewest that were
        /// found.
        needed: usize,
        /// The first item of each of those groups.
        items: Vec<usize>,
    },
    /// The problem is larger than a stated limit.
    #[error("{size} {what} are more than the limit of {limit}")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        size: u128,
        /// How many there may be.
        limit: u128,
    },
    /// The method or option does not apply to this problem.
    #[error("{0}")]
    Unsupported(&'static str),
    /// A field of a [`GroupType`](crate::GroupType) holds a value that makes no sense.
    #[error("{field} of type {index}: {reason}")]
    InvalidType {
        /// The type's index.
        index: usize,
        /// The field's name.
        field: &'static str,
        /// The value, and what it should be.
        reason: String,
    },
    /// These items must share a group, and no group can take them all.
    #[error("{} must go together, and no group can take them all", listed(.0))]
    Unbundled(Vec<usize>),
    /// It is proved that the stock cannot serve all the items that must be served.
    #[error("the stock is too small: types {types:?} ran out, and {} were left", listed(.items))]
    Infeasible {
        /// The types that ran out in the best attempt. None, if it was the room on the sites or at
        /// the departures.
        types: Vec<usize>,
        /// The items that it left.
        items: Vec<usize>,
    },
    /// No plan within the stock was found, though there may be one.
    #[error("no plan was found: types {types:?} ran out, and {} were left", listed(.items))]
    NoPlan {
        /// As for [`Error::Infeasible`].
        types: Vec<usize>,
        /// Likewise.
        items: Vec<usize>,
    },
    /// A bug in this crate, such as a plan that failed its own verification.
    #[error("internal error: {0}")]
    Internal(String),
}

fn listed(items: &[usize]) -> String {
    const SHOWN: usize = 10;
    let more = if items.len() > SHOWN {
        format!(" and {} more", items.len() - SHOWN)
    } else {
        String::new()
    };
    format!("items {:?}{more}", &items[..items.len().min(SHOWN)])
}

impl Error {
    pub(crate) fn invalid(
        field: &'static str,
        item: Option<usize>,
        value: impl Display,
        wanted: &str,
    ) -> Self {
        Self::Invalid { field, item, reason: format!("{value} is not {wanted}") }
    }
}

pub(crate) fn check_each(
    field: &'static str,
    values: &[f64],
    wanted: &str,
    is_valid: impl Fn(f64) -> bool,
) -> Result<(), Error> {
    match values.iter().position(|&value| !is_valid(value)) {
        Some(item) => Err(Error::invalid(field, Some(item), values[item], wanted)),
        None => Ok(()),
    }
}

pub(crate) fn check_length(field: &'static str, length: usize, items: usize) -> Result<(), Error> {
    if length == items {
        return Ok(());
    }
    Err(Error::Invalid { field, item: None, reason: format!("{length} values for {items} items") })
}

pub(crate) fn check_size(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size <= limit {
        return Ok(());
    }
    Err(Error::TooLarge { what, size: size as u128, limit: limit as u128 })
}
