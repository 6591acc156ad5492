//! Backtrack search: stabilisers of shapes, elements between shapes, and intersections.
//!
//! A problem is a [`Shape`], drawn as a graph. The search walks one path down a tree of refined
//! partitions, writes down its steps, and then tries every other path that can repeat them.
//! `docs/search.md` has the argument that nothing is missed.

mod ambient;
mod attempts;
mod backtrack;
mod cells;
mod choice;
mod drawing;
mod frame;
mod generators;
mod guess;
mod node;
mod refiners;
mod script;
mod shapes;
mod smaller;
mod symmetries;
#[cfg(test)]
mod tests;

use crate::perm::Element;
use crate::{BigUint, Control, Group, Perm, Query, Result};
use ambient::Ambient;
use backtrack::Side;
use drawing::{Drawing, Sketch};
use shapes::Nothing;
use smaller::Smaller;

pub(crate) use shapes::{Permutations, SetOfSets, Shape, TupleOfSets};

/// None of these bears on an answer, beyond the choice among right ones.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    seed: u64,
    /// The most levels of a base that counts as short.
    short_base: usize,
    patience: f64,
    control: &'a Control,
}

impl<'a> Options<'a> {
    pub(crate) fn new(seed: u64, control: &'a Control) -> Self {
        Self {
            seed,
            short_base: ambient::SHORT_BASE,
            patience: 1.0,
            control,
        }
    }

    /// Asks for a proof that rests on nothing.
    pub(crate) fn query(&self) -> Query {
        Query {
            seed: self.seed,
            ..Query::default()
        }
    }
}

/// The outcome of a search for a subgroup.
pub(crate) enum Subgroup {
    /// All of the first group.
    Whole,
    Part {
        generators: Vec<Perm>,
        order: BigUint,
    },
}

/// The elements of `group` that fix `shape`.
pub(crate) fn stabiliser(group: &Group, shape: &impl Shape, options: &Options) -> Result<Subgroup> {
    if is_fixed_by_all(shape, group, options.control)? {
        return Ok(Subgroup::Whole);
    }
    let Some(smaller) = Smaller::of(group, options)? else {
        return stabiliser_in(&Ambient::alone(group, options)?, shape, options);
    };
    let groups = Ambient::alone(smaller.group(), options)?;
    let found = match moved_to(&smaller, group, shape, options)? {
        Some(images) => stabiliser_in(&groups, &images, options),
        None => stabiliser_in(&groups, &smaller.view(shape), options),
    };
    smaller.whole_preimage(found?, options.control)
}

/// The elements of `group` that commute with all of it.
pub(crate) fn centre(group: &Group, options: &Options) -> Result<Subgroup> {
    let mut members = Permutations(group.generators().to_vec());
    if is_fixed_by_all(&members, group, options.control)? {
        return Ok(Subgroup::Whole);
    } else if let Some(smaller) = Smaller::of(group, options)? {
        return smaller.whole_preimage(centre(smaller.group(), options)?, options.control);
    }
    let groups = Ambient::alone(group, options)?;
    // A point can only go where its stabiliser's generators have a fixed point.
    let chain = groups[0].short_chain.as_ref();
    if let Some(second) = chain.and_then(|chain| chain.levels().get(1)) {
        (members.0).extend(second.generators().iter().map(Element::to_perm));
    }
    stabiliser_in(&groups, &members, options)
}

/// The elements common to both groups.
pub(crate) fn intersection(first: &Group, second: &Group, options: &Options) -> Result<Subgroup> {
    let (query, control) = (&options.query(), options.control);
    if first.is_subgroup_of(second, query, control)?.value {
        return Ok(Subgroup::Whole);
    } else if second.is_subgroup_of(first, query, control)?.value {
        return Ok(Subgroup::Part {
            generators: second.generators().to_vec(),
            order: second.order(query, control)?.value,
        });
    }
    let degree = moved_range(first).max(moved_range(second));
    let mut groups = [
        Ambient::new(first, degree, options)?,
        Ambient::new(second, degree, options)?,
    ];
    groups.sort_by_key(|group| (group.short_chain.is_none(), group.order.clone()));
    stabiliser_in(&groups, &Nothing, options)
}

/// An element of `group` that carries `from` to `to`, if there is one.
pub(crate) fn transporter<S: Shape>(
    group: &Group,
    from: &S,
    to: &S,
    options: &Options,
) -> Result<Option<Perm>> {
    let control = options.control;
    if from.is_carried(&Perm::identity(), to, control)? {
        return Ok(Some(Perm::identity()));
    } else if moved_range(group) == 0 {
        return Ok(None);
    }
    let Some(smaller) = Smaller::of(group, options)? else {
        return transporter_in(&Ambient::alone(group, options)?, from, to, options);
    };
    let groups = Ambient::alone(smaller.group(), options)?;
    let [source, target] = [from, to].map(|shape| moved_to(&smaller, group, shape, options));
    let found = match source?.zip(target?) {
        Some((from, to)) => transporter_in(&groups, &from, &to, options),
        None => transporter_in(&groups, &smaller.view(from), &smaller.view(to), options),
    };
    Ok(found?.map(|element| smaller.preimage(&element)))
}

/// The same problem in the smaller action, if the shape consists of members.
fn moved_to(
    smaller: &Smaller,
    group: &Group,
    shape: &impl Shape,
    options: &Options,
) -> Result<Option<Permutations>> {
    let Some(perms) = shape.permutations() else {
        return Ok(None);
    };
    Ok(smaller.images(group, perms, options)?.map(Permutations))
}

fn transporter_in<S: Shape>(
    groups: &[Ambient],
    from: &S,
    to: &S,
    options: &Options,
) -> Result<Option<Perm>> {
    let control = options.control;
    let source = Side {
        drawing: &drawn(groups, from, control)?,
        is_fixed_by: &|perm| from.is_fixed(perm, control),
    };
    let target = Side {
        drawing: &drawn(groups, to, control)?,
        is_fixed_by: &|perm| to.is_fixed(perm, control),
    };
    let solves = |perm: &Perm| from.is_carried(perm, to, control);
    attempts::transporter(groups, source, target, &solves, options)
}

fn stabiliser_in(groups: &[Ambient], shape: &impl Shape, options: &Options) -> Result<Subgroup> {
    let side = Side {
        drawing: &drawn(groups, shape, options.control)?,
        is_fixed_by: &|perm| shape.is_fixed(perm, options.control),
    };
    attempts::stabiliser(groups, side, options)
}

fn drawn(groups: &[Ambient], shape: &impl Shape, control: &Control) -> Result<Drawing> {
    let mut sketch = Sketch::of_groups(groups, control)?;
    shape.draw(&mut sketch, control)?;
    sketch.finish(groups, control)
}

/// The points up to the last that the group moves.
fn moved_range(group: &Group) -> usize {
    group
        .generators()
        .iter()
        .map(Perm::degree)
        .max()
        .unwrap_or(0)
}

fn is_fixed_by_all(shape: &impl Shape, group: &Group, control: &Control) -> Result<bool> {
    for generator in group.generators() {
        control.check()?;
        if !shape.is_fixed(generator, control)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn all_contain(groups: &[Ambient], perm: &Perm, control: &Control) -> Result<bool> {
    for group in groups {
        if !group.contains(perm, control)? {
            return Ok(false);
        }
    }
    Ok(true)
}
