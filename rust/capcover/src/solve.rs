//! The entry point: runs a method on a worker thread, watches it, and verifies what it found.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::methods::Finish;
use crate::problems::Problem;
use crate::session::Session;
use crate::verify::groups_on;
use crate::{Error, Options, Plan, Progress, StopReason};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// Set aside from a time limit, for verifying the plan and handing it over.
const CLOSING_TIME_PER_ITEM: Duration = Duration::from_nanos(250);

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
    mut should_stop: impl FnMut(Progress) -> bool,
) -> Result<Plan<P::Place>, Error> {
    let start = Instant::now();
    options.check()?;
    problem.supports(options)?;
    let closing_time = CLOSING_TIME_PER_ITEM * problem.demands().len() as u32;
    let longest = Duration::from_secs(u32::MAX.into());
    let deadline =
        options.time_limit.map(|limit| start + limit.min(longest).saturating_sub(closing_time));
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let session = Session::new(
        deadline,
        options.threads.unwrap_or_else(cores),
        options.seed,
        options.epsilon,
    );

    let finish = std::thread::scope(|scope| {
        let (alive, ended) = channel::<()>();
        let worker = scope.spawn(|| {
            let _alive = alive;
            problem.run(options.method, &session)
        });
        while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let standing = session.board().standing();
            let objective = standing.best.map(|best| problem.reported(best.0));
            if should_stop(Progress {
                objective,
                lower_bound: problem.reported(standing.bound),
                elapsed: start.elapsed(),
            }) {
                session.stop(StopReason::Caller);
                break;
            }
        }
        worker.join().map_err(|_| Error::Internal("the solver panicked".into()))
    })?;
    conclude(problem, &session, finish)
}

fn conclude<P: Problem>(
    problem: &P,
    session: &Session,
    finish: Finish,
) -> Result<Plan<P::Place>, Error> {
    let standing = session.board().standing();
    let (objective, partition) =
        standing.best.ok_or(Error::Internal("no plan was found".into()))?;
    let (objective, bound) = (problem.reported(objective), problem.reported(standing.bound));
    let mut assignment = partition.group_of.clone();
    for (&item, &group) in finish.order.iter().flatten().zip(&partition.group_of) {
        assignment[item] = group;
    }
    let mut groups = groups_on(problem, &assignment, session.threads)
        .map_err(|faults| Error::Internal(format!("{:?}", faults[0])))?;
    let delivered = match problem.group_limit() {
        Some(_) => groups.iter().map(|group| group.load).max().unwrap_or(0),
        None => groups.len() as u128,
    };
    if delivered != objective || bound > objective {
        return Err(Error::Internal(format!(
            "objective {objective}, bound {bound}, plan {delivered}"
        )));
    }
    groups.sort_by(|a, b| a.place.partial_cmp(&b.place).unwrap_or(std::cmp::Ordering::Equal));
    let mut rank = vec![0; partition.count];
    groups.iter().enumerate().for_each(|(index, group)| rank[assignment[group.members[0]]] = index);
    assignment.iter_mut().for_each(|group| *group = rank[*group]);
    let stopped_by = match session.stop_reason() {
        _ if objective == bound => StopReason::Proof,
        reason => reason.unwrap_or(StopReason::Finished),
    };
    Ok(Plan {
        objective,
        lower_bound: bound,
        guarantee: finish.guarantee,
        stopped_by,
        assignment,
        groups,
    })
}
