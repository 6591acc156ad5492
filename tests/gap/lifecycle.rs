//! The session's own daemon: when it starts and ends, and what GAP does without it.

use rustix::process::Signal;
use tempfile::TempDir;

use crate::harness::{BINARY, ENDLESS_CALL, Gap, Process, Watched, gap_command, write_script};

/// Checks that GAP answers by itself, twice, and returns its one warning.
fn only_warning(gap: &mut Gap) -> String {
    let output = gap.run("CountedSize(M11());");
    let (warning, answer) = output.split_once('\n').expect(&output);
    assert_eq!(answer, "[ 7920, 0 ]");
    let again = gap.run("G := M11();; [IsPrimitive(G), (1,2) in G, Size(G)];");
    assert_eq!(again, "[ true, false, 7920 ]");
    warning.to_owned()
}

fn warning_for_script(body: &str) -> String {
    let folder = TempDir::new().unwrap();
    let binary = folder.path().join("schreier");
    write_script(&binary, body);
    only_warning(&mut Gap::with_binary(binary))
}

#[test]
fn one_daemon_starts_at_first_use_and_ends_with_gap() {
    let watched = Watched::new();
    let mut gap = Gap::with_binary(watched.binary());
    assert_eq!(gap.run("SchreierStatus().connected;"), "false");
    assert!(watched.daemons().is_empty());
    for _ in 0..2 {
        assert_eq!(gap.run("CountedSize(M11());"), "[ 7920, 1 ]");
    }
    assert_eq!(watched.daemons().len(), 1);
    gap.send("QUIT;");
    assert!(gap.process.0.wait().unwrap().success());
    watched.latest().wait_until_gone();
}

#[test]
fn busy_daemon_ends_when_gap_is_killed() {
    let watched = Watched::new();
    let mut gap = Gap::with_binary(watched.binary());
    gap.send(ENDLESS_CALL);
    watched.latest().wait_until_working();
    gap.process.0.kill().unwrap();
    watched.latest().wait_until_gone();
}

#[test]
fn missing_binary_gives_one_warning() {
    let mut gap = Gap::with_binary("/no/such/schreier");
    assert!(only_warning(&mut gap).contains("/no/such/schreier"));
    let error = gap.run("SchreierSift(M11(), ());");
    assert!(
        error.starts_with("Error, SchreierSift: /no/such"),
        "{error}"
    );
}

#[test]
fn programs_that_are_not_the_daemon_give_one_warning() {
    assert!(warning_for_script("exit 1").contains("has ended"));
    assert!(warning_for_script("echo hello; cat >/dev/null").contains("JSON-RPC"));
}

