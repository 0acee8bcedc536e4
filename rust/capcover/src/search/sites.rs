//! Opens a site, closes one, or swaps two.
//!
//! No change of a few groups does that: the first antenna on a site bears its whole cost, and only
//! the last to leave saves it. So a *trial* changes the fleet. The site to close has no room, and
//! the one to open is free. The local search settles in there, and the trial is then judged by the
//! true costs.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand_pcg::Pcg64Mcg;

use super::ruin::RuinAndRecreate;
use super::solution::{LEFT_OUT, OpenGroup, POOLED, Solution};
use crate::task::{Cost, Rule};
use crate::work::{ALLOCATE, FIT, LOOKUP, SORT};
use crate::{Budget, Stopped};

/// How often a trial closes a site, and how often one that does so also opens one.
const CLOSES: f64 = 0.8;
const SWAPS: f64 = 0.5;
/// How many items are asked for a site to open.
const ASKED: usize = 10;
/// A site that opens is offered this many times the groups of a usual one.
const GROUPS_OFFERED: usize = 2;

pub(super) struct Trial<'a> {
    pub solution: Solution<'a>,
    /// The items that the change has pooled.
    pub moved: Vec<usize>,
    /// The site to open, and its true cost.
    opened: Option<(usize, u64)>,
}

impl<'a> Trial<'a> {
    /// A plan after some change of sites, unless that leaves more pieces out which must be served.
    pub fn new(
        solution: &Solution<'a>,
        rebuilder: &mut RuinAndRecreate,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        let (task, fleet) = (&solution.task, &solution.task.fleet);
        budget.spend(10 * ALLOCATE + (SORT + LOOKUP) * task.len() + FIT * fleet.locations.len())?;
        let site_of = |group: usize| fleet.site_at(solution.setup(group)?.location);
        let mut built = Vec::from_iter((0..solution.groups.len()).filter_map(site_of));
        let groups = built.len();
        built.sort_unstable();
        built.dedup();
        let closed = built.choose(rng).copied().filter(|_| rng.random_bool(CLOSES));
        let leaving =
            (0..solution.groups.len()).filter(|&it| closed.is_some() && site_of(it) == closed);
        let groups_pooled = Vec::from_iter(leaving);
        let homeless =
            Vec::from_iter(groups_pooled.iter().flat_map(|&it| &solution.groups[it].items));

        // A site that reaches more of the items is the likelier choice.
        let wants_site = closed.is_none() || rng.random_bool(SWAPS);
        let mut ask = |_| {
            let item = homeless.choose(rng).map_or(rng.random_range(0..task.len()), |&&item| item);
            let places =
                (0..task.rule.location_count(item)).map(|it| task.rule.neighbours(item, it));
            let unbuilt =
                |location| fleet.site_at(location).filter(|it| built.binary_search(it).is_err());
            places.filter_map(|it| Some((unbuilt(it.hull.location)?, it.row))).choose(rng)
        };
        let opened = (0..if wants_site { ASKED } else { 0 }).find_map(&mut ask);
        if closed.is_none() && opened.is_none() {
            return Ok(None);
        }

        let mut changed = (**fleet).clone();
        closed.iter().for_each(|&site| changed.facilities[site].max_groups = 0);
        opened.iter().for_each(|(site, _)| changed.facilities[*site].opening_cost = 0);
        let mut trial = Solution::new(&task.with_fleet(Arc::new(changed)), &solution.partition());
        let mut reached = Vec::new();
        if let Some((_, row)) = &opened {
            let offered = GROUPS_OFFERED * groups.div_ceil(built.len().max(1)).max(1);
            reached.extend((0..offered).map(|_| task.rule.item_at(rng.random_range(row.clone()))));
        }
        // The trial numbers its groups anew, so they are found by their members.
        reached.extend(groups_pooled.iter().copied().map(|group| solution.groups[group].items[0]));
        for item in reached {
            match trial.group_of[item] {
                POOLED => {}
                LEFT_OUT => trial.recall(item),
                group => trial.refill(group, OpenGroup::EMPTY),
            }
        }
        let moved = trial.pool.clone();
        rebuilder.recreate(&mut trial, Cost::MAX / 2, budget)?;
        trial.leave_out(|_| true);
        trial.commit();
        let opened = opened.map(|(site, _)| (site, fleet.facilities[site].opening_cost));
        let is_short = trial.cost() >> 64 > solution.cost() >> 64;
        Ok((!is_short).then_some(Self { solution: trial, moved, opened }))
    }

    /// At the true costs.
    pub fn cost(&self) -> Cost {
        let due = self.opened.filter(|&(site, _)| self.solution.evaluator.is_used(site));
        self.solution.cost() + due.map_or(0, |(_, cost)| cost.into())
    }
}
