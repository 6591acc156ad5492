//! A group element as the algorithms hold it: a dense table, its inverse on demand, its origin.

use std::sync::{Arc, OnceLock};

use super::program::Origin;
use super::{Perm, Recipe, Word, kernel};
use crate::{Control, Result, parallel};

struct Stored {
    forward: Arc<Vec<u32>>,
    /// `None` for an involution, of which some chains have many.
    backward: OnceLock<Option<Vec<u32>>>,
    recipe: Recipe,
}

/// A bijection of `0..degree`. Cloning and inverting copy no table.
#[derive(Clone)]
pub(crate) struct Element {
    stored: Arc<Stored>,
    inverted: bool,
}

/// A borrowed element or its inverse.
#[derive(Clone, Copy)]
pub(crate) struct Letter<'a> {
    stored: &'a Stored,
    inverted: bool,
}

impl Element {
    /// A group's generators on `degree` points, without identities. Straight-line programs refer
    /// to them by their place in `generators`.
    pub(crate) fn inputs(
        generators: &[Perm],
        degree: usize,
        control: &Control,
    ) -> Result<Vec<Self>> {
        control.reserve(generators.len().saturating_mul(Self::bytes(degree)))?;
        let moving = generators.iter().enumerate();
        let moving = moving.filter(|(_, perm)| !perm.is_identity());
        Ok(moving
            .map(|(place, perm)| Self::with_origin(perm, degree, Origin::Input(place)))
            .collect())
    }

    /// An element of unknown origin. `perm` must move no point from `degree` on.
    pub(crate) fn from_perm(perm: &Perm, degree: usize) -> Self {
        Self::with_origin(perm, degree, Origin::Unknown)
    }

    /// An element of unknown origin. `table` must be a bijection of `0..table.len()`.
    pub(crate) fn from_table(table: Vec<u32>) -> Self {
        Self::new(Arc::new(table), Origin::Unknown)
    }

    fn with_origin(perm: &Perm, degree: usize, origin: Origin) -> Self {
        assert!(perm.degree() <= degree, "a moved point is past the degree");
        Self::new(perm.shared_images(degree), origin)
    }

    pub(super) fn new(forward: Arc<Vec<u32>>, origin: impl Into<Recipe>) -> Self {
        let stored = Stored {
            forward,
            backward: OnceLock::new(),
            recipe: origin.into(),
        };
        Self {
            stored: Arc::new(stored),
            inverted: false,
        }
    }

    pub(crate) fn recipe(&self) -> Recipe {
        self.letter().recipe()
    }

    /// The same table, with another account of how it arose.
    pub(crate) fn made_by(&self, recipe: Recipe) -> Self {
        let stored = Arc::clone(&self.stored.forward);
        let copy = Self::new(stored, recipe.inverted_if(self.inverted));
        Self {
            inverted: self.inverted,
            ..copy
        }
    }

    /// This element's image under a homomorphism, which the same recipe makes.
    pub(crate) fn mapped_to(&self, table: Vec<u32>) -> Self {
        Self::new(Arc::new(table), self.recipe())
    }

    /// What an element takes once its inverse has been used.
    pub(crate) fn bytes(degree: usize) -> usize {
        2 * size_of::<u32>() * degree
    }

    pub(crate) fn degree(&self) -> usize {
        self.stored.forward.len()
    }

