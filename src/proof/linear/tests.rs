//! The bound must be the order for every kind of group that it is meant for, and never be below the
//! order, whatever the chain. The judge is the proof of the levels, which knows no coordinates.

use rand::Rng as _;

use super::space::{Map, Vector};
use super::*;
use crate::chain::Level;
use crate::construct::random::{self, Goal};
use crate::orbit::orbit_of;
use crate::perm::seeded;
use crate::proof::{ProvenChain, levels, prove};
use crate::testing::{self, Sample};

const KINDS: [Kind; 3] = [Kind::Projective, Kind::Vectors, Kind::Affine];

fn space(size: u32, dimension: usize, kind: Kind) -> Space {
    Space {
        field: Arc::new(Field::new(size, &Control::new()).unwrap()),
        dimension,
        kind,
    }
}

fn linear(space: &Space, image: impl Fn(usize, Vector) -> Vector) -> Map {
    Map {
        twist: 0,
        matrix: Vec::from_iter((0..space.dimension).map(|i| image(i, space.unit(i)))),
        shift: space.zero(),
    }
}

/// Enough random transvections to generate the special linear group, or the symplectic one.
fn transvections(space: &Space, symplectic: bool, rng: &mut Rng) -> Vec<Map> {
    let (field, dimension) = (&space.field, space.dimension);
    let transvection = |_| {
        let mut random = || rng.random_range(0..field.size);
        let (mut centre, factor) = (Vec::from_iter((0..dimension).map(|_| random())), random());
        let axis = rng.random_range(0..dimension);
        if !symplectic {
            centre[axis] = 0;
        }
        linear(space, |i, unit| {
            let pairing = match (symplectic, i % 2) {
                (true, 0) => centre[i + 1],
                (true, _) => field.neg(centre[i - 1]),
                (false, _) => u32::from(i == axis),
            };
            space.plus(&unit, field.mul(factor, pairing), &centre)
        })
    };
    (0..16 * dimension + 16).map(transvection).collect()
}

/// Four random products of the transvections, then the maps that `extension` asks for: a diagonal
/// one, a twist, or their product. In an affine space also a translation.
fn classical(space: &Space, symplectic: bool, extension: u32, rng: &mut Rng) -> Sample {
    let table = |map: &Map| space.permutation(map, &Control::new()).unwrap().unwrap();
    let mut tables = vec![Vec::from_iter(0..space.len() as u32); 4];
    for factor in transvections(space, symplectic, rng).iter().map(table) {
        for product in tables.iter_mut().filter(|_| rng.random()) {
            crate::perm::kernel::apply(&factor, product);
        }
    }
    let scaled = |i: usize| i == 0 || symplectic && i.is_multiple_of(2);
    let mut outer = linear(space, |i, unit| match extension & 1 == 1 && scaled(i) {
        true => space.scaled(&unit, space.field.primitive()),
        false => unit,
    });
    outer.twist = (extension >> 1) % space.field.degree;
    if space.kind == Kind::Affine {
        outer.shift = space.unit(0);
    }
    tables.push(table(&outer));
    let (size, dimension, kind) = (space.field.size, space.dimension, space.kind);
    let name = format!("{kind:?} {size}^{dimension}, form {symplectic}, extension {extension}");
    Sample { name, tables }.shuffled(rng)
}

fn judged(sample: &Sample, rng: &mut Rng) -> ProvenChain {
    let (generators, control) = (sample.elements(), &Control::new());
    let chain = random::build(sample.degree(), &generators, Goal::default(), rng, control);
    levels::prove(chain.unwrap(), None, 2, rng, control).unwrap()
}

fn assert_holds(found: &Overgroup, truth: &ProvenChain, name: &str, rng: &mut Rng) {
    assert!(found.order >= truth.order(), "{name}");
    let mut base = found.base.clone();
    base.sort_unstable();
    base.dedup();
    let rebased = truth.change_base(&base, rng, &Control::new()).unwrap();
    assert_eq!(rebased.below(base.len()).order(), 1u32.into(), "{name}");
}

/// The field's size, the dimension, and whether there is a form.
const CLASSICAL: [(u32, usize, bool); 20] = [
    (7, 2, false),
    (8, 2, false),
    (9, 2, false),
    (16, 2, false),
    (25, 2, false),
    (27, 2, false),
    (31, 2, false),
    (4, 3, false),
    (5, 3, false),
    (7, 3, false),
    (8, 3, false),
    (9, 3, false),
    (4, 4, false),
    (3, 5, false),
    (2, 7, false),
    (3, 4, true),
    (4, 4, true),
    (5, 4, true),
    (3, 6, true),
    (2, 8, true),
];

#[test]
fn the_bound_is_the_order_of_each_classical_group() {
    let (rng, mut missed, mut count) = (&mut seeded(1), Vec::new(), 0);
    for ((size, dimension, form), kind) in CLASSICAL.iter().flat_map(|&c| KINDS.map(|k| (c, k))) {
        let space = space(size, dimension, kind);
        for extension in 0..2 * space.field.degree.min(2) {
            let sample = classical(&space, form, extension, rng);
            let truth = judged(&sample, rng);
            count += 1;
            let orbit = orbit_of(truth.base()[0], truth.degree(), &sample.elements());
            assert_eq!(orbit.len(), truth.orbit_lengths()[0]);
            let found = overgroup(&truth, rng, &Control::new()).unwrap();
            if let Some(found) = &found {
                assert_holds(found, &truth, &sample.name, rng);
            }
            if found.is_none_or(|found| found.order != truth.order()) {
                missed.push(sample.name);
            }
        }
    }
    assert!(50 * missed.len() <= count, "missed {missed:?}");
}

