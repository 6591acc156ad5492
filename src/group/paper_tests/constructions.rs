use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::testing::{cyclic, psl, symmetric};
use crate::{Certainty, Error, TreeKind};

const TABLES: [Algorithm; 3] = [Algorithm::Fhl, Algorithm::Knuth, Algorithm::Jerrum];

fn probable() -> Query {
    Query {
        certainty: Certainty::Probable,
        ..Query::default()
    }
}

#[test]
fn all_constructions_agree() {
    let control = &Control::new();
    for sample in samples(130) {
        let name = &sample.name;
        let reference = chain(&sample.group(), Algorithm::Sims, &[3, 1, 500]);
        let base = reference.base();
        let mut candidates = sample.shuffled(&mut seeded(1)).perms();
        candidates.extend(sample.random_subgroup(3, &mut seeded(2)).perms());
        let hypotheses = [
            probable(),
            Query {
                base_size_bound: Some(base.len()),
                ..probable()
            },
            Query {
                stated_base: Some(base.clone()),
                ..Query::default()
            },
        ];
        let named = TABLES
            .into_iter()
            .chain([Algorithm::Bcfs, Algorithm::Random]);
        let named = named.map(|algorithm| (algorithm, Query::default()));
        for (algorithm, query) in named.chain(hypotheses.map(|query| (Algorithm::Bcfs, query))) {
            let build = |base| {
                sample
                    .group()
                    .chain(algorithm, base, &query, control)
                    .unwrap()
            };
            assert_eq!(
                build(&[]).order(),
                reference.order(),
                "{name} {algorithm:?}"
            );
            let found = build(&base);
            assert_eq!(found.base(), base, "{name} {algorithm:?}");
            assert_eq!(found.orbit_lengths(), reference.orbit_lengths(), "{name}");
            let proven = query.certainty == Certainty::Proven;
            assert_eq!(found.evidence().proven, proven);
            for perm in &candidates {
                assert_eq!(is_member(&found, perm), is_member(&reference, perm));
            }
        }
    }
}

#[test]
fn the_projective_plane_of_order_2() {
    for algorithm in TABLES {
        let found = chain(&fano(), algorithm, &[]);
        assert_eq!(found.base(), [0, 1, 3]);
        assert_eq!(found.orbit_lengths(), [7, 6, 4]);
    }
}

#[test]
fn a_table_too_large_is_refused_before_it_is_begun() {
    // These fail on their first row, on their order, and only on the sum of their rows.
    let cases = [
        (psl(2, 10007), &TABLES[..]),
        (symmetric(3000), &TABLES[..]),
        (cyclic(1400).times(&cyclic(1400)), &TABLES[..2]),
    ];
    let attempt = |group: Group, algorithm| {
        let begun = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&begun);
        let control = Control::new()
            .with_memory_guard(|bytes| bytes < 32 << 20)
            .with_progress(move |progress| {
                let is_table = ["table closure", "branching"].contains(&progress.stage);
                flag.fetch_or(is_table, Ordering::Relaxed);
            });
        let chain = group.chain(algorithm, &[], &Query::default(), &control);
        (chain.err(), begun.load(Ordering::Relaxed))
    };
    for algorithm in TABLES {
        assert_eq!(attempt(fano(), algorithm), (None, true));
    }
    for (sample, algorithms) in cases {
        for &algorithm in algorithms {
            let (refusal, begun) = attempt(sample.group(), algorithm);
            assert!(matches!(refusal, Some(Error::Limit(why)) if why.contains("choose `auto`")));
            assert!(!begun, "{} {algorithm:?}", sample.name);
        }
    }
}

#[test]
fn bcfs_exposes_false_statements_and_remembers_nothing_that_rests_on_one() {
    let (group, control) = (psl(2, 31).group(), &Control::new());
    let run = |query: Query| group.chain(Algorithm::Bcfs, &[], &query, control);
    let with_base = |base: &[u32]| Query {
        stated_base: Some(base.to_vec()),
        ..Query::default()
    };
    let with_bound = |bound| Query {
        base_size_bound: Some(bound),
        ..probable()
    };
    for query in [
        with_base(&[]),
        with_base(&[0, 1]),
        with_bound(0),
        with_bound(2),
    ] {
        assert!(matches!(run(query), Err(Error::Invalid(why)) if why.contains("is false")));
    }
    let sparse = symmetric(600).group();
    let short_base = sparse.chain(Algorithm::Bcfs, &[], &with_base(&[0]), control);
    assert!(matches!(short_base, Err(Error::Invalid(_))));
    let rests_on = |query| run(query).unwrap().evidence().rests_on.clone();
    assert_eq!(rests_on(with_base(&[0, 1, 2])), ["base"]);
    assert_eq!(rests_on(with_bound(3)), ["base_size_bound"]);
    assert!(rests_on(probable()).is_empty());
    assert!(group.proven_order().is_none() && group.memory_bytes() == 0);
}

#[test]
fn every_kind_of_tree_gives_a_transversal_within_its_bound() {
    let control = &Control::new();
    for sample in samples(400) {
        let group = sample.group();
        let reference = chain(&group, Algorithm::Auto, &[0]);
        let length = reference.orbit_lengths()[0];
        for kind in [
            TreeKind::Auto,
            TreeKind::BreadthFirst,
            TreeKind::Cube,
            TreeKind::Short,
        ] {
            let orbit = group.orbit(0, kind, 0, control).unwrap();
            assert_eq!(orbit.points().len(), length);
            let last = &orbit.points()[length.saturating_sub(3)..];
            for (element, &point) in orbit.transversal(last, control).unwrap().iter().zip(last) {
                assert!(element.image(0) == point && is_member(&reference, element));
            }
            let (labels, depth) = (orbit.label_count(), orbit.depth());
            if kind == TreeKind::Cube {
                assert!((labels as u64) < reference.order().bits() && depth <= 2 * labels);
            } else if kind == TreeKind::Short {
                assert!(labels as f64 <= 21.0 * (length as f64).log2() && depth <= labels);
            }
        }
    }
}

#[test]
fn adjacent_transpositions_get_a_shallow_tree() {
    let (group, control) = (adjacent_transpositions(64), &Control::new());
    let depth = |kind| group.orbit(0, kind, 0, control).unwrap().depth();
    assert_eq!(depth(TreeKind::BreadthFirst), 63);
    for kind in [TreeKind::Auto, TreeKind::Cube, TreeKind::Short] {
        assert!(depth(kind) <= 12, "{kind:?}");
    }
    let group = adjacent_transpositions(24);
    let found = group
        .chain(Algorithm::Bcfs, &[], &probable(), control)
        .unwrap();
    assert_eq!(found.order(), symmetric(24).order());
    assert!(found.chain().levels()[0].tree().labels().len() <= 12);
}
