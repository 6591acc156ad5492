//! Straight-line programs: how an element arose from a group's generators.

use std::collections::HashMap;
use std::sync::Arc;

use super::Word;

/// How an element was made. It outlives the tables of the factors.
pub(super) enum Origin {
    Input(usize),
    /// Factors, each with whether it is inverted.
    Product(Vec<(Arc<Origin>, bool)>),
    Unknown,
}

impl Origin {
    pub(super) fn of(word: &Word) -> Self {
        Self::Product(word.letters().iter().map(|l| l.origin()).collect())
    }
}

impl Drop for Origin {
    /// Iterative, since origins can nest deeper than the stack.
    fn drop(&mut self) {
        let Self::Product(factors) = self else { return };
        let mut pending = std::mem::take(factors);
        while let Some((factor, _)) = pending.pop() {
            if let Some(Self::Product(inner)) = &mut Arc::into_inner(factor) {
                pending.append(inner);
            }
        }
    }
}

/// A product of earlier slots, each with whether it is inverted.
pub(crate) type Line = Vec<(usize, bool)>;

/// A program for `word`. Slots `0..inputs` are the generators, each line fills the next slot, and
/// the last line is the word. `None` if a letter does not derive from the generators.
pub(crate) fn straight_line_program(word: &Word, inputs: usize) -> Option<Vec<Line>> {
    let goal = Origin::of(word);
    let mut slots: HashMap<*const Origin, usize> = HashMap::new();
    let mut lines = Vec::new();
    let mut pending = vec![&goal];
    while let Some(&origin) = pending.last() {
        let key = std::ptr::from_ref(origin);
        let slot = match origin {
            _ if slots.contains_key(&key) => slots[&key],
            Origin::Unknown => return None,
            Origin::Input(place) => *place,
            Origin::Product(factors) => {
                let waiting = pending.len();
                let unmade = factors.iter().map(|(factor, _)| &**factor);
                pending.extend(unmade.filter(|&f| !slots.contains_key(&std::ptr::from_ref(f))));
                if pending.len() > waiting {
                    continue;
                }
                let line = factors.iter();
                lines.push(
                    line.map(|(f, inv)| (slots[&Arc::as_ptr(f)], *inv))
                        .collect(),
                );
                inputs + lines.len() - 1
            }
        };
        slots.insert(key, slot);
        pending.pop();
    }
    Some(lines)
}
