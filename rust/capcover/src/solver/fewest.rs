//! The methods for the problems that minimise the number or the cost of groups, over any sharing
//! rule.

use rand_pcg::Pcg64Mcg;

use super::prover::Prover;
use super::{AnyPlan, Incumbent, NO_PLAN, Session, Source, has_high_multiplicity, work_limit};
use crate::bounds::{Counting, FirstOrderLp, MAX_COLUMN_TYPES};
use crate::paper::{Instance, cover, cover_ratio, is_cover_exact, reduce};
use crate::search::{
    LocalSearch, Style, complete, complete_by_count, construct, construct_until_stopped, first_fit,
    reweight_rows, search_by_count,
};
use crate::task::{AnyRule, CountedPlan, Partition, Task, Terms};
use crate::{Budget, Method, StopReason, Stopped};

/// What the paper's methods spend on a better bound: they are meant to be quick.
const PAPER_BOUND_WORK: u64 = 150_000_000;

/// What `auto` gives an exact cover before it goes on without one.
const COVER_WORK: u64 = 100_000_000;
const COVER_WORK_PER_ITEM: u64 = 1_000;

/// For a first plan that serves all, before the construction gets its turn.
const FEASIBILITY_WORK: u64 = 10_000_000;

/// Even a few item types can take the tree many nodes, where their counts are large.
const LEAST_BULK_WORK: u64 = 400_000_000;

/// In groups that are less full than this on average, the choice of sets matters most.
const ROOMY: f64 = 0.8;
/// The local search then takes turns with row weighting, whose turns are so many times as long.
const FIRST_TURN: u64 = 50_000_000;
const FIRST_TURN_PER_ITEM: u64 = 20_000;
const ROW_WEIGHTING_TURNS: u64 = 20;

/// A problem as the algorithms see it: renumbered items, their rule, and a way to cover them.
pub(crate) struct Covering {
    pub rule: AnyRule,
    /// The input index of each item.
    pub order: Vec<usize>,
    pub terms: Terms,
    /// The caller's own cover, for the reduction to start from.
    pub given_cover: Option<Partition>,
}

/// What the steps before the race leave, besides what they post.
pub(super) struct FirstSteps<'a> {
    counting: Counting<'a>,
    /// `Ok` if the plan has earned the method's guarantee.
    finished: Result<(), Stopped>,
}

/// The paper's ratio, from a cover of ratio `r`. Groups that `max_items` closes early number at
/// most one optimum more.
pub(crate) fn guarantee(r: f64, is_limited: bool, method: Method, both_limits_bind: bool) -> f64 {
    let added = if is_limited { method.strength().added_thousandths() } else { 0 };
    (r * 1000.0 + f64::from(added + 1000 * u32::from(both_limits_bind))) / 1000.0
}

impl Covering {
    /// The terms are by input index.
    pub fn new(rule: impl Into<AnyRule>, order: Vec<usize>, terms: Terms) -> Self {
        let terms = Terms { needs: terms.needs.picked(&order), ..terms };
        Self { rule: rule.into(), order, terms, given_cover: None }
    }

    /// Makes it a bulk task if many of its items are the same, though they came without quantities.
    pub fn notice_bulk(&mut self) {
        let (rule, needs) = (&self.rule, &mut self.terms.needs);
        let types = needs.few_item_types(rule, MAX_COLUMN_TYPES);
        let is_bulk = types.is_some_and(|types| has_high_multiplicity(needs.len(), types));
        if is_bulk && needs.quantity.is_empty() && !needs.is_weightless() {
            needs.quantity = vec![1; needs.len()];
        }
    }

    fn has_exact_cover(&self) -> bool {
        is_cover_exact(&self.rule)
    }

    fn cover(&self, method: Method, budget: &mut Budget) -> Result<Partition, Stopped> {
        self.given_cover.clone().map_or_else(|| cover(&self.rule, method, budget), Ok)
    }

