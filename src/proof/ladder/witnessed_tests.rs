//! Steps on witnesses, with and without an atlas, against stabilisers that are too small.

use rand::Rng as _;

use super::adversarial_tests::{Judge, complete, random_claim, random_element, seeds, stacked};
use super::{CosetStep, Witnessed, joined};
use crate::Control;
use crate::chain::{Chain, Level};
use crate::construct::random::{Goal, build};
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, seeded};
use crate::proof::claim::{Claim, Stop};
use crate::proof::prove;
use crate::testing::{cyclic, psl};

/// Witnesses must be few among the points.
fn padded(chain: &Chain, prefix: &[u32]) -> Chain {
    let degree = 8 * chain.degree();
    let longer = |g: &Element| Element::from_perm(&g.to_perm(), degree);
    let generators: Vec<Element> = chain.generators().iter().map(longer).collect();
    complete(degree, &generators, prefix)
}

#[test]
fn a_step_on_witnesses_is_accepted_only_if_it_adds_nothing_to_the_stabiliser() {
    let (mut judge, control) = (Judge::default(), &Control::new());
    for seed in seeds(700) {
        let rng = &mut seeded(seed);
        let (name, whole, below) = random_claim(rng);
        let (whole, below) = (padded(&whole, &[0]), padded(&below, &[]));
        let case = &format!("{name}, seed {seed}");
        let mut rung = Level::with_tree(below.generators().to_vec(), Tree::trivial(0));
        for _ in 0..6 {
            let step = &random_element(&whole, rng);
            if rung.tree().contains(step.image(0)) {
                continue;
            }
            let Ok(larger) = joined(&Claim::new(&whole, 0, None, 0, control), &rung, step) else {
                panic!("nothing limits a step");
            };
            let chain = stacked(&larger, &below);
            let truth = complete(whole.degree(), larger.generators(), &[0]);
            let claim = &Claim::new(&chain, 0, None, 0, control);
            let points = larger.tree().points().iter().copied();
            let suborbits = Orbits::through(whole.degree(), below.generators(), points);
            let wants_atlas = rng.random();
            let verdict = CosetStep::new(claim, &rung, step, &suborbits, rng).and_then(|cosets| {
                let witnessed = Witnessed::within(f64::INFINITY, &cosets, rng)?;
                let mut witnessed = witnessed.ok_or(Stop::Declined)?;
                witnessed.wants_atlas = wants_atlas;
                witnessed.verify(&cosets, rng)
            });
            let method = if wants_atlas { "atlas" } else { "witnesses" };
            judge.hear(method, verdict, [&chain, &truth], case);
            if chain.order() == truth.order() && rng.random() {
                rung = larger;
            }
        }
    }
    judge.expect_both_verdicts(&["atlas", "witnesses"]);
}

/// With 73 the shortest suborbit is not faithful, and with both its graph has no short cycles.
#[test]
fn a_high_rank_is_proven_on_witnesses_and_a_hidden_factor_is_found() {
    let (rng, control) = (&mut seeded(1), &Control::new());
    for prime in [71, 73] {
        let (line, order) = (psl(2, prime), psl(2, prime).order());
        let pairs = line.on_points(2, true);
        let plain = pairs.times(&cyclic(2));
        let generators = &plain.elements()[..2];
        let goal = Goal {
            prefix: &[0],
            order: Some(&order),
            ..Default::default()
        };
        let chain = build(plain.degree(), generators, goal, rng, control);
        let mut levels = chain.unwrap().levels().to_vec();
        let proven = prove(
            Chain::from_levels(plain.degree(), levels.clone()),
            None,
            rng,
            control,
        );
        let proven = proven.unwrap();
        assert_eq!(proven.order(), order);
        assert!(proven.methods().contains(&"witnesses".into()), "{prime}");

        levels[0] = Level::new(0, pairs.beside(&cyclic(2)).elements(), control).unwrap();
        let hiding = prove(
            Chain::from_levels(plain.degree(), levels),
            None,
            rng,
            control,
        );
        assert_eq!(hiding.unwrap().order(), order * 2u32);
    }
}

/// In 2 wr C20, let `H` flip the pair after that of `a`. The whole stabiliser agrees with `H` on these
/// two pairs, and every edge holds. Only the next pair, and the stabiliser of a far root, show the rest.
#[test]
fn a_kernel_on_the_first_witnesses_is_not_overlooked() {
    let (rng, control) = (&mut seeded(2), &Control::new());
    let [flip, turn] = &cyclic(2).wreath(&cyclic(20)).elements()[..] else {
        panic!("a wreath product of cyclic groups has two generators");
    };
    let below = complete(40, &[flip.conjugate(turn, control).unwrap()], &[]);
    let whole = complete(40, &[below.generators()[0].clone(), turn.clone()], &[0]);
    let chain = stacked(&whole.levels()[0], &below);
    let claim = &Claim::new(&chain, 0, None, 0, control);
    let rung = Level::with_tree(below.generators().to_vec(), Tree::trivial(0));
    let suborbits = Orbits::new(40, below.generators());
    let verdict = CosetStep::new(claim, &rung, turn, &suborbits, rng).and_then(|cosets| {
        let witnessed = Witnessed::within(f64::INFINITY, &cosets, rng)?;
        witnessed.ok_or(Stop::Declined)?.verify(&cosets, rng)
    });
    assert!(matches!(verdict, Err(Stop::Missing(_))));
}
