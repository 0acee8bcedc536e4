//! The methods for the four problems that count groups, over any sharing rule.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::{Finish, work_limit};
use crate::bounds::{Configuration, Counting, MAX_LP_ITEMS, Splittable};
use crate::cover::greedy_ratio;
use crate::instance::{Instance, Limits, Partition};
use crate::reduction::{Strength, reduce};

use crate::search::{
    Exhaustion, MAX_DIVE_ROWS, Shrinker, construct, dive_and_shrink, exhaustive, next_fit,
    reweight_rows,
};
use crate::session::{Board, Session};
use crate::{Budget, Demands, Method, Stopped};

/// What the paper's methods spend on a better bound: they are meant to be quick.
const PAPER_BOUND_WORK: u64 = 150_000_000;

/// What `auto` gives an exact cover before it goes on without one.
const COVER_WORK: u64 = 100_000_000;
const COVER_WORK_PER_ITEM: u64 = 1_000;

/// In groups that are less full than this on average, the choice of sets matters most.
const ROOMY: f64 = 0.8;
/// A cover smaller than this part of the plan shows that the limits now matter most.
const NEAR_COVER: f64 = 0.98;
/// For the search that makes a cover fit the limits.
const REPAIR_WORK: u64 = 50_000_000;
const REPAIR_WORK_PER_ITEM: u64 = 20_000;

/// What is known of an uncapacitated cover's size.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ratio {
    Exact,
    Greedy {
        largest_set: usize,
    },
    /// The caller's own cover.
    Given {
        size: usize,
    },
}

type CoverFn<R> = Box<dyn Fn(&R, &mut Budget) -> Result<Partition, Stopped> + Sync>;

/// A problem as the algorithms see it: renumbered items, their rule, and a way to cover them.
pub(crate) struct Covering<R> {
    rule: R,
    order: Vec<usize>,
    limits: Limits,
    is_limited: bool,
    ratio: Ratio,
    cover: CoverFn<R>,
}

/// The paper's ratio, from a cover of ratio `r`. Groups that `max_items` closes early number at
/// most one optimum more.
pub(crate) fn guarantee(r: f64, is_limited: bool, method: Method, both_limits_bind: bool) -> f64 {
    let added = if is_limited { method.strength().added_thousandths() } else { 0 };
    (r * 1000.0 + f64::from(added + 1000 * u32::from(both_limits_bind))) / 1000.0
}

impl<R: Splittable> Covering<R> {
    pub fn new(
        rule: R,
        order: Vec<usize>,
        demands: &Demands,
        ratio: Ratio,
        cover: impl Fn(&R, &mut Budget) -> Result<Partition, Stopped> + Sync + 'static,
    ) -> Self {
        let limits = Limits::of(demands).reordered(&order);
        Self {
            rule,
            order,
            limits,
            is_limited: demands.is_limited(),
            ratio,
            cover: Box::new(cover),
        }
    }

