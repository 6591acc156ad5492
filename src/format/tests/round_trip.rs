//! Random groups, written in every dialect and read back.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Perm;

struct Sample {
    generators: Vec<Perm>,
    degree: usize,
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

impl Sample {
    /// Each generator in `frame`, in place of its `%`.
    fn each(&self, frame: &str, separator: &str, body: impl Fn(&Perm) -> String) -> String {
        joined(
            self.generators.iter().map(|g| frame.replace('%', &body(g))),
            separator,
        )
    }

    fn images(&self, first: u32, parting: &str, frame: &str, separator: &str) -> String {
        self.each(frame, separator, |g| {
            joined(g.images(self.degree).iter().map(|p| p + first), parting)
        })
    }

    /// `parting` stands between two points, and `joint` between two cycles.
    fn cycles(
        &self,
        first: u32,
        [parting, joint]: [&str; 2],
        frame: &str,
        separator: &str,
    ) -> String {
        let cycle = |points: Vec<u32>| joined(points.iter().map(|p| p + first), parting);
        self.each(frame, separator, |g| {
            joined(g.cycles().into_iter().map(cycle), joint)
        })
    }

    fn in_every_dialect(&self) -> Vec<String> {
        let (n, k) = (self.degree, self.generators.len());
        let gap = |frame, separator| self.cycles(1, [",", ")("], frame, separator);
        let nauty = |frame, separator| self.cycles(0, [" ", ")\n   ("], frame, separator);
        let numbered = |frame: &str| {
            let one = |(i, g): (usize, &Perm)| {
                frame
                    .replace('$', &i.to_string())
                    .replace('%', &g.to_string())
            };
            joined(self.generators.iter().enumerate().map(one), "")
        };
        vec![
            gap("(%)", "\n"),
            self.images(1, " ", "%\n", ""),
            format!("sep=;\n{}", self.images(0, ";", "%\r\n", "")),
            format!("{n} {k}\n{}", self.images(0, " ", " %\n", "")),
            format!("{n} {k}\n{}", self.images(1, "\n", "%\n", "")),
            format!("12 1 {n} {k}\n{}", self.images(1, "\n", "%\n", "")),
            format!("n{n}\nB1,2\n{}", self.cycles(1, [" ", ","], "%\n", "")),
            format!("{}Nodes: 4\nGenerators: {k}\n", gap("Generator: (%)\n", "")),
            format!("{}2 orbits; grpsize=1e9; {k} gens\n", nauty("(%)\n", "")),
            format!("Group([ {} ]);", gap("(%)", ",\n  ")),
            format!("Group({});", self.images(1, ",", "PermList([%])", ",")),
            format!(
                "n := {n};\n{}parts := [[1], [2,3]];\n",
                numbered("g$ := %;\n")
            ),
            format!("Permutation Group with generators [{}]", gap("(%)", ", ")),
            format!("({},)", gap("(%)", ", ")),
            format!(
                "sage: G = PermutationGroup([{}])",
                self.cycles(1, [",", "),("], "[(%)]", ",\n....: ")
            ),
            format!(
                "PermutationGroup([{}])",
                self.cycles(0, [" ", ")("], "\n    (%)", ",")
            ),
            format!("[{}]", self.cycles(0, [", ", ")("], "Permutation(%)", ", ")),
            format!(
                "PermutationGroup({})",
                self.images(0, ", ", "Permutation([%])", ", ")
            ),
            format!("[{}]", self.images(0, " ", "[%]", "\n ")),
            format!(
                "array([{}], dtype=int32)",
                self.images(0, ", ", "[%]", ",\n       ")
            ),
            format!(
                "PermutationGroup<{n} | {}>;",
                self.images(1, ", ", "\\[ % ]", ", ")
            ),
            format!(
                "Permutation group G acting on a set of cardinality {n}\n{}",
                self.cycles(1, [", ", ")\n        ("], "    (%)\n", "")
            ),
            format!("G = @permutation_group({n}, {})", gap("(%)", ", ")),
            format!(
                "permutation_group({n}, [{}])",
                self.cycles(1, [",", "], ["], "cperm([%])", ", ")
            ),
            format!(
                "{k}-element Vector{{PermGroupElem}}:\n{}",
                gap(" (%)\n", "")
            ),
            format!(
                "PermutationGroup[{{{}}}]",
                self.cycles(1, [", ", "}, {"], "Cycles[{{%}}]", ", ")
            ),
            format!("[{}]", self.cycles(1, [",", "],["], "[[%]]", ",")),
            format!(
                r#"{{"degree": {n}.0, "generators": {{{}}}}}"#,
                numbered(r#""g$": "%","#)
            ),
        ]
    }
}

/// No generator is the identity, which some dialects cannot write.
fn samples() -> impl Strategy<Value = Sample> {
    let on = |degree: usize| {
        let images = Just(Vec::from_iter(0..degree as u32)).prop_shuffle();
        let perm = images.prop_map(|images| Perm::from_images(images).unwrap());
        let moving = perm.prop_filter("moves a point", |perm| !perm.is_identity());
        prop::collection::vec(moving, 1..5)
            .prop_map(move |generators| Sample { generators, degree })
    };
    (3..18usize).prop_flat_map(on).no_shrink()
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.generators.fmt(f)
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_dialect_is_read_back_without_a_note(sample in samples()) {
        for text in sample.in_every_dialect() {
            let read = read_generators(&[&text], &ReadOptions::default());
            let read = read.map(|read| (read.permutations, read.notes));
            prop_assert_eq!(read, Ok((sample.generators.clone(), Vec::new())), "{}", text);
        }
    }

    #[test]
    fn damage_to_any_dialect_never_causes_a_panic(
        sample in samples(),
        damage in prop::collection::vec((any::<Index>(), 0..4usize, 0..3usize, any::<Index>()), 1..4),
        options in options(),
    ) {
        const SYMBOLS: &[u8] = b"()[]{}<>,;:.=!|*\\\"'#@- \n0123456789aG\xff";
        for text in sample.in_every_dialect() {
            let mut bytes = text.into_bytes();
            for (place, removed, added, symbol) in &damage {
                let start = place.index(bytes.len() + 1);
                let end = bytes.len().min(start + removed);
                bytes.splice(start..end, vec![*symbol.get(SYMBOLS); *added]);
                assert_sound(&[&bytes], &options);
                assert_sound(&[&bytes[..start]], &options);
            }
        }
    }
}
