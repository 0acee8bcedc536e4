//! Hears Ctrl-C and reports progress on the calling thread, while the core works without the GIL.

use std::time::{Duration, Instant};

use capcover::Progress;
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(5);
/// An unchanged standing is reported this often, so that a callback can stop on time alone.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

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

    pub fn should_stop(&mut self, now: Progress) -> bool {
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
