//! Runs a method on a worker thread, and reports its progress on the caller's.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

use super::{NO_PLAN, Session};
use crate::{Error, Options, Progress, StopReason};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// The part of a time limit that the search has, if a preference is to follow it.
const SEARCH_BEFORE_PREFERENCE: f64 = 0.9;

/// Runs a method on a session of its own. Progress is reported with `offset` added.
/// `closing_time` is set aside from a time limit, for verifying the plan and handing it over.
pub(crate) fn watch<T: Send>(
    options: &Options,
    closing_time: Duration,
    noise: f64,
    offset: u128,
    mut should_stop: impl FnMut(Progress) -> bool,
    run: impl FnOnce(&Session) -> T + Send,
) -> Result<(Session, T), Error> {
    let start = Instant::now();
    let longest = Duration::from_secs(u32::MAX.into());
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
            let snapshot = session.incumbent().snapshot();
            let reported = |value: u64| (value < NO_PLAN).then(|| offset + session.reported(value));
            if should_stop(Progress {
                objective: reported(snapshot.objective),
                lower_bound: reported(snapshot.bound).unwrap_or(offset),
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
