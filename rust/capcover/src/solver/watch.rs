//! The entry point: runs a method on a worker thread, watches it, and verifies what it found.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

use super::{Finish, NO_PLAN, Session};
use crate::model::groups_on;
use crate::model::problems::Problem;
use crate::numbers::grid::is_negligible;
use crate::{Error, Group, Options, Plan, Progress, StopReason};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// Set aside from a time limit, for verifying the plan and handing it over.
const CLOSING_TIME_PER_ITEM: Duration = Duration::from_nanos(250);
/// The part of a time limit that the search has, if a preference is to follow it.
const SEARCH_BEFORE_PREFERENCE: f64 = 0.9;

/// Solves a problem. The plan is verified before it is returned.
///
/// ```
/// use capcover::{Demands, Options, ShipmentProblem, solve};
///
/// let weights = Demands::whole(&[6, 6, 4], Some(10))?;
/// let problem = ShipmentProblem::new(&[1, 1, 2], &[1, 2, 2], weights)?;
/// let plan = solve(&problem, &Options::default())?;
/// assert_eq!(plan.assignment, [0, 1, 1]);
/// assert!(plan.is_optimal());
/// # Ok::<(), capcover::Error>(())
/// ```
pub fn solve<P: Problem>(problem: &P, options: &Options) -> Result<Plan<P::Place>, Error> {
    solve_watched(problem, options, |_| false)
}

/// Like [`solve`], but calls `should_stop` on this thread about 100 times a second. Once it returns
/// true, the solve ends with the best plan so far.
pub fn solve_watched<P: Problem>(
    problem: &P,
    options: &Options,
    should_stop: impl FnMut(Progress) -> bool,
) -> Result<Plan<P::Place>, Error> {
    options.check()?;
    options.supports(problem.group_limit().is_some(), || problem.supports_table())?;
    if options.prefer.is_some() {
        return Err(Error::Unsupported("prefer is for a Model"));
    }
    let run = |session: &Session| {
        session.set_unit(problem.unit());
        problem.run(options.method, session)
    };
    let (session, finish) = watch(options, problem.demands().len(), 0.0, 0, should_stop, run)?;
    conclude(problem, &session, finish)
}

/// Runs a method on a session of its own. Progress is reported with `offset` added.
pub(crate) fn watch<T: Send>(
    options: &Options,
    items: usize,
    noise: f64,
    offset: u128,
    mut should_stop: impl FnMut(Progress) -> bool,
    run: impl FnOnce(&Session) -> T + Send,
) -> Result<(Session, T), Error> {
    let start = Instant::now();
    let (longest, closing_time) =
        (Duration::from_secs(u32::MAX.into()), CLOSING_TIME_PER_ITEM * items as u32);
    let time = options.time_limit.map(|limit| limit.min(longest).saturating_sub(closing_time));
    let searching = if options.prefer.is_some() { SEARCH_BEFORE_PREFERENCE } else { 1.0 };
    let threads = options.threads.unwrap_or_else(|| available_parallelism().map_or(1, usize::from));
    let deadline = time.map(|time| start + time.mul_f64(searching));
    let mut session = Session::new(deadline, threads, options.seed, options.epsilon);
    (session.closing_deadline, session.noise) = (time.map(|time| start + time), noise);

    let outcome = std::thread::scope(|scope| {
        let (alive, ended) = channel::<()>();
        let worker = scope.spawn(|| {
            let _alive = alive;
            run(&session)
        });
        while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let standing = session.board().standing();
            let reported = |value: u64| (value < NO_PLAN).then(|| offset + session.reported(value));
            if should_stop(Progress {
                objective: reported(standing.objective()),
                lower_bound: reported(standing.bound).unwrap_or(offset),
                elapsed: start.elapsed(),
            }) {
                session.stop(StopReason::Caller);
                break;
            }
        }
        worker.join().map_err(|_| Error::Internal("the solver panicked".into()))
    })?;
    Ok((session, outcome))
}

fn conclude<P: Problem>(
    problem: &P,
    session: &Session,
    Finish { order, guarantee }: Finish,
) -> Result<Plan<P::Place>, Error> {
    let standing = session.board().standing();
    let (objective, partition) =
        standing.best.ok_or(Error::Internal("no plan was found".into()))?;
    let (objective, lower_bound) = (session.reported(objective), session.reported(standing.bound));
    let mut assignment =
        order.map_or_else(|| partition.group_of.clone(), |order| partition.labels(&order));
    let mut groups = groups_on(problem, &assignment, session.threads)
        .map_err(|faults| Error::Internal(format!("{:?}", faults[0])))?;
    let delivered = match problem.group_limit() {
        Some(_) => groups.iter().map(|group| group.load).max().unwrap_or(0),
        None => groups.len() as u128,
    };
    if delivered != objective || lower_bound > objective {
        return Err(Error::Internal(format!(
            "objective {objective}, bound {lower_bound}, plan {delivered}"
        )));
    }
    in_order_of_place(&mut groups, &mut assignment);
    let demands = problem.demands();
    let is_faithful = problem.group_limit().is_none()
        || is_negligible(demands.hidden_peak(&groups, |item| item), demands.amount(objective));
    let guarantee = guarantee.filter(|_| is_faithful);
    let stopped_by = session.verdict(objective == lower_bound, is_faithful);
    Ok(Plan { objective, lower_bound, guarantee, stopped_by, assignment, groups })
}

/// Sorts the groups, whose labels run from 0 without gaps, and renumbers the assignment to match.
pub(crate) fn in_order_of_place<P: PartialOrd>(groups: &mut [Group<P>], assignment: &mut [usize]) {
    groups.sort_by(|a, b| a.place.partial_cmp(&b.place).unwrap_or(std::cmp::Ordering::Equal));
    let mut rank = vec![0; groups.len()];
    groups.iter().enumerate().for_each(|(index, group)| rank[assignment[group.members[0]]] = index);
    assignment.iter_mut().for_each(|group| *group = rank.get(*group).copied().unwrap_or(*group));
}
