//! One run of a question: over all files together, or over each of their lines.

use std::io::{self, Write};
use std::time::Instant;

use schreier::Control;

use super::answer::Answer;
use super::args::Shared;
use super::connection::Connection;
use super::failure::{Failure, note};
use super::input::{self, Source};
use super::local::Local;
use super::progress::Bar;
use super::question::{Question, Subject};
use super::remote::Remote;
use super::solver::Solver;
use super::stated_order::Stated;
use crate::{ALLOCATOR, server};

struct Session<'a> {
    args: &'a Shared,
    question: Question,
    max_memory: usize,
    daemon: Option<Connection>,
}

pub(super) fn run(args: &Shared, question: Result<Question, Failure>) -> Result<(), Failure> {
    let connect = |address| Connection::open(address, args.token_file.as_deref());
    let mut session = Session {
        args,
        question: question?,
        max_memory: args.max_memory.unwrap_or_else(server::default_max_memory),
        daemon: args.connect.as_deref().map(connect).transpose()?,
    };
    match args.batch {
        true => session.batch(),
        false => session.single(),
    }
}

fn print(lines: &[String]) -> Result<(), Failure> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    let written = lines.iter().try_for_each(|line| writeln!(output, "{line}"));
    written
        .and_then(|()| output.flush())
        .map_err(Failure::output)
}

impl Session<'_> {
    fn single(&mut self) -> Result<(), Failure> {
        let paths = input::paths(&self.args.files).into_iter();
        let answer = self.answer(paths.map(input::whole).collect::<Result<_, _>>()?)?;
        if self.args.json {
            return print(&[answer.json(None)]);
        }
        if answer.is_unproven() && !self.args.quiet {
            note("this answer is probable, not proven");
        }
        print(&answer.lines())
    }

    /// A line that fails gets its error for a result, so that results stay in step with groups.
    fn batch(&mut self) -> Result<(), Failure> {
        let (mut groups, mut failed, mut first_failure) = (0, 0, None);
        for path in input::paths(&self.args.files) {
            input::each_line(path, |source| {
                let line = source.lines_before + 1;
                let answer = match self.answer(vec![source]) {
                    Ok(answer) => answer,
                    Err(lost @ Failure::Daemon(_)) => return Err(lost),
                    Err(failure) => {
                        let error = failure.to_string();
                        failed += 1;
                        first_failure.get_or_insert(failure);
                        Answer::Failed { error }
                    }
                };
                groups += 1;
                print(&[match self.args.json {
                    true => answer.json(Some(line)),
                    false => answer.one_line(),
                }])
            })?;
        }
        if groups == 0 && !self.args.quiet {
            note("the input holds no group");
        }
        let summary = |first: &str| format!("{failed} of {groups} groups failed; first: {first}");
        first_failure.map_or(Ok(()), |first| Err(first.reworded(summary)))
    }

    fn answer(&mut self, sources: Vec<Source>) -> Result<Answer, Failure> {
        let (args, limit) = (self.args, self.max_memory);
        let mut generators = input::parse(&sources, &args.read_options())?;
        input::show_notes(&sources, &generators);
        let stated = generators.orders.drain(..);
        let stated: Vec<_> = stated.map(|order| Stated::new(order, &sources)).collect();
        let subject = Subject::new(generators)?;
        drop(sources);
        let bar = (!args.quiet).then(Bar::start).flatten();
        let watcher = bar.as_ref().map(|bar| bar.watcher.clone());
        let deadline = args.time_limit.map(|limit| Instant::now() + limit);
        let mut control = Control::new()
            .with_memory_guard(move |more| ALLOCATOR.allocated().saturating_add(more) <= limit);
        if let Some(deadline) = deadline {
            control = control.with_deadline(deadline);
        }
        if let Some(watcher) = watcher.clone() {
            control = control.with_progress(move |at| watcher.report(at.stage, at.done, at.total));
        }
        let local = Local::new(&subject.group, args, &control, deadline);
        let solver: &mut dyn Solver = match &mut self.daemon {
            Some(daemon) => &mut Remote::create(daemon, &subject, args, watcher, deadline)?,
            None => &mut local.on(&subject.group),
        };
        let answer = self.question.put(&subject, solver, &control)?;
        let is_known = self.question.finds_order();
        for order in stated {
            order.check(&subject.group, solver, is_known, &local, &control)?;
        }
        Ok(answer)
    }
}
