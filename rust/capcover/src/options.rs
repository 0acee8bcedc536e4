//! How to solve, and what the caller hears while it goes on.

use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use crate::paper::Strength;
use crate::solver::{Source, Sources};
use crate::{Choice, Error};

/// The default solver, or one of the paper's algorithms with no search after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Constructions, search and lower bounds until plan and bound meet, or a limit is reached.
    #[default]
    Auto,
    /// Antennas only: the O(n⁴) table for the cover, then [`Method::Pairs`] if there are limits.
    Table,
    /// A cover of ratio r, then first-fit decreasing in each set: within r + 1.692.
    Ffd,
    /// A knapsack for each item above half the capacity first: within r + 1.424.
    Knapsack,
    /// Then one for each pair above a third: within r + 1.358.
    Pairs,
    /// Load problems only: the DAG search, within 1 + ε.
    Ptas,
}

impl Method {
    pub(crate) fn strength(self) -> Strength {
        match self {
            Self::Ffd => Strength::Ffd,
            Self::Knapsack => Strength::Knapsack,
            _ => Strength::Pairs,
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "auto" => Self::Auto,
            "table" => Self::Table,
            "ffd" => Self::Ffd,
            "knapsack" => Self::Knapsack,
            "pairs" => Self::Pairs,
            "ptas" => Self::Ptas,
            _ => {
                return Err(Error::invalid(
                    "method",
                    None,
                    name,
                    "auto, table, ffd, knapsack, pairs or ptas",
                ));
            }
        })
    }
}

/// Which plan to choose among those that are no worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prefer {
    /// Groups that are equally full.
    Even,
    /// Shipments only: the least total waiting.
    Early,
    /// Antennas only: the narrowest beams, and the nearest sites.
    Tight,
    /// With [`Sharing::any`](crate::Sharing::any): the spare room of the first resource gathered in few
    /// groups, by the sum of its squares. After that, few patterns.
    Offcut,
    /// With [`Sharing::any`](crate::Sharing::any): few *patterns*, which are groups that differ in their type or
    /// in what their pieces need.
    Patterns,
    /// With [`Options::start`]: the fewest pieces in another group than they had, and then the
    /// fewest groups with another type or place. A group keeps its number, if the plan has that many.
    Stable,
}

impl FromStr for Prefer {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "even" => Ok(Self::Even),
            "early" => Ok(Self::Early),
            "tight" => Ok(Self::Tight),
            "offcut" => Ok(Self::Offcut),
            "patterns" => Ok(Self::Patterns),
            "stable" => Ok(Self::Stable),
            _ => Err(Error::invalid(
                "prefer",
                None,
                name,
                "even, early, tight, offcut, patterns or stable",
            )),
        }
    }
}

/// Options for [`solve`](crate::solve), built from [`Options::default`].
///
/// ```
/// use std::time::Duration;
///
/// let options = capcover::Options::default().time_limit(Duration::from_secs(10)).seed(7);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    pub(crate) epsilon: Option<f64>,
    pub(crate) prefer: Option<Prefer>,
    pub(crate) merges_equal_groups: bool,
    pub(crate) switched_off: Sources,
    pub(crate) start: Option<Arc<Start>>,
}

#[derive(Debug)]
pub(crate) struct Start {
    pub assignment: Vec<usize>,
    pub choices: Option<Vec<Choice>>,
}

impl Options {
    /// The algorithm; [`Method::Auto`] by default.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Works until there is a proof or the time is up. Without a limit, [`Method::Auto`] does a
    /// fixed amount of work, and the same problem and seed always give the same plan.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// The seed of the search; 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most threads that work at once; all cores by default. More than two help only under a
    /// time limit.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Stops once the plan is within 1 + `epsilon` of optimal. A load problem also goes on until
    /// then, unless a limit on time or memory comes first. Any other, and one with a limit on
    /// items, still ends at its time limit, or without one at its fixed amount of work.
    /// [`Method::Ptas`] takes 0.25 by default.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// For a [`Model`](crate::Model): a last step that never worsens the objective. It gets the
    /// last tenth of a time limit.
    pub fn prefer(self, prefer: Prefer) -> Self {
        Self { prefer: Some(prefer), ..self }
    }

    /// For a [`Model`](crate::Model): begins from an earlier plan, as
    /// [`Model::groups`](crate::Model::groups) takes it, with [`UNSERVED`](crate::UNSERVED) for each
    /// new piece. What no longer fits is mended, and a choice that names no type or place is made
    /// anew. If the plan still holds, the result is no worse.
    pub fn start(self, assignment: impl Into<Vec<usize>>, choices: Option<&[Choice]>) -> Self {
        let start = Start { assignment: assignment.into(), choices: choices.map(Vec::from) };
        Self { start: Some(Arc::new(start)), ..self }
    }

    /// Lists equal groups that follow each other once, with their number as
    /// [`Group::times`](crate::Group::times). With millions of pieces that saves most of the time
    /// and memory. The assignment is the same.
    pub fn merge_equal_groups(self) -> Self {
        Self { merges_equal_groups: true, ..self }
    }

    /// For benchmarks, and no part of the stable interface: switches off a part of the solver.
    #[doc(hidden)]
    pub fn without(self, part: &str) -> Result<Self, Error> {
        let source: Source =
            part.parse().map_err(|_| Error::invalid("without", None, part, "a part's name"))?;
        Ok(Self { switched_off: self.switched_off.with(source.into()), ..self })
    }

    /// Whether the method applies to a problem that balances loads, or to one that counts groups.
    pub(crate) fn supports(
        &self,
        balances: bool,
        supports_table: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        match (self.method, balances) {
            (Method::Auto, _) | (Method::Ptas, true) => Ok(()),
            (_, true) => Err(Error::Unsupported("a load problem takes the method auto or ptas")),
            (Method::Ptas, false) => {
                Err(Error::Unsupported("the ptas method is for load problems"))
            }
            _ if self.epsilon.is_some() => {
                Err(Error::Unsupported("epsilon is for the methods auto and ptas"))
            }
            (Method::Table, false) => supports_table(),
            _ => Ok(()),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.threads == Some(0) {
            return Err(Error::invalid("threads", None, 0, "1 or more"));
        } else if self.start.is_some() && self.method != Method::Auto {
            return Err(Error::Unsupported("a start is for the method auto"));
        } else if self.start.is_none() && self.prefer == Some(Prefer::Stable) {
            return Err(Error::Unsupported("a stable plan needs a start"));
        }
        match self.epsilon.filter(|epsilon| !(*epsilon > 0.0 && epsilon.is_finite())) {
            Some(epsilon) => {
                Err(Error::invalid("epsilon", None, epsilon, "a finite number above 0"))
            }
            None => Ok(()),
        }
    }
}

/// The state of a solve, as [`solve_watched`](crate::solve_watched) reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Of the best plan, once there is one.
    pub objective: Option<u128>,
    /// The best bound so far.
    pub lower_bound: u128,
    /// The time since the solve began.
    pub elapsed: Duration,
}
