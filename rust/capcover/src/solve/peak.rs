//! The methods for the problem that minimises the peak load of a fixed number of groups.

use super::{Board, Finish, Lane, Method, Session, StopReason, lanes_wanted, work_limit};
use crate::bounds::configuration::Configuration;
use crate::bounds::crowded_groups;
use crate::bounds::split::Ring;
use crate::instance::{Instance, Partition};
use crate::ptas::{Halt, Step, least_peak};
use crate::rules::Runs;
use crate::search::{
    MAX_EXHAUSTIVE_ITEMS, Pressing, Verdict, construct, dive, exhaustive, lower_peak,
};
use crate::{Budget, Demands, Stopped};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

const DEFAULT_EPSILON: f64 = 0.25;

/// A load problem as the algorithms see it: items in order of position, and their runs.
pub(crate) struct Balancing {
    runs: Runs,
    order: Vec<usize>,
    demand: Vec<u64>,
    count: usize,
}

/// The fewest runs that cover all items.
pub(crate) fn cover(runs: &Runs) -> Partition {
    let n = runs.len();
    let from = |start: usize| {
        let firsts = std::iter::successors(Some(start), |&first| Some(runs.reach(first) + 1));
        firsts.take_while(move |&first| first < start + n)
    };
    let mut cover = Partition::unplaced(n);
    // Some run of an optimal cover starts within, or just after, any given run: take the shortest.
    let Some(shortest) = (0..n).min_by_key(|&first| runs.reach(first) - first) else {
        return cover;
    };
    let start =
        (shortest..=runs.reach(shortest) + 1).min_by_key(|&start| from(start).count()).unwrap_or(0);
    for first in from(start) {
        cover.add((first..=runs.reach(first).min(start + n - 1)).map(|item| item % n));
    }
    cover
}

impl Balancing {
    pub fn new(runs: Runs, order: Vec<usize>, demands: &Demands, count: usize) -> Self {
        let demand = order.iter().map(|&item| demands.units[item]).collect();
        Self { count: count.min(runs.len()), runs, order, demand }
    }

