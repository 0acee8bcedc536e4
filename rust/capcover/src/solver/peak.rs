//! The methods for the problem that minimises the peak load of a fixed number of groups.

use rand_pcg::Pcg64Mcg;

use super::branching::{Bisection, Turns};
use super::{Board, Finish, Session, bulk_work_limit, is_bulk, work_limit};
use crate::bounds::{Configuration, MAX_LP_ITEMS, Parts, Ring, crowded_groups};
use crate::lists::Lists;
use crate::paper::{Halt, Step, fewest_runs, least_peak};
use crate::search::{
    Exhaustion, MAX_DIVE_ROWS, Style, construct, dive_and_shrink, exhaustive, longest_first,
    lower_peak,
};
use crate::task::{AnyRule, Fleet, Needs, Partition, Runs, Task};
use crate::{Budget, Demands, Method, StopReason, Stopped};

const DEFAULT_EPSILON: f64 = 0.25;

/// A load problem as the algorithms see it: items in order of position, and their runs.
pub(crate) struct Balancing {
    runs: Runs,
    rule: AnyRule,
    /// The input index of each item.
    pub order: Vec<usize>,
    needs: Needs,
    count: usize,
}

impl Balancing {
    pub fn new(runs: Runs, order: Vec<usize>, demands: &Demands, count: usize) -> Self {
        let demand = order.iter().map(|&item| demands.units[item]).collect();
        Self {
            count: count.min(runs.len()),
            rule: runs.clone().into(),
            runs,
            order,
            needs: Needs::of(vec![demand]),
        }
    }

    pub fn demand(&self) -> &[u64] {
        &self.needs.demand[0]
    }

