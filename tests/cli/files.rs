//! Generator files. The library's tests of `format` hold each spelling; here are whole runs.

use std::fs;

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
