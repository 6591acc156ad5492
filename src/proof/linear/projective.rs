//! Guesses coordinates on a projective space: one line gets them from its own group, and any other
//! point by projecting it to that line in several ways. Only the images of a frame are looked at.

use std::collections::HashMap;

use rand::seq::IndexedRandom;

use super::coordinates::{Coordinates, Frame};
use super::field::Scalar;
use super::incidence::Incidence;
use super::line;
use super::space::{Matrix, Space, Vector};
use crate::chain::{Chain, Level};
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result};

/// Every permutation of a line is semilinear, over fields up to this size.
const TINY_FIELD: u32 = 4;
/// Elements taken to generate the group of a line.
const LINE_GENERATORS: usize = 8;
/// For a random choice that fits at least one time in eight.
const TRIES: usize = 200;

pub(super) fn coordinates(
    levels: &[Level],
    space: &Space,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Coordinates>> {
    if space.dimension == 2 {
        return line::coordinates(levels, space, rng, control);
    }
    let Some(incidence) = Incidence::find(levels, space, rng, control)? else {
        return Ok(None);
    };
    let Some(chart) = Chart::new(&incidence, &levels[0], space, rng, control)? else {
        return Ok(None);
    };
    let mut maps = Vec::new();
    for generator in levels[0].generators() {
        control.check()?;
        let Some(map) = (chart.frame).fit(space, |p| chart.vector(generator.image(p))) else {
            return Ok(None);
        };
        maps.push(map);
    }
    let start = (chart.frame.units[0], &space.unit(0)[..]);
    let mut found = Coordinates::checked(&levels[0], space, maps, start, control)?;
    if let Some(found) = found.as_mut().filter(|_| incidence.is_polar) {
        found.form = polarity(&incidence, found);
    }
    Ok(found)
}

/// The matrix that takes each point to the equation of its hyperplane.
fn polarity(incidence: &Incidence, found: &Coordinates) -> Option<Matrix> {
    let (space, field) = (&found.space, &found.space.field);
    let equation = |point: u32| {
        let hyperplane = incidence.polar_hyperplane(point);
        let solves = |vector: &Vector| incidence.lies_on(found.point(vector), &hyperplane);
        let units = (0..space.dimension).map(|i| space.unit(i));
        let off = units.clone().find(|unit| !solves(unit))?;
        let coefficient = |unit: Vector| match unit == off {
            true => Some(1),
            false => (0..field.size).find(|&t| solves(&space.plus(&unit, field.neg(t), &off))),
        };
        units.map(coefficient).collect()
    };
    Some(found.frame().fit(space, equation)?.matrix)
}

/// Each step down a flag of subspaces: a hyperplane, and a point off it in the subspace before.
struct Flag<'a> {
    incidence: &'a Incidence<'a>,
    steps: Vec<(Word<'a>, u32)>,
}

impl Flag<'_> {
    /// Projects `point` from `centre` to the hyperplane of a step.
    fn project(&self, point: u32, step: usize, centre: u32) -> Option<u32> {
        let hyperplane = &self.steps[step].0;
        if self.incidence.lies_on(point, hyperplane) {
            return Some(point);
        }
        let line = self.incidence.line(centre, point)?;
        self.incidence.those_on(&line, hyperplane).first().copied()
    }

    /// Projects `point` through all steps from this one on. `None` if it meets a centre.
    fn descend(&self, point: u32, from: usize) -> Option<u32> {
        (from..self.steps.len())
            .try_fold(point, |at, step| self.project(at, step, self.steps[step].1))
    }
}

/// The centres of the flag's steps are the last unit vectors, and the line at its end has the first two.
struct Chart<'a> {
    space: &'a Space,
    flag: Flag<'a>,
    /// For each point `t e_0 + e_1` of the line, `t`.
    values: HashMap<u32, Scalar>,
    frame: Frame,
}