    fn instance(&self) -> Instance<'_, R> {
        self.limits.on(&self.rule)
    }

    pub fn run(self, method: Method, session: &Session) -> Finish {
        let board = session.board();
        let counting = Counting::new(self.instance());
        board.prove(counting.plain.bound());
        let finished = match method {
            Method::Auto => self.auto(&counting, session),
            _ => self.paper(method.strength(), board, &mut session.budget()),
        };
        if board.standing().best.is_none() {
            board.offer_fewest(next_fit(self.instance()));
        } else if method != Method::Auto {
            // Being stopped only leaves the bound weaker.
            let _ = session
                .budget()
                .capped(PAPER_BOUND_WORK, |budget| counting.prove_by_dual_feasible(board, budget));
        }
        let earned =
            finished.is_ok() || (method == Method::Auto && self.is_within_guarantee(board));
        let guarantee = earned.then(|| self.guarantee(method, board));
        Finish { order: Some(self.order), guarantee }
    }

    fn guarantee(&self, method: Method, board: Board) -> f64 {
        let r = match self.ratio {
            Ratio::Exact => 1.0,
            Ratio::Greedy { largest_set } => greedy_ratio(largest_set),
            Ratio::Given { size } => (size as f64 / board.bound().max(1) as f64).max(1.0),
        };
        guarantee(r, self.is_limited, method, self.limits.max_items < usize::MAX)
    }

    fn is_within_guarantee(&self, board: Board) -> bool {
        board.objective() as f64 <= self.guarantee(Method::Auto, board) * board.bound() as f64
    }

    fn paper(&self, strength: Strength, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        let cover = (self.cover)(&self.rule, budget)?;
        if self.ratio == Ratio::Exact {
            board.prove(cover.count as u64);
        }
        let plan = if self.limits.is_uncapacitated() {
            cover
        } else {
            reduce(self.instance(), &cover, strength, budget)?
        };
        board.offer_fewest(plan);
        Ok(())
    }

    /// `Ok` once the paper's algorithm has run, if the bound did not make that needless.
    fn auto(&self, counting: &Counting<R>, session: &Session) -> Result<(), Stopped> {
        let (instance, board, budget) = (self.instance(), session.board(), &mut session.budget());
        // An exact cover is a bound too, and quick on all but contrived shapes. A greedy one takes
        // longer, and can run beside the construction.
        let cover_work = COVER_WORK + COVER_WORK_PER_ITEM * instance.len() as u64;
        let from_cover =
            |board: Board, budget: &mut Budget| self.paper(Strength::Ffd, board, budget);
        if instance.is_uncapacitated() {
            from_cover(board, budget)?;
        } else if self.ratio != Ratio::Exact
            || budget.capped(cover_work, |budget| from_cover(board, budget))?.is_none()
        {
            board.offer_fewest(next_fit(instance));
        }
        if !self.is_within_guarantee(board) && !instance.is_uncapacitated() {
            board.offer_fewest(construct(instance, 0, budget)?);
            if !self.is_within_guarantee(board) {
                self.paper(Strength::Pairs, board, budget)?;
            }
        }
        session.race(
            work_limit(instance.len()),
            |lane: usize, board: Board, budget: &mut Budget| {
                let mut rng = session.rng(lane);
                if lane == 0 {
                    if self.ratio != Ratio::Exact && !instance.is_uncapacitated() {
                        from_cover(board, budget)?;
                    }
                    self.prove(counting, &mut rng, board, budget)?;
                }
                let mut shrinker = Shrinker::new(instance, Pcg64Mcg::from_rng(&mut rng));
                if instance.is_uncapacitated() {
                    reweight_rows(&self.rule, &mut rng, board, budget, |cover, _| {
                        board.offer_fewest(cover);
                        Ok(true)
                    })?;
                } else if lane == 1 {
                    board.offer_fewest(construct(instance, 0, budget)?);
                    if self.ratio != Ratio::Exact {
                        self.choose_sets(counting, &mut shrinker, &mut rng, board, budget)?;
                    }
                }
                shrinker.run(board, budget)
            },
        );
        Ok(())
    }

    /// Where the limits hardly bind, looks for smaller covers for as long as they can be made to fit.
    fn choose_sets(
        &self,
        counting: &Counting<R>,
        shrinker: &mut Shrinker<R>,
        rng: &mut Pcg64Mcg,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let instance = self.instance();
        let work = REPAIR_WORK + REPAIR_WORK_PER_ITEM * instance.len() as u64;
        budget.capped(work, |budget| shrinker.run(board, budget))?;
        if board.is_closed() || counting.plain.total() as f64 > ROOMY * board.objective() as f64 {
            return Ok(());
        }
        reweight_rows(&self.rule, rng, board, budget, |cover, budget| {
            let split = reduce(instance, &cover, Strength::Ffd, budget)?;
            board.offer_fewest(split.clone());
            budget.capped(work, |budget| {
                let offer = |plan| board.offer_fewest(plan);
                shrinker.shrink(&split, |count| count > cover.count, offer, budget)
            })?;
            Ok(cover.count as f64 >= NEAR_COVER * board.objective() as f64)
        })
    }

    /// Raises the bound by ever dearer means, and dives on the LP.
    fn prove(
        &self,
        counting: &Counting<R>,
        rng: &mut Pcg64Mcg,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let instance = self.instance();
        counting.prove_by_dual_feasible(board, budget)?;
        let mut exhaustion = Exhaustion::new(instance.len());
        let try_all = |budget: &mut Budget| {
            while !board.is_closed() {
                let count = board.objective();
                match exhaustive(instance, count as usize - 1, budget)? {
                    Some(plan) => board.offer_fewest(plan),
                    None => board.prove(count),
                }
            }
            Ok(())
        };
        exhaustion.run_if_due(budget, try_all)?;
        let is_worth_it = !board.is_closed() && instance.len() <= MAX_LP_ITEMS;
        let Some((_, plan)) = board.standing().best.filter(|_| is_worth_it) else { return Ok(()) };
        let mut lp = Configuration::new(instance, &counting.parts, &plan);
        while !board.is_closed()
            && let Some(bound) = lp.refute(board.bound(), budget)?
        {
            board.prove(bound);
        }

        // Without capacity, row weighting is the better use of the lane once a dive falls behind.
        let mut dives_behind = 0;
        while !board.is_closed()
            && lp.rows() <= MAX_DIVE_ROWS
            && !(dives_behind > 0 && instance.is_uncapacitated())
        {
            let (bound, count) = (board.bound() as usize, board.objective() as usize);
            let plan = dive_and_shrink(&mut lp, bound..count, dives_behind, rng, budget)?;
            dives_behind = if plan.count > count { dives_behind + 1 } else { 0 };
            board.offer_fewest(plan);
            exhaustion.run_if_due(budget, try_all)?;
        }
        Ok(())
    }

    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        let (instance, budget) = (self.instance(), &mut Budget::unlimited());
        let counting = Counting::new(instance);
        let mut bounds = vec![("total", counting.plain.total()), ("split", counting.plain.split)];
        let session = Session::new(None, 1, 0, None);
        counting.prove_by_dual_feasible(session.board(), budget)?;
        bounds.push(("dual_feasible", session.board().bound()));
        if self.ratio == Ratio::Exact {
            bounds.push(("cover", (self.cover)(&self.rule, budget)?.count as u64));
        }
        let plan = construct(instance, 0, budget)?;
        let mut lp = Configuration::new(instance, &counting.parts, &plan);
        // The first prices are far off, which a certificate has to survive.
        let mut bound = lp.certify(budget)?;
        while let Some(higher) = lp.refute(bound, budget)? {
            bound = higher;
        }
        bounds.push(("configuration_lp", bound));
        Ok(bounds)
    }
}
