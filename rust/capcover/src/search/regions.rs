//! Lets workers improve one large plan side by side. Each searches a *region* of neighbouring items
//! for a while, and then carries the groups that it changed over to the best plan, which the others
//! have meanwhile changed elsewhere.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::LocalSearch;
use crate::solver::{Incumbent, Source};
use crate::task::{Evaluator, Partition, Rule, Task};
use crate::work::{ALLOCATE, SORT};
use crate::{Budget, Stopped};

/// In a smaller plan, one worker soon runs out of gains, and other seeds do as well.
const LEAST_ITEMS: usize = 5000;
/// A region has one in so many of the items, and this much work for each of them.
const REGIONS: usize = 16;
const WORK_PER_ITEM: u64 = 32_000;

/// How many of each item's neighbours join a region.
const DRAWS: usize = 4;

/// To save a whole group, or to change the sites, takes changes all over the plan.
pub(crate) fn has_regions(task: &Task) -> bool {
    task.len() >= LEAST_ITEMS
        && task.tuning().compares_costs
        && !task.fleet.has_sites()
        && task.is_on(Source::Regions)
}

/// Until the incumbent plan meets the bound.
pub(super) fn improve_by_regions(
    task: &Task,
    search: &mut LocalSearch,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let (mut plan, size) = (incumbent.plan().by_item(task).into_owned(), task.len() / REGIONS);
    while !incumbent.is_closed() {
        budget.spend(2 * SORT * size + ALLOCATE * task.len())?;
        let items = region(task, size, &mut search.rng);
        let mut ours = search.around(&plan, items, WORK_PER_ITEM * size as u64, budget);
        if incumbent.objective() < task.cost(&plan) {
            let theirs = incumbent.plan().by_item(task).into_owned();
            for other in merged(task, [&plan, &ours, &theirs]).into_iter().chain([theirs]) {
                if task.cost(&other) < task.cost(&ours) {
                    ours = other;
                }
            }
        }
        plan = ours;
        task.offer(plan.clone(), Source::LocalSearch, incumbent);
    }
    Ok(())
}

/// So many items round a random one.
fn region(task: &Task, size: usize, rng: &mut Pcg64Mcg) -> Vec<usize> {
    let (rule, mut is_in, mut region) = (task.rule, vec![false; task.len()], Vec::new());
    let first = rng.random_range(0..task.len());
    // A part that ends is followed by the next.
    for start in (first..task.len()).chain(0..first) {
        let mut next = region.len();
        region.extend((!std::mem::replace(&mut is_in[start], true)).then_some(start));
        while let Some(&item) = region.get(next).filter(|_| region.len() < size) {
            for _ in 0..DRAWS {
                let neighbours =
                    rule.neighbours(item, rng.random_range(0..rule.location_count(item)));
                let other = rule.item_at(neighbours.random_neighbour(rng));
                region.extend((!std::mem::replace(&mut is_in[other], true)).then_some(other));
            }
            next += 1;
        }
        if region.len() >= size {
            break;
        }
    }
    region
}

/// `theirs` with the changes that made `ours` of `base`. `None` if a group of theirs has items on
/// both sides of those changes, or if a facility has no room for both.
pub(super) fn merged(task: &Task, [base, ours, theirs]: [&Partition; 3]) -> Option<Partition> {
    let (base_groups, our_groups) = (base.groups(), ours.groups());
    let mut is_changed =
        Vec::from_iter((0..task.len()).map(|it| base.is_placed(it) != ours.is_placed(it)));
    for (index, items) in our_groups.iter().enumerate() {
        let old = base.group_of[items[0]];
        if !(old < base.count && base_groups[old] == *items && base.setup(old) == ours.setup(index))
        {
            items.iter().for_each(|&item| is_changed[item] = true);
        }
    }
    let mut plan = Partition::unplaced(task.len());
    for (index, items) in our_groups.iter().enumerate().filter(|it| is_changed[it.1[0]]) {
        plan.add_at(ours.setup(index), items.iter().copied());
    }
    for (index, items) in theirs.groups().iter().enumerate() {
        match items.iter().filter(|&&item| is_changed[item]).count() {
            0 => plan.add_at(theirs.setup(index), items.iter().copied()),
            changed if changed < items.len() => return None,
            _ => {}
        }
    }
    Evaluator::of(task, &plan).has_room().then_some(plan)
}