    pub fn task(&self) -> Task<'_> {
        Task::new(&self.rule, &self.terms.needs, self.terms.fleet.clone())
    }

    /// Each piece's group, by input index. The pieces of an item follow each other.
    pub fn labels(&self, task: &Task, plan: &AnyPlan) -> Vec<usize> {
        if !task.is_bulk() {
            return plan.by_item(task).labels(&self.order);
        }
        let mut starts = vec![0; task.len() + 1];
        self.order
            .iter()
            .zip(&task.needs.quantity)
            .for_each(|(&at, &pieces)| starts[at + 1] = pieces);
        (0..task.len()).for_each(|at| starts[at + 1] += starts[at]);
        plan.by_count(task).labels(task, |item| starts[self.order[item]])
    }

    /// Posts a plan and a bound, and returns the guarantee that the plan has earned.
    /// The paper's methods need a plain task.
    pub fn solve(&self, task: &Task, method: Method, session: &Session) -> Option<f64> {
        let is_auto = method == Method::Auto;
        let budget =
            &mut if is_auto { session.opening_budget(task.len()) } else { session.budget() };
        let FirstSteps { counting, finished } = self.start(task, method, session, budget);
        let incumbent = session.incumbent();
        if is_auto {
            self.race(task, &counting, session);
        } else {
            // Being stopped only leaves the bound weaker.
            let _ =
                budget.capped(PAPER_BOUND_WORK, |b| counting.prove_by_dual_feasible(incumbent, b));
        }
        if is_auto && incumbent.is_closed() {
            session.stop(StopReason::Epsilon);
        }
        let plain = task.plain()?;
        let earned = finished.is_ok() || (is_auto && self.is_within_guarantee(plain, incumbent));
        earned.then(|| self.guarantee(plain, method, incumbent))
    }

    /// The cheap bounds and the first plans. Wherever the budget ends, there is a plan,
    /// and for `auto` one no worse than first fit.
    pub(super) fn start<'a>(
        &self,
        task: &Task<'a>,
        method: Method,
        session: &Session,
        budget: &mut Budget,
    ) -> FirstSteps<'a> {
        let (incumbent, is_auto) = (session.incumbent(), method == Method::Auto);
        if task.is_bulk() {
            task.offer(
                complete_by_count(task, CountedPlan::new(task, [])),
                Source::FirstFit,
                incumbent,
            );
        } else if is_auto && !(task.plain().is_some() && task.is_uncapacitated()) {
            // Without limits, the cover itself is about as quick.
            let plan = first_fit(task);
            task.offer(plan.clone(), Source::FirstFit, incumbent);
            // Being stopped leaves it to the race.
            let _ =
                budget.capped(FEASIBILITY_WORK, |budget| serve_all(task, &plan, session, budget));
        }
        let counting = Counting::new(task, budget);
        incumbent.prove(counting.cost_of(counting.plain.bound()), Source::Counting);
        if task.is_on(Source::Rates) {
            incumbent.prove(counting.by_rates(), Source::Rates);
        }
        let finished = match task.plain() {
            _ if task.is_bulk() => Err(Stopped),
            Some(plain) if !is_auto => self.paper(plain, method, incumbent, budget),
            Some(plain) => self.start_plain(task, plain, incumbent, budget),
            None => self.start_wide(task, &counting, incumbent, budget),
        };
        if incumbent.snapshot().plan.is_none() {
            task.offer(first_fit(task), Source::FirstFit, incumbent);
        }
        FirstSteps { counting, finished }
    }

    fn guarantee(&self, plain: Instance, method: Method, incumbent: Incumbent) -> f64 {
        let r = match &self.given_cover {
            Some(cover) => (cover.count as f64 / incumbent.bound().max(1) as f64).max(1.0),
            None => cover_ratio(&self.rule),
        };
        guarantee(r, self.terms.is_limited, method, plain.max_items < usize::MAX)
    }

    fn is_within_guarantee(&self, plain: Instance, incumbent: Incumbent) -> bool {
        incumbent.objective() as f64
            <= self.guarantee(plain, Method::Auto, incumbent) * incumbent.bound() as f64
    }

    fn paper(
        &self,
        plain: Instance,
        method: Method,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let cover = self.cover(method, budget)?;
        if self.has_exact_cover() {
            incumbent.prove(cover.count as u64, Source::Paper);
        }
        let is_whole = plain.demand.iter().all(|&demand| demand == 0);
        let plan = if is_whole { cover } else { reduce(plain, &cover, method.strength(), budget)? };
        incumbent.offer(plan.count as u64, plan, Source::Paper);
        Ok(())
    }

    /// `Ok` once the paper's algorithm has run, if the bound did not make that needless.
    fn start_plain(
        &self,
        task: &Task,
        plain: Instance,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let from_cover = |budget: &mut Budget| self.paper(plain, Method::Ffd, incumbent, budget);
        if task.is_uncapacitated() {
            return from_cover(budget);
        }
        // An exact cover is a bound too, and quick on all but contrived shapes. A greedy one takes
        // longer, and can run beside the construction.
        if self.has_exact_cover() {
            budget.capped(cover_work(task), from_cover)?;
        }
        if !self.is_within_guarantee(plain, incumbent) {
            build(task, Style::FULL, incumbent, budget)?;
            if !self.is_within_guarantee(plain, incumbent) {
                self.paper(plain, Method::Pairs, incumbent, budget)?;
            }
        }
        Ok(())
    }

    fn start_wide(
        &self,
        task: &Task,
        counting: &Counting,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        build(task, Style::first(task), incumbent, budget)?;
        if self.has_exact_cover() && task.needs.penalty.is_empty() && !incumbent.is_closed() {
            let cover =
                budget.capped(cover_work(task), |budget| self.cover(Method::Auto, budget))?;
            incumbent.prove(counting.cost_of(cover.map_or(0, |it| it.count as u64)), Source::Paper);
        }
        Ok(())
    }

    fn race(&self, task: &Task, counting: &Counting, session: &Session) {
        let plain = task.plain().filter(|_| !task.is_uncapacitated());
        let is_greedy = !self.has_exact_cover();
        let work = match task.is_bulk() {
            true => work_limit(task.item_types().len()).max(LEAST_BULK_WORK),
            false => work_limit(task.len()),
        };
        session.race(work, |worker: usize, incumbent: Incumbent, budget: &mut Budget| {
            let rng = &mut session.rng(worker);
            if task.is_bulk() {
                return bulk_worker(task, counting, worker, rng, incumbent, budget);
            }
            let is_roomy = || {
                is_greedy
                    && plain.is_some()
                    && counting.plain.total() as f64 <= ROOMY * incumbent.objective() as f64
            };
            if worker == 0 {
                if let Some(plain) = plain.filter(|_| is_greedy) {
                    self.paper(plain, Method::Ffd, incumbent, budget)?;
                }
                counting.prove_by_dual_feasible(incumbent, budget)?;
                Prover::new(task, &counting.parts, rng.clone()).run(is_roomy, incumbent, budget)?;
            }

            let mut search = LocalSearch::new(task, rng);
            if worker == 1 && !task.is_plain_cover() {
                let style =
                    if task.plain().is_some() { Style::FULL } else { Style::thorough(task.len()) };
                build(task, style, incumbent, budget)?;
            }
            if task.is_plain_cover() {
                reweight_rows(task, rng, incumbent, budget)?;
            }
            let mut work = FIRST_TURN + FIRST_TURN_PER_ITEM * task.len() as u64;
            while is_roomy() && !incumbent.is_closed() {
                budget.capped(work, |budget| search.run(incumbent, budget))?;
                let reweight = |budget: &mut Budget| reweight_rows(task, rng, incumbent, budget);
                if !is_roomy() || budget.capped(ROW_WEIGHTING_TURNS * work, reweight)?.is_some() {
                    break;
                }
                work *= 2;
            }
            search.run(incumbent, budget)
        });
    }

    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        let (task, budget) = (&self.task(), &mut Budget::unlimited());
        let counting = Counting::new(task, budget);
        let counts = [("total", counting.plain.total()), ("split", counting.plain.split)];
        let mut bounds = counts.map(|(name, groups)| (name, counting.cost_of(groups))).to_vec();
        let session = Session::new(None, 1, 0, None);
        counting.prove_by_dual_feasible(session.incumbent(), budget)?;
        bounds.push(("dual_feasible", session.incumbent().bound()));
        if self.has_exact_cover() && task.needs.penalty.is_empty() {
            bounds
                .push(("cover", counting.cost_of(self.cover(Method::Auto, budget)?.count as u64)));
        }
        if task.plain().is_none() {
            bounds.push(("rates", counting.by_rates()));
        }
        let plan = construct(task, 0, Style::FULL, budget)?;
        let mut lp = FirstOrderLp::new(task, &counting.parts, &plan.by_count(task));
        // The first duals are far off, which a certificate has to survive.
        let mut bound = lp.certify(budget)?;
        while bound < NO_PLAN
            && let Some(higher) = lp.refute(bound, 0, budget)?
        {
            bound = higher;
        }
        bounds.push(("configuration_lp", bound));
        let session = Session::new(None, 1, 0, None);
        task.offer(first_fit(task), Source::FirstFit, session.incumbent());
        let mut prover = Prover::new(task, &counting.parts, session.rng(0));
        budget
            .capped(work_limit(task.len()), |budget| prover.branch(session.incumbent(), budget))?;
        bounds.extend(prover.has_tree().then(|| ("tree", session.incumbent().bound())));
        Ok(bounds)
    }
}

