//! The least peak load of a fixed number of groups.
//!
//! A peak can be reached if that many groups of that capacity suffice, which is a question about
//! the fewest groups. So this bisects on the capacity, and puts each question to the same
//! [`Prover`].

use super::incumbent::Probe;
use super::prover::Prover;
use super::{Covering, Incumbent, Session, Source, Sources, work_limit};
use crate::bounds::{Parts, Ring, crowded_groups};
use crate::lists::Lists;
use crate::paper::{Halt, Step, fewest_runs, least_peak};
use crate::search::{Style, construct, longest_first, lower_peak};
use crate::task::{AnyRule, Fleet, Needs, Partition, Runs, Task, Terms};
use crate::{Budget, Method, StopReason, Stopped};

const DEFAULT_EPSILON: f64 = 0.25;
/// The constructions' bisection ends within one part in so many of the peak, and so do the first
/// steps up from the bound.
const RESOLUTION: u64 = 4096;

/// A load problem as the algorithms see it: items in order of position, and their runs.
pub(crate) struct Balancing {
    runs: Runs,
    rule: AnyRule,
    /// The input index of each item.
    pub order: Vec<usize>,
    /// The demands and then, with `max_items`, each item's pieces.
    needs: Needs,
    count: usize,
    max_items: Option<u64>,
    pub switched_off: Sources,
    /// What [`Self::any_plan`] has found before, as it may take a search.
    pub known_plan: Option<Partition>,
    /// Each item's pieces, if it is a block of equal ones. A plan may then split an item, so only the
    /// bounds that allow for that hold.
    pub blocks: Vec<usize>,
}

impl Balancing {
    /// The needs are by input index.
    pub fn new(
        runs: Runs,
        order: Vec<usize>,
        needs: &Needs,
        count: usize,
        max_items: Option<u64>,
    ) -> Self {
        let (rule, needs, count) =
            (runs.clone().into(), needs.picked(&order), count.min(runs.len()));
        let (switched_off, known_plan, blocks) = Default::default();
        Self { runs, rule, order, needs, count, max_items, switched_off, known_plan, blocks }
    }

    pub fn demand(&self) -> &[u64] {
        &self.needs.demand[0]
    }

