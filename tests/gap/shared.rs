//! `SchreierConnect` and a daemon that several sessions share.

use crate::harness::{Gap, Shared, wait_until};

/// A session that has no binary, so that every forwarded answer comes over TCP.
fn session() -> Gap {
    Gap::with_binary("/no/such/schreier")
}

fn connect(port: u16, rest: &str) -> String {
    format!(r#"SchreierConnect("127.0.0.1", {port}{rest});"#)
}

#[test]
fn named_group_outlives_its_session() {
    let daemon = Shared::start(0, None);
    let mut first = session();
    assert_eq!(first.run(&connect(daemon.port, "")), "true");
    assert_eq!(first.run(r#"SchreierShare(M11(), "m \"11\"");"#), "");
    assert_eq!(first.run("H := Group((1,2));; Size(H);"), "2");
    drop(first);

    let mut second = session();
    second.run(&connect(daemon.port, ""));
    wait_until("the killed session's handles are gone", || {
        second.run(r#"SCHREIER.Request("server.info", rec()).result.handles;"#) == "0"
    });
    assert_eq!(second.run("SchreierNames();"), r#"[ "m \"11\"" ]"#);
    second.run("G := SchreierOpen(SchreierNames()[1]);; SchreierUnshare(SchreierNames()[1]);");
    let same = "GeneratorsOfGroup(G) = GeneratorsOfGroup(M11());";
    assert_eq!(second.run(same), "true");
    assert_eq!(second.run("CountedSize(G);"), "[ 7920, 1 ]");
    assert_eq!(second.run("SchreierNames();"), "[  ]");
    let error = second.run(r#"SchreierOpen("absent");"#);
    assert!(error.starts_with("Error, SchreierOpen: "), "{error}");
}

#[test]
fn session_follows_a_restarted_daemon() {
    let daemon = Shared::start(0, None);
    let port = daemon.port;
    let mut gap = session();
    gap.run(&connect(port, ""));
    assert_eq!(gap.run("G := M11();; CountedSize(G);"), "[ 7920, 1 ]");
    drop(daemon);
    let alone = gap.run("CountedSize(M11());");
    assert_eq!(alone.matches("#I  Schreier:").count(), 1, "{alone}");
    assert!(alone.ends_with("\n[ 7920, 0 ]"), "{alone}");
    let error = gap.run(&connect(port, ""));
    assert!(error.contains("no daemon answers at 127.0.0.1"), "{error}");

    let _daemon = Shared::start(port, None);
    let member = gap.run("SchreierTest.Counted({} -> G.1 * G.2 in G);");
    assert_eq!(member, "[ true, 1 ]");
}

#[test]
fn token_is_needed_and_given() {
    let daemon = Shared::start(0, Some("a-token-for-this-test"));
    let mut gap = session();
    for wrong in ["", r#", "another""#] {
        let error = gap.run(&connect(daemon.port, wrong));
        assert!(error.contains("refused"), "{error}");
    }
    let right = connect(daemon.port, r#", "a-token-for-this-test""#);
    assert_eq!(gap.run(&right), "true");
    assert_eq!(gap.run("CountedSize(M11());"), "[ 7920, 1 ]");
}
