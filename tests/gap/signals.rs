//! The package leaves signal handling alone, and yet survives a daemon that stops reading.

use tempfile::TempDir;

use crate::harness::{BINARY, Gap, Shared, write_script};

/// Which signals GAP blocks, ignores and catches.
fn handling(gap: &Gap) -> Vec<String> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", gap.process.0.id())).unwrap();
    let wanted = |line: &&str| ["SigBlk", "SigIgn", "SigCgt"].contains(&&line[..6.min(line.len())]);
    status.lines().filter(wanted).map(str::to_owned).collect()
}

#[test]
fn gap_and_its_children_keep_their_signal_handling() {
    let daemon = Shared::start(0, None);
    let mut gap = Gap::with_binary(BINARY);
    let before = handling(&gap);
    assert_eq!(before.len(), 3);
    let connect = format!(r#"SchreierConnect("127.0.0.1", {});;"#, daemon.port);
    for step in ["", &connect, "SchreierDisconnect();"] {
        let size = gap.run(&format!("{step} CountedSize(M11());"));
        assert_eq!(size, "[ 7920, 1 ]");
        assert_eq!(handling(&gap), before);
        assert_eq!(gap.run(r#"Exec("(yes | head -1) 2>&1");"#), "y");
    }
}

#[test]
fn gap_survives_a_daemon_that_dies_in_the_middle_of_a_request() {
    let folder = TempDir::new().unwrap();
    let binary = folder.path().join("schreier");
    // It answers the greeting, and reads a part of the 600 kB that come next.
    let body = format!(r#"sed -u 1q | '{BINARY}' "$@"; head -c 100000 >/dev/null"#);
    write_script(&binary, &body);
    let output = Gap::with_binary(binary).run(
        "g := SchreierTest.Cycle([1 .. 100000]);;
        SchreierTest.Counted({} -> Length(Blocks(Group(g, g ^ 3), [1 .. 100000], [1, 3])));",
    );
    assert_eq!(output.matches("has ended").count(), 1, "{output}");
    assert!(output.ends_with("\n[ 2, 0 ]"), "{output}");
}

#[test]
fn gap_survives_writing_to_a_closed_socket() {
    let daemon = Shared::start(0, None);
    let mut gap = Gap::with_binary(BINARY);
    gap.run(&format!(
        r#"SchreierConnect("127.0.0.1", {});"#,
        daemon.port
    ));
    drop(daemon);
    // The first write is only answered by a reset; the later ones would raise SIGPIPE.
    let written = gap.run(
        r#"List([1 .. 4], function(i)
            MicroSleep(20000); return SCHREIER.Write(SCHREIER.link, "\n"); end)[4];"#,
    );
    assert_eq!(written, "false");
}