    pub fn task(&self, capacity: u64) -> Task<'_> {
        let fleet = Fleet::uniform([capacity.max(1)].into_iter().chain(self.max_items).collect());
        Task::new(&self.rule, &self.needs, fleet).without(self.switched_off)
    }

    /// The plan's peak, if it keeps to the limits on groups and on their items.
    fn peak(&self, plan: &Partition) -> Option<u64> {
        let has_room = self.max_items.is_none_or(|most| plan.peak(&self.needs.demand[1]) <= most);
        (has_room && plan.count <= self.count).then(|| plan.peak(self.demand()))
    }

    pub fn offer(&self, plan: Partition, source: Source, incumbent: Incumbent) {
        if let Some(peak) = self.peak(&plan) {
            incumbent.offer(peak, plan, source);
        }
    }

    /// A plan with few enough groups, whatever their loads, or else with the fewest that it finds.
    /// Also returns whether it is proved that there is none with few enough.
    pub fn any_plan(&self) -> (Partition, bool) {
        let is_short = |fewest: u64| fewest > self.count as u64;
        let Some(most) = self.max_items else {
            let plan = fewest_runs(&self.runs);
            let fewest = plan.count as u64;
            return (plan, is_short(fewest));
        };
        let pieces = &self.needs.demand[1];
        if self.needs.is_count(1) {
            let ring = Ring::new(&self.runs, pieces);
            return (ring.fewest_rounded(most), is_short(ring.fewest_groups(most)));
        }
        // To fit bundles under a limit on pieces is a packing problem of its own.
        let (needs, fleet) = (Needs::of(vec![pieces.clone()]), Fleet::uniform(vec![most]));
        let terms = Terms::new(pieces.len(), needs, fleet);
        let packing = Covering::new(self.runs.clone(), (0..pieces.len()).collect(), terms);
        let (task, session) = (packing.task(), Session::new(None, 1, 0, None));
        let incumbent = session.incumbent();
        // No real bound, but it ends the search at that many groups.
        incumbent.prove(self.count as u64, Source::Counting);
        packing.solve(&task, Method::Auto, &session);
        (incumbent.plan().by_item(&task).into_owned(), is_short(incumbent.bound()))
    }

    /// Posts a plan and a bound, and returns the guarantee that the plan has earned.
    pub fn solve(&self, method: Method, session: &Session) -> Option<f64> {
        if self.order.is_empty() {
            session.incumbent().offer(0, Partition::unplaced(0), Source::FirstFit);
            Some(1.0)
        } else if method == Method::Ptas {
            self.paper(session)
        } else {
            self.auto(session)
        }
    }

    fn crowded_groups(&self) -> u64 {
        let pieces = self.blocks.iter().copied().chain(std::iter::repeat(1));
        let each = self
            .demand()
            .iter()
            .zip(pieces)
            .map(|(demand, pieces)| (demand / pieces as u64, pieces));
        crowded_groups(each.collect(), self.count)
    }

    /// Proves the cheap bounds. Returns the splittable optimum made whole, or a better construction
    /// from the same start, by bisection on the capacity; or the greedy plan, if that is better
    /// still.
    fn first_plan(&self, incumbent: Incumbent, budget: &mut Budget) -> Partition {
        let ring = Ring::new(&self.runs, self.demand());
        let (mut least, start) = ring.least_peak(self.count as u64, self.crowded_groups());
        incumbent.prove(least, Source::Counting);
        let is_anywhere = self.runs.reach(0) + 1 == self.runs.len();
        let max_items = self.max_items.map_or(usize::MAX, |most| most as usize);
        let greedy = is_anywhere.then(|| longest_first(self.demand(), self.count, max_items));
        let greedy_peak = greedy.as_ref().and_then(|plan| self.peak(plan)).unwrap_or(u64::MAX);
        let rounded = Some(ring.rounded(start, least.max(1))).filter(|it| self.peak(it).is_some());
        let mut best =
            rounded.or_else(|| self.known_plan.clone()).unwrap_or_else(|| self.any_plan().0);
        let (mut peak, start) = (best.peak(self.demand()), start.0 % self.runs.len());
        // The answer is usually near the bound, so the step grows from there.
        let mut step = 0_u64;
        while least + peak / RESOLUTION < peak && least < greedy_peak {
            let capacity = least.saturating_add(step).min(least.midpoint(peak));
            let Ok(plan) = construct(&self.task(capacity), start, Style::FULL, budget) else {
                break;
            };
            match self.peak(&plan) {
                Some(lower) => (peak, best) = (lower, plan),
                None => {
                    (least, step) = (capacity + 1, step.saturating_mul(4).max(least / 256).max(1))
                }
            }
        }
        greedy.filter(|_| greedy_peak < peak).unwrap_or(best)
    }

    fn paper(&self, session: &Session) -> Option<f64> {
        let (incumbent, budget) = (session.incumbent(), &mut session.budget());
        let epsilon = session.epsilon.unwrap_or(DEFAULT_EPSILON);
        let fallback = self.first_plan(incumbent, budget);
        match self.walk_dag(epsilon, fallback.peak(self.demand()), incumbent, budget) {
            Ok(()) => return Some(1.0 + epsilon),
            Err(Halt::Memory) => session.stop(StopReason::MemoryLimit),
            Err(Halt::Stopped) => {}
        }
        self.offer(fallback, Source::FirstFit, incumbent);
        None
    }

    fn walk_dag(
        &self,
        epsilon: f64,
        known_peak: u64,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let mut report = |step| match step {
            Step::Bound(bound) => incumbent.prove(bound, Source::Paper),
            Step::Plan(labels) => {
                let labels: Vec<usize> =
                    labels.into_iter().map(|label: u32| label as usize).collect();
                self.offer(
                    Partition::of(labels.len(), Lists::by_label(&labels).iter()),
                    Source::Paper,
                    incumbent,
                );
            }
        };
        least_peak(
            &self.runs,
            self.demand(),
            self.count,
            epsilon,
            incumbent.bound(),
            known_peak,
            budget,
            &mut report,
        )
    }

    fn auto(&self, session: &Session) -> Option<f64> {
        let (incumbent, items) = (session.incumbent(), self.order.len());
        self.offer(
            self.first_plan(incumbent, &mut session.opening_budget(items)),
            Source::FirstFit,
            incumbent,
        );
        let (task, work) = (self.task(incumbent.objective()), work_limit(items));
        // With an epsilon to reach, the work limit only says when to fall back on the DAG search,
        // which knows no limit on items.
        let epsilon = session.epsilon.filter(|_| self.max_items.is_none());
        let [in_all, before_dag] =
            if epsilon.is_some() { [u64::MAX, work] } else { [work, u64::MAX] };
        session.race(in_all, |worker: usize, incumbent: Incumbent, budget: &mut Budget| {
            if worker == 0 && self.blocks.is_empty() {
                let parts = Parts::new(&self.rule);
                let prover = &mut Prover::new(&task, &parts, session.rng(worker));
                budget.capped(before_dag, |budget| self.prove(prover, &task, incumbent, budget))?;
            }
            if let Some(epsilon) = epsilon.filter(|_| worker == 0 && !incumbent.is_closed()) {
                match self.walk_dag(epsilon, incumbent.objective(), incumbent, budget) {
                    Ok(()) => incumbent.end_race(StopReason::Epsilon),
                    Err(Halt::Memory) if !session.is_timed() => {
                        incumbent.end_race(StopReason::MemoryLimit)
                    }
                    Err(_) => {}
                }
            }
            let offer = |plan| self.offer(plan, Source::LocalSearch, incumbent);
            lower_peak(&task, self.count, offer, session.rng(worker), incumbent, budget)
        });
        if incumbent.is_closed() {
            // The first plan may be close enough, and then no race has run to give the reason.
            session.stop(StopReason::Epsilon);
        }
        let is_earned = incumbent.is_closed() || session.stop_reason() == Some(StopReason::Epsilon);
        let noise = if incumbent.bound() < incumbent.objective() { session.noise } else { 0.0 };
        is_earned.then(|| 1.0 + session.epsilon.unwrap_or(noise))
    }

    fn prove(
        &self,
        prover: &mut Prover,
        task: &Task,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.raise_bound(prover, task, incumbent, budget, |prover, probe, budget| {
            prover.exhaustive_turn(probe, budget)?;
            prover.lp_turn(probe, budget)
        })?;
        // Each sweep goes from the bound halfway to the peak, and on. It stays at a capacity for
        // twice as many rounds as the last did, since the tree starts anew at each.
        let (mut hopeful, mut rounds) = (0, 1_u64);
        while let Some(open) = incumbent.open_range() {
            let capacity =
                if open.contains(&hopeful) { hopeful.midpoint(open.end - 1) } else { open.start };
            let probe = self.probe(prover, task, capacity, incumbent);
            for _ in (0..rounds).take_while(|_| !probe.is_closed()) {
                if !prover.dive(probe, budget)? {
                    prover.branch(probe, budget)?;
                    if !probe.is_closed() {
                        return Ok(());
                    }
                }
                prover.exhaustive_turn(probe, budget)?;
                prover.tree_turn(probe, budget)?;
            }
            hopeful = if probe.bound() > self.count as u64 { 0 } else { capacity + 1 };
            rounds <<= u32::from(!probe.is_closed() && hopeful >= incumbent.objective());
        }
        Ok(())
    }

    /// Gallops up from the bound and then bisects, to the least capacity that `turn` does not
    /// refute.
    fn raise_bound(
        &self,
        prover: &mut Prover,
        task: &Task,
        incumbent: Incumbent,
        budget: &mut Budget,
        turn: impl Fn(&mut Prover, Incumbent, &mut Budget) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let (mut unrefuted, mut step) = (u64::MAX, 0);
        while let Some(open) = incumbent.open_range().filter(|open| open.start < unrefuted) {
            let middle = open.start.midpoint(unrefuted.min(open.end) - 1);
            let capacity = open.start.saturating_add(step).min(middle);
            let probe = self.probe(prover, task, capacity, incumbent);
            turn(prover, probe, budget)?;
            if incumbent.bound() > capacity {
                step = (2 * step.min(capacity) + 1).max(capacity / RESOLUTION);
            } else {
                unrefuted = capacity;
            }
        }
        Ok(())
    }

    /// Turns the prover to a capacity, and returns the incumbent as it looks from there.
    fn probe<'a>(
        &self,
        prover: &mut Prover,
        task: &'a Task,
        capacity: u64,
        incumbent: Incumbent<'a>,
    ) -> Incumbent<'a> {
        prover.set_capacity(capacity.max(1));
        incumbent.probing(Probe { task, groups: self.count as u64, capacity })
    }

    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        let Some(&largest) = self.demand().iter().max() else { return Ok(Vec::new()) };
        let (plan, parts) = (self.any_plan().0, Parts::new(&self.rule));
        let task = self.task(plan.peak(self.demand()));
        let alone = |turn: fn(&mut Prover, Incumbent, &mut Budget) -> Result<(), Stopped>| {
            let session = Session::new(None, 1, 0, None);
            let (incumbent, prover) =
                (session.incumbent(), &mut Prover::new(&task, &parts, session.rng(0)));
            incumbent.prove(largest, Source::Counting);
            self.offer(plan.clone(), Source::FirstFit, incumbent);
            let bisect =
                |budget: &mut Budget| self.raise_bound(prover, &task, incumbent, budget, turn);
            session.budget().capped(work_limit(task.len()), bisect).map(|_| incumbent.bound())
        };
        Ok(vec![
            ("crowded", self.crowded_groups()),
            ("split", Ring::new(&self.runs, self.demand()).least_peak(self.count as u64, 0).0),
            ("configuration_lp", alone(|prover, probe, budget| prover.lp_turn(probe, budget))?),
            ("tree", alone(|prover, probe, budget| prover.branch(probe, budget))?),
        ])
    }
}
