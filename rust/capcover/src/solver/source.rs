//! The parts of the solver that find plans and bounds. The incumbent records which one found each,
//! and the `ablation` benchmark switches them off one at a time to see what each gains.

use strum::{EnumString, IntoStaticStr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Source {
    /// First fit, or for a peak load the first plans. Cannot be switched off.
    #[default]
    FirstFit,
    /// The totals of the demands and their splittable optimum. Cannot be switched off.
    Counting,
    /// The paper's cover, reduction and PTAS. Cannot be switched off, as they earn the guarantee.
    Paper,
    /// The caller's earlier plan. Cannot be switched off.
    Start,
    PricedCover,
    Construction,
    /// All of the local search, and then each of its moves.
    LocalSearch,
    Ejection,
    Exchange,
    RuinAndRecreate,
    SiteMoves,
    Regions,
    RowWeighting,
    Rates,
    DualFeasible,
    Exhaustive,
    FirstOrderLp,
    Dive,
    /// All of the tree, and then its parts. The count LP needs the capacity rows.
    Tree,
    TreeCuts,
    CapacityRows,
    CountLp,
}

/// A set of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sources(u32);

impl From<Source> for Sources {
    fn from(source: Source) -> Self {
        Self(1 << source as u32)
    }
}

impl Sources {
    pub fn with(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub fn has(self, source: Source) -> bool {
        self.0 >> source as u32 & 1 == 1
    }
}
