//! Short presentations (Cooperman and Finkelstein, Corollary 4.5): a reduced strong generating
//! set, and a relator for each basic generator.

use std::collections::{HashMap, HashSet};

use super::{Answer, Group, Query};
use crate::chain::branching::{Branching, Storage};
use crate::perm::Word;
use crate::{Control, Perm, Result};

/// Generators and defining relators. On `n` moved points there are fewer than `n` generators, at
/// most the binary logarithm of the order, and at most `n - 1` relators for each.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Presentation {
    /// A strong generating set.
    pub generators: Vec<Perm>,
    /// Words in the generators, which are numbered from 1; a negative number is an inverse.
    /// The shortest come first.
    pub relators: Vec<Vec<i32>>,
}

impl Group {
    /// A presentation of the group. Its chain is proven, whatever certainty is asked for.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let found = square.presentation(&Query::default(), &Control::new())?.value;
    /// for relator in &found.relators {
    ///     let factor = |n: &i32| found.generators[n.unsigned_abs() as usize - 1].pow(n.signum());
    ///     assert!(relator.iter().map(factor).product::<Perm>().is_identity());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn presentation(&self, query: &Query, control: &Control) -> Result<Answer<Presentation>> {
        let storage = Storage::SchreierVectors;
        let Answer { value, evidence } = self.complete_branching(&[], storage, query, control)?;
        let generators = value.generators(0).iter();
        let value = Presentation {
            generators: generators.map(|(element, _)| element.to_perm()).collect(),
            relators: relators(&value, control)?,
        };
        Ok(Answer { value, evidence })
    }
}

fn relators(branching: &Branching, control: &Control) -> Result<Vec<Vec<i32>>> {
    let mut numbers = HashMap::new();
    for (number, (generator, _)) in (1..).zip(branching.generators(0)) {
        numbers.insert(generator.letter().key(), number);
        numbers.insert(generator.letter().inverse().key(), -number);
    }
    let spell = |word: &Word| -> Vec<i32> {
        let letters = word.letters().iter();
        letters.map(|letter| numbers[&letter.key()]).collect()
    };
    let mut relators = HashSet::new();
    for (done, word) in (0..).zip(branching.basic_generators()) {
        control.report("relators", done, 0);
        let Ok(relator) = branching.factor(word) else {
            unreachable!("a proven chain's generators are strong");
        };
        let relator = cyclically_reduced(&spell(&relator)).to_vec();
        control.reserve(size_of_val(&*relator))?;
        relators.insert(relator);
    }
    let mut relators: Vec<Vec<i32>> = relators.into_iter().filter(|r| !r.is_empty()).collect();
    relators.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    Ok(relators)
}

fn cyclically_reduced(mut word: &[i32]) -> &[i32] {
    while let [first, inner @ .., last] = word
        && *first == -last
    {
        word = inner;
    }
    word
}
