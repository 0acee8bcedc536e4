//! A lower peak: aims the exchange search at targets bisected between the bound and the best peak.

use rand_pcg::Pcg64Mcg;

use super::exchange::Exchange;
use super::solution::Solution;
use crate::solver::{Incumbent, Source};
use crate::task::{Partition, Task};
use crate::work::{LOOKUP, SORT};
use crate::{Budget, Stopped};

/// The work that an attempt may do without progress. It doubles whenever all targets have failed.
const FIRST_PATIENCE: u64 = 1_000_000;

/// Improves the incumbent plan until it meets the bound or the budget ends.
pub(crate) fn lower_peak(
    task: &Task,
    count: usize,
    offer: impl Fn(Partition),
    rng: Pcg64Mcg,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut patience = FIRST_PATIENCE;
    let mut exchange = Exchange::new(task, rng);
    let mut hopeful = 0;
    while let Some(best) = incumbent.open_plan().filter(|_| task.is_on(Source::LocalSearch)) {
        let (plan, peak) = (best.by_item(task), incumbent.objective());
        if hopeful >= peak {
            (hopeful, patience) = (0, patience.saturating_mul(2));
        }
        let bound = incumbent.bound();
        let target = if hopeful <= bound { bound } else { hopeful.midpoint(peak - 1) };
        let mut solution = Solution::new(&task.with_capacity(target), &plan);
        solution.widen(count);
        budget.spend((SORT + LOOKUP) * task.len())?;
        let reached = exchange.run(&mut solution, 0..count, patience, budget);
        offer(solution.partition());
        if !reached? {
            hopeful = target + 1;
        }
    }
    Ok(())
}
