//! Proves a chain level by level, from the last one up.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use rand::Rng as _;

use super::centraliser::CertainBases;
use super::claim::{Claim, Stop, Verdict};
use super::{ProvenChain, faithful, planner};
use crate::chain::Chain;
use crate::perm::{Rng, seeded};
use crate::{Control, Result, parallel};

/// Levels run side by side only while the cores' degrees sum to less than this, to bound memory.
const SIDE_BY_SIDE_POINTS: usize = 2_500_000;
/// The look-ups of a typical level's proof, for each point.
const TYPICAL_PRODUCTS: usize = 100;

/// A missing element joins the levels below its own, which then start again.
pub(super) fn prove(
    mut chain: Chain,
    known_base: Option<&[u32]>,
    nesting: u32,
    rng: &mut Rng,
    control: &Control,
) -> Result<ProvenChain> {
    // Each level has a seed of its own, so that timing cannot change the outcome.
    let seed: u64 = rng.random();
    let mut bases = match known_base {
        Some(_) => CertainBases::default(),
        None => CertainBases::if_worthwhile(&chain, control)?,
    };
    let verify = |chain: &Chain, bases: &CertainBases, level: usize, control: &Control| {
        let certain_base = bases.of_level(level);
        let claim = Claim::new(chain, level, known_base.or(certain_base), nesting, control);
        if certain_base.is_some() {
            claim.credit("centraliser");
        }
        planner::verify(&claim, &mut seeded(seed ^ level as u64))?;
        Ok(claim.methods())
    };
    let verify_as_is = |level, control: &Control| verify(&chain, &bases, level, control);
    let (mut unproven, mut methods) = (chain.levels().len(), BTreeSet::new());
    if let Some(base) = known_base
        && let Some((first, smaller)) = faithful::prove_last_levels(&chain, base, rng, control)?
    {
        (unproven, methods) = (first, smaller.methods);
        methods.remove("known-base");
        methods.insert("faithful-orbits".into());
    }
    let accepted = side_by_side(&chain, unproven, &verify_as_is, control);
    unproven -= accepted.len();
    methods.extend(accepted.into_iter().flatten());
    while let Some(level) = unproven.checked_sub(1) {
        let total = chain.levels().len();
        control.report("proof", (total - unproven) as u64, total as u64);
        unproven = match verify(&chain, &bases, level, control) {
            Ok(used) => {
                methods.extend(used);
                level
            }
            Err(Stop::Missing(element)) => {
                bases.forget_after(level);
                chain.add_generator(level + 1, element, control)? + 1
            }
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Declined) => unreachable!("the last method has no budget"),
        };
    }
    if chain.levels().is_empty() {
        methods.insert("schreier-generators".into());
    }
    Ok(ProvenChain::by_all(methods, chain))
}

/// Tries the first `total` levels at once, each assuming that those below will hold. Gives the methods of the
/// unbroken run of accepted levels from the last one up; what the others found means nothing.
fn side_by_side(
    chain: &Chain,
    total: usize,
    verify: &(impl Fn(usize, &Control) -> Verdict<BTreeSet<String>> + Sync),
    control: &Control,
) -> Vec<BTreeSet<String>> {
    if chain.degree() * parallel::cores().min(total) > SIDE_BY_SIDE_POINTS {
        return Vec::new();
    }
    let (branch, done) = (control.branch(), AtomicU64::new(0));
    // Lower levels start first: one above an incomplete level may run until that level stops it.
    let work = total * TYPICAL_PRODUCTS * chain.degree();
    let verdicts = parallel::map((0..total).rev(), work, |level| {
        branch.check().ok()?;
        control.report("proof", done.load(Ordering::Relaxed), total as u64);
        let methods = verify(level, &branch).inspect_err(|_| branch.cancel());
        done.fetch_add(1, Ordering::Relaxed);
        methods.ok()
    });
    verdicts.into_iter().map_while(|methods| methods).collect()
}
