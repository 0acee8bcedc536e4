//! Every bound on the cost against brute force.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand_pcg::Pcg64Mcg;

use super::{Configuration, Counting, Splittable};
use crate::Budget;
use crate::limits::Task;
use crate::search::first_fit;
use crate::session::{NO_PLAN, Session};
use crate::testing::{Check, on_every_rule, on_every_wide_rule, optimum};

static TIGHT: AtomicUsize = AtomicUsize::new(0);

struct Sound;

impl Check for Sound {
    fn check<R: Splittable>(task: &Task<R>, _: &mut Pcg64Mcg) {
        let (optimum, budget) = (optimum(task), &mut Budget::unlimited());
        let (counting, session) = (Counting::new(task, budget), Session::new(None, 1, 0, None));
        assert!(counting.cost_of(counting.plain.bound()) <= optimum);
        assert!(counting.by_rates() <= optimum);
        counting.prove_by_dual_feasible(session.board(), budget).unwrap();
        assert!(session.board().bound() <= optimum);

        let mut lp = Configuration::new(task, &counting.parts, &first_fit(task));
        // The first prices are far off, which a certificate has to survive.
        let mut bound = lp.certify(budget).unwrap();
        while bound < NO_PLAN
            && let Some(higher) = lp.refute(bound, 0, budget).unwrap()
        {
            bound = higher;
        }
        assert!(bound <= optimum, "{bound} is above {optimum}");
        TIGHT.fetch_add(usize::from(bound == optimum), Ordering::Relaxed);
    }
}

#[test]
fn no_bound_passes_the_optimum_and_the_lp_mostly_meets_it() {
    on_every_rule::<Sound>(150, 7);
    on_every_wide_rule::<Sound>(300, 7);
    let tight = TIGHT.load(Ordering::Relaxed);
    assert!(tight >= 1600, "the LP met only {tight} of 1800");
}