    #[inline]
    pub(crate) fn letter(&self) -> Letter<'_> {
        Letter {
            stored: &self.stored,
            inverted: self.inverted,
        }
    }

    /// The images. In a hot loop, fetch this once.
    #[inline]
    pub(crate) fn table(&self) -> &[u32] {
        self.letter().table()
    }

    #[inline]
    pub(crate) fn image(&self, point: u32) -> u32 {
        self.letter().image(point)
    }

    pub(crate) fn inverse(&self) -> Self {
        Self {
            stored: Arc::clone(&self.stored),
            inverted: !self.inverted,
        }
    }

    /// Computes the inverse tables of `elements` on all cores, ahead of their use.
    pub(crate) fn prepare_inverses(elements: &[Self]) {
        let missing = elements.iter().map(|element| &*element.stored);
        let missing: Vec<_> = missing.filter(|s| s.backward.get().is_none()).collect();
        let work = missing.iter().map(|stored| 2 * stored.forward.len()).sum();
        parallel::map(missing, work, |stored| {
            stored.backward();
        });
    }

    pub(crate) fn first_moved(&self) -> Option<u32> {
        let mut pairs = (0..).zip(self.stored.forward.iter());
        pairs.find(|(point, image)| point != *image).map(|p| p.0)
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.first_moved().is_none()
    }

    /// The product: first `self`, then `next`.
    pub(crate) fn then(&self, next: &Self, control: &Control) -> Result<Self> {
        Word::of([self.letter(), next.letter()]).evaluate(self.degree(), control)
    }

    pub(crate) fn commutes_with(&self, other: &Self) -> bool {
        let (a, b) = (self.table(), other.table());
        let mut images = a.iter().zip(b);
        images.all(|(&under_a, &under_b)| b[under_a as usize] == a[under_b as usize])
    }

    pub(crate) fn conjugate(&self, by: &Self, control: &Control) -> Result<Self> {
        let word = Word::of([by.letter().inverse(), self.letter(), by.letter()]);
        word.evaluate(self.degree(), control)
    }

    /// Leaves no inverse table behind on either element.
    pub(crate) fn commutator(&self, other: &Self, control: &Control) -> Result<Self> {
        let reversed = other.then(self, control)?;
        let word = Word::of([reversed.letter().inverse(), self.letter(), other.letter()]);
        word.evaluate(self.degree(), control)
    }

    /// By repeated squaring, so that the origin stays short.
    pub(crate) fn power(&self, exponent: u64, control: &Control) -> Result<Self> {
        let Some(top_bit) = exponent.checked_ilog2() else {
            return Word::new().evaluate(self.degree(), control);
        };
        let mut power = self.clone();
        for bit in (0..top_bit).rev() {
            let odd = (exponent >> bit & 1 == 1).then(|| self.letter());
            let word = Word::of([power.letter(); 2].into_iter().chain(odd));
            power = word.evaluate(self.degree(), control)?;
        }
        Ok(power)
    }

    pub(crate) fn to_perm(&self) -> Perm {
        Perm::from_bijection(match self.inverted {
            false => Arc::clone(&self.stored.forward),
            true => Arc::new(self.table().to_vec()),
        })
    }

    /// Shared by an element, its clones and its inverse, and by nothing else alive.
    pub(crate) fn storage_id(&self) -> usize {
        Arc::as_ptr(&self.stored) as usize
    }
}

impl Stored {
    #[inline]
    fn backward(&self) -> &[u32] {
        let forward = &self.forward[..];
        let backward = self.backward.get_or_init(|| {
            let undoes_itself = |(point, &image): (u32, &u32)| forward[image as usize] == point;
            (!(0..).zip(forward).all(undoes_itself)).then(|| kernel::invert(forward))
        });
        backward.as_deref().unwrap_or(forward)
    }
}

impl<'a> Letter<'a> {
    #[inline]
    pub(crate) fn table(self) -> &'a [u32] {
        match self.inverted {
            false => &self.stored.forward,
            true => self.stored.backward(),
        }
    }

    #[inline]
    pub(crate) fn image(self, point: u32) -> u32 {
        self.table()[point as usize]
    }

    #[inline]
    pub(crate) fn inverse(self) -> Self {
        Self {
            inverted: !self.inverted,
            ..self
        }
    }

    /// The same as [`Element::storage_id`], and whether this is the stored table's inverse.
    pub(crate) fn key(self) -> (usize, bool) {
        (std::ptr::from_ref(self.stored) as usize, self.inverted)
    }

    /// Whether the table is there without computing an inverse.
    pub(super) fn is_ready(self) -> bool {
        !self.inverted || self.stored.backward.get().is_some()
    }

    pub(super) fn recipe(self) -> Recipe {
        self.stored.recipe.inverted_if(self.inverted)
    }
}

impl std::fmt::Debug for Element {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_perm().fmt(f)
    }
}
