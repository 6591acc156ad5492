//! Searches that give up after some waste and start again otherwise. Only a finished one answers.

use std::cell::Cell;

use super::ambient::Ambient;
use super::backtrack::{Outcome, Search, Setting, Side, Test};
use super::choice::{Strategy, Style};
use super::{Options, Subgroup, generators};
use crate::{BigUint, Perm, Result};

/// The first attempt may waste this many times the work of its first path, and this much more.
const SETUPS_ALLOWED: u64 = 8;
const LEAST_ALLOWANCE: u64 = 2_000_000;
/// The usual style's allowance grows this much each round. The other style gets half.
const GROWTH: f64 = 8.0;

pub(super) fn stabiliser(groups: &[Ambient], side: Side, options: &Options) -> Result<Subgroup> {
    until_done(groups, side, None, options, |search, _| {
        match search.stabilise()? {
            Outcome::Done(()) => subgroup(search).map(Outcome::Done),
            Outcome::GaveUp => Ok(Outcome::GaveUp),
        }
    })
}

pub(super) fn transporter(
    groups: &[Ambient],
    source: Side,
    target: Side,
    solves: Test,
    options: &Options,
) -> Result<Option<Perm>> {
    until_done(
        groups,
        source,
        Some((target, solves)),
        options,
        |search, aim| {
            let (target, solves) = aim.expect("it was given");
            search.transport(target, solves)
        },
    )
}

type Aim<'a> = Option<(Side<'a>, Test<'a>)>;

fn until_done<T>(
    groups: &[Ambient],
    source: Side,
    aim: Aim,
    options: &Options,
    run: impl for<'a> Fn(&mut Search<'a>, Aim<'a>) -> Result<Outcome<T>>,
) -> Result<T> {
    let control = options.control;
    let nodes = Cell::new(0);
    let report = |more| {
        nodes.set(nodes.get() + more);
        control.report("backtrack", nodes.get(), 0);
    };
    let usual = match groups[0].short_chain {
        Some(_) => Style::Narrow,
        None => Style::Local,
    };
    let mut strategy = Strategy {
        style: usual,
        urgent: Vec::new(),
    };
    let mut scale = options.patience;
    for attempt in 0u64.. {
        report(0);
        let setting = Setting {
            groups,
            strategy: &strategy,
            patience: options.patience,
            report: &report,
            control,
        };
        let mut search = Search::new(setting, source, &[], options.seed.wrapping_add(attempt))?;
        let allowance = (scale * (SETUPS_ALLOWED * search.setup + LEAST_ALLOWANCE) as f64) as u64;
        if aim.is_some() && attempt > 0 {
            // The source's symmetries prune, whether or not they are all found.
            search.allowance = allowance / 2;
            search.stabilise()?;
        }
        search.allowance = search.waste.saturating_add(allowance);
        if let Outcome::Done(answer) = run(&mut search, aim)? {
            return Ok(answer);
        }
        let orbit_at = |level: usize| groups[0].orbits.number(search.script.branches[level].point);
        let (first, stuck) = (orbit_at(0), orbit_at(search.deepest));
        drop(search);
        if stuck != first && !strategy.urgent.contains(&stuck) {
            // An orbit with no freedom should make its demands before the others use theirs.
            strategy.urgent.push(stuck);
        } else if strategy.style == usual {
            (strategy.style, scale) = (Style::Wide, scale / 2.0);
        } else {
            (strategy.style, scale) = (usual, scale * 2.0 * GROWTH);
        }
    }
    unreachable!("the allowance grows without bound")
}

fn subgroup(search: &mut Search) -> Result<Subgroup> {
    let (control, group) = (search.setting.control, &search.setting.groups[0]);
    let found = &mut search.symmetries;
    let order = &found.rest * found.lengths.iter().product::<BigUint>();
    let strong = std::mem::take(&mut found.generators);
    let generators = if group.short_chain.is_some() {
        let all = strong.into_iter().map(|(_, perm)| perm).collect();
        generators::by_chance(all, &order, group.degree, &mut search.rng, control)?
    } else {
        let base: Vec<u32> = search
            .script
            .branches
            .iter()
            .map(|branch| branch.point)
            .collect();
        generators::by_shifts(strong, &base, group.degree, control)?
    };
    Ok(Subgroup::Part { generators, order })
}
