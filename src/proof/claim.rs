//! What every method proves for one level, and the check that they all share.
//!
//! `K` is the level's group, `a` its base point and `H` the group of the levels below, which are
//! already proven. The claim is that `H` is the whole stabiliser of `a` in `K`.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use num_bigint::BigUint;

use super::cost::Lookups;
use crate::chain::{Chain, Level, sift};
use crate::perm::{Element, Word};
use crate::{Control, Error, parallel};

/// Words are checked this many at a time: enough for all cores, few enough to stop early.
const BATCH: usize = 64;
/// What sifting a word costs for each letter and base point, in table look-ups.
const SIFT_OVERHEAD: usize = 40;

/// Why a method ended without proving the claim.
pub(super) enum Stop {
    /// An element of `K` that fixes `a` and is not in `H`: the claim is false.
    Missing(Element),
    /// The method does not apply, or another would be cheaper.
    Declined,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Verdict<T = ()> = Result<T, Stop>;

#[derive(Clone)]
pub(super) struct Claim<'a> {
    pub(super) degree: usize,
    level: &'a Level,
    below: &'a [Level],
    /// A base of `K`, stated or certain: an element that fixes it passes for the identity.
    pub(super) known_base: Option<&'a [u32]>,
    /// How many more times a proof may call for that of a normal subgroup.
    pub(super) nesting: u32,
    pub(super) control: &'a Control,
    account: Rc<Account>,
}

/// Shared by a claim and those about its subgroups.
struct Account {
    /// What checks may still use before the method must decline.
    budget: Cell<Lookups>,
    methods: RefCell<BTreeSet<String>>,
}

impl<'a> Claim<'a> {
    pub(super) fn new(
        chain: &'a Chain,
        level: usize,
        known_base: Option<&'a [u32]>,
        nesting: u32,
        control: &'a Control,
    ) -> Self {
        Self {
            degree: chain.degree(),
            level: &chain.levels()[level],
            below: &chain.levels()[level + 1..],
            known_base,
            nesting,
            control,
            account: Rc::new(Account {
                budget: Cell::new(f64::INFINITY),
                methods: RefCell::default(),
            }),
        }
    }

    /// The same claim for a group between `H` and `K`.
    pub(super) fn about(&self, level: &'a Level) -> Self {
        Self {
            level,
            ..self.clone()
        }
    }

    pub(super) fn level(&self) -> &'a Level {
        self.level
    }

    pub(super) fn below(&self) -> &'a [Level] {
        self.below
    }

    /// The point `a`, then the base of `H`.
    pub(super) fn base(&self) -> Vec<u32> {
        [self.level]
            .into_iter()
            .chain(self.below)
            .map(Level::point)
            .collect()
    }

    pub(super) fn generators_below(&self) -> &'a [Element] {
        self.below().first().map_or(&[], Level::generators)
    }

    /// The order of `H`, for estimates.
    pub(super) fn order_below(&self) -> f64 {
        self.below()
            .iter()
            .map(|level| level.tree().len() as f64)
            .product()
    }

    pub(super) fn exact_order_below(&self) -> BigUint {
        self.below.iter().map(|level| level.tree().len()).product()
    }

    /// The generators of `K` that are not generators of `H` too.
    pub(super) fn new_generators(&self) -> impl Iterator<Item = &'a Element> {
        let old: HashSet<usize> = self
            .generators_below()
            .iter()
            .map(Element::storage_id)
            .collect();
        let all = self.level().generators().iter();
        all.filter(move |generator| !old.contains(&generator.storage_id()))
    }

    /// What it takes to check a word of `letters` letters.
    pub(super) fn check_cost(&self, letters: usize) -> Lookups {
        let sifting: usize = self.below().iter().map(|level| level.tree().depth()).sum();
        (letters + sifting) as f64 * self.cost_per_letter()
    }

    /// How many points a check traces.
    pub(super) fn traced(&self) -> usize {
        self.known_base.map_or(self.degree, <[_]>::len)
    }

    fn cost_per_letter(&self) -> Lookups {
        (self.traced() + SIFT_OVERHEAD + self.below.len()) as f64
    }

    pub(super) fn budget(&self) -> Lookups {
        self.account.budget.get()
    }

    /// Runs a method that has to decline once it has used up `limit` or the claim's own budget.
    /// If it declines it gives `None`, and gets no credit.
    pub(super) fn attempt<T>(
        &self,
        limit: Lookups,
        method: impl FnOnce() -> Verdict<T>,
    ) -> Verdict<Option<T>> {
        let (credited, outer) = (self.methods(), self.budget());
        let granted = limit.min(outer);
        self.account.budget.set(granted);
        let verdict = method();
        let spent = if granted.is_finite() {
            granted - self.budget()
        } else {
            0.0
        };
        self.account.budget.set(outer - spent);
        if let Err(Stop::Declined) = verdict {
            self.account.methods.replace(credited);
            return Ok(None);
        }
        verdict.map(Some)
    }

    pub(super) fn spend(&self, lookups: Lookups) -> Verdict {
        self.account.budget.set(self.budget() - lookups);
        if self.budget() < 0.0 {
            return Err(Stop::Declined);
        }
        Ok(())
    }

    pub(super) fn credit(&self, method: &str) {
        let mut methods = self.account.methods.borrow_mut();
        if !methods.contains(method) {
            methods.insert(method.into());
        }
    }

    pub(super) fn methods(&self) -> BTreeSet<String> {
        self.account.methods.borrow().clone()
    }

    /// Shows that each word, which must be an element of `K` that fixes `a`, lies in `H`.
    pub(super) fn require<'w>(&self, words: impl IntoIterator<Item = Word<'w>>) -> Verdict
    where
        'a: 'w,
    {
        let mut words = words.into_iter().peekable();
        while words.peek().is_some() {
            self.control.check()?;
            let mut residues = Vec::new();
            for word in words.by_ref().take(BATCH) {
                debug_assert_eq!(word.image(self.level().point()), self.level().point());
                let sifted = sift(self.below(), word);
                if sifted.passed < self.below().len() {
                    return self.refuted_by(&sifted.residue);
                }
                residues.push(sifted.residue);
            }
            let letters: usize = residues.iter().map(Word::len).sum();
            self.spend(letters as f64 * self.cost_per_letter())?;
            if let Some(at) = self.are_identities(&residues)?.iter().position(|&is| !is) {
                return self.refuted_by(&residues[at]);
            }
        }
        Ok(())
    }

    pub(super) fn are_identities(&self, words: &[Word]) -> Result<Vec<bool>, Error> {
        let Some(base) = self.known_base else {
            return Word::are_identities(words, self.degree, self.control);
        };
        let (control, letters) = (self.control, words.iter().map(Word::len).sum::<usize>());
        let verdicts = parallel::map(words, letters * base.len(), |word| {
            control.check()?;
            Ok(word.first_moved_among(base).is_none())
        });
        verdicts.into_iter().collect()
    }

    /// Shows that `K` lies in a subgroup whose stabiliser is known to be `H`, which proves the
    /// claim. `back_to_base` gives an element of that subgroup that carries a point to `a`.
    pub(super) fn require_generators<'w>(&self, back_to_base: impl Fn(u32) -> Word<'w>) -> Verdict
    where
        'a: 'w,
    {
        self.require(self.new_generators().map(|generator| {
            let mut word = Word::from(generator);
            word.append(&back_to_base(generator.image(self.level().point())));
            word
        }))
    }

    fn refuted_by(&self, residue: &Word) -> Verdict {
        Err(Stop::Missing(residue.evaluate(self.degree, self.control)?))
    }
}
