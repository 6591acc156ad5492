//! Random elements of an action, made only when they are first wanted.

use super::Action;
use crate::perm::{Element, ProductReplacement, Rng, seeded};
use crate::{Control, Result};

const LONGEST_STIR: usize = 64;

pub(super) struct Sampler<'a> {
    pub(super) action: &'a Action,
    pub(super) control: &'a Control,
    pub(super) rng: Rng,
    stream: Option<ProductReplacement>,
    stir_length: usize,
}

impl<'a> Sampler<'a> {
    /// The degree must be at least 2.
    pub(super) fn new(action: &'a Action, seed: u64, control: &'a Control) -> Self {
        Self {
            action,
            control,
            rng: seeded(seed),
            stream: None,
            stir_length: 2,
        }
    }

    pub(super) fn draw(&mut self) -> Result<Element> {
        let element = self.draw_from_core()?;
        if self.action.core_generates() {
            return Ok(element);
        }
        let subproduct = self.action.random_subproduct(&mut self.rng, self.control)?;
        element.then(&subproduct, self.control)
    }

    /// Mixes for twice as long as last time: generators that move few points need it.
    pub(super) fn stir(&mut self) -> Result<()> {
        self.stir_length = LONGEST_STIR.min(2 * self.stir_length);
        (0..self.stir_length).try_for_each(|_| self.draw_from_core().map(drop))
    }

    fn draw_from_core(&mut self) -> Result<Element> {
        let (rng, control) = (&mut self.rng, self.control);
        let stream = match &mut self.stream {
            Some(stream) => stream,
            none => none.insert(ProductReplacement::new(self.action.core(), rng, control)?),
        };
        stream.next(rng, control)
    }
}
