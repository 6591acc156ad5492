//! Holds a group to the order that its file states.

use std::time::Duration;

use schreier::format::StatedOrder;
use schreier::{Control, Group, to_decimal};

use super::failure::{Failure, note};
use super::input::Source;
use super::local::Local;
use super::solver::Solver;

/// How long a question that needs no order waits for one.
const PATIENCE: Duration = Duration::from_secs(2);
/// A longer order is shown by its first digits and its length.
const DIGITS_SHOWN: usize = 60;

pub(super) struct Stated {
    order: StatedOrder,
    /// The file and the line.
    place: String,
}

impl Stated {
    pub fn new(order: StatedOrder, sources: &[Source]) -> Self {
        let place = sources[order.file].place(order.line);
        Self { order, place }
    }

    /// `solver` answers for `group`, and has its order at hand if `is_known`. The generators of one
    /// file among several are a group of their own, which `local` is asked for.
    pub fn check(
        &self,
        group: &Group,
        solver: &mut dyn Solver,
        is_known: bool,
        local: &Local,
        control: &Control,
    ) -> Result<(), Failure> {
        let own = &group.generators()[self.order.generators.clone()];
        let found = match own.len() == group.generators().len() {
            true => solver.order((!is_known).then_some(PATIENCE)),
            false => local
                .on(&Group::new(own.to_vec(), None)?)
                .order(Some(PATIENCE)),
        };
        let found = match found {
            Ok(found) if self.order.agrees_with(&found.value) => return Ok(()),
            Err(Failure::Limit(_)) => {
                note(format!(
                    "{}: the stated order is not checked, as that takes long",
                    self.place
                ));
                return Ok(());
            }
            found => found?,
        };
        let mismatch = format!(
            "{}: the order is stated as {}, but the generators {} {}",
            self.place,
            shortened(&self.order.to_string()),
            if found.proven {
                "give"
            } else {
                "probably give"
            },
            shortened(&to_decimal(&found.value, control)?),
        );
        if self.order.binding {
            return Err(Failure::Input(mismatch));
        }
        note(mismatch);
        Ok(())
    }
}

fn shortened(order: &str) -> String {
    match order.len() {
        ..=DIGITS_SHOWN => order.into(),
        length => format!("{order:.DIGITS_SHOWN$}... ({length} characters)"),
    }
}
