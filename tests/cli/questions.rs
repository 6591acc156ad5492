//! Each question, and the exit codes.

use serde_json::json;

use crate::harness::{M11, run, slow_question, symmetric};

const OCTAGON: &str = "(1,2,3,4,5,6,7,8), (2,8)(3,7)(4,6)";

#[test]
fn the_order_stands_alone_on_standard_output() {
    assert_eq!(run("order", M11).output, "7920\n");
    assert_eq!(run("order -", "()").answer(), "1");
    let factorial = "15511210043330985984000000";
    assert_eq!(run("order --seed 7", symmetric(25)).answer(), factorial);
    let record = run("order --json", M11).json();
    assert_eq!(
        [&record["order"], &record["proven"]],
        [&json!("7920"), &json!(true)]
    );
}

#[test]
fn a_probable_answer_says_that_it_is_one() {
    // PSL(2,101), which no shortcut proves on the way.
    let inverse = |x: u32| (1..101).find(|y| x * y % 101 == 1).unwrap();
    let shift: Vec<_> = (1..101).chain([0, 101]).collect();
    let flip: Vec<_> = [101]
        .into_iter()
        .chain((1..101).map(|x| 101 - inverse(x)))
        .chain([0])
        .collect();
    let group = json!([shift, flip]).to_string();
    let outcome = run("order --probable", &group);
    assert_eq!(outcome.output, "515100\n");
    assert!(outcome.errors.contains("not proven"), "{outcome:?}");
    assert_eq!(run("order --probable --quiet", &group).answer(), "515100");
    assert_eq!(
        run("order --probable --json", &group).json()["proven"],
        false
    );
}

#[test]
fn primitivity_is_on_the_moved_points_as_in_gap() {
    for (arguments, group, expected) in [
        ("primitive", M11, "true"),
        ("primitive", OCTAGON, "false"),
        ("primitive", "()", "true"),
        ("primitive", "(5,7,9)", "true"),
        ("primitive", "(1,2,3)(4,5,6,7)", "false"),
        ("primitive --orbit 2", "(1,2,3)(4,5,6,7)", "true"),
        ("primitive --orbit 4", "(1,2,3)(4,5,6,7)", "false"),
        ("primitive --json", M11, r#"{"primitive":true}"#),
    ] {
        assert_eq!(
            run(arguments, group).answer(),
            expected,
            "{arguments} {group}"
        );
    }
}

#[test]
fn blocks_are_numbered_as_the_input_was() {
    for (arguments, group, expected) in [
        ("blocks", OCTAGON, "1 5\n2 6\n3 7\n4 8"),
        ("blocks --maximal", OCTAGON, "1 3 5 7\n2 4 6 8"),
        ("blocks --together 2,4", OCTAGON, "1 3 5 7\n2 4 6 8"),
        ("blocks", M11, "1 2 3 4 5 6 7 8 9 10 11"),
        ("blocks", "(0 1 2 3)", "0 2\n1 3"),
        ("blocks --origin 0", "(1 2 3 4)", "1 3\n2 4"),
        ("blocks --through 0", "(0 1 2 3 4 5)", "0 2 4\n0 3"),
        ("blocks --orbit 3", "(0 1)(2 3 4 5)", "2 4\n3 5"),
        ("blocks --json", "1 2 3 0", r#"{"blocks":[[0,2],[1,3]]}"#),
    ] {
        assert_eq!(
            run(arguments, group).answer(),
            expected,
            "{arguments} {group}"
        );
    }
    run("blocks", "(0 1)(2 3)").assert_failure(1, "points 0 and 2 lie in different orbits");
    run("blocks --together 1,9", OCTAGON).assert_failure(1, "there is no point 9");
    run("blocks --through 0", OCTAGON).assert_failure(1, "there is no point 0");
    run("blocks --orbit 1 --together 1,3", "(1,2)(3,4)").assert_failure(1, "point 3 is not in");
}

#[test]
fn each_element_gets_an_answer() {
    let asked = "contains -e (3,11)(7,8)(4,5)(6,10) -e (1,2) -e () -e (12,13)";
    assert_eq!(run(asked, M11).answer(), "true\nfalse\ntrue\nfalse");
    let expected = json!({"members": [true, false, true, false], "proven": true});
    assert_eq!(run(&format!("{asked} --json"), M11).json(), expected);
    run("contains -e (1,2,1)", M11).assert_failure(1, "point 1 occurs twice");
    run("contains -e []", M11).assert_failure(1, "the list is empty");
    run("contains --elements -", M11).assert_failure(1, "both the group and the elements");
}

#[test]
fn elements_are_numbered_as_the_group_is() {
    let asked = "contains -e (1,2) -e (2,3) -e [0,2,1]";
    assert_eq!(run(asked, "(0 1 2), (0 1)").answer(), "true\nfalse\ntrue");
    run("contains -e (0,1)", M11).assert_failure(1, "its points from 0, the group from 1");
    run("contains -e [2,1]", "(0 1)").assert_failure(1, "its points from 1, the group from 0");
}

#[test]
fn info_sums_a_group_up() {
    let group = format!("{M11}(20,21)\n");
    let text = run("info", &group);
    for line in [
        "degree        21",
        "orbits        1 of length 11, 1 of length 2",
        "order         15840",
        "factored      2^5 * 3^2 * 5 * 11",
    ] {
        assert!(text.answer().lines().any(|own| own == line), "{text:?}");
    }
    let record = run("info --json --base", &group).json();
    let lengths = record["basic_orbit_lengths"].as_array().unwrap();
    assert_eq!(lengths.len(), record["base"].as_array().unwrap().len());
    assert_eq!(
        lengths.iter().map(|n| n.as_u64().unwrap()).product::<u64>(),
        15840
    );
    assert_eq!(record["orbits"][1], json!({"least_point": 20, "length": 2}));
    assert_eq!(record["proven"], true);
    assert_ne!(record["methods"], json!([]));
}

#[test]
fn info_leaves_out_a_base_that_would_take_long() {
    let record = run("info --json", symmetric(3000)).json();
    assert_eq!(record["base"], json!(null));
    // Legendre's formula: n less its binary digit sum.
    assert_eq!(
        record["factors"][0],
        json!([2, 3000 - 3000u32.count_ones()])
    );
}

#[test]
fn limits_have_their_own_exit_code() {
    let (question, group) = slow_question();
    run(&format!("{question} --time-limit 0.2"), &group).assert_failure(3, "time limit");
    run(&format!("{question} --max-memory 4M"), &group).assert_failure(3, "--max-memory");
}

#[test]
fn a_bad_command_line_has_exit_code_2() {
    for (arguments, cause) in [
        ("", "Usage"),
        ("ordre", "order"),
        ("contains", "--element"),
        ("order --origin 2", "0, 1"),
        ("order --time-limit 0", "positive"),
        ("order --max-memory lots", "size"),
        ("blocks --through 1 --maximal", "cannot be used with"),
    ] {
        run(arguments, M11).assert_failure(2, cause);
    }
}
