//! The local search and the preferences on counts, for a bulk task.
//!
//! Each divides a plan by some factor, works on that small plan piece by piece, and multiplies what
//! it finds. Take 3,000 × (a, b) and 1,000 × (c). Divided by 1,000 that is four groups, and if the
//! search makes three of them, 1,000 groups are saved at once.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::polish::{Score, polish};
use super::{LocalSearch, Style, construct};
use crate::solver::{Incumbent, Source};
use crate::task::counts::merged;
use crate::task::{Batch, CountedPlan, Evaluator, Needs, Partition, Rule, Setup, Task};
use crate::work::ALLOCATE;
use crate::{Budget, Stopped};

/// The small plan has about this many pieces at most, and at most so many groups of one batch.
const MAX_PIECES: usize = 2000;
const MAX_COPIES: usize = 8;
/// The search's work for each piece: at first, and at most. It doubles after each failure.
const FIRST_WORK: u64 = 1000;
const MOST_WORK: u64 = 64_000;

/// For the estimated duals of a small task that is not plain.
const GUIDE_WORK: usize = 4_000_000;

/// A preference does best on many small plans: of this many pieces, with so much work each.
const POLISHED_PIECES: usize = 600;
const POLISH_WORK: u64 = 2_000_000;
const MOST_POLISH_WORK: u64 = 400_000_000;
/// Up to this many pieces, it does better still on the whole plan.
const MAX_POLISHED_WHOLE: usize = 50_000;