    fn instance(&self, capacity: u64) -> Instance<'_, Runs> {
        Instance {
            rule: &self.runs,
            demand: &self.demand,
            capacity: capacity.max(1),
            max_items: usize::MAX,
        }
    }

    fn offer(&self, plan: Partition, board: Board) {
        if plan.count <= self.count {
            board.offer(plan.peak(&self.demand), plan);
        }
    }

    pub fn run(self, method: Method, session: &Session) -> Finish {
        let board = session.board();
        let guarantee = if self.order.is_empty() {
            self.offer(cover(&self.runs), board);
            Some(1.0)
        } else if method == Method::Ptas {
            self.paper(session)
        } else {
            self.auto(session)
        };
        Finish { order: Some(self.order), guarantee }
    }

    /// Proves the cheap bounds, and returns the item at which the splittable optimum starts.
    fn prove_cheaply(&self, board: Board) -> usize {
        let crowded = crowded_groups(&self.demand, self.count);
        let (bound, start) =
            Ring::new(&self.runs, &self.demand).least_peak(self.count as u64, crowded);
        board.prove(bound);
        start.0 % self.runs.len()
    }

    /// The best construction, by bisection on the capacity.
    fn first_plan(&self, start: usize, mut least: u64, budget: &mut Budget) -> Partition {
        let mut best = cover(&self.runs);
        let mut peak = best.peak(&self.demand);
        // The answer is usually near the bound, so the step grows from there.
        let mut step = 0_u64;
        while least + peak / 4096 < peak && budget.spend(0).is_ok() {
            let capacity = least.saturating_add(step).min(least.midpoint(peak));
            let plan = construct(self.instance(capacity), Pressing::InOrderFrom(start), budget);
            if plan.count <= self.count {
                (peak, best) = (plan.peak(&self.demand), plan);
            } else {
                (least, step) = (capacity + 1, step.saturating_mul(4).max(least / 256).max(1));
            }
        }
        best
    }

    fn paper(&self, session: &Session) -> Option<f64> {
        let (board, budget) = (session.board(), &mut session.budget());
        let epsilon = session.epsilon.unwrap_or(DEFAULT_EPSILON);
        let start = self.prove_cheaply(board);
        let fallback = self.first_plan(start, board.bound(), budget);
        match self.walk_dag(epsilon, fallback.peak(&self.demand), board, budget) {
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
                self.offer(
                    Partition::of(labels.len(), crate::lists::Lists::by_label(&labels).iter()),
                    board,
                );
            }
        };
        least_peak(
            &self.runs,
            &self.demand,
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
        let start = self.prove_cheaply(board);
        self.offer(self.first_plan(start, board.bound(), &mut session.budget()), board);
        let instance = self.instance(board.objective());
        let mut lanes: Vec<Lane> = Vec::new();
        for lane in 0..lanes_wanted(session) {
            lanes.push(Box::new(move |board, budget| {
                if lane == 0 && crate::tune("NOLP", 0.0) == 0.0 {
                    let _ = self.prove_and_dive(session.seed, board, budget);
                }
                let _ = lower_peak(
                    instance,
                    self.count,
                    session.seed ^ (lane as u64) << 32,
                    board,
                    budget,
                );
            }));
        }
        session.race(lanes, if session.is_timed() { u64::MAX } else { work_limit(instance.len()) });
        board.is_closed().then(|| 1.0 + session.epsilon.unwrap_or(0.0))
    }

    fn prove_and_dive(&self, seed: u64, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        while self.demand.len() <= MAX_EXHAUSTIVE_ITEMS && !board.is_closed() {
            let capacity = board.bound().midpoint(board.objective() - 1);
            match exhaustive(self.instance(capacity), self.count, 2_000_000, budget)? {
                Verdict::Found(plan) => self.offer(plan, board),
                Verdict::Impossible => board.prove(capacity + 1),
                Verdict::Unknown => break,
            }
        }
        let Some((_, plan)) = board.standing().best.filter(|_| !board.is_closed()) else {
            return Ok(());
        };
        let mut lp = Configuration::new(self.instance(board.bound()), &plan);
        let (mut unrefuted, mut step) = (board.objective(), 0);
        while board.bound() < unrefuted.min(board.objective()) {
            let capacity = (board.bound() + step)
                .min(board.bound().midpoint(unrefuted.min(board.objective()) - 1));
            lp.set_capacity(capacity);
            if lp.refute(self.count as u64, budget)?.is_some() {
                board.prove(capacity + 1);
                step = 2 * step + 1;
            } else {
                unrefuted = capacity;
            }
        }
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut hopeful = 0;
        while !board.is_closed() && lp.rows() <= crate::tune("DIVEROWS", 3000.0) as usize {
            let (bound, peak) = (board.bound(), board.objective());
            let capacity = if hopeful <= bound || hopeful >= peak {
                bound
            } else {
                hopeful.midpoint(peak - 1)
            };
            lp.set_capacity(capacity);
            lp.exceeds(self.count as u64, 100, budget)?;
            self.offer(
                dive(
                    &mut lp,
                    self.count,
                    crate::tune("SETBACKS", 20.0) as usize,
                    &mut rng,
                    budget,
                )?,
                board,
            );
            if board.objective() > capacity {
                hopeful = capacity + 1;
            }
        }
        Ok(())
    }

    pub fn lower_bounds(&self) -> Vec<(&'static str, u64)> {
        if self.order.is_empty() {
            return Vec::new();
        }
        let (split, _) = Ring::new(&self.runs, &self.demand).least_peak(self.count as u64, 0);
        vec![("crowded", crowded_groups(&self.demand, self.count)), ("split", split)]
    }
}
