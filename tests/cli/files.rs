//! Generator files. The library's tests of `format` hold each spelling; here are whole runs.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::harness::{Outcome, feed, gap, run, schreier};

fn run_on_files(arguments: &str, files: &[(&str, &[u8])], input: &str) -> Outcome {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    feed(schreier(arguments).current_dir(&folder), input)
}

#[test]
fn all_files_together_give_the_generators() {
    let assignment = "\u{feff}b11 := (1,2,3,4,5,6,\r\n 7,8,9,10,11);\r\n".encode_utf16();
    let assignment: Vec<_> = assignment.flat_map(u16::to_le_bytes).collect();
    let meataxe = b"12 1 11 1\n1 2 7 10 6 4\n11 3 9 5 8\n";
    let files = [("a.g1", &assignment[..]), ("b.m2", meataxe)];
    assert_eq!(run_on_files("order a.g1", &files, "").answer(), "11");
    assert_eq!(run_on_files("order a.g1 b.m2", &files, "").answer(), "7920");
    let m12 = run_on_files(
        "order a.g1 - b.m2",
        &files,
        "(1,12)(2,11)(3,6)(4,8)(5,9)(7,10)",
    );
    assert_eq!(m12.answer(), "95040");
    let members = run_on_files("contains a.g1 --elements b.m2 --elements a.g1", &files, "");
    assert_eq!(members.answer(), "false\ntrue");
}

#[test]
fn an_error_names_file_line_and_cause() {
    let files: [(_, &[u8]); 4] = [
        ("good", b"(1,2)\n"),
        ("twice", b"# two\n(1,2)\n(3,4)(5,3)\n"),
        ("cut", b"12 1 4 1\n2\n1\n"),
        ("matrix", b"1 2 3 3\n010\n001\n100\n"),
    ];
    for (name, message) in [
        ("twice", "schreier: twice:3: point 3 occurs twice"),
        ("cut", "schreier: cut:3: the file is cut off"),
        ("matrix", "schreier: matrix:1: this is a matrix"),
        ("absent", "schreier: cannot read absent: "),
        ("-", "schreier: <stdin>:1: no permutation found"),
    ] {
        run_on_files(&format!("order good {name}"), &files, "").assert_failure(1, message);
    }
}

#[test]
fn flags_settle_what_is_ambiguous() {
    run("order", "1 0 2\n(1,2)\n").assert_failure(1, "--origin 0");
    assert_eq!(run("order --origin 0", "1 0 2\n(1,2)\n").answer(), "6");
    run("order --origin 1", "(0,1)").assert_failure(1, "point 0 occurs");
    let indented = "(1,2)\n    (3,4)\n";
    run("order", indented).assert_failure(1, "--line-breaks");
    assert_eq!(run("order --line-breaks wrap", indented).answer(), "2");
    assert_eq!(run("order --line-breaks separate", indented).answer(), "4");
}

#[test]
fn what_gap_itself_writes_is_read_back() {
    let folder = TempDir::new().unwrap();
    let script = r#"
        G := Action(PSL(3,7), Combinations([1 .. 57], 2), OnSets);; gens := GeneratorsOfGroup(G);;
        PrintTo("group", Group(gens));
        PrintTo("list", gens, "\n");
        PrintTo("assigned", "G := ", Group(gens), ";\n");
        PrintTo("string", String(gens), "\n");
        PrintTo("images", List(gens, ListPerm));
        for i in [1 .. Length(gens)] do
          AppendTo("atlas", "b", i, "1 := ", gens[i], ";\n");
          AppendTo("bare", gens[i], "\n");
        od;
        Print(Size(G));"#;
    let printed = feed(gap().arg("-r").current_dir(&folder), script);
    let order = |arguments| feed(schreier("order").args(arguments).current_dir(&folder), "");
    for name in ["group", "list", "assigned", "string", "images", "atlas"] {
        assert_eq!(order(vec![name]).answer(), printed.answer(), "{name}");
    }
    order(vec!["bare"]).assert_failure(1, "--line-breaks");
    assert_eq!(
        order(vec!["bare", "--line-breaks=wrap"]).answer(),
        printed.answer()
    );
}

#[test]
fn a_second_reading_is_named_even_when_quiet_and_a_flag_settles_it() {
    for (text, taken, flag, settled) in [
        ("(123456), (26)(35)\n", "12", "--notation cycles", "1"),
        (
            "[(1, 2, 3, 4, 0), (0, 4, 3, 2, 1)]\n",
            "5",
            "--notation images",
            "10",
        ),
        ("[[1,2,3,4,5]]\n", "1", "--notation cycles", "5"),
    ] {
        for arguments in ["order --quiet", "order --batch"] {
            let noted = run(arguments, text);
            assert_eq!((noted.code, noted.output.trim_end()), (Some(0), taken));
            assert!(noted.errors.starts_with("schreier: <stdin>:") && noted.errors.contains(flag));
        }
        assert_eq!(run(&format!("order {flag}"), text).answer(), settled);
    }
}

#[test]
fn a_group_is_held_to_its_stated_order() {
    let files: [(_, &[u8]); 3] = [
        ("right", b"PermutationGroup<3 | (1,2,3) : Order := 3>"),
        (
            "wrong",
            b"Permutation group acting on a set of cardinality 3\nOrder = 6\n    (1, 2, 3)\n",
        ),
        ("more", b"(1,2)\n"),
    ];
    assert_eq!(run_on_files("order right", &files, "").answer(), "3");
    assert_eq!(run_on_files("order more right", &files, "").answer(), "6");
    for arguments in [
        "order wrong",
        "primitive wrong",
        "info wrong",
        "order more wrong",
    ] {
        let cause = "wrong:2: the order is stated as 6, but the generators give 3";
        run_on_files(arguments, &files, "").assert_failure(1, cause);
    }
    let cut = "(0 1)\n1 orbit; grpsize=1.2e30; 1 gen\n";
    run("order", cut).assert_failure(1, "stated as 1.2e30");

    let advised = run("order", "G := Group((1,2,3)); SetSize(G, 6);");
    assert_eq!((advised.code, advised.output.as_str()), (Some(0), "3\n"));
    assert!(advised.errors.contains("stated as 6"));
}

#[test]
fn what_bliss_itself_prints_is_read() {
    let bliss = |flags: &[&str], graph: &str| feed(Command::new("bliss").args(flags), graph).output;
    let edges = (0..16).flat_map(|v| (0..4).map(move |bit| (v, v ^ 1 << bit)));
    let edges = edges
        .filter(|(v, w)| v < w)
        .map(|(v, w)| format!("e {} {}\n", v + 1, w + 1));
    let cube = format!("p edge 16 32\n{}", edges.collect::<String>());
    for flags in [&["-v=0"][..], &[], &["-can"], &["-can", "-v=3"]] {
        assert_eq!(
            run("order", bliss(flags, &cube)).answer(),
            "384",
            "{flags:?}"
        );
    }
    assert_eq!(
        run("order", bliss(&[], "p edge 2 0\nn 1 1\n")).answer(),
        "1"
    );
    let order = run("order", bliss(&[], "p edge 25 0\n"));
    assert_eq!(order.answer(), "15511210043330985984000000");

    let printed = bliss(&[], &cube);
    run("order", printed.split_once('\n').unwrap().1).assert_failure(1, "bliss counted");
}
