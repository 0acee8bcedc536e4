//! How the heuristics differ between counting groups and adding up costs.
//!
//! For the fewest groups, the only gain is a whole group, and it is rare. Where costs differ there
//! are many small savings, and the possible totals lie close together.

pub(crate) struct Tuning {
    /// Whether setups are chosen, and chosen again after a change, by their cost.
    pub compares_costs: bool,
    /// How much more the first construction values the next item in order than the last. A large
    /// premium leaves few items behind to need a small, dear group of their own.
    pub first_premium: f64,
    /// The work that a patient attempt may do without progress, and how each outcome changes that.
    pub least_patience: f64,
    pub after_gain: f64,
    pub after_failure: f64,
    /// The work of quick attempts: for each item at first, and then for each unit of patient work.
    pub quick_head_start: i64,
    pub quick_work: i64,
    /// The first-order LP counts as solved within this part of its value.
    pub lp_slack: f64,
    /// Whether a dive can tell a dead end by its LP, and so backtracks.
    pub dives_backtrack: bool,
    /// Up to this many item types, the tree goes before the first-order LP.
    pub tree_first: usize,
}

impl Tuning {
    pub(super) const FEWEST: Self = Self {
        compares_costs: false,
        first_premium: 0.2,
        least_patience: 2e6,
        after_gain: 0.9,
        after_failure: 1.2,
        quick_head_start: 0,
        quick_work: 1,
        lp_slack: 0.0,
        dives_backtrack: true,
        tree_first: usize::MAX,
    };
    pub(super) const CHEAPEST: Self = Self {
        compares_costs: true,
        first_premium: 2.0,
        least_patience: 3e4,
        after_gain: 0.7,
        after_failure: 1.01,
        quick_head_start: 60_000,
        quick_work: 3,
        lp_slack: 2e-4,
        dives_backtrack: false,
        tree_first: 60,
    };
}
