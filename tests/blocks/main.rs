//! The block methods against GAP's libraries of transitive and primitive groups.
//!
//! GAP lists every block through the first point, which settles every question asked here.

use std::process::{Command, Stdio};

use schreier::{BlockAlgorithm, BlockQuery, Control, Group, Perm};

/// A name, generators, whether the group is primitive, and its proper blocks through point 0.
type Entry = (String, Vec<Vec<u32>>, bool, Vec<Vec<u32>>);

/// Every transitive group up to degree `whole`, and a sample of larger ones.
fn library(whole: usize) -> Vec<Entry> {
    let output = Command::new("gap")
        .args(["-A", "-q", "-b", "--quitonbreak", "-c"])
        .arg(format!("whole := {whole};"))
        .arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/blocks/library.g"
        ))
        .stdin(Stdio::null())
        .output()
        .expect("GAP must be installed");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "GAP failed: {complaint}");
    let text = String::from_utf8(output.stdout).unwrap();
    let entry = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("GAP wrote {line}"));
    text.lines().map(entry).collect()
}

fn lies_inside(small: &[u32], large: &[u32]) -> bool {
    small.len() < large.len() && small.iter().all(|point| large.contains(point))
}

fn check((name, tables, primitive, mut blocks): Entry, seed: u64) {
    let perm = |table| Perm::from_images(table).unwrap();
    let group = Group::new(tables.into_iter().map(perm).collect(), None).unwrap();
    let everything: Vec<u32> = (0..group.degree() as u32).collect();
    let proper = blocks.clone();
    blocks.push(everything.clone());
    blocks.sort();
    let mut minimal = blocks.clone();
    minimal.retain(|block| !proper.iter().any(|other| lies_inside(other, block)));

    let control = &Control::new();
    let mut query = BlockQuery::default();
    query.seed = seed;
    let first_block = |system: Vec<Vec<u32>>| {
        let on_blocks = group.action_on_blocks(&system, control).unwrap();
        assert_eq!(on_blocks.degree() * system[0].len(), group.degree());
        system[0].clone()
    };
    for &point in &everything[1..] {
        let holding = blocks.iter().filter(|block| block.contains(&point));
        let system = group.block_system(&[0, point], &query, control).unwrap();
        let smallest = holding.min_by_key(|block| block.len());
        assert_eq!(Some(&first_block(system)), smallest, "{name}");
    }
    for algorithm in [
        BlockAlgorithm::Auto,
        BlockAlgorithm::Atkinson,
        BlockAlgorithm::DeepSifting,
        BlockAlgorithm::DeepSiftingSubquadratic,
    ] {
        query.algorithm = algorithm;
        let case = format!("{name} by {algorithm:?}");
        let answer = group.is_primitive(&query, control).unwrap();
        assert_eq!(answer.primitive, primitive, "{case}");
        let is_proper = |block: Vec<u32>| proper.contains(&block);
        assert_eq!(answer.block.is_some_and(is_proper), !primitive, "{case}");

        let through_first = group.minimal_blocks(None, &query, control).unwrap();
        assert_eq!(through_first, minimal, "{case}");
        let finest = first_block(group.minimal_block_system(&query, control).unwrap());
        assert!(minimal.contains(&finest), "{case}");

        let coarsest = first_block(group.maximal_block_system(&[], &query, control).unwrap());
        assert_eq!(coarsest == everything, primitive, "{case}");
        let is_maximal = !proper.iter().any(|other| lies_inside(&coarsest, other));
        assert!(is_maximal, "{case}");
    }
}

#[test]
fn every_transitive_group_to_degree_23_and_a_sample_beyond() {
    let entries = library(23);
    let small = entries.iter().filter(|entry| entry.1[0].len() <= 23);
    assert_eq!(small.count(), 4952);
    assert_eq!(entries.last().unwrap().1[0].len(), 100);
    for (seed, entry) in (0..).zip(entries) {
        check(entry, seed);
    }
}
