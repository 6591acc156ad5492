//! The action on the right cosets of a subgroup.
//!
//! A coset is named by the least images of a base among its elements. Only the base points up to
//! the level from which group and subgroup agree are needed, and an element is held only on the
//! subgroup's orbits of those.

use std::collections::HashMap;

use num_traits::ToPrimitive;

use crate::normal::{Job, table_bytes};
use crate::{Algorithm, Control, Error, Group, Perm, Result, StabiliserChain};

/// Below this index times degree, any base will do.
const WORTH_A_BASE: usize = 1 << 20;
/// Base points chosen one by one, each at the cost of two base changes.
const CHOSEN_POINTS: usize = 16;
/// Transversal elements are kept until they take this much.
const KEPT_BYTES: usize = 64 << 20;

/// For each generator of `group`, how it permutes the cosets; and their number. Coset 0 is
/// `subgroup`, all of whose generators must be members.
pub(crate) fn action(group: &Group, subgroup: &Group, job: &mut Job) -> Result<(Vec<Perm>, usize)> {
    let control = job.control;
    let order = group.order(&job.proven(), control)?.value;
    let index = order / subgroup.order(&job.proven(), control)?.value;
    let Some(index) = index.to_u32().filter(|&index| index < u32::MAX) else {
        return Err(Error::Limit(format!(
            "the subgroup has at least 2^{} cosets, which is more than can be numbered",
            (index + 1u32).bits() - 1
        )));
    };
    let (generators, index) = (group.generators(), index as usize);
    if index == 1 {
        return Ok((vec![Perm::identity(); generators.len()], 1));
    }
    control.reserve(generators.len().saturating_mul(table_bytes(index)))?;
    let mut names = Names::new(group, subgroup, index, job)?;
    control.reserve(index * (table_bytes(names.orbits.len()) + 64))?;
    let inverses: Vec<Perm> = generators.iter().map(Perm::inverse).collect();

    // Depth first, so that one element of one coset is all that is held.
    let mut tables = vec![vec![0; index]; generators.len()];
    let mut held = names.points.clone();
    let mut numbers = HashMap::with_capacity(index);
    numbers.insert(names.name(&mut held, control)?.to_vec(), 0);
    let mut path = vec![(0u32, 0usize)];
    let mut next = Vec::new();
    while let Some((coset, tried)) = path.last_mut() {
        let Some(generator) = generators.get(*tried) else {
            path.pop();
            if let Some((_, tried)) = path.last() {
                let back = &inverses[tried - 1];
                held.iter_mut().for_each(|p| *p = back.image(*p));
            }
            continue;
        };
        next.clear();
        next.extend(held.iter().map(|&point| generator.image(point)));
        let name = names.name(&mut next, control)?;
        let known = numbers.get(name).copied();
        let number = known.unwrap_or(numbers.len() as u32);
        tables[*tried][*coset as usize] = number;
        *tried += 1;
        if known.is_none() {
            numbers.insert(name.to_vec(), number);
            path.push((number, 0));
            std::mem::swap(&mut held, &mut next);
            if number % 256 == 1 {
                control.report("cosets", number.into(), index as u64);
                control.check()?;
            }
        }
    }
    assert_eq!(numbers.len(), index, "the cosets were miscounted");
    let perms = tables.into_iter().map(Perm::from_images);
    let perms = perms.map(|perm| perm.expect("a generator permutes the cosets"));
    Ok((perms.collect(), index))
}

/// Gives the elements of one coset one name.
struct Names {
    /// The subgroup's, on a base of the group.
    chain: StabiliserChain,
    /// The subgroup's orbits of the base points that matter, ascending.
    points: Vec<u32>,
    /// The basic orbits of those base points, as places in `points`.
    orbits: Vec<Vec<u32>>,
    /// By level and place in its orbit: the places that the transversal element moves, and where.
    transversals: HashMap<(usize, usize), Vec<(u32, u32)>>,
    kept_bytes: usize,
    name: Vec<u32>,
    moved: Vec<u32>,
}

