//! Which of the values in a text are the generators? Those of its one group, or else of its one
//! list, or else all its permutations.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::node::{Kind, Node, SECOND_GROUP, Shape, Value};
use super::parser::Assignment;
use crate::format::options::{Origin, ReadOptions};
use crate::format::order::Claim;
use crate::format::reading::{Found, Reading};
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};

#[derive(Default)]
pub(super) struct Candidates<'a> {
    /// The values that have no name.
    pub bare: Vec<Value>,
    /// The assignments that those have taken in.
    pub used: Vec<usize>,
    /// Groups written out inside a question, as in `Size(Group(...))`.
    pub asked_about: Vec<Rc<Node<'a>>>,
    /// Orders that statements have given to groups.
    pub orders: Vec<(Rc<Node<'a>>, Claim)>,
}

impl<'a> Candidates<'a> {
    /// `formal` says that the language is GAP or Magma.
    pub fn value(&self, node: &Rc<Node<'a>>, formal: bool, text: &[u8]) -> Result<Value, Fault> {
        let mut value = node.value(text)?;
        let is_cycles = |found: &Found| !found.written.is_images() && !found.nested;
        if formal && value.reading.found.iter().all(is_cycles) {
            value.reading = value.reading.settled(Some(Origin::One));
        }
        if value.shape == Shape::Group {
            let own = self
                .orders
                .iter()
                .filter(|(group, _)| Rc::ptr_eq(group, node));
            value
                .reading
                .orders
                .extend(own.map(|(_, claim)| claim.clone()).next());
        }
        Ok(value)
    }
}

pub(super) fn choose<'a>(
    mut candidates: Candidates<'a>,
    assignments: &[Assignment<'a>],
    text: &[u8],
    options: &ReadOptions,
) -> Result<Reading, Fault> {
    let (mut named, unread) = unused(&candidates, assignments, text);
    let mut bare = std::mem::take(&mut candidates.bare);
    if bare.is_empty() && named.is_empty() {
        for group in &candidates.asked_about {
            bare.push(candidates.value(group, false, text)?);
        }
    }
    bare.sort_by_key(|value| value.offset);

    let all = || bare.iter().chain(named.iter().map(|pair| &pair.1));
    let has_group = all().any(|value| value.shape == Shape::Group);
    let has_list = named
        .iter()
        .any(|(_, value)| value.shape == Shape::List && !is_plain(value));
    let has_permutation = has_group || !all().all(is_plain);
    // Beside true permutations, lists of numbers are data.
    let may_be_data = |of: &Assignment| has_permutation && (of.formal || has_group || has_list);

    let mut notes = Vec::new();
    for (assignment, fault) in unread {
        let source = &text[assignment.node.span.clone()];
        if !assignment.node.has_permutation {
            if is_list_of_numbers(source) && !may_be_data(assignment) {
                return Err(fault);
            }
        } else if !has_group || assignment.replaces.is_some() || names_a_group(source) {
            return Err(fault);
        } else if notes.is_empty() {
            let doubt = format!(
                "{:.40} is left out, and the answer is for the group that is written out: {}",
                assignment.name, fault.cause
            );
            notes.push(Fault::new(assignment.node.span.start, doubt));
        }
    }
    named.retain(|(assignment, value)| match has_group {
        true => value.shape == Shape::Group,
        false if !is_plain(value) || !may_be_data(assignment) => true,
        false => !(assignment.formal && has_list) && moves_points(value),
    });
    if !has_group {
        notes.extend(doubt_about_names(&named, has_permutation));
    }
    if named.is_empty() && options.line_breaks.is_none() {
        notes.extend(one_group_a_line(&bare, text));
    }

    let stands_alone = has_group || named.iter().any(|(_, value)| value.shape == Shape::List);
    let mut values: Vec<Value> = bare
        .into_iter()
        .chain(named.into_iter().map(|pair| pair.1))
        .collect();
    values.sort_by_key(|value| value.offset);
    let mut values = values.into_iter();
    let Some(Value {
        mut reading, shape, ..
    }) = values.next()
    else {
        return fault(0, "no permutation found");
    };
    for mut next in values {
        if !stands_alone {
            reading.found.append(&mut next.reading.found);
        } else if !is_echo(&reading, &next.reading) {
            let cause = match (shape, next.shape) {
                (Shape::Group, Shape::Group) => SECOND_GROUP,
                _ => {
                    "here starts a second group, list or permutation, and it is unclear which is \
                     meant: keep one, or put all generators in one Group(...)"
                }
            };
            return fault(next.offset, cause);
        }
        reading.degree = reading.degree.max(next.reading.degree);
        reading.orders.append(&mut next.reading.orders);
    }
    reading.notes.append(&mut notes);
    Ok(reading)
}

