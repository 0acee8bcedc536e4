//! A lower peak: aims the exchange search at targets bisected between the bound and the best peak.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::exchange::Exchange;
use crate::instance::Instance;
use crate::rules::Rule;
use crate::solve::Board;
use crate::{Budget, Stopped, tune};

/// Improves the board's plan until it meets the bound or the budget ends.
pub(crate) fn lower_peak<R: Rule>(
    instance: Instance<R>,
    count: usize,
    seed: u64,
    board: Board,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut patience = tune("XPAT", 1e6);
    let (mut hopeful, mut attempt) = (0, 0);
    while let Some((peak, plan)) = board.standing().best.filter(|_| !board.is_closed()) {
        if hopeful >= peak {
            (hopeful, patience) = (0, patience * 2.0);
        }
        attempt += 1;
        let bound = board.bound();
        let target = if hopeful <= bound { bound } else { hopeful.midpoint(peak - 1) };
        let mut exchange = Exchange::new(
            instance.with_capacity(target),
            &plan,
            count,
            Pcg64Mcg::seed_from_u64(seed + attempt),
        );
        budget.spend(50 * instance.len())?;
        let reached = exchange.run(patience as u64, budget);
        board.offer(exchange.peak(), exchange.partition());
        if !reached? {
            hopeful = target + 1;
        }
    }
    Ok(())
}
