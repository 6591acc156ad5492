//! A progress bar on standard error, for computations that are not over at once.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const REDRAW: Duration = Duration::from_millis(200);

#[derive(Clone, Default)]
struct Stage {
    name: String,
    done: u64,
    total: u64,
}

/// Takes reports from any thread. Only the latest counts.
#[derive(Clone, Default)]
pub(super) struct Watcher(Arc<Mutex<Stage>>);

impl Watcher {
    pub fn report(&self, name: &str, done: u64, total: u64) {
        if let Ok(mut stage) = self.0.try_lock() {
            name.clone_into(&mut stage.name);
            (stage.done, stage.total) = (done, total);
        }
    }
}

/// Drawn until it is dropped, and then wiped.
pub(super) struct Bar {
    pub watcher: Watcher,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    /// `None` unless standard error is a terminal.
    pub fn start() -> Option<Self> {
        std::io::stderr().is_terminal().then(|| {
            let (watcher, (stop, stopped)) = (Watcher::default(), mpsc::channel());
            let latest = Arc::clone(&watcher.0);
            let painter = thread::spawn(move || {
                let bar = ProgressBar::new_spinner();
                while stopped.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    let stage = latest.lock().map(|stage| stage.clone());
                    draw(&bar, stage.unwrap_or_default());
                }
                bar.finish_and_clear();
            });
            Self {
                watcher,
                painter: Some((stop, painter)),
            }
        })
    }
}

fn draw(bar: &ProgressBar, stage: Stage) {
    let template = match stage {
        Stage { total: 1.., .. } => "{spinner} {elapsed} {msg} [{bar:30}] {pos}/{len}",
        Stage { done: 1.., .. } => "{spinner} {elapsed} {msg} {pos}",
        _ => "{spinner} {elapsed} {msg}",
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.set_style(style.progress_chars("=> "));
    bar.update(|state| {
        state.set_len(stage.total);
        state.set_pos(stage.done);
    });
    bar.set_message(stage.name);
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
