//! The least peak load within 1 + ε, on a line or a ring (section 5, theorems 4 and 5).
//!
//! A bisection on the load. Each trial rounds the demands into classes and searches the DAG of
//! count vectors, and either finds a plan or proves that load impossible. Polynomial in n for a
//! fixed ε, and exponential in 1/ε. `docs/algorithms/ptas.md` accounts for the error.

mod classes;
mod dag;
mod dead_ends;
mod edges;
mod line;
mod ring;
#[cfg(test)]
mod tests;

use classes::Classes;

use crate::task::Runs;
use crate::{Budget, Stopped};

/// Something found on the way.
pub(crate) enum Step {
    /// Each item's group, in a plan with a lower peak than any reported before.
    Plan(Vec<u32>),
    /// No plan has a peak below this.
    Bound(u64),
}

/// Why the search ended without its guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Stopped,
    Memory,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Reports plans and bounds until a plan's peak is within `1 + epsilon` of a bound, be it
/// `lower_bound` or a reported one. `lower_bound` must be proved and at least the largest demand,
/// and some plan of `count` groups must reach `upper_bound`.
#[expect(clippy::too_many_arguments)]
pub(crate) fn least_peak(
    runs: &Runs,
    demand: &[u64],
    count: usize,
    epsilon: f64,
    lower_bound: u64,
    upper_bound: u64,
    budget: &mut Budget,
    report: &mut dyn FnMut(Step),
) -> Result<(), Halt> {
    let (mut low, mut high) = (lower_bound, upper_bound);
    let mut best_peak = u64::MAX;
    // The bound is mostly close to the optimum, so that one trial is enough.
    let mut target = low;
    while best_peak > low + allowance(low, epsilon) {
        // Part of the allowance loosens the trial, as a tight packing is hard to find.
        let allowed = allowance(target, epsilon);
        let load = target + allowed / 3;
        let classes = Classes::new(demand, load, allowed - allowed / 3, budget)?;
        if let Some(plan) = ring::search(runs, &classes, count, budget)? {
            let peak = peak(&plan, demand, count);
            debug_assert!(peak <= target + allowed);
            if peak < best_peak {
                best_peak = peak;
                report(Step::Plan(plan));
            }
            high = target.min(peak);
        } else {
            low = load + 1;
            report(Step::Bound(low));
        }
        target = low.midpoint(high).max(low);
    }
    Ok(())
}

/// At most `epsilon * load` despite float rounding, and at most `load`, so that sums fit 64 bits.
fn allowance(load: u64, epsilon: f64) -> u64 {
    (load as f64 * epsilon.min(1.0) * (1.0 - 4.0 * f64::EPSILON)) as u64
}

fn peak(plan: &[u32], demand: &[u64], count: usize) -> u64 {
    let mut loads = vec![0; count];
    for (&group, &demand) in plan.iter().zip(demand) {
        loads[group as usize] += demand;
    }
    loads.into_iter().max().unwrap_or(0)
}
