//! Texts with two plausible readings.

use super::*;

fn read_as(text: &str, notation: Notation) -> String {
    let options = ReadOptions {
        notation: Some(notation),
        ..ReadOptions::default()
    };
    read_with(&[text.as_bytes()], &options)
}

#[test]
fn a_note_names_both_notations_and_either_settles_it() {
    use Notation::{Compact, Cycles, Images};
    let name = |notation| format!("--notation {notation:?}").to_lowercase();
    for (text, (taken, as_taken), (other, as_other)) in [
        (
            "(1234), (13)(24)",
            (Compact, "(1,2,3,4) (1,3)(2,4)"),
            (Cycles, "() ()"),
        ),
        (
            "G := Group((123), (1));",
            (Compact, "(1,2,3) ()"),
            (Cycles, "() ()"),
        ),
        (
            "PermutationGroup([(123), (12)])",
            (Compact, "(1,2,3) (1,2)"),
            (Cycles, "() ()"),
        ),
        (
            "(123), (1,10)",
            (Cycles, "() (1,10)"),
            (Compact, "(1,2,3) (1,10)"),
        ),
        (
            "[(1, 2, 0), (1, 0, 2)]",
            (Cycles, "(1,2,3) (1,3,2)"),
            (Images, "(1,2,3) (1,2)"),
        ),
        (
            "(2,3,1)\n(2,1,3)\n",
            (Cycles, "(1,2,3) (1,3,2)"),
            (Images, "(1,2,3) (1,2)"),
        ),
        (
            "a = (0, 2, 1)\nb = (0, 1, 2)\n",
            (Cycles, "(1,3,2) (1,2,3)"),
            (Images, "(2,3) ()"),
        ),
        (
            "((1, 3, 2), (1, 2, 3))",
            (Cycles, "(1,3,2) (1,2,3)"),
            (Images, "(2,3) ()"),
        ),
        (
            "[[[2,3,1]], [[2,1,3]]]",
            (Cycles, "(1,2,3) (1,3,2)"),
            (Images, "(1,2,3) (1,2)"),
        ),
        ("#n4\n1 2 3 4\n", (Cycles, "(1,2,3,4)"), (Images, "()")),
        ("# n3\n2 1 3\n", (Images, "(1,2)"), (Cycles, "(1,3,2)")),
        ("2 1,3 4\n", (Images, "(1,2)"), (Cycles, "(1,2)(3,4)")),
        (
            "[[1,2,3], [1,2]]",
            (Images, "() ()"),
            (Cycles, "(1,2,3) (1,2)"),
        ),
        (
            "[[1,2,3], [2,1]]",
            (Images, "() (1,2)"),
            (Cycles, "(1,2,3) (1,2)"),
        ),
    ] {
        let noted = read(text);
        assert!(
            noted.starts_with(&format!("{as_taken} note")),
            "{text:?}: {noted}"
        );
        assert!(
            noted.contains(&name(taken)) && noted.contains(&name(other)),
            "{text:?}: {noted}"
        );
        assert_eq!(read_as(text, taken), as_taken, "{text:?}");
        assert_eq!(read_as(text, other), as_other, "{text:?}");
    }
}

#[test]
fn other_doubts_get_a_note() {
    for (text, taken, note) in [
        ("(012), (01)", "(1,2,3) (1,2)", "--notation compact"),
        ("(1)(2)(3)", "()", "every generator is the identity"),
        ("(11)", "()", "every generator is the identity"),
        ("2 1\n1 2\n", "(1,2) ()", "may be a header"),
        (
            "[[(1, 2), (3, 4)], [(1, 3)]]",
            "(1,2)(3,4) (1,3)",
            "--notation cycles",
        ),
        (
            "(1,2), (3,4)\n(1,3), (2,4)\n",
            "(1,2) (3,4) (1,3) (2,4)",
            "--batch",
        ),
        ("[(1,2)]\n[(2,3)]\n", "(1,2) (2,3)", "--batch"),
        ("a := (1,2);\na := (2,3);", "(1,2) (2,3)", "assigned twice"),
        ("a := (1,2);\nb := [1,3,2];", "(1,2) (2,3)", "PermList"),
        (
            "G := Group((1,2));\nH := Centre(G);",
            "(1,2)",
            "H is left out",
        ),
    ] {
        let noted = read(text);
        assert!(
            noted.starts_with(&format!("{taken} note")) && noted.contains(note),
            "{text:?}: {noted}"
        );
    }
    let apart = read_with(&[b"(1,2)", b"(0 1)"], &ReadOptions::default());
    assert!(apart.starts_with("(2,3) (1,2) note in file 0") && apart.contains("--origin 0"));
}

#[test]
fn ordinary_texts_get_no_note() {
    for text in [
        "(1,2,3,4,5)",
        "(2,3,1)",
        "(1,2,3,4), (1,3,2,4)",
        "[ (1,2,3,4), (1,3,2,4) ]",
        "[ ( 1, 3, 2, 4), ( 1, 2, 4, 3) ]",
        "(1, 2, 3, 4)\n(1, 2)",
        "(1, 2), (2, 1)",
        "(0 2 1)\n(0 1 2)",
        "Group((2, 3, 1), (2, 1, 3))",
        "a := (2, 3, 1); b := (2, 1, 3);",
        "PermutationGroup([(2, 3, 1), (2, 1, 3)])",
        "(1,2)(3)(10)(11)",
        "(12)(0 1)\n(0 12)",
        "(39)(5 28)",
        "()",
        "1 2 3\n2 3 1\n",
        "2 1\n2 1\n",
        "3 1\n1 2 3\n",
        "PermList([1,2,3])",
        "(1,2), (3,4),\n(1,3), (2,4)\n",
    ] {
        let read = read_generators(&[text], &ReadOptions::default()).unwrap();
        assert_eq!(read.notes, [], "{text:?}");
    }
}

#[test]
fn a_notation_changes_nothing_that_syntax_dictates() {
    assert_eq!(
        read_as("Group((2,3,1), (1,2)(3,4))", Notation::Images),
        "(1,2,3) (1,2)(3,4)"
    );
    assert_eq!(read_as("PermList([2,1,3])", Notation::Cycles), "(1,2)");
    assert!(read_as("(1,2)(3,4)", Notation::Images).contains("several cycles"));
    assert_eq!(read_as("3 4\n1,2,3\n", Notation::Cycles), "(3,4) (1,2,3)");
}

#[test]
fn a_comment_sign_is_advised_only_where_it_hides_nothing() {
    assert!(read("The group M11\n(1,2)\n").contains("(a title or remark needs a #"));
    assert!(read("cycles\n1 2 3\n").contains("if it is a header"));
    for text in ["first: (1,2)\n(2,3)\n", "g 2 1 3\n1 3 2\n", "[(1,2),\nx\n]"] {
        let message = read(text);
        assert!(
            message.contains("unknown name") && !message.contains('#'),
            "{text:?}: {message}"
        );
    }
}
