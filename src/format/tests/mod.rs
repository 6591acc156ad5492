mod dialects;
mod doubts;
mod round_trip;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use dialects::DIALECTS;

/// The permutations and then the notes, or the error.
fn read_with(files: &[&[u8]], options: &ReadOptions) -> String {
    match read_generators(files, options) {
        Ok(read) => {
            let note = |note: &Note| format!("note in file {}: {}", note.file, note.text);
            let perms = read.permutations.iter().map(write_cycles);
            Vec::from_iter(perms.chain(read.notes.iter().map(note))).join(" ")
        }
        Err(error) => format!("file {}, {error}", error.file),
    }
}

#[track_caller]
fn assert_refused(cases: &[(&str, usize, &str)]) {
    let wrong = cases.iter().filter_map(|(text, line, cause)| {
        let message = read(text);
        let located = message.starts_with(&format!("file 0, line {line}: "));
        (!located || !message.contains(cause)).then(|| format!("{text:?}: {message}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// Whatever the files hold, the result is permutations within the degree, or an error with a line.
fn assert_sound(files: &[impl AsRef<[u8]>], options: &ReadOptions) {
    match read_generators(files, options) {
        Ok(read) => assert!(read.permutations.iter().all(|p| p.degree() <= read.degree)),
        Err(error) => assert!((1..=files[error.file].as_ref().len() + 1).contains(&error.line)),
    }
}

/// The default half of the time.
fn options() -> impl Strategy<Value = ReadOptions> {
    use prop::sample::select;
    let origin = select(&[None, Some(Origin::Zero), Some(Origin::One)][..]);
    let line_breaks = select(&[None, Some(LineBreaks::Separate), Some(LineBreaks::Wrap)][..]);
    let notation = select(&[Notation::Cycles, Notation::Images, Notation::Compact][..]);
    let stated = (origin, line_breaks, prop::option::of(notation));
    let stated = stated.prop_map(|(origin, line_breaks, notation)| ReadOptions {
        origin,
        line_breaks,
        notation,
    });
    prop_oneof![Just(ReadOptions::default()), stated]
}

fn read(text: &str) -> String {
    read_with(&[text.as_bytes()], &ReadOptions::default())
}

const GENERATORS: &str = "(1,2,3)(4,10) (1,2)";

/// `GENERATORS` in every format.
const SPELLINGS: &[&str] = &[
    "(1,2,3)(4,10)\n(1,2)\n",
    "(1,2,3)(4,10), (1,2)",
    "(1 2 3) (4 10)\n(1 2)",
    "(0,1,2)(3,9)\n(0,1)\n",
    "2 3 1 10 5 6 7 8 9 4\n2 1\n",
    "1,2,0,9,4,5,6,7,8,3\n1,0\n",
    "2;3;1;10;5;6;7;8;9;4\n2;1\n",
    "2.0e+00 3.0e+00 1E+00 1.000e+01 5.0 6.0 7.0 8.0 9.0 4.0\n2.0 1.0\n",
    "\"2\",\"3\",\"1\",\"10\",\"5\",\"6\",\"7\",\"8\",\"9\",\"4\"\n,,,\n2,1,,,,,,,,\n",
    "```gap\n(1,2,3)(4,10)\n(1,2)\n```\n",
    "\x1b[1m\x1b[34mgap> \x1b[0m\x1b[31mGroup((1,2,3)(4,10), (1,2));;\x1b[0m\n",
    "[[2,3,1,10,5,6,7,8,9,4],\n [2.0,1.0]]",
    r#"["(1,2,3)(4,10)", [2,1]]"#,
    r#"{"degree": 12, "generators": ["(1,2,3)(4,10)", "(1,2)"]}"#,
    "g:=\nGroup( (  1,  2,\n  3)\n(  4, 10), (  1,  2) );;\n",
    "Group([ (1,2,3)(4,1\\\n0), PermList([2,1]) ])",
    "[ (1,2,3)\n(4,10), (1,2) ]\n",
    "b11 := (1,2,3)\n     (4,10);\nb21 := (1,2);",
    "a = (1,2,3)(4,10)\nb = (1,2)\n",
    "local a, b;\na := (1,2,3)(4,10);; b := (1,2);; c := (5,6);\nreturn Group(a, b);\n",
    "gens := List([[2,3,1,10,5,6,7,8,9,4], [2,1]], PermList);\nG := Group(gens);\n",
    "gap> G := Group((1,2,3)(4,1\\\n> 0),\n> (1,2));\nGroup([ (1,2,3)(4,10), (1,2) ])\ngap> Size(G);\n12\ngap> ",
    "gap> a := (1,2,3)(4,10);\n(1,2,3)(4,10)\ngap> b := (1,2);;\ngap> G := Group(a,b);\n<permutation group with 2 generators>\n",
    "gap> GeneratorsOfGroup(G);\n[ (1,2,3)(4,10), (1,2) ]\n",
    "# saved in C:\\groups\\\n(1,2,3)(4,10) # (5,6)\n(1,2)\n",
    "12 1 10 2\n2 3 1 10 5\n6 7 8 9 4 2\n1 3 4 5 6 7 8 9 10\n",
    "12     1    10     1\n2 3 1 10 5 6 7 8 9 4\n12 1 2 1\n2\n1\n",
    "permutation degree=10\n2 3 1 10 5 6 7 8 9 4\npermutation degree=2\n2 1\n",
    "/* A group\n (7,8) */\nG<x,y>:=PermutationGroup<10|\\[\n2,3,1,10,5,6,7,8,9,4]\n,\\[\n2,1,3,4,5,6,7,8,9,10]\n>;\nprint \"G < Sym(10); (5,6)\";\n",
    "G := sub<Sym(10) | (1,2,3)(4,10), // first\n(1,2)>;",
    "(0 1 2)\n   (3 9)\nlevel 2:  6 orbits; 1 fixed; index 2\n(0 1)\nlevel 1:  5 orbits; 0 fixed; index 3\n5 orbits; grpsize=12; 2 gens; 6 nodes; maxlev=3\ncpu time = 0.00 seconds\n",
    "Gen #1: (0 1 2)\n   (3 9)\nGen(A) #2: (0 1)\n5 orbits; grpsize=12; 2 gens; 6 nodes\n",
    "Gen(M) #1: (0 1 2)(3 9)\n Level 1:  3 cells; 1 singleton; target cell: 10; 5 orbits\nGen #2: (0 1)\n5 orbits; grpsize=12; 2 gens\ncanupdates=0; cpu time = 0.00 seconds\n 0:2 (3); 3\n    9 (2); 4;\n 2 1 0\n  0 :  1 2;\n",
    " 1 2 0 9 4 5 6 7 8\n    3\nlevel 2:  6 orbits; 1 fixed; index 2\n 1 0 2 3 4 5 6 7 8\n    9\n5 orbits; grpsize=12; 2 gens\n",
    "(0 1 2)\n   (3 9)\n(0 1)\n",
];

#[test]
fn every_format_is_read_however_it_was_saved() {
    let mut wrong = String::new();
    for text in SPELLINGS.iter().chain(DIALECTS) {
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
            let marked = format!("{mark}{}", text.replace('\n', "\r\n"));
            marked.encode_utf16().flat_map(bytes).collect()
        };
        let saved: [Vec<u8>; 10] = [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \r\n").into(),
            text.replace(", ", ",\u{a0}").into(),
            format!("\n# a comment\n\n{text}\n\n").into(),
            [b"# Fran\xe7ois\n", text.as_bytes()].concat(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
        ];
        for (way, bytes) in saved.iter().enumerate() {
            let read = read_with(&[bytes], &ReadOptions::default());
            if read != GENERATORS {
                wrong += &format!("way {way} of {text:?}: {read}\n");
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn trivial_groups_are_read() {
    assert_eq!(read("Group(())"), "()");
    assert_eq!(read("[ PermList([]), PermList([ 1 .. 4 ]) ]"), "() ()");
    assert_eq!(read("[]"), "");
    assert_eq!(read("6 orbits; grpsize=1; 0 gens; 1 node; maxlev=1\n"), "");
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_line_and_cause() {
    assert_refused(&[
        ("", 1, "no permutation"),
        ("# nothing\n", 1, "no permutation"),
        ("\x1f\u{8b}\x08\0\0", 1, "not text"),
        ("Group((1,2,3),\n(4,5)\n(6,\n4))", 4, "point 4 occurs twice"),
        ("(0 1)\n(2 3 2)", 2, "point 2 occurs twice"),
        ("a := (1,\\\n2)\n(3,2);", 3, "point 2 occurs twice"),
        ("2 1 3\n2 3 2\n", 2, "points 1 and 3 both have image 2"),
        ("1 0 2\n0 1 5\n", 2, "point 2 has image 5"),
        ("Group((0,1))", 1, "--origin 0"),
        ("1 0 2\n2 3 1\n", 2, "from 1, an earlier one from 0"),
        ("1 0 2\n(1,2)\n", 2, "--origin 0"),
        ("(1,2,3)\n(1,2", 2, "cut off"),
        ("Group((1,2,3),\n(1,2)", 2, "cut off"),
        ("b11 := (1,2)\n(3,4)\n", 2, "cut off"),
        ("2 3 4 1\n2 1", 2, "cut off"),
        ("/* G\n(1,2)", 1, "cut off"),
        ("12 1 4 2\n2 1 4 3\n2 1\n", 3, "after 2 of 4 images"),
        ("12 1 4000000000 4000000000\n1\n", 2, "after 1 of"),
        ("12 1 2 1\n2 1\n2 1\n", 3, "no more images"),
        ("12 1 3 1\n2\n2\n1\n", 3, "both have image 2"),
        ("(0 1)\nlevel 1:  1 orbit; 0 fixed; index 2\n", 2, "cut off"),
        ("(0 1)\n1 orbit; grpsize=6; 2 gens\n", 2, "counted 2"),
        ("1 orbit; grpsize=6; 2 gens\n", 1, "+a"),
        (
            "(0 1)\n1 orbit; grpsize=2; 1 gen\n 0:1 (2);\n(1 2);\n",
            2,
            "holds 2",
        ),
        ("1 2 3 3\n010\n001\n100\n", 1, "matrix"),
        ("1 2 3 4\n1000\n0100\n0010\n", 1, "matrix"),
        ("6 11 2 2\n1 2\n3 4\n", 1, "matrix"),
        ("matrix field=2 rows=2 cols=2\n01\n10\n", 1, "matrix"),
        ("0 1 0\n0 0 1\n1 0 0\n", 1, "matrix"),
        ("Group([[2,1],[1,2]])", 1, "matrix"),
        ("[[[2,1],[1,2]]]", 1, "matrix"),
        ("m := [[Z(2)^0, 0*Z(2)]];", 1, "matrix"),
        ("m := [[0*Z(2), Z(2)^0]];", 1, "matrix"),
        ("[[(1,2),(3,4)], [(1,3)]]", 1, "found a list"),
        ("Group((1,2)*(2,3))", 1, "not evaluated"),
        ("G := MathieuGroup(11);", 1, "not evaluated"),
        ("g := [(1,2)];\nAdd(g, (2,3));", 2, "not evaluated"),
        ("Group([ (1,2)( [...] ) ])", 1, "abbreviated"),
        ("G := Group((1,2));\nH := Group((2,3));", 2, "second group"),
        ("gens := [(1,2)];\nx := (2,3);", 2, "second group"),
        ("PermutationGroup<3|(1,4)>;", 1, "past the degree 3"),
        ("(1,2\n3,4)", 2, "expected ',' or ')'"),
        ("(1,000,2)", 1, "starts with a zero"),
        ("(1,99999999999)", 1, "too large"),
        ("2,1,3\n#DIV/0!,3,1\n", 2, "found \"#DIV/0!"),
        ("2,1,3\n2,,1\n", 2, "empty cell"),
        ("2,1,3\n,2,1\n", 2, "empty cell"),
        ("2.5 1\n", 1, "2.5 is no point"),
        ("(1.0,2.0)", 1, "expected ',' or ')'"),
        ("(1,-2)", 1, "expected a point"),
        ("Order 6\n(1,2)\n(2,3);", 1, "unknown name 'Order'"),
        ("(1,2)\n(3,4),\n(1,3)", 2, "--line-breaks"),
        ("(1,2)\n    (3,4)\n", 2, "--line-breaks"),
        ("[[[[[[[[[[[[[[", 1, "nested too deeply"),
    ]);
}

#[test]
fn a_wrapped_permutation_is_not_taken_for_several() {
    let swaps: Vec<_> = (0..24)
        .map(|i| format!("({:3},{:3})", 2 * i + 1, 2 * i + 2))
        .collect();
    let lines: Vec<_> = swaps.chunks(8).map(<[_]>::concat).collect();
    let text = format!("{}\n(  1,  3)\n", lines.join("\n"));
    assert!(read(&text).contains("line 2: this line may continue"));
    let count = |text: &str, line_breaks| {
        let options = ReadOptions {
            line_breaks,
            ..ReadOptions::default()
        };
        read_generators(&[text], &options)
            .unwrap()
            .permutations
            .len()
    };
    assert_eq!(count(&text, Some(LineBreaks::Wrap)), 2);
    assert_eq!(count(&text, Some(LineBreaks::Separate)), 4);
    assert_eq!(count(&format!("{},\n(1,3)", lines.join("\n")), None), 2);
    assert_eq!(count(&swaps.join("\n"), None), 24);
}

#[test]
fn fused_fields_are_split() {
    let degree = 100_002;
    let mut text = format!("12{:6}{degree:6}{:6}", 1, 1);
    for point in 0..degree {
        let line_break = if point % 12 == 0 { "\n" } else { "" };
        text += &format!("{line_break}{:6}", degree - point);
    }
    let read = read_generators(&[text], &ReadOptions::default()).unwrap();
    let reversed: Vec<u32> = (0..degree).rev().collect();
    assert_eq!(read.permutations[0].images(0), reversed);
}

#[test]
fn files_share_one_numbering_and_one_degree() {
    let default = ReadOptions::default();
    let read = read_generators(&["(1 2)", "(0 1)(7)"], &default).unwrap();
    assert_eq!((read.origin, read.degree), (Some(Origin::Zero), 8));
    assert_eq!(write_cycles(&read.permutations[0]), "(2,3)");
    assert_eq!(read_generators(&["(1,2)"], &default).unwrap().origin, None);

    let files: &[&[u8]] = &[b"Group((1,2))", b"\n(0 1)"];
    assert!(read_with(files, &default).starts_with("file 1, line 2"));
    let mut stated = default;
    stated.origin = Some(Origin::Zero);
    assert_eq!(read_with(files, &stated), "(2,3) (1,2)");
    stated.origin = Some(Origin::One);
    assert!(read_with(files, &stated).contains("point 0 occurs"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_gives_permutations_or_a_line(
        text in prop::sample::select([SPELLINGS, DIALECTS].concat()),
        other in prop::sample::select([SPELLINGS, DIALECTS].concat()),
        cuts in any::<[prop::sample::Index; 3]>(),
        noise in prop::collection::vec(any::<u8>(), 0..3),
    ) {
        let (text, other) = (text.as_bytes(), other.as_bytes());
        let mut bytes = [&text[..cuts[0].index(text.len())], &other[cuts[1].index(other.len())..]].concat();
        let place = cuts[2].index(bytes.len());
        bytes.splice(place..place, noise);
        assert_sound(&[&bytes], &ReadOptions::default());
    }

    #[test]
    fn any_bytes_give_an_answer_or_an_error(
        files in prop::collection::vec(prop_oneof![prop::collection::vec(any::<u8>(), 0..40), jumble()], 1..3),
        options in options(),
    ) {
        assert_sound(&files, &options);
        if let Ok(perm) = parse_cycles(&String::from_utf8_lossy(&files[0]), usize::MAX) {
            prop_assert!(parse_cycles(&write_cycles(&perm), usize::MAX) == Ok(perm));
        }
    }
}

/// Pieces of the formats in any order, which get further into the readers than noise does.
fn jumble() -> impl Strategy<Value = Vec<u8>> {
    const PIECES: &str = "(~)~[~]~,~;~ ~\n~\r~\\~\"~'~#~/*~*/~<~>~|~{~}~:=~=~0~1~2~3~4294967295~.0~e+9~..~\
        (1,2)~(0 4294967295)~(3,4)~()~2 1\n~[2,1]~a~a:=~Group(~PermList(~List(~Size(~return ~gap> ~\
        PermutationGroup<4|~\"generators\":~\"degree\":~12 1 2 1\n~12 1100000 1\n~12 1 0 9\n~\
        permutation degree=~Gen #1:~level 1: 1 orbit\n~1 orbit; grpsize=2; 1 gen\n~\x1b[~m~```~\u{feff}~é~\
        n3\n~2 2\n~(12)~(012)~sep=;~Generator:~>>> ~sage: ~...~Permutation(~PermutationGroup(~size=~Sym(3)~!~\
        @perm ~cperm(~1:2~Cycles[~array(~1-element Vector{~Id($)~function~end~rec(~.order()~(*~*)";
    let piece = prop::sample::select(PIECES.split('~').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat().into())
}
