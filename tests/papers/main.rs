//! The algorithms of `docs/algorithms.md`, asked through the protocol and judged by GAP.

mod harness;

use harness::{Daemon, gap};
use serde_json::{Value, json};

/// Generators, the order, the basic orbit lengths for the base n, ..., 1, and membership questions.
type Described = (Value, String, Vec<usize>, Vec<(Value, bool)>);

/// PSL(2, p) on the projective line, whose last point is infinity.
fn projective_line(p: u64) -> Value {
    let mut inverses = vec![0, 1];
    for x in 2..p {
        inverses.push((p - p / x) * inverses[(p % x) as usize] % p);
    }
    let shift = (0..p).map(|x| (x + 1) % p).chain([p]);
    let negated = (1..p).map(|x| p - inverses[x as usize]);
    let flip = [p].into_iter().chain(negated).chain([0]);
    let one_based =
        |points: &mut dyn Iterator<Item = u64>| points.map(|x| x + 1).collect::<Value>();
    json!([one_based(&mut { shift }), one_based(&mut { flip })])
}

#[test]
fn all_constructions_agree_with_gap_on_a_sample_of_its_libraries() {
    let groups: Vec<Described> = gap("DescribeLibraries();");
    assert!(groups.len() > 150);
    for (generators, order, lengths, candidates) in groups {
        let daemon = &mut Daemon::start();
        let handle = daemon.create(&generators);
        let base: Vec<usize> = (1..=lengths.len()).rev().collect();
        let probable = json!({"algorithm": "bcfs", "certainty": "probable"});
        let known_base = json!({"algorithm": "bcfs", "known_base": base});
        let named = ["sims", "random", "bcfs", "fhl", "knuth", "jerrum", "auto"];
        let named = named.map(|name| json!({"algorithm": name}));
        for mut params in [probable, known_base].into_iter().chain(named) {
            (params["handle"], params["base"]) = (handle.clone(), json!(base));
            let case = format!("{generators} {params}");
            let chain = daemon.ask("group.sgs", params);
            assert_eq!(chain["order"], order, "{case}");
            assert_eq!(chain["orbit_lengths"], json!(lengths), "{case}");

            let strong = &chain["strong_generators"];
            let test = daemon.ask("sgs.test", json!({"generators": strong, "base": base}));
            assert_eq!(test["strong"], true, "{case}");
            let made = daemon.create(strong);
            for (perm, member) in &candidates {
                let asked = json!({"handle": made, "permutation": perm});
                assert_eq!(daemon.ask("group.contains", asked)["member"], *member);
            }
        }
    }
}

#[test]
fn coset_enumeration_gives_the_order_of_our_presentations() {
    let groups: Vec<Described> = gap(
        "Perform([MathieuGroup(11), MathieuGroup(10), MathieuGroup(9),
        CyclicGroup(IsPermGroup, 2), CyclicGroup(IsPermGroup, 30), DihedralGroup(IsPermGroup, 50),
        ElementaryAbelianGroup(IsPermGroup, 32), QuaternionGroup(IsPermGroup, 16),
        SymmetricGroup(4), SymmetricGroup(7), AlternatingGroup(5), AlternatingGroup(7),
        PSL(3, 2), PSL(2, 8), PSL(2, 13), PGL(2, 9), PSL(3, 3), PSU(3, 3),
        SL(IsPermGroup, 2, 5), GL(IsPermGroup, 2, 3), PrimitiveGroup(8, 3), PrimitiveGroup(25, 10),
        WreathProduct(SymmetricGroup(3), SymmetricGroup(3)), SylowSubgroup(SymmetricGroup(12), 2),
        DirectProduct(SymmetricGroup(4), AlternatingGroup(5)), TransitiveGroup(12, 100),
        TransitiveGroup(16, 500), TransitiveGroup(18, 200)], Describe);",
    );
    assert_eq!((groups.len(), groups[0].1.as_str()), (28, "7920"));
    let (mut daemon, mut script) = (Daemon::start(), String::new());
    for (generators, _, lengths, _) in &groups {
        let handle = daemon.create(generators);
        let found = daemon.ask("group.presentation", json!({"handle": handle}));
        let base = daemon.ask("group.sgs", json!({"handle": handle}))["base"].take();
        let count = |list: &Value| list.as_array().unwrap().len() as f64;
        let n = lengths.len() as f64;
        let most_generators = (n - 1.0).min(count(&base) * n.log2());
        assert!(count(&found["generators"]) <= most_generators);
        assert!(count(&found["relators"]) <= (n - 1.0) * most_generators);
        script += &format!(
            "Enumerate({}, {});\n",
            found["generators"], found["relators"]
        );
    }
    let expected = groups
        .into_iter()
        .map(|(_, order, ..)| (order.clone(), order, true));
    assert_eq!(
        gap::<(String, String, bool)>(&script),
        expected.collect::<Vec<_>>()
    );
}

#[test]
fn programs_evaluate_in_gap_and_stay_short_at_degree_100_000() {
    let (mut daemon, mut script) = (Daemon::start(), String::new());
    let symmetric = json!([[1, 2], [2, 1], [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 1]]);
    let mut handles = vec![daemon.create(&symmetric)];
    for p in [101, 100_003] {
        handles.push(daemon.create(&projective_line(p)));
    }
    let fixing = json!({"handle": handles[1], "points": [7]});
    handles.push(daemon.ask("group.stabiliser", fixing)["handle"].take());
    let more = json!({"handle": handles[3], "generators": ["(103,104)"]});
    handles.push(daemon.ask("group.extend", more)["handle"].take());
    for handle in &handles {
        let info = json!({"handle": handle, "with_generators": true});
        let generators = daemon.ask("group.info", info)["generators"].take();
        let drawn = json!({"handle": handle, "certainty": "probable"});
        let element = daemon.ask("group.random", drawn)["elements"][0].take();
        let word = daemon.ask(
            "group.word",
            json!({"handle": handle, "permutation": element}),
        );
        assert_eq!(
            (&word["member"], &word["proven"]),
            (&json!(true), &json!(true))
        );
        let program: Vec<Vec<i64>> = serde_json::from_value(word["program"].clone()).unwrap();
        let factors: usize = program.iter().map(Vec::len).sum();
        assert!(factors < 1000, "{factors} factors");
        script += &format!("Evaluate({generators}, {}, {element});\n", word["program"]);
    }
    let identity = json!({"handle": handles[0], "permutation": "()"});
    let program = daemon.ask("group.word", identity)["program"].take();
    script += &format!("Evaluate({symmetric}, {program}, []);");
    assert_eq!(gap::<bool>(&script), [true; 6]);
}

#[test]
fn what_would_not_fit_is_refused() {
    let daemon = &mut Daemon::start();
    let handle = daemon.create(&projective_line(100_003));
    for algorithm in ["fhl", "knuth", "jerrum"] {
        let reply = daemon.send(
            "group.sgs",
            json!({"handle": handle, "algorithm": algorithm}),
        );
        assert_eq!(reply["error"]["code"], -32002);
        assert!(
            reply["error"]["message"]
                .as_str()
                .unwrap()
                .contains("choose `auto`")
        );
    }
    let transversal = json!({"handle": handle, "point": 1, "with_transversal": true});
    assert_eq!(
        daemon.send("group.orbit", transversal)["error"]["code"],
        -32002
    );
    let many = json!({"handle": handle, "count": 1_000_000, "certainty": "probable"});
    assert_eq!(daemon.send("group.random", many)["error"]["code"], -32002);
}
