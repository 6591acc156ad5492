//! Constructions that end only on a complete chain. `docs/algorithms.md` has their arguments.

use super::ProvenChain;
use crate::construct::{bcfs, fhl, jerrum, knuth};
use crate::perm::Element;
use crate::{Control, Result};

/// A deterministic construction that stores its transversals.
#[derive(Clone, Copy)]
pub(crate) enum Closure {
    Fhl,
    Knuth,
    Jerrum,
}

impl ProvenChain {
    /// Sifts every Schreier generator on `base`, which a caller has stated to be a base.
    pub(crate) fn by_known_base(
        degree: usize,
        generators: &[Element],
        prefix: &[u32],
        base: &[u32],
        control: &Control,
    ) -> Result<Self> {
        let chain = bcfs::with_base(degree, generators, prefix, base, control)?;
        let proven = Self::by("known-base", chain).crediting(["schreier-generators".into()]);
        Ok(proven.resting_on("base"))
    }

    /// The chain of the group of `generators`, with a base that starts with `prefix`.
    pub(crate) fn by_closure(
        closure: Closure,
        degree: usize,
        generators: &[Element],
        prefix: &[u32],
        control: &Control,
    ) -> Result<Self> {
        Ok(match closure {
            Closure::Fhl => Self::by("fhl", fhl::build(degree, generators, prefix, control)?),
            Closure::Knuth => Self::by("knuth", knuth::build(degree, generators, prefix, control)?),
            Closure::Jerrum => Self::by(
                "jerrum",
                jerrum::build(degree, generators, prefix, control)?,
            ),
        })
    }
}