impl<'a> Chart<'a> {
    fn new(
        incidence: &'a Incidence,
        top: &Level,
        space: &'a Space,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let Some((flag, line)) = flag_to_a_line(incidence, top, space, rng) else {
            return Ok(None);
        };
        let Some(line) = in_order_of_value(incidence, line, space, rng, control)? else {
            return Ok(None);
        };
        let (field, first) = (&space.field, line[line.len() - 1]);
        let centres = flag.steps.iter().rev().map(|step| step.1);
        let sums = centres.clone().map(|unit| incidence.between(first, unit));
        let Some(sums) = [Some(line[1])].into_iter().chain(sums).collect() else {
            return Ok(None);
        };
        let tilt = field.primitive();
        let frame = Frame {
            units: [first, line[0]].into_iter().chain(centres).collect(),
            sums,
            tilted: (line[field.inverse(tilt) as usize], tilt),
        };
        Ok(Some(Self {
            space,
            values: line.into_iter().zip(0..field.size).collect(),
            flag,
            frame,
        }))
    }

    fn vector(&self, point: u32) -> Option<Vector> {
        self.vector_with_one(point).or_else(|| {
            let beside = self.flag.incidence.between(point, self.frame.units[1])?;
            let mut vector = self.vector_with_one(beside)?;
            vector[1] = 0;
            Some(vector)
        })
    }

    /// The vector with 1 in place 1, if the point has one. Projecting from `e_0 + e_k` instead of
    /// `e_k` takes entry `k` off entry 0.
    fn vector_with_one(&self, mut point: u32) -> Option<Vector> {
        let value = |point, from| self.values.get(&self.flag.descend(point, from)?).copied();
        let mut vector = self.space.unit(1);
        vector[0] = value(point, 0)?;
        for (step, place) in (2..self.space.dimension).rev().enumerate() {
            let aslant = self.flag.project(point, step, self.frame.sums[place - 1])?;
            if aslant != point {
                vector[place] = self.space.field.sub(vector[0], value(aslant, step + 1)?);
                point = self.flag.project(point, step, self.frame.units[place])?;
            }
        }
        Some(vector)
    }
}

fn flag_to_a_line<'a>(
    incidence: &'a Incidence,
    top: &Level,
    space: &Space,
    rng: &mut Rng,
) -> Option<(Flag<'a>, Vec<u32>)> {
    let steps = Vec::new();
    let mut flag = Flag { incidence, steps };
    let within = |flag: &Flag, rng: &mut Rng| flag.descend(top.tree().random_point(rng), 0);
    for _ in 2..space.dimension {
        let step = (0..TRIES).find_map(|_| {
            let (centre, hyperplane) = (within(&flag, rng)?, incidence.random_hyperplane(rng));
            (!incidence.lies_on(centre, &hyperplane)).then_some((hyperplane, centre))
        })?;
        flag.steps.push(step);
    }
    let line = (0..TRIES).find_map(|_| incidence.line(within(&flag, rng)?, within(&flag, rng)?))?;
    Some((flag, line))
}

/// The points of `line` in the order of the field's elements, and infinity last.
fn in_order_of_value(
    incidence: &Incidence,
    line: Vec<u32>,
    space: &Space,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    if space.field.size <= TINY_FIELD {
        return Ok(Some(line));
    }
    let places: HashMap<u32, u32> = line.iter().copied().zip(0..).collect();
    let mut standardise = || {
        let mut ends = line.choose_multiple(rng, 2);
        Some(incidence.standardise(*ends.next()?, *ends.next()?)?.0)
    };
    let on_line = (0..LINE_GENERATORS).filter_map(|_| {
        let mut images = line.clone();
        standardise()?.apply(&mut images);
        standardise()?.inverse().apply(&mut images);
        let table = images.iter().map(|image| places.get(image).copied());
        table.collect::<Option<_>>().map(Element::from_table)
    });
    let generators: Vec<Element> = on_line.collect();
    let long = Chain::has_long_base;
    let chain = random::build_unless(line.len(), &generators, Goal::default(), long, rng, control)?;
    let Some(chain) = chain.filter(|chain| chain.orbit_lengths().first() == Some(&line.len()))
    else {
        return Ok(None);
    };
    let plane = Space {
        dimension: 2,
        ..space.clone()
    };
    let found = line::coordinates(chain.levels(), &plane, rng, control)?;
    let vectors = (0..space.field.size).map(|t| [t, 1]).chain([[1, 0]]);
    Ok(found.map(|found| vectors.map(|v| line[found.point(&v) as usize]).collect()))
}
