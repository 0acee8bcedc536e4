//! Hears Ctrl-C and reports progress on the calling thread, while the core works without the GIL.

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use capcover::{Error, Model, Options, Placement, Plan, Progress};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(5);
/// An unchanged standing is reported this often, so that a callback can stop on time alone.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// How long Ctrl-C waits for a first plan.
const FIRST_PLAN_WAIT: Duration = Duration::from_millis(100);

type Outcome = Result<Plan<Placement>, Error>;

enum Event {
    Progress(Progress),
    End(Outcome),
}

pub struct Signals {
    /// What a signal handler or a callback raised.
    pub error: Option<PyErr>,
    polled: Instant,
}

impl Signals {
    pub fn new() -> Self {
        Self { error: None, polled: Instant::now() }
    }

    /// Whether to stop.
    pub fn poll(&mut self) -> bool {
        if self.error.is_none() && self.polled.elapsed() >= SIGNAL_INTERVAL {
            self.error = Python::attach(|py| py.check_signals()).err();
            self.polled = Instant::now();
        }
        self.error.is_some()
    }
}

pub struct Watcher {
    pub signals: Signals,
    callback: Option<Py<PyAny>>,
    reported: Option<Progress>,
}

impl Watcher {
    pub fn new(callback: Option<Py<PyAny>>) -> Self {
        Self { signals: Signals::new(), callback, reported: None }
    }

    /// Solves on a thread of its own. The core cannot stop before it has a plan, which takes seconds
    /// for millions of items; Ctrl-C then leaves that thread to end by itself.
    pub fn solve(&mut self, model: Arc<Model>, options: Options) -> Outcome {
        let ((events, heard), (answers, answered)) = (channel(), channel());
        std::thread::spawn(move || {
            let should_stop =
                |now| events.send(Event::Progress(now)).is_err() || answered.recv().unwrap_or(true);
            let outcome = model.solve_watched(&options, should_stop);
            // No one may be listening any more.
            let _ = events.send(Event::End(outcome));
        });
        let mut patience = Duration::MAX;
        while let Ok(event) = heard.recv_timeout(patience) {
            match event {
                Event::End(outcome) => return outcome,
                Event::Progress(now) => {
                    let stops = self.should_stop(now);
                    if stops && now.objective.is_none() {
                        patience = FIRST_PLAN_WAIT;
                    }
                    let _ = answers.send(stops);
                }
            }
        }
        Err(Error::Internal("the solver ended without a plan".into()))
    }

    fn should_stop(&mut self, now: Progress) -> bool {
        if self.signals.poll() {
            return true;
        }
        let is_news = self.reported.is_none_or(|then| {
            (then.objective, then.lower_bound) != (now.objective, now.lower_bound)
                || now.elapsed >= then.elapsed + REPORT_INTERVAL
        });
        let Some((callback, objective)) =
            self.callback.as_ref().zip(now.objective).filter(|_| is_news)
        else {
            return false;
        };
        self.reported = Some(now);
        let arguments = (objective, now.lower_bound, now.elapsed.as_secs_f64());
        Python::attach(|py| callback.call1(py, arguments)?.is_truthy(py)).unwrap_or_else(|error| {
            self.signals.error = Some(error);
            true
        })
    }
}
