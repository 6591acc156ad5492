//! Knuth's version of Schreier-Sims (1981). Its chain is always complete.
//!
//! The two mutually recursive procedures share an explicit stack, since they nest as deep as the
//! base is long.

use std::rc::Rc;

use super::table::{Footprint, Images, Renumbered, Table, first_moved, product};
use crate::chain::Chain;
use crate::perm::Element;
use crate::{Control, Result};

/// Each entry is kept with its inverse.
pub(crate) const FOOTPRINT: Footprint = Footprint {
    name: "knuth",
    stored: |entries, _| 2 * entries,
};

/// The chain of the group of `generators`, with a base that starts with `prefix`.
pub(crate) fn build(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    control: &Control,
) -> Result<Chain> {
    let group = Renumbered::new(&FOOTPRINT, degree, generators, prefix, control)?;
    let mut closure = Closure {
        table: Table::new(group.len()),
        generators: vec![Vec::new(); group.len()],
        pending: Vec::new(),
    };
    for generator in &group.generators {
        closure.add_unless_member(generator.clone(), 0);
        while let Some(product) = closure.pending.pop() {
            control.check()?;
            closure.absorb(product, control)?;
        }
    }
    group.chain(closure.table.entries(), control)
}

/// An entry of a row, or the identity, times a generator of that row.
struct Product {
    row: usize,
    entry: Option<usize>,
    generator: Rc<Images>,
}

struct Closure {
    table: Table,
    generators: Vec<Vec<Rc<Images>>>,
    /// The last rows are on top, so the rows after a product's own are closed when its turn comes.
    pending: Vec<Product>,
}

impl Closure {
    /// Procedure A, for an element that fixes the points before `from`. The rows whose point it
    /// fixes would each hand it on unchanged, so it joins them all at once.
    fn add_unless_member(&mut self, element: Images, from: usize) {
        if self.table.strip(&mut element.clone(), from).is_none() {
            return;
        }
        let last = first_moved(&element, from).expect("the identity is a member");
        let generator = Rc::new(element);
        for row in from..=last {
            self.generators[row].push(Rc::clone(&generator));
            let entries = self.table.row(row).map(Some);
            for entry in entries.chain((row == last).then_some(None)) {
                self.pending.push(Product {
                    row,
                    entry,
                    generator: Rc::clone(&generator),
                });
            }
        }
    }

    /// Procedure B: makes the product one that the table expresses.
    fn absorb(&mut self, pending: Product, control: &Control) -> Result<()> {
        let row = pending.row;
        let mut element = match pending.entry {
            Some(place) => product(self.table.entry(place), &pending.generator),
            None => Images::clone(&pending.generator),
        };
        if self.table.divide(&mut element, row) {
            self.add_unless_member(element, row + 1);
            return Ok(());
        }
        let entry = Some(self.table.enter(element, row, control)?);
        control.report("table closure", self.table.len() as u64, 0);
        let generators = self.generators[row].iter().cloned();
        self.pending.extend(generators.map(|generator| Product {
            row,
            entry,
            generator,
        }));
        Ok(())
    }
}
