//! Guesses coordinates on the nonzero vectors, from those of the projective space below them, and on
//! an affine space, from those of the vectors around one point.

use std::sync::Arc;

use rand::Rng as _;

use super::coordinates::{Coordinates, Frame};
use super::field::{Field, prime_power};
use super::projective;
use super::space::{Kind, Map, Space, Vector};
use crate::chain::{Chain, Level, random_word};
use crate::construct::random::{self, Goal};
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, NONE, Rng, Word};
use crate::{Control, Result};

/// For a random word to map the second basic orbit partly into itself.
const TRIES: usize = 20;
/// Further derivations of a map that must agree with the first.
const REPEATS: usize = 8;

/// Over GF(2) the space comes out projective, which is the same.
pub(super) fn on_vectors(
    levels: &[Level],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Coordinates>> {
    let [top, stabiliser, ..] = levels else {
        return Ok(None);
    };
    let Some((prime, exponent)) = prime_power(top.tree().len() as u32 + 1) else {
        return Ok(None);
    };
    let Some(degree) = stabiliser.generators().first().map(Element::degree) else {
        return Ok(None);
    };
    let points = top.tree().points().iter().copied();
    let suborbits = Orbits::through(degree, stabiliser.generators(), points);
    for dimension in (2..=exponent).filter(|&d| exponent.is_multiple_of(d)) {
        // The multiples of the base point are the only suborbits shorter than the field.
        let size = prime.pow(exponent / dimension);
        let short = suborbits
            .cells()
            .filter(|orbit| orbit.len() < size as usize);
        let multiples: Vec<u32> = short.flatten().copied().collect();
        if multiples.len() != size as usize - 1 {
            continue;
        }
        let space = Space {
            field: Arc::new(Field::new(size, control)?),
            dimension: dimension as usize,
            kind: Kind::Projective,
        };
        let found = match size {
            2 => projective::coordinates(levels, &space, rng, control)?,
            _ => lifted(levels, &multiples, space, rng, control)?,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

fn lifted(
    levels: &[Level],
    multiples: &[u32],
    space: Space,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Coordinates>> {
    let (top, degree) = (&levels[0], levels[0].generators()[0].degree());
    control.reserve(Element::bytes(degree))?;
    let Some((block_of, leaders)) = blocks(top.tree(), multiples, degree) else {
        return Ok(None);
    };
    let on_blocks = |generator: &Element| {
        let images = leaders
            .iter()
            .map(|&p| block_of[generator.image(p) as usize]);
        let table: Vec<u32> = images.collect();
        let mut hit = vec![false; table.len()];
        let is_bijective = (table.iter()).all(|&b| !std::mem::replace(&mut hit[b as usize], true));
        is_bijective.then(|| Element::from_table(table))
    };
    let Some(images) = (top.generators().iter().map(on_blocks)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let (goal, long) = (Goal::default(), Chain::has_long_base);
    let chain = random::build_unless(leaders.len(), &images, goal, long, rng, control)?;
    let Some(chain) = chain.filter(|chain| chain.orbit_lengths().first() == Some(&space.len()))
    else {
        return Ok(None);
    };
    let Some(below) = projective::coordinates(chain.levels(), &space, rng, control)? else {
        return Ok(None);
    };
    let cover = Cover {
        levels,
        frame: below.frame(),
        below: &below,
        block_of: &block_of,
        leaders: &leaders,
    };
    let Some((start, maps)) = cover.maps(rng) else {
        return Ok(None);
    };
    let kind = Kind::Vectors;
    let (space, start) = (Space { kind, ..space }, (levels[1].point(), &start[..]));
    let found = Coordinates::checked(top, &space, maps, start, control)?;
    Ok(found.map(|found| found.with_form_of(below)))
}

/// The images of `block` along the tree: each point's number, and a point of each. `None` if they overlap.
fn blocks(tree: &Tree, block: &[u32], degree: usize) -> Option<(Vec<u32>, Vec<u32>)> {
    let (mut block_of, mut members) = (vec![NONE; degree], block.to_vec());
    for &point in block {
        block_of[point as usize] = 0;
    }
    for &point in tree.points() {
        if block_of[point as usize] != NONE {
            continue;
        }
        let step = tree.step_toward_root(point)?;
        let parent = block_of[step.image(point) as usize] as usize;
        let number = (members.len() / block.len()) as u32;
        for at in parent * block.len()..(parent + 1) * block.len() {
            let member = step.inverse().image(*members.get(at)?);
            if std::mem::replace(&mut block_of[member as usize], number) != NONE {
                return None;
            }
            members.push(member);
        }
    }
    let leaders = members.iter().step_by(block.len()).copied().collect();
    (members.len() == tree.len()).then_some((block_of, leaders))
}

/// Vectors over projective points. An element that fixes the base point fixes its vector, which
/// settles its matrix; that gives vectors to the second basic orbit, and these settle any matrix.
struct Cover<'a> {
    levels: &'a [Level],
    below: &'a Coordinates,
    frame: Frame,
    block_of: &'a [u32],
    leaders: &'a [u32],
}

impl Cover<'_> {
    /// Some multiple of the point's vector.
    fn direction(&self, point: u32) -> Option<Vector> {
        let block = self.block_of[point as usize];
        (block != NONE).then(|| self.below.vector(block))?
    }

    /// The map of `word`, scaled to take one vector to the other.
    fn map(&self, word: &Word, from: &Vector, to: &Vector) -> Option<Map> {
        let space = &self.below.space;
        let image = |block: u32| self.direction(word.image(self.leaders[block as usize]));
        let mut map = self.frame.fit(space, image)?;
        let factor = space.ratio(to, &space.apply(&map, from))?;
        for row in &mut map.matrix {
            *row = space.scaled(row, factor);
        }
        Some(map)
    }

    /// The vector of the second base point, and the generators' maps. Without twists any multiple of
    /// that vector will do. With them, a wrong one shows by giving one generator several maps.
    fn maps(&self, rng: &mut Rng) -> Option<(Vector, Vec<Map>)> {
        let (space, direction) = (&self.below.space, self.direction(self.levels[1].point())?);
        let has_twists = self.below.maps.iter().any(|map| map.twist > 0);
        let (factors, repeats) = match has_twists {
            true => (1..space.field.size, REPEATS),
            false => (1..2, 0),
        };
        factors.into_iter().find_map(|factor| {
            let second = space.scaled(&direction, factor);
            let maps = self.levels[0].generators().iter().map(|generator| {
                let mut derive = || (0..TRIES).find_map(|_| self.derive(generator, &second, rng));
                let map = derive()?;
                let agrees = |_| derive().is_some_and(|again| again.matrix == map.matrix);
                (0..repeats).all(agrees).then_some(map)
            });
            let maps = maps.collect::<Option<_>>()?;
            Some((second, maps))
        })
    }

    /// The map of `generator`, from what it does to a random image of the `second` base point.
    fn derive(&self, generator: &Element, second: &Vector, rng: &mut Rng) -> Option<Map> {
        let (space, tree) = (&self.below.space, self.levels[1].tree());
        let first = self.direction(self.levels[0].point())?;
        let vector = |point: u32| {
            let fixing_first = self.map(&tree.transversal(point), &first, &first)?;
            Some(space.apply(&fixing_first, second))
        };
        let image_of_second = |word: &Word, rng: &mut Rng| {
            let start = rng.random_range(0..tree.len());
            let mut points = tree.points()[start..].iter().chain(tree.points());
            let inside = *points.find(|&&point| tree.contains(word.image(point)))?;
            let map = self.map(word, &vector(inside)?, &vector(word.image(inside))?)?;
            Some(space.apply(&map, second))
        };
        let mut word = random_word(&self.levels[..1], rng);
        let from = image_of_second(&word, rng)?;
        word.push(generator.letter());
        self.map(&generator.into(), &from, &image_of_second(&word, rng)?)
    }
}

/// The first base point is the origin, and its stabiliser must be transitive on the others.
pub(super) fn on_affine_space(
    levels: &[Level],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Coordinates>> {
    let top = &levels[0];
    let Some(around) = on_vectors(&levels[1..], rng, control)? else {
        return Ok(None);
    };
    let space = Space {
        kind: Kind::Affine,
        ..around.space.clone()
    };
    let (field, minus) = (&space.field, space.field.neg(1));
    let vector = |point: u32| match point == top.point() {
        true => Some(space.zero()),
        false => around.vector(point),
    };
    let fit = |generator: &Element| {
        let shift = vector(generator.image(top.point()))?;
        let linear = |of: &Vector| {
            let image = vector(generator.image(around.point(of)))?;
            Some(space.plus(&image, minus, &shift))
        };
        let rows = (0..space.dimension).map(|i| linear(&space.unit(i)));
        let matrix: Vec<Vector> = rows.collect::<Option<_>>()?;
        let multiple = space.scaled(&space.unit(0), field.primitive());
        let twisted = space.ratio(&linear(&multiple)?, &matrix[0])?;
        let twist = (0..field.degree).find(|&j| field.twist(field.primitive(), j) == twisted)?;
        Some(Map {
            twist,
            matrix,
            shift,
        })
    };
    let Some(maps) = top.generators().iter().map(fit).collect() else {
        return Ok(None);
    };
    let found = Coordinates::checked(top, &space, maps, (top.point(), &space.zero()), control)?;
    Ok(found.map(|found| found.with_form_of(around)))
}
