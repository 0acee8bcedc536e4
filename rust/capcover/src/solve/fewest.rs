//! The methods for the four problems that count groups, over any sharing rule.

use super::{Board, Finish, Lane, Method, Session, StopReason, lanes_wanted, work_limit};
use crate::bounds::Counting;
use crate::bounds::configuration::Configuration;
use crate::cover::greedy_ratio;
use crate::instance::{Instance, Limits, Partition};
use crate::reduction::{Strength, reduce};
use crate::rules::Rule;
use crate::search::{
    MAX_EXHAUSTIVE_ITEMS, Pressing, Verdict, construct, dive, exhaustive, fewer_groups, next_fit,
};
use crate::{Budget, Demands, Stopped};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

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

impl<R: Rule> Covering<R> {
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
        let finished = match method {
            Method::Auto => self.auto(session),
            _ => self.paper(method.strength(), board, &mut session.budget()),
        };
        if board.standing().best.is_none() {
            let mut plan = Partition::unplaced(self.rule.len());
            next_fit(self.instance(), &mut plan);
            board.offer_fewest(plan);
        }
        if method != Method::Auto {
            let mut counting = Counting::new(self.instance());
            // Being stopped only leaves the bound weaker.
            let _ = counting.strengthen(board.objective(), &mut session.budget());
            board.prove(counting.bound());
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
    fn auto(&self, session: &Session) -> Result<(), Stopped> {
        let (instance, board, budget) = (self.instance(), session.board(), &mut session.budget());
        let counting = Counting::new(instance);
        board.prove(counting.bound());
        if !instance.is_uncapacitated() {
            board.offer_fewest(construct(instance, Pressing::InOrderFrom(0), budget));
        }
        if !self.is_within_guarantee(board) {
            self.paper(Strength::Pairs, board, budget)?;
        }
        if crate::tune("TRACE", 0.0) > 0.0 {
            crate::bounds::configuration::Configuration::new(
                instance,
                &board.standing().best.unwrap().1,
            )
            .trace(budget)?;
        }
        let mut lanes: Vec<Lane> = vec![Box::new(move |board, budget| {
            let _ = self.prove_then_search(counting, session.seed, board, budget);
        })];
        for lane in 1..lanes_wanted(session) {
            lanes.push(Box::new(move |board, budget| {
                if lane == 1 {
                    board.offer_fewest(construct(instance, Pressing::TightestFirst, budget));
                }
                let _ = fewer_groups(instance, session.seed ^ (lane as u64) << 32, board, budget);
            }));
        }
        session.race(lanes, if session.is_timed() { u64::MAX } else { work_limit(instance.len()) });
        let _ = StopReason::Proof;
        Ok(())
    }

    fn prove_then_search(
        &self,
        mut counting: Counting<R>,
        seed: u64,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let instance = self.instance();
        self.paper(Strength::Ffd, board, budget)?;
        counting.strengthen(board.objective(), budget)?;
        board.prove(counting.bound());
        if instance.len() <= MAX_EXHAUSTIVE_ITEMS {
            while !board.is_closed() {
                match exhaustive(instance, board.objective() as usize - 1, 2_000_000, budget)? {
                    Verdict::Found(plan) => board.offer_fewest(plan),
                    Verdict::Impossible => board.prove(board.objective()),
                    Verdict::Unknown => break,
                }
            }
        }
        if crate::tune("NOLP", 0.0) > 0.0 {
            return fewer_groups(instance, seed, board, budget);
        }
        let Some((_, plan)) = board.standing().best.filter(|_| !board.is_closed()) else {
            return Ok(());
        };
        let mut lp = Configuration::new(instance, &plan);
        while !board.is_closed()
            && let Some(prices) = lp.refute(board.bound(), budget)?
        {
            board.prove(lp.worth_of_need(&prices).ceil() as u64);
        }
        if crate::tune("LOG", 0.0) > 0.0 {
            eprintln!("  root done {} work {}", lp.primal_estimate(), budget.spent() / 1000000);
        }
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut setbacks = 0;
        while !board.is_closed() && lp.rows() <= crate::tune("DIVEROWS", 3000.0) as usize {
            board.offer_fewest(dive(&mut lp, board.bound() as usize, setbacks, &mut rng, budget)?);
            setbacks = crate::tune("SETBACKS", 20.0) as usize;
        }
        fewer_groups(instance, seed, board, budget)
    }

    pub fn lower_bounds(&self) -> Vec<(&'static str, u64)> {
        let budget = &mut Budget::unlimited();
        let mut counting = Counting::new(self.instance());
        let mut bounds = vec![("total", counting.by_part.iter().sum()), ("split", counting.split)];
        if counting.strengthen(u64::MAX, budget).is_ok() {
            bounds.push(("dual_feasible", counting.bound()));
        }
        if self.ratio == Ratio::Exact
            && let Ok(cover) = (self.cover)(&self.rule, budget)
        {
            bounds.push(("cover", cover.count as u64));
        }
        bounds
    }
}
