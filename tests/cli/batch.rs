//! One group a line in, one result a line out.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::harness::{feed, gap, run, schreier, slow_question};

const CENSUS: &str = "# squares\n(1,2,3,4), (1,3)\n\n[[1,0,2],[1,2,0]]\n2 3 1; 2 1\nGroup(())\n";

#[test]
fn results_come_in_the_order_of_the_lines() {
    assert_eq!(run("order --batch", CENSUS).answer(), "8\n6\n6\n1");
    assert_eq!(
        run("blocks --batch", CENSUS).output,
        "1 3 | 2 4\n0 1 2\n1 2 3\n\n"
    );
    let members = run("contains --batch -e (1,2) -e ()", CENSUS);
    assert_eq!(
        members.answer(),
        "false true\ntrue true\ntrue true\nfalse true"
    );
    assert_eq!(run("info --batch", CENSUS).answer().lines().count(), 4);
}

#[test]
fn a_census_is_read_however_it_was_saved() {
    let windows = format!("\u{feff}{}", CENSUS.replace('\n', "\r\n"));
    let saved: [Vec<u8>; 4] = [
        CENSUS.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into(),
    ];
    for bytes in saved {
        assert_eq!(
            run("order --batch --json", bytes),
            run("order --batch --json", CENSUS)
        );
    }
}

#[test]
fn a_line_that_fails_keeps_its_place() {
    let census = "(1,2)\n\n(1,2,1)\n(1,2,3)\n";
    let outcome = run("order --batch", census);
    let expected = "2\nerror: <stdin>:3: point 1 occurs twice in the cycles\n3\n";
    assert_eq!((outcome.code, &*outcome.output), (Some(1), expected));
    assert!(outcome.errors.contains("1 of 3 groups failed"));

    let records = run("order --batch --json", census).output;
    let records: Vec<Value> = records.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        records
            .iter()
            .map(|record| &record["line"])
            .collect::<Vec<_>>(),
        [1, 3, 4]
    );
    assert!(records[1]["error"].is_string());
}

#[test]
fn the_time_limit_is_for_each_group() {
    let (question, group) = slow_question();
    let outcome = run(
        &format!("{question} --batch --time-limit 1"),
        group + "(1,2)\n",
    );
    let (first, second) = outcome.output.split_once('\n').unwrap();
    assert_eq!(
        (outcome.code, first),
        (Some(3), "error: the time limit has passed")
    );
    assert!(second.contains(r#""order":"2""#), "{second}");
}

#[test]
fn each_result_comes_at_once_and_a_closed_pipe_ends_the_run_quietly() {
    let mut command = schreier("order --batch");
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "(1,2,3)").unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "3");
    writeln!(input, "(1,2)").unwrap();
    drop(input);
    let finished = child.wait_with_output().unwrap();
    assert!(finished.status.success() && finished.stderr.is_empty());
}

#[test]
fn a_census_of_transitive_groups_agrees_with_gap() {
    let script = r#"
        LoadPackage("transgrp", false);; SetPrintFormattingStatus("*stdout*", false);
        for G in AllTransitiveGroups(NrMovedPoints, [2 .. 12]) do
          Print(String(GeneratorsOfGroup(G)), " # ", Size(G), " ", IsPrimitive(G), "\n");
        od;"#;
    let census = feed(gap().args(["-r", "-x", "4096"]), script);
    let census = census.answer();
    let (orders, verdicts) = (
        run("order --batch", census),
        run("primitive --batch", census),
    );
    let ours = orders.answer().lines().zip(verdicts.answer().lines());
    let ours: Vec<_> = ours
        .map(|(order, verdict)| format!("{order} {verdict}"))
        .collect();
    let theirs = census.lines().map(|line| line.split_once(" # ").unwrap().1);
    assert_eq!(ours.len(), 474);
    assert_eq!(ours, theirs.collect::<Vec<_>>());
}