impl Names {
    fn new(group: &Group, subgroup: &Group, index: usize, job: &mut Job) -> Result<Self> {
        let (chain, depth) = chain_with_short_orbits(group, subgroup, index, job)?;
        let base = &chain.base()[..depth];
        let mut points = subgroup.orbits(Some(base), job.control)?.concat();
        points.sort_unstable();
        let places = |level| {
            chain
                .basic_orbit(level)
                .into_iter()
                .map(|p| place(&points, p))
        };
        Ok(Self {
            orbits: (0..depth).map(|level| places(level).collect()).collect(),
            chain,
            points,
            transversals: HashMap::new(),
            kept_bytes: 0,
            name: Vec::new(),
            moved: Vec::new(),
        })
    }

    /// `element` holds the images of `points`. It is changed to another of its coset.
    fn name(&mut self, element: &mut [u32], control: &Control) -> Result<&[u32]> {
        self.name.clear();
        for (level, orbit) in self.orbits.iter().enumerate() {
            let images = orbit.iter().map(|&place| element[place as usize]);
            let least = images.clone().min().expect("an orbit holds its base point");
            self.name.push(least);
            if orbit.len() == 1 || level + 1 == self.orbits.len() {
                continue;
            }
            let at = images.take_while(|&image| image != least).count();
            if !self.transversals.contains_key(&(level, at)) {
                if self.kept_bytes > KEPT_BYTES {
                    (self.transversals, self.kept_bytes) = (HashMap::new(), 0);
                }
                let point = self.points[orbit[at] as usize];
                let perm = self.chain.transversal_element(level, point, control)?;
                let perm = perm.expect("the point is in the basic orbit");
                let pairs = restricted(&perm, &self.points, control)?;
                self.kept_bytes += size_of_val(&pairs[..]);
                self.transversals.insert((level, at), pairs);
            }
            let pairs = &self.transversals[&(level, at)];
            self.moved.clear();
            (self.moved).extend(pairs.iter().map(|pair| element[pair.1 as usize]));
            for (pair, &image) in pairs.iter().zip(&self.moved) {
                element[pair.0 as usize] = image;
            }
        }
        Ok(&self.name)
    }
}

fn place(points: &[u32], point: u32) -> u32 {
    match points.get(point as usize) {
        Some(&same) if same == point => point,
        _ => points.partition_point(|&other| other < point) as u32,
    }
}

/// The moved places of `points`, which `perm` must permute, with their images.
fn restricted(perm: &Perm, points: &[u32], control: &Control) -> Result<Vec<(u32, u32)>> {
    control.reserve(2 * table_bytes(points.len()))?;
    let images = (0..).zip(points).map(|(at, &p)| (at, p, perm.image(p)));
    let moved = images.filter(|(_, point, image)| point != image);
    Ok((moved.map(|(at, _, image)| (at, place(points, image)))).collect())
}

/// The subgroup's chain on a base of the group, and the first level at which their groups agree.
/// The base starts in the subgroup's shortest orbits, since each coset costs their length.
fn chain_with_short_orbits(
    group: &Group,
    subgroup: &Group,
    index: usize,
    job: &mut Job,
) -> Result<(StabiliserChain, usize)> {
    let (query, control) = (job.proven(), job.control);
    let mut candidates = Vec::new();
    if index.saturating_mul(group.degree()) > WORTH_A_BASE {
        let moved = group.orbits(None, control)?.concat();
        let mut orbits = subgroup.orbits(Some(&moved), control)?;
        orbits.sort_by_key(Vec::len);
        candidates = orbits.concat();
    }
    let mut prefix = Vec::new();
    let mut outer = group.chain(Algorithm::Auto, &[], &query, control)?;
    loop {
        let inner = subgroup.chain(Algorithm::Auto, &outer.base(), &query, control)?;
        let lengths = outer.orbit_lengths().into_iter().zip(inner.orbit_lengths());
        let mut differing = lengths.enumerate().filter(|(_, (a, b))| a != b);
        let depth = differing.next_back().map_or(0, |(level, _)| level + 1);
        if depth <= prefix.len() || prefix.len() == CHOSEN_POINTS {
            return Ok((inner, depth));
        }
        let movers = outer.level_generators(prefix.len());
        let is_moved = |&&point: &&u32| movers.iter().any(|g| g.image(point) != point);
        let Some(&point) = candidates.iter().find(is_moved) else {
            return Ok((inner, depth));
        };
        prefix.push(point);
        outer = outer.change_base(&prefix, query.seed, control)?;
    }
}
