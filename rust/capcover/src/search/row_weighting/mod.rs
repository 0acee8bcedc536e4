//! Row-weighting search for covers (Gao, Yao, Weise and Li, 2015). It keeps its sets cheaper than
//! the best plan, swaps some for one that holds an uncovered item, and raises the weight of every
//! item that stays uncovered. Capacity comes in as more rows, the [crowds].

mod cover;
mod crowds;
mod family;

use cover::Cover;
use family::Family;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::LocalSearch;
use super::fitting::{fit, flow};
use crate::solver::{Incumbent, Source};
use crate::task::{Partition, Task};
use crate::work::{ALLOCATE, READ, SORT, TEST};
use crate::{Budget, Stopped};

/// Where crowds make the mean step dearer than this, capacity matters more than the choice of sets.
/// The first steps have some work for free.
const DEAR_STEP: u64 = 60_000;
const FREE_WORK: u64 = 400_000_000;

/// Improves the incumbent plan until it meets the bound, unless the sets are too many or the
/// capacity binds too much. The task is uniform, or a plain cover.
pub(crate) fn reweight_rows(
    task: &Task,
    rng: &mut Pcg64Mcg,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let Some(best) = incumbent.open_plan().filter(|_| task.is_on(Source::RowWeighting)) else {
        return Ok(());
    };
    let plan = best.by_item(task);
    let Some(family) = Family::of(task, &plan, budget)? else { return Ok(()) };
    let mut cover = Cover::new(&family.listed, &family.costs);
    family.start.iter().try_for_each(|&set| budget.spend(cover.add(set)))?;
    let (mut last_added, mut best, mut next_look) = (usize::MAX, task.cost(&plan), 0);
    let least = family.costs.iter().copied().min().unwrap_or(0);
    let (mut search, mut give_up) = (LocalSearch::new(task, rng), budget.spent() + FREE_WORK);
    // To write a large cover out takes long, so that is not done at every gain.
    let mut unoffered = None;
    let offer = |plan| task.offer(plan, Source::RowWeighting, incumbent);
    let outcome = (|| loop {
        if cover.uncovered.is_empty() && cover.crowds.short.is_empty() && cover.cost < best {
            debug_assert_eq!(
                cover.cost,
                cover.chosen.iter().map(|&set| family.costs[set]).sum::<u64>()
            );
            if task.is_uncapacitated() {
                (best, unoffered) = (cover.cost, Some(cover.chosen.clone()));
            } else if let Some(plan) = fitted(task, &family, &mut cover, &mut search, budget)? {
                best = task.cost(&plan);
                offer(plan);
            }
        }
        if budget.spent() >= next_look {
            unoffered.take().into_iter().for_each(|sets| offer(family.partition(&sets)));
            if incumbent.is_closed() || (budget.spent() > give_up && !task.is_uncapacitated()) {
                return Ok(());
            }
            next_look = budget.spent() + (ALLOCATE * task.len()) as u64;
        }
        let mut work = SORT + cover.drop_until(best.saturating_sub(least), last_added, rng);
        let sets = lacking_item(&cover, rng).map_or(&[][..], |item| &family.listed.sets[item]);
        work += (TEST + READ * cover.crowds.short.len()) * sets.len();
        if let Some(set) = cover.richest(sets) {
            last_added = set;
            work += cover.add(set) + cover.drop_until(best, set, rng) + cover.raise_uncovered();
        }
        give_up += DEAR_STEP;
        budget.spend(work)?;
    })();
    unoffered.into_iter().for_each(|sets| offer(family.partition(&sets)));
    outcome
}

/// One that is uncovered, or in a crowd that lacks room.
fn lacking_item(cover: &Cover, rng: &mut Pcg64Mcg) -> Option<usize> {
    let (uncovered, short) = (&cover.uncovered, &cover.crowds.short);
    let at = rng.random_range(0..(uncovered.len() + short.len()).max(1));
    uncovered
        .get(at)
        .or_else(|| cover.crowds.items(*short.get(at - uncovered.len())?).choose(rng))
        .copied()
}

/// A plan of the chosen sets, if the items fit them. Any crowds that do not become rows.
fn fitted(
    task: &Task,
    family: &Family,
    cover: &mut Cover,
    search: &mut LocalSearch,
    budget: &mut Budget,
) -> Result<Option<Partition>, Stopped> {
    let hosts = family.hosts(&cover.chosen);
    for resource in 0..task.needs.resources() {
        for items in flow(task, &hosts, resource, budget)?.crowds {
            budget.spend(cover.crowds.add(task, family, (items, resource), &cover.chosen))?;
        }
        if !cover.crowds.short.is_empty() {
            return Ok(None);
        }
    }
    fit(task, &hosts, search, budget)
}