#[test]
fn another_protocol_is_refused_and_another_version_is_reported() {
    let altered = |from: &str, to: &str| format!(r#"'{BINARY}' "$@" | sed -u '1s/{from}/{to}/'"#);
    let warning = warning_for_script(&altered(r#""protocol":1"#, r#""protocol":99"#));
    assert!(warning.contains("protocol 99"), "{warning}");

    let folder = TempDir::new().unwrap();
    let binary = folder.path().join("schreier");
    write_script(&binary, &altered(r#""version":""#, r#""version":"9"#));
    let output = Gap::with_binary(binary).run("CountedSize(M11());");
    assert!(output.contains("the daemon has version 9"), "{output}");
    assert!(output.ends_with("\n[ 7920, 1 ]"), "{output}");
}

#[test]
fn dead_daemon_is_replaced_with_one_warning() {
    let watched = Watched::new();
    let mut gap = Gap::with_binary(watched.binary());
    gap.run("G := M11();; Size(G);");
    for warnings in [1, 0] {
        watched.latest().signal(Signal::KILL);
        watched.latest().wait_until_gone();
        let output = gap.run("SchreierTest.Counted({} -> G.1 * G.2 in G);");
        assert_eq!(output.matches("#I  Schreier:").count(), warnings);
        assert!(output.ends_with("[ true, 1 ]"), "{output}");
    }
}

#[test]
fn gap_finishes_a_call_that_the_daemon_dies_in() {
    let folder = TempDir::new().unwrap();
    let binary = folder.path().join("schreier");
    // The daemon's input ends just before the request for the order.
    write_script(
        &binary,
        &format!(r#"sed -un '/group.order/q;p' | '{BINARY}' "$@""#),
    );
    let mut gap = Gap::with_binary(binary);
    let output = gap.run("CountedSize(M11());");
    assert_eq!(output.matches("#I  Schreier:").count(), 1, "{output}");
    assert!(output.ends_with("\n[ 7920, 0 ]"), "{output}");
    let next = gap.run("SchreierTest.Counted({} -> IsPrimitive(M11()));");
    assert_eq!(next, "[ true, 1 ]");
}

#[test]
fn interrupt_without_a_break_loop_stops_the_work() {
    let watched = Watched::new();
    let mut gap = Gap::with_binary(watched.binary());
    gap.send(ENDLESS_CALL);
    watched.latest().wait_until_working();
    Process(gap.process.0.id() as i32).signal(Signal::INT);
    watched.latest().wait_until_idle();
    let output = gap.run("CountedSize(M11());");
    assert!(output.ends_with("\n[ 7920, 1 ]"), "{output}");
}

#[test]
fn forked_gap_has_its_own_daemon() {
    let watched = Watched::new();
    let mut gap = Gap::with_binary(watched.binary());
    let answers = gap.run(
        "G := M11();; Size(G);;
        Ask := i -> SchreierTest.Counted({} -> G.1 * (1,2) ^ i in G);;
        Concatenation(ParListByFork([1 .. 2], Ask, rec(NumberJobs := 2)), [Ask(2)]);",
    );
    assert_eq!(answers, "[ [ false, 1 ], [ true, 1 ], [ true, 1 ] ]");
    let daemons = watched.daemons();
    assert_eq!(daemons.len(), 3);
    daemons[1..].iter().for_each(|d| d.wait_until_gone());
}

#[test]
fn restored_workspace_starts_a_new_daemon() {
    let watched = Watched::new();
    let workspace = watched.folder.path().join("workspace");
    let mut gap = Gap::with_binary(watched.binary());
    gap.run("G := M11();; Size(G);");
    let saved = gap.run(&format!(r#"SaveWorkspace("{}");"#, workspace.display()));
    assert_eq!(saved, "true");
    let ask = "SchreierTest.Counted({} -> [G.1 * G.2 in G, (1,2) in G]);";
    assert_eq!(gap.run(ask), "[ [ true, false ], 2 ]");
    drop(gap);

    let mut command = gap_command();
    command.arg("-L").arg(workspace);
    assert_eq!(Gap::spawn(command).run(ask), "[ [ true, false ], 2 ]");
}

#[test]
fn info_class_shows_what_is_forwarded() {
    let mut gap = Gap::with_binary(BINARY);
    let output = gap.run("SetInfoLevel(InfoSchreier, 2); Size(M11());");
    for part in ["forwarding Size", "degree 11", "methods: ", "7920"] {
        assert!(output.contains(part), "{output}");
    }
}

#[test]
fn wrong_stored_size_is_reported_and_never_used() {
    let mut gap = Gap::with_binary(BINARY);
    for (wrong, call) in [
        (110, "G.1 * G.2 ^ 2 in G"),
        (15840, "SizeStabChain(StabChain(G)) = 7920"),
    ] {
        let output = gap.run(&format!("G := M11();; SetSize(G, {wrong});; {call};"));
        assert_eq!(output.matches("a wrong size").count(), 1, "{output}");
        assert!(output.ends_with("\ntrue"), "{output}");
    }
    assert_eq!(gap.run("CountedSize(M11());"), "[ 7920, 1 ]");
}
