//! Fewer groups: empties a cheap group into the pool and lets the ejection search place its items.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::ejection::Ejection;
use super::packing::Packing;
use crate::instance::Instance;
use crate::rules::Rule;
use crate::solve::Board;
use crate::{Budget, Stopped, tune};

/// Improves the board's plan until it meets the bound or the budget ends.
pub(crate) fn fewer_groups<R: Rule>(
    instance: Instance<R>,
    seed: u64,
    board: Board,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut ejection = Ejection::new(instance, Pcg64Mcg::seed_from_u64(seed));
    let mut patience = tune("PATIENCE", 1e6);
    while let Some((count, plan)) = board.standing().best.filter(|_| !board.is_closed()) {
        let mut packing = Packing::new(instance, &plan);
        let mut left = count;
        let outcome = (|| {
            budget.spend(50 * instance.len())?;
            let mut next_offer = budget.spent();
            while left <= board.objective() && left > board.bound() {
                for victim in victims(&packing, &mut ejection) {
                    packing.refill(victim, &[], None);
                    if ejection.empty_pool(&mut packing, patience as u64, budget)? {
                        packing.commit();
                        left -= 1;
                        patience *= 0.9;
                    } else {
                        let pool = packing.pool.clone();
                        let fits = pool.len() <= instance.max_items
                            && pool.iter().map(|&i| instance.demand[i] as u128).sum::<u128>()
                                <= instance.capacity as u128;
                        match instance.rule.hull(&pool).filter(|_| fits) {
                            None => packing.revert(),
                            hull => {
                                packing.refill(victim, &pool, hull);
                                packing.commit();
                            }
                        }
                        patience *= tune("GROW", 1.2);
                    }
                    patience = patience.max(tune("PATIENCE", 1e6));
                    if left < board.objective() && budget.spent() >= next_offer {
                        board.offer_fewest(packing.partition());
                        next_offer = budget.spent() + 100 * instance.len() as u64;
                    }
                    if left > board.objective() || left <= board.bound() {
                        break;
                    }
                }
            }
            Ok(())
        })();
        packing.revert();
        board.offer_fewest(packing.partition());
        outcome?;
    }
    Ok(())
}

/// The cheapest few groups, in a noisy order.
fn victims<R: Rule>(packing: &Packing<R>, ejection: &mut Ejection<R>) -> Vec<usize> {
    let used = packing.groups.iter().enumerate().filter(|(_, group)| !group.items.is_empty());
    let noise = tune("NOISE", 0.2);
    let mut priced: Vec<(f64, usize)> = used
        .map(|(index, group)| {
            (ejection.worth(&group.items) * (1.0 + noise * ejection.rng.random::<f64>()), index)
        })
        .collect();
    priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    priced.truncate(1 + priced.len() / 200);
    priced.into_iter().map(|(_, index)| index).collect()
}