/// The chain of `sample`, with one more generator on its first level only.
fn with_stranger(sample: &Sample, stranger: Vec<u32>, rng: &mut Rng) -> (Chain, Sample) {
    let mut levels = judged(sample, rng).levels().to_vec();
    let mut larger = sample.clone();
    larger.tables.push(stranger);
    levels[0] = Level::with_tree(larger.elements(), levels[0].tree().clone());
    (Chain::from_levels(sample.degree(), levels), larger)
}

#[test]
fn a_generator_that_is_linear_but_for_two_points_is_refused() {
    let rng = &mut seeded(2);
    for ((size, dimension, form), kind) in CLASSICAL.iter().flat_map(|&c| KINDS.map(|k| (c, k))) {
        let sample = classical(&space(size, dimension, kind), form, 0, rng);
        let mut stranger = sample.tables[0].clone();
        let ends = rand::seq::index::sample(rng, sample.degree(), 2);
        stranger.swap(ends.index(0), ends.index(1));
        let (chain, _) = with_stranger(&sample, stranger, rng);
        let found = overgroup(&chain, rng, &Control::new()).unwrap();
        assert!(found.is_none(), "{}", sample.name);
    }
}

/// The lower levels are those of the smaller group, so its coordinates and its form are guessed.
#[test]
fn a_generator_that_the_chain_misses_raises_the_bound() {
    let mut raised = 0;
    for (seed, &(size, dimension, form)) in (0..).zip(&CLASSICAL) {
        let space = space(size, dimension, KINDS[seed as usize % 3]);
        // The same seed gives the same names to the points.
        let [smaller, outer] = [0, 3].map(|ext| classical(&space, form, ext, &mut seeded(seed)));
        let rng = &mut seeded(seed);
        let mut strangers = outer.tables;
        if form {
            let rename = naming(&space, &smaller, rng);
            let shear = linear(&space, |i, e| {
                space.plus(&e, u32::from(i == 0), &space.unit(2))
            });
            strangers = vec![rename(&shear)];
        }
        for stranger in strangers {
            let (chain, larger) = with_stranger(&smaller, stranger, rng);
            if let Some(found) = overgroup(&chain, rng, &Control::new()).unwrap() {
                assert_holds(&found, &judged(&larger, rng), &smaller.name, rng);
                raised += usize::from(found.order > chain.order());
            }
        }
    }
    assert!(raised >= 20, "only {raised} bounds were raised");
}

/// Turns a map into a permutation of the sample's points, in coordinates that are found for it.
fn naming(space: &Space, sample: &Sample, rng: &mut Rng) -> impl Fn(&Map) -> Vec<u32> + use<> {
    let attempt = |_| coordinates(&judged(sample, rng), rng, &Control::new()).unwrap();
    let (found, degree) = ((0..5).find_map(attempt).unwrap(), space.len() as u32);
    move |map| {
        let image = |p| found.point(&found.space.apply(map, &found.vector(p).unwrap()));
        (0..degree).map(image).collect()
    }
}

#[test]
fn groups_with_the_degree_of_a_space_get_no_false_bound() {
    let rng = &mut seeded(3);
    let extension_field = classical(&space(4, 3, Kind::Affine), false, 2, rng);
    let mut samples = vec![
        testing::symmetric(8),
        testing::symmetric(13),
        testing::symmetric(6).on_points(2, true),
        testing::symmetric(4).wreath(&testing::symmetric(4)),
        extension_field,
    ];
    for whole in [testing::psl(4, 2), testing::affine_special_linear(4, 2)] {
        samples.extend((0..30).map(|_| whole.random_subgroup(2, rng)));
    }
    for sample in samples {
        let truth = judged(&sample, rng);
        let found = overgroup(&truth, rng, &Control::new()).unwrap();
        if let Some(found) = found.filter(|_| truth.orbit_lengths()[0] == sample.degree()) {
            assert_holds(&found, &truth, &sample.name, rng);
        }
    }
}

#[test]
fn a_proof_by_coordinates_mends_an_incomplete_chain() {
    let (rng, control) = (&mut seeded(4), &Control::new());
    let plain = classical(&space(32, 3, Kind::Projective), false, 3, rng);
    for sample in [plain.times(&testing::cyclic(2)), plain] {
        let truth = judged(&sample, rng);
        for kept in 1..=truth.levels().len() {
            let chain = Chain::from_levels(truth.degree(), truth.levels()[..kept].to_vec());
            let proven = prove(chain, None, rng, control).unwrap();
            assert_eq!(proven.order(), truth.order(), "{kept} levels");
            let is_whole = kept == truth.levels().len();
            assert!(!is_whole || proven.methods().contains(&"coordinates".into()));
        }
    }
}