/// Like [`polish`]. With `keeps_batches`, it changes many equal groups at once even in a modest plan.
pub(crate) fn polish_by_count(
    task: &Task,
    mut plan: CountedPlan,
    keeps_batches: bool,
    score: impl Fn(&[usize], Setup) -> Score,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> CountedPlan {
    // A uniform plan comes without its locations.
    for batch in plan.batches.iter_mut().filter(|_| task.is_uniform()) {
        let hull = task.rule.hull(&task.item_types().items_of(&batch.pattern));
        batch.setup.location = hull.unwrap_or_default().location;
    }
    let is_whole = !keeps_batches && task.needs.pieces() <= MAX_POLISHED_WHOLE;
    let work = if is_whole { MOST_POLISH_WORK } else { POLISH_WORK };
    let end = budget.spent() + MOST_POLISH_WORK;
    while budget.spent() < end {
        let sample = match is_whole {
            true => Sample::whole(task, &plan),
            false => Sample::draw(task, &plan, usize::MAX, POLISHED_PIECES, rng),
        };
        let polished = sample.rework(task, budget, |small, plan, items, budget| {
            let score = |members: &[usize], setup| {
                score(&Vec::from_iter(members.iter().map(|&member| items[member])), setup)
            };
            Ok(polish(small, &plan, None, score, work, rng, budget))
        });
        let Ok(polished) = polished else { break };
        plan = polished;
    }
    plan
}

/// Improves the incumbent plan until it meets the bound.
pub(crate) fn search_by_count(
    task: &Task,
    rng: &mut Pcg64Mcg,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut work = FIRST_WORK;
    while let Some(best) = incumbent.open_plan().filter(|_| task.is_on(Source::LocalSearch)) {
        let before = incumbent.objective();
        let gap = before.saturating_sub(incumbent.bound());
        let plan = improved(task, &best.by_count(task), gap, work, rng, budget)?;
        task.offer(plan, Source::LocalSearch, incumbent);
        work = if incumbent.objective() < before { work / 2 } else { 2 * work }
            .clamp(FIRST_WORK, MOST_WORK);
    }
    Ok(())
}

/// One step, with so much work for each piece of the small plan. The plan is `gap` above the bound.
pub(super) fn improved(
    task: &Task,
    plan: &CountedPlan,
    gap: u64,
    work: u64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<CountedPlan, Stopped> {
    // Any saving is multiplied by the factor, and cannot pass the gap.
    let sample = Sample::draw(task, plan, gap.max(1) as usize, MAX_PIECES, rng);
    sample.rework(task, budget, |small, mut best, _, budget| {
        let built = construct(small, 0, Style::FULL, budget)?;
        if small.cost(&built) < small.cost(&best) {
            best = built;
        }
        let (start, mut search) = (best.clone(), LocalSearch::new(small, rng));
        budget.capped(work * small.len() as u64, |budget| {
            search.improve(&start, |_| true, |plan| best = plan, budget)
        })?;
        Ok(best)
    })
}

/// A plan as what is `kept`, plus `factor` times the groups `taken` and the pieces `left` out.
struct Sample<'a> {
    factor: usize,
    kept: CountedPlan,
    taken: Vec<&'a Batch>,
    left: Vec<usize>,
}

impl<'a> Sample<'a> {
    fn whole(task: &Task, plan: &'a CountedPlan) -> Self {
        let taken = plan.batches.iter().flat_map(|batch| std::iter::repeat_n(batch, batch.times));
        let left =
            plan.left.iter().enumerate().flat_map(|(it, &pieces)| std::iter::repeat_n(it, pieces));
        Self {
            factor: 1,
            kept: CountedPlan::new(task, []),
            taken: taken.collect(),
            left: left.collect(),
        }
    }

    fn draw(
        task: &Task,
        plan: &'a CountedPlan,
        max_factor: usize,
        max_pieces: usize,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let sizes = plan.batches.iter().map(|batch| batch.times).chain(plan.left.iter().copied());
        let sizes = Vec::from_iter(sizes.filter(|&size| size > 0));
        // Half of the time the factor follows the groups, and else the batches, most of which are
        // small.
        let by_groups = rng.random::<bool>();
        let size = sizes.choose_weighted(rng, |&size| if by_groups { size } else { 1 });
        let factor = size.map_or(1, |size| size.div_ceil(rng.random_range(1..=MAX_COPIES)));
        let factor = factor.min(max_factor);
        let copies = |times: usize| (times / factor).min(MAX_COPIES);
        let pieces = |batch: &Batch| batch.pattern.iter().map(|it| it.1 as usize).sum::<usize>();
        let in_groups = plan.batches.iter().map(|batch| copies(batch.times) * pieces(batch));
        let offered: usize = in_groups.chain(plan.left.iter().map(|&left| copies(left))).sum();
        let chance = max_pieces as f64 / offered as f64;
        let waste = |Batch { setup, pattern, .. }: &Batch| {
            let worth = |&(it, pieces): &(u32, u32)| {
                task.estimated_dual(task.item_types().first(it as usize)) * f64::from(pieces)
            };
            (task.fleet.cost(*setup) as f64 - pattern.iter().map(worth).sum::<f64>()).max(1e-9)
        };
        let usual_waste = plan.batches.iter().map(waste).sum::<f64>() / plan.batches.len() as f64;
        let mut draw = |times: usize, appeal: f64| {
            (0..copies(times)).filter(|_| rng.random::<f64>() < chance * appeal).count()
        };
        let (mut kept, mut taken, mut left) = (Vec::new(), Vec::new(), Vec::new());
        for batch in &plan.batches {
            // Only room that is wasted can be saved.
            let drawn = draw(batch.times, (1.0 + waste(batch) / usual_waste) / 2.0);
            taken.extend(std::iter::repeat_n(batch, drawn));
            kept.push(Batch { times: batch.times - drawn * factor, ..batch.clone() });
        }
        for (item_type, &pieces) in plan.left.iter().enumerate() {
            left.extend(std::iter::repeat_n(item_type, draw(pieces, 1.0)));
        }
        Self { factor, kept: CountedPlan::new(task, kept), taken, left }
    }

    /// The plan once `change` has had the small one, with its task and the item that each piece is.
    fn rework(
        self,
        task: &Task,
        budget: &mut Budget,
        change: impl FnOnce(&Task, Partition, &[usize], &mut Budget) -> Result<Partition, Stopped>,
    ) -> Result<CountedPlan, Stopped> {
        let Self { factor, kept, taken, left } = self;
        budget.spend(3 * ALLOCATE * (kept.batches.len() + kept.left.len()))?;
        if taken.is_empty() && left.is_empty() {
            return Ok(kept);
        }
        let types = task.item_types();
        let mut pieces = Vec::new();
        let setups = taken.iter().map(|batch| batch.setup).collect();
        for (group, batch) in taken.iter().enumerate() {
            pieces.extend(types.items_of(&batch.pattern).into_iter().map(|item| (item, group)));
        }
        pieces.extend(left.into_iter().map(|it| (types.first(it), Partition::UNPLACED)));
        pieces.sort_unstable();
        let (rule, order) = task.rule.picked(&Vec::from_iter(pieces.iter().map(|piece| piece.0)));
        let (items, group_of): (Vec<usize>, _) = order.iter().map(|&at| pieces[at]).unzip();

        // The small task may use its share of the room that the kept groups leave.
        let (mut fleet, used) = ((*task.fleet).clone(), Evaluator::of_counts(task, &kept));
        for (index, facility) in fleet.facilities.iter_mut().enumerate() {
            let room = used.room_at(index).unwrap_or(0);
            facility.opening_cost *= u64::from(room == facility.max_groups);
            facility.opening_cost /= factor as u64;
            facility.max_groups = room / factor;
        }
        let needs = Needs { quantity: Vec::new(), ..task.needs.picked(&items) };
        budget.spend(
            5 * ALLOCATE * items.len() + if task.plain().is_some() { 0 } else { GUIDE_WORK },
        )?;
        let small = Task::new(&rule, &needs, fleet).without(task.switched_off);
        let best =
            change(&small, Partition { group_of, count: taken.len(), setups }, &items, budget)?;

        let mut batches = kept.batches;
        for (group, members) in best.groups().iter().enumerate() {
            let pattern = types.pattern(members.iter().map(|&member| items[member]));
            batches.push(Batch { setup: best.setup(group), pattern, times: factor });
        }
        batches.sort_unstable();
        Ok(CountedPlan::new(task, merged(batches)))
    }
}