/// One worker of a bulk task. The simplex is exact at any count but slow to start with many item
/// types, and the first-order LP the other way round, so each has a worker to itself.
fn bulk_worker(
    task: &Task,
    counting: &Counting,
    worker: usize,
    rng: &mut Pcg64Mcg,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    if worker == 0 {
        counting.prove_by_dual_feasible(incumbent, budget)?;
        Prover::new(task, &counting.parts, rng.clone()).branch(incumbent, budget)?;
    } else if worker == 1 {
        let task = &task.clone().without(Source::Tree.into());
        Prover::new(task, &counting.parts, rng.clone()).run(|| false, incumbent, budget)?;
    }
    search_by_count(task, rng, incumbent, budget)
}

/// Where first fit has run out of stock, searches until every item is served.
fn serve_all(
    task: &Task,
    plan: &Partition,
    session: &Session,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let incumbent = session.incumbent();
    if incumbent.objective() < NO_PLAN || !task.is_on(Source::LocalSearch) {
        return Ok(());
    }
    let offer = |plan| task.offer(plan, Source::LocalSearch, incumbent);
    LocalSearch::new(task, &mut session.rng(0)).improve(plan, |cost| cost > NO_PLAN, offer, budget)
}

/// Offers the construction. If that is stopped, first fit places the rest.
fn build(
    task: &Task,
    style: Style,
    incumbent: Incumbent,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    if !task.is_on(Source::Construction) {
        return Ok(());
    }
    let (built, outcome) = construct_until_stopped(&task.with_chosen_sites(), 0, style, budget);
    task.offer(complete(task, built), Source::Construction, incumbent);
    outcome
}

fn cover_work(task: &Task) -> u64 {
    COVER_WORK + COVER_WORK_PER_ITEM * task.len() as u64
}