type Named<'s, 'a, T> = Vec<(&'s Assignment<'a>, T)>;

/// The assignments that no later value has taken in: those that are values, and the others.
fn unused<'s, 'a>(
    candidates: &Candidates<'a>,
    assignments: &'s [Assignment<'a>],
    text: &[u8],
) -> (Named<'s, 'a, Value>, Named<'s, 'a, Fault>) {
    let mut used = vec![false; assignments.len()];
    candidates.used.iter().for_each(|&index| used[index] = true);
    let (mut named, mut unread) = (Vec::new(), Vec::new());
    for (index, assignment) in assignments.iter().enumerate().rev() {
        if !used[index] {
            match candidates.value(&assignment.node, assignment.formal, text) {
                Ok(value) => named.push((assignment, value)),
                Err(fault) => {
                    unread.push((assignment, fault));
                    continue;
                }
            }
        } else if matches!(assignment.node.kind, Kind::Unread(..)) {
            continue;
        }
        assignment
            .mentions
            .iter()
            .for_each(|&index| used[index] = true);
    }
    named.reverse();
    unread.reverse();
    (named, unread)
}

fn is_plain(value: &Value) -> bool {
    value.reading.found.iter().all(Found::is_plain_numbers)
}

/// Whether it is permutations, and not only the identity.
fn moves_points(value: &Value) -> bool {
    let perms = value
        .reading
        .found
        .iter()
        .map(|found| found.written.by_itself());
    let perms: Option<Vec<_>> = perms.collect();
    perms.is_some_and(|perms| perms.iter().any(|perm| !perm.is_identity()))
}

fn is_list_of_numbers(source: &[u8]) -> bool {
    matches!(source, [b'[' | b'{' | b'\\', ..]) && !source.iter().any(|byte| b"\"'".contains(byte))
}

/// Whether `source` sets out to list the generators of a group.
fn names_a_group(source: &[u8]) -> bool {
    const CONSTRUCTORS: &str = "Group GroupByGenerators GroupWithGenerators PermutationGroup \
        Subgroup permutation_group @permutation_group sub subgroup";
    let name = Scanner::new(source, 0).name().rsplit('.').next();
    CONSTRUCTORS.split(' ').any(|known| Some(known) == name)
}

/// Programs print a group after its definition, in their own notation and order.
fn is_echo(first: &Reading, second: &Reading) -> bool {
    let moves = |found: &Found| -> Option<Vec<_>> {
        let origin = u32::from(!found.written.points.contains(&0));
        let perm = found.written.by_itself()?;
        Some(
            perm.moved()
                .map(|(p, q)| (p + origin, q + origin))
                .collect(),
        )
    };
    let [first, second] = [first, second].map(|reading| {
        let all = reading.found.iter().map(moves);
        all.filter(|moves| *moves != Some(Vec::new()))
            .collect::<BTreeSet<_>>()
    });
    first == second && !second.contains(&None)
}

/// Where every assigned permutation counts, some may not be meant to.
fn doubt_about_names(named: &Named<Value>, has_permutation: bool) -> Option<Fault> {
    let mut seen = BTreeSet::new();
    named.iter().find_map(|(assignment, value)| {
        let name = assignment.name;
        let doubt = if !seen.insert(name) {
            format!(
                "{name:.40} is assigned twice, and both values are read as generators, but the \
                 second may replace the first: rename one or delete one"
            )
        } else if has_permutation && assignment.formal && is_plain(value) {
            format!(
                "the list {name:.40} is read as a generator, but to GAP it is only a list: \
                 write PermList(...) around it, or list the generators in Group(...)"
            )
        } else {
            return None;
        };
        Some(Fault::new(value.offset, doubt))
    })
}

/// Several lines that each hold a whole list of generators look like the input of a batch.
fn one_group_a_line(bare: &[Value], text: &[u8]) -> Option<Fault> {
    let (mut second_line, mut is_list) = (None, bare.first()?.shape == Shape::List);
    for pair in bare.windows(2) {
        let end = pair[0]
            .reading
            .found
            .last()
            .map_or(pair[0].offset, |found| found.span.end);
        let between = text.get(end..pair[1].offset)?;
        match (between.contains(&b'\n'), between.contains(&b',')) {
            (false, _) => is_list = true,
            (true, false) if is_list => {
                second_line.get_or_insert(pair[1].offset);
                is_list = pair[1].shape == Shape::List;
            }
            (true, _) => return None,
        }
    }
    let doubt = "all lines together are read as one group, but each may be a group of its own: \
        say --line-breaks separate for one group, or --batch";
    second_line
        .filter(|_| is_list)
        .map(|offset| Fault::new(offset, doubt))
}
