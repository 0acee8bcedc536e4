//! A lower peak: unloads the groups above a target into the pool and lets the ejection search place
//! those items. The target is bisected between the bound and the best peak.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::ejection::Ejection;
use super::packing::Packing;
use crate::instance::Instance;
use crate::rules::Rule;
use crate::solve::Board;
use crate::{Budget, Stopped, tune};

/// Improves the board's plan until it meets the bound or the budget ends.
pub(crate) fn lower_peak<R: Rule>(
    instance: Instance<R>,
    seed: u64,
    board: Board,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut ejection =
        Ejection::new(instance.with_capacity(board.objective()), Pcg64Mcg::seed_from_u64(seed));
    let mut patience = tune("PATIENCE", 1e6);
    let mut hopeful = 0;
    while let Some((peak, plan)) = board.standing().best.filter(|_| !board.is_closed()) {
        if hopeful >= peak {
            (hopeful, patience) = (0, patience * 2.0);
        }
        let target = hopeful.max(board.bound()).midpoint(peak - 1).min(peak - 1);
        if target < board.bound() {
            continue;
        }
        let mut packing = Packing::new(instance.with_capacity(target), &plan);
        budget.spend(50 * instance.len())?;
        for index in 0..packing.groups.len() {
            let mut items = packing.groups[index].items.clone();
            let mut load = packing.groups[index].load;
            if load > target {
                items.sort_by(|&a, &b| ejection.price[b].total_cmp(&ejection.price[a]));
                while load > target
                    && let Some(item) = items.pop()
                {
                    load -= instance.demand[item];
                }
                packing.refill(index, &items, packing.groups[index].hull);
            }
        }
        if ejection.empty_pool(&mut packing, patience as u64, budget)? {
            let plan = packing.partition();
            board.offer(plan.peak(instance.demand), plan);
        } else {
            hopeful = target + 1;
        }
    }
    Ok(())
}