    pub fn task(&self, capacity: u64) -> Task<'_> {
        Task::new(&self.rule, &self.needs, Fleet::uniform(vec![capacity.max(1)]))
    }

    fn offer(&self, plan: Partition, board: Board) {
        if plan.count <= self.count {
            board.offer(plan.peak(self.demand()), plan);
        }
    }

    pub fn run(self, method: Method, session: &Session) -> Finish {
        let guarantee = self.solve(method, session);
        Finish { order: Some(self.order), guarantee }
    }

    /// Leaves a plan and a bound on the board, and returns the guarantee that the plan has earned.
    pub fn solve(&self, method: Method, session: &Session) -> Option<f64> {
        let board = session.board();
        if self.order.is_empty() {
            self.offer(fewest_runs(&self.runs), board);
            Some(1.0)
        } else if method == Method::Ptas {
            self.paper(session)
        } else {
            self.auto(session)
        }
    }

    /// Proves the cheap bounds. Returns the splittable optimum made whole, or a better construction
    /// from the same start, by bisection on the capacity; or the greedy plan, if that is better still.
    fn first_plan(&self, board: Board, budget: &mut Budget) -> Partition {
        let ring = Ring::new(&self.runs, self.demand());
        let (mut least, start) =
            ring.least_peak(self.count as u64, crowded_groups(self.demand(), self.count));
        board.prove(least);
        let is_anywhere = self.runs.reach(0) + 1 == self.runs.len();
        let greedy = is_anywhere.then(|| longest_first(self.demand(), self.count));
        let greedy_peak = greedy.as_ref().map_or(u64::MAX, |plan| plan.peak(self.demand()));
        let rounded =
            Some(ring.rounded(start, least.max(1))).filter(|plan| plan.count <= self.count);
        let mut best = rounded.unwrap_or_else(|| fewest_runs(&self.runs));
        let (mut peak, start) = (best.peak(self.demand()), start.0 % self.runs.len());
        // The answer is usually near the bound, so the step grows from there.
        let mut step = 0_u64;
        while least + peak / 4096 < peak && least < greedy_peak {
            let capacity = least.saturating_add(step).min(least.midpoint(peak));
            let Ok(plan) = construct(&self.task(capacity), start, Style::FULL, budget) else {
                break;
            };
            if plan.count <= self.count {
                (peak, best) = (plan.peak(self.demand()), plan);
            } else {
                (least, step) = (capacity + 1, step.saturating_mul(4).max(least / 256).max(1));
            }
        }
        greedy.filter(|_| greedy_peak < peak).unwrap_or(best)
    }

    fn paper(&self, session: &Session) -> Option<f64> {
        let (board, budget) = (session.board(), &mut session.budget());
        let epsilon = session.epsilon.unwrap_or(DEFAULT_EPSILON);
        let fallback = self.first_plan(board, budget);
        match self.walk_dag(epsilon, fallback.peak(self.demand()), board, budget) {
            Ok(()) => return Some(1.0 + epsilon),
            Err(Halt::Memory) => session.stop(StopReason::MemoryLimit),
            Err(Halt::Stopped) => {}
        }
        self.offer(fallback, board);
        None
    }

    fn walk_dag(
        &self,
        epsilon: f64,
        known_peak: u64,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let mut report = |step| match step {
            Step::Bound(bound) => board.prove(bound),
            Step::Plan(labels) => {
                let labels: Vec<usize> =
                    labels.into_iter().map(|label: u32| label as usize).collect();
                self.offer(Partition::of(labels.len(), Lists::by_label(&labels).iter()), board);
            }
        };
        least_peak(
            &self.runs,
            self.demand(),
            self.count,
            epsilon,
            board.bound(),
            known_peak,
            budget,
            &mut report,
        )
    }

    fn auto(&self, session: &Session) -> Option<f64> {
        let board = session.board();
        self.offer(self.first_plan(board, &mut session.opening_budget(self.order.len())), board);
        let (items, lots) = (self.demand().len(), self.demand().chunk_by(|a, b| a == b).count());
        let work = if is_bulk(items, lots) { bulk_work_limit(lots) } else { work_limit(items) };
        let task = self.task(board.objective());
        // With an epsilon to reach, the work limit only says when to fall back on the DAG search.
        session.race(
            session.epsilon.map_or(work, |_| u64::MAX),
            |lane: usize, board: Board, budget: &mut Budget| {
                let mut rng = session.rng(lane);
                if lane == 0 {
                    let patience = session.epsilon.map_or(u64::MAX, |_| work);
                    budget.capped(patience, |budget| self.prove(&mut rng, board, budget))?;
                }
                if let Some(epsilon) = session.epsilon.filter(|_| lane == 0 && !board.is_closed()) {
                    match self.walk_dag(epsilon, board.objective(), board, budget) {
                        Ok(()) => board.end_race(StopReason::Epsilon),
                        Err(Halt::Memory) if !session.is_timed() => {
                            board.end_race(StopReason::MemoryLimit)
                        }
                        Err(_) => {}
                    }
                }
                lower_peak(&task, self.count, rng, board, budget)
            },
        );
        if board.is_closed() {
            // The first plan may be close enough, and then no race has run to give the reason.
            session.stop(StopReason::Epsilon);
        }
        let is_earned = board.is_closed() || session.stop_reason() == Some(StopReason::Epsilon);
        let noise = if board.bound() < board.objective() { session.noise } else { 0.0 };
        is_earned.then(|| 1.0 + session.epsilon.unwrap_or(noise))
    }

    /// Raises the bound by ever dearer means, and dives on the LP.
    fn prove(&self, rng: &mut Pcg64Mcg, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        let mut exhaustion = Exhaustion::new(self.demand().len());
        let try_all = |budget: &mut Budget| {
            while let Some(capacity) =
                board.standing().open_range().map(|open| open.start.midpoint(open.end - 1))
            {
                match exhaustive(&self.task(capacity), self.count as u64, budget)? {
                    Some(plan) => self.offer(plan, board),
                    None => board.prove(capacity + 1),
                }
            }
            Ok(())
        };
        exhaustion.run_if_due(budget, try_all)?;
        let is_worth_it = !board.is_closed() && self.demand().len() <= MAX_LP_ITEMS;
        let Some((_, plan)) = board.standing().best.filter(|_| is_worth_it) else { return Ok(()) };
        let parts = Parts::new(&self.rule);
        let mut lp = Configuration::new(&self.task(board.bound()), &parts, &plan);
        self.refute_peaks(&mut lp, board, budget)?;
        let (mut bisection, mut turns) = (Bisection::new(&parts, self.count), Turns::default());
        let (task, offer) = (self.task(board.bound()), |plan| self.offer(plan, board));
        let mut hopeful = 0;
        while lp.rows() <= MAX_DIVE_ROWS
            && let Some(open) = board.standing().open_range()
        {
            let capacity =
                if open.contains(&hopeful) { hopeful.midpoint(open.end - 1) } else { open.start };
            lp.set_capacity(capacity);
            self.offer(
                dive_and_shrink(&mut lp, self.count as u64..self.count as u64 + 1, 0, rng, budget)?,
                board,
            );
            hopeful = capacity + 1;
            exhaustion.run_if_due(budget, try_all)?;
            turns.take(lp.rows(), budget, |b| bisection.run(&task, offer, rng, board, b))?;
        }
        Ok(())
    }

    /// Proves peaks impossible by the LP, galloping up from the bound and then bisecting.
    fn refute_peaks(
        &self,
        lp: &mut Configuration,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (mut unrefuted, mut step) = (u64::MAX, 0);
        while let Some(open) = board.standing().open_range().filter(|open| open.start < unrefuted) {
            let capacity = open
                .start
                .saturating_add(step)
                .min(open.start.midpoint(unrefuted.min(open.end) - 1));
            lp.set_capacity(capacity);
            if lp.refute(self.count as u64, 0, budget)?.is_some() {
                board.prove(capacity + 1);
                step = (2 * step.min(capacity) + 1).max(capacity >> 12);
            } else {
                unrefuted = capacity;
            }
        }
        Ok(())
    }

    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        let Some(&largest) = self.demand().iter().max() else { return Ok(Vec::new()) };
        let (split, _) = Ring::new(&self.runs, self.demand()).least_peak(self.count as u64, 0);
        let session = Session::new(None, 1, 0, None);
        let (board, plan, parts) =
            (session.board(), fewest_runs(&self.runs), Parts::new(&self.rule));
        let mut lp = Configuration::new(&self.task(largest), &parts, &plan);
        board.prove(largest);
        self.offer(plan, board);
        self.refute_peaks(&mut lp, board, &mut session.budget())?;
        let crowded = crowded_groups(self.demand(), self.count);
        let by_lp = board.bound();
        let session = Session::new(None, 1, 0, None);
        let (board, rng) = (session.board(), &mut session.rng(0));
        let offer = |plan| self.offer(plan, board);
        board.prove(largest);
        offer(fewest_runs(&self.runs));
        session.budget().capped(work_limit(self.demand().len()), |budget| {
            Bisection::new(&parts, self.count).run(&self.task(largest), offer, rng, board, budget)
        })?;
        let by_tree = board.bound();
        Ok(vec![
            ("crowded", crowded),
            ("split", split),
            ("configuration_lp", by_lp),
            ("tree", by_tree),
        ])
    }
}
