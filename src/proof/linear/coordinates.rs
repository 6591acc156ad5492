//! Coordinates on an orbit, and the check on which all conclusions rest: each generator acts on
//! them as a semilinear map.

use super::field::Scalar;
use super::space::{Kind, Map, Matrix, Space, Vector};
use crate::chain::Level;
use crate::orbit::map_orbit;
use crate::perm::{Element, NONE};
use crate::{Control, Result, parallel};

/// What it takes to make one entry of one vector's image, in table look-ups.
const ENTRY_COST: usize = 4;

/// A bijection from a level's orbit to a space, under which its generators are the `maps`.
pub(super) struct Coordinates {
    pub(super) space: Space,
    pub(super) maps: Vec<Map>,
    /// A guess at an alternating form that the maps preserve.
    pub(super) form: Option<Matrix>,
    numbers: Vec<u32>,
    points: Vec<u32>,
}

impl Coordinates {
    /// The coordinates that give `point` the `vector` and each generator its map, if there are any.
    pub(super) fn checked(
        level: &Level,
        space: &Space,
        maps: Vec<Map>,
        (point, vector): (u32, &[Scalar]),
        control: &Control,
    ) -> Result<Option<Self>> {
        let (generators, length) = (level.generators(), space.len());
        assert_eq!((generators.len(), level.tree().len()), (maps.len(), length));
        assert!(level.tree().contains(point));
        let work = ENTRY_COST * maps.len() * space.dimension * length;
        let models = parallel::map(&maps, work, |map| space.permutation(map, control));
        let Some(models) = models.into_iter().collect::<Result<Option<Vec<_>>>>()? else {
            return Ok(None);
        };
        let degree = generators[0].degree();
        control.reserve(Element::bytes(degree))?;
        let tables = generators.iter().map(Element::table);
        let pairs: Vec<_> = tables.zip(models.iter().map(Vec::as_slice)).collect();
        let (mut numbers, start) = (vec![NONE; degree], (point, space.number(vector)));
        if !map_orbit(&pairs, start, length, &mut numbers, control)? {
            return Ok(None);
        }
        drop(models);
        let mut points = vec![NONE; length];
        for (point, &number) in (0..).zip(&numbers).filter(|(_, n)| **n != NONE) {
            points[number as usize] = point;
        }
        Ok((!points.contains(&NONE)).then(|| Self {
            space: space.clone(),
            maps,
            form: None,
            numbers,
            points,
        }))
    }

    /// Takes over the guess made for a space with the same basis.
    pub(super) fn with_form_of(mut self, other: Self) -> Self {
        self.form = other.form;
        self
    }

    pub(super) fn vector(&self, point: u32) -> Option<Vector> {
        let number = self.numbers[point as usize];
        (number != NONE).then(|| self.space.vector(number))
    }

    pub(super) fn point(&self, vector: &[Scalar]) -> u32 {
        self.points[self.space.number(vector) as usize]
    }

    pub(super) fn frame(&self) -> Frame {
        let (space, factor) = (&self.space, self.space.field.primitive());
        let sum = |factor, i| self.point(&space.plus(&space.unit(0), factor, &space.unit(i)));
        Frame {
            units: (0..space.dimension)
                .map(|i| self.point(&space.unit(i)))
                .collect(),
            sums: (1..space.dimension).map(|i| sum(1, i)).collect(),
            tilted: (sum(factor, 1), factor),
        }
    }

    /// Points that no map of the space fixes, unless it fixes all.
    pub(super) fn base(&self) -> Vec<u32> {
        let frame = self.frame();
        let origin = (self.space.kind == Kind::Affine).then(|| self.point(&self.space.zero()));
        let points = frame.units.into_iter().chain(frame.sums);
        points.chain([frame.tilted.0]).chain(origin).collect()
    }
}

/// Points whose images determine a projective map.
pub(super) struct Frame {
    /// Those of the standard basis `e`.
    pub(super) units: Vec<u32>,
    /// Those of `e_0 + e_i`, for `i` from 1.
    pub(super) sums: Vec<u32>,
    /// That of `e_0 + t e_1`, and `t`, which lies in no proper subfield.
    pub(super) tilted: (u32, Scalar),
}

impl Frame {
    /// The only map, up to a factor, that could take each point to a multiple of its `image`.
    pub(super) fn fit(&self, space: &Space, image: impl Fn(u32) -> Option<Vector>) -> Option<Map> {
        let field = &space.field;
        let mut matrix = vec![image(self.units[0])?];
        for (&unit, &sum) in self.units[1..].iter().zip(&self.sums) {
            let row = image(unit)?;
            let factor = match field.size {
                2 => 1,
                _ => slope(space, [&matrix[0], &row], &image(sum)?)?,
            };
            matrix.push(space.scaled(&row, factor));
        }
        let mut twist = 0;
        if field.degree > 1 {
            let twisted = slope(space, [&matrix[0], &matrix[1]], &image(self.tilted.0)?)?;
            twist =
                (0..field.degree).find(|&times| field.twist(self.tilted.1, times) == twisted)?;
        }
        Some(Map {
            twist,
            matrix,
            shift: space.zero(),
        })
    }
}

/// The `t` for which `first + t second` can be a multiple of `target`.
fn slope(space: &Space, [first, second]: [&Vector; 2], target: &Vector) -> Option<Scalar> {
    let (field, lead) = (&space.field, target.iter().position(|&x| x != 0)?);
    let reduced = |vector: &Vector| {
        let factor = field.div(vector[lead], target[lead]);
        space.plus(vector, field.neg(factor), target)
    };
    Some(field.neg(space.ratio(&reduced(first), &reduced(second))?))
}
