//! The threads that requests and proofs run on.
//!
//! When long computations fill every core, a short request would wait out their time slices, so
//! they are given a lower priority. A thread cannot take that back, and ends with its job: which is
//! why this is not tokio's pool.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use rustix::process::{Pid, getpriority_process, setpriority_process};

use super::fault::{Fault, Result, contained};
use super::sync::lock;

const STACK_BYTES: usize = 16 << 20;
const MAX_IDLE: usize = 128;
/// A job is long once it has run for this time.
const LONG: Duration = Duration::from_millis(100);
const EXTRA_NICENESS: i32 = 10;

type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Threads {
    idle: Mutex<Vec<mpsc::Sender<Job>>>,
    /// Those that have the usual priority, each with the start of its job if it has one.
    prompt: Mutex<HashMap<Pid, Option<Instant>>>,
    usual_niceness: i32,
}

impl Threads {
    pub fn new() -> Arc<Self> {
        Arc::new(Self {
            idle: Mutex::default(),
            prompt: Mutex::default(),
            usual_niceness: own_niceness(),
        })
    }

    pub fn spawn(self: &Arc<Self>, job: impl FnOnce() + Send + 'static) -> Result<()> {
        let idle = lock(&self.idle).pop();
        if let Some(thread) = idle {
            thread.send(Box::new(job)).expect("an idle thread waits");
            return Ok(());
        }
        let (pool, builder) = (Arc::clone(self), std::thread::Builder::new());
        match (builder.stack_size(STACK_BYTES)).spawn(move || pool.work(Box::new(job))) {
            Ok(_) => Ok(()),
            Err(error) => Err(Fault::Limit(format!("no thread can be started: {error}"))),
        }
    }

    fn work(&self, first: Job) {
        let (me, (sender, later)) = (own_id(), mpsc::channel());
        for job in std::iter::once(first).chain(&later) {
            lock(&self.prompt).insert(me, Some(Instant::now()));
            let _ = contained(|| {
                job();
                Ok(())
            });
            lock(&self.prompt).insert(me, None);
            let is_fit = own_niceness() == self.usual_niceness;
            let mut idle = lock(&self.idle);
            if !is_fit || idle.len() == MAX_IDLE {
                break;
            }
            idle.push(sender.clone());
        }
        lock(&self.prompt).remove(&me);
    }

    /// From now on, lowers the priority of long jobs and of the threads that the engine starts.
    pub fn favour_short_jobs(self: &Arc<Self>) {
        let (pool, transports) = (Arc::clone(self), all_ids());
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(LONG).await;
                let mut prompt = lock(&pool.prompt);
                let before = prompt.len();
                prompt.retain(|_, start| start.is_none_or(|start| start.elapsed() < LONG));
                if prompt.len() < before {
                    for id in all_ids().difference(&transports) {
                        if !prompt.contains_key(id) {
                            let _ = setpriority_process(
                                Some(*id),
                                pool.usual_niceness + EXTRA_NICENESS,
                            );
                        }
                    }
                }
            }
        });
    }
}

fn own_niceness() -> i32 {
    getpriority_process(None).unwrap_or(0)
}

fn own_id() -> Pid {
    #[cfg(target_os = "linux")]
    return rustix::thread::gettid();
    #[cfg(not(target_os = "linux"))]
    rustix::process::getpid()
}

/// Empty except on Linux, where alone a thread has a priority of its own.
fn all_ids() -> HashSet<Pid> {
    let tasks = std::fs::read_dir("/proc/self/task").into_iter().flatten();
    tasks
        .filter_map(|task| Pid::from_raw(task.ok()?.file_name().to_str()?.parse().ok()?))
        .collect()
}
