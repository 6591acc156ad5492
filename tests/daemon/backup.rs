//! The state folder in an operator's hands: backups, halves of backups, expiry and bounds.

use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::harness::groups::{dihedral, m11, rotation};
use crate::harness::{Daemon, assert_error, eventually};
use crate::state::Folder;

const MANUAL: &str = include_str!("../../docs/operating.md");

/// Runs the manual's script that starts with this comment.
fn follow_the_manual(comment: &str, state: &Folder, backup: &Folder) {
    let script = MANUAL.split("```sh\n").find(|own| own.starts_with(comment));
    let status = Command::new("sh")
        .args(["-ec", script.unwrap().split("```").next().unwrap()])
        .env("STATE", state.path().join("state"))
        .env("BACKUP", backup.path().join("backup"))
        .status();
    assert!(status.unwrap().success());
}

#[test]
fn the_documented_backup_and_restore_bring_everything_back() {
    let (state, backup) = (Folder::new(), Folder::new());
    let path = state.path().join("state");
    let flags = ["--state-dir", path.to_str().unwrap()];
    let mut daemon = Daemon::start(&flags);
    let mut client = daemon.client();
    let (held, named) = (client.create(&m11()), client.create(&dihedral(9)));
    client.order(&held);
    client.call("group.name", json!({"handle": named, "name": "nine"}));
    client.call("group.release", json!({"handle": named}));
    follow_the_manual("# Back up", &state, &backup);
    client.call("group.release", json!({"handle": held}));
    client.call("group.unname", json!({"name": "nine"}));
    daemon.terminate();

    follow_the_manual("# Restore", &state, &backup);
    let daemon = Daemon::start(&flags);
    let mut client = daemon.client();
    assert_eq!(
        client.call("group.info", json!({"handle": held}))["order"],
        "7920"
    );
    let info = client.call(
        "group.info",
        json!({"name": "nine", "with_generators": true}),
    );
    assert_eq!(info["generators"], dihedral(9));
    assert!(!daemon.log().contains("WARN"));
}

#[test]
fn groups_outlive_runs_without_their_names() {
    for leaves_an_empty_folder in [false, true] {
        let (folder, handle) = Folder::with_m11();
        let (names, aside) = (folder.path().join("names"), folder.path().join("aside"));
        if leaves_an_empty_folder {
            folder
                .start()
                .1
                .call("group.release", json!({"handle": handle}));
        }
        fs::rename(&names, &aside).unwrap();
        if leaves_an_empty_folder {
            fs::create_dir(&names).unwrap();
        }
        for _ in 0..2 {
            let (daemon, mut client) = folder.start();
            let is_logged = |text| daemon.log().contains(text);
            assert_eq!(is_logged("names/ is missing"), !leaves_an_empty_folder);
            assert!(is_logged("names/ is missing") || is_logged("has no handle or name"));
            assert_error(
                &client.ask("group.open", json!({"name": "M11"})),
                -32001,
                "",
            );
            // Not even the end of its last handle deletes it.
            client.ask("group.release", json!({"handle": handle}));
            let again = client.create(&m11());
            client.call("group.release", json!({"handle": again}));
        }
        fs::rename(&aside, &names).unwrap();
        let params = json!({"name": "M11", "with_generators": true});
        let info = folder.start().1.call("group.info", params);
        assert!(info["order"] == "7920" && info["generators"][0] == m11()[0]);
    }
}

#[test]
fn only_the_operator_deletes_a_group_that_nothing_leads_to() {
    let (folder, _) = Folder::with_m11();
    for link in [folder.files("names"), folder.files("handles")].concat() {
        fs::remove_file(link).unwrap();
    }
    let (_daemon, mut client) = folder.start();
    assert_eq!(
        client.call("server.expire", json!({"idle": 0}))["expired"],
        0
    );
    assert_eq!(client.call("server.status", json!({}))["unclaimed"], 1);
    let labels = client.call("server.handles", json!({}))["unclaimed"].take();
    assert_eq!(
        client.call("server.expire", json!({"labels": labels}))["expired"],
        1
    );
    assert!(folder.files("groups").is_empty());
}

/// As long as the order of Sym(1750000), which would take this test long to prove.
#[test]
fn a_stored_order_of_over_ten_million_digits_is_read() {
    let (folder, handle) = Folder::with_m11();
    let (file, digits) = (&folder.files("orders")[0], 10_200_000);
    let mut bytes = fs::read(file).unwrap();
    bytes.truncate(bytes.len() - blake3::OUT_LEN - "7920".len() - 4);
    bytes.extend((digits as u32).to_le_bytes());
    bytes.extend(b"1".iter().chain(&vec![b'0'; digits - 1]));
    bytes.extend(*blake3::hash(&bytes).as_bytes());
    fs::write(file, bytes).unwrap();

    let (_daemon, mut client) = folder.start();
    let info = client.call("group.info", json!({"handle": handle}));
    assert_eq!(info["order"].as_str().unwrap().len(), digits);
}

#[test]
fn a_stored_group_that_fills_most_of_the_memory_is_loaded_again() {
    let folder = Folder::new();
    let start = || folder.start_with(&["--max-memory", "12M"]);
    let (daemon, mut client) = start();
    let mut handle = client.create(&json!([]));
    for power in 1..=40 {
        let params = json!({"handle": handle, "generators": [rotation(50_000, power)]});
        let larger = client.call("group.extend", params)["handle"].take();
        client.call("group.release", json!({"handle": handle}));
        handle = larger;
    }
    drop(daemon);
    let info = start().1.call("group.info", json!({"handle": handle}));
    assert_eq!(info["generator_count"], 40);
}

#[test]
fn handles_expire_only_when_asked_to_and_their_age_outlives_a_restart() {
    let (folder, old) = Folder::with_m11();
    let long_ago = SystemTime::now() - Duration::from_secs(400 * 86_400);
    let file = File::open(&folder.files("handles")[0]).unwrap();
    file.set_modified(long_ago).unwrap();
    let (daemon, mut client) = folder.start();
    let fresh = client.create(&dihedral(5));
    let listed = client.call("server.handles", json!({}))["handles"].take();
    assert!(listed[0]["idle"].as_f64() > Some(3e7) && listed[1]["idle"].as_f64() < Some(1e3));
    drop(daemon);

    let (daemon, mut client) = folder.start_with(&["--max-idle", "365d"]);
    eventually("it expires", || client.figure("handles") == 1);
    assert_error(
        &client.ask("group.info", json!({"handle": old})),
        -32001,
        "",
    );
    assert_eq!(
        client.call("group.info", json!({"name": "M11"}))["order"],
        "7920"
    );
    drop(daemon);

    let file = File::open(&folder.files("handles")[0]).unwrap();
    file.set_modified(long_ago).unwrap();
    assert_eq!(folder.start().1.order(&fresh), "10");
    let expired = folder
        .start()
        .1
        .call("server.expire", json!({"idle": 86_400}));
    assert_eq!(expired["expired"], 0);
}

#[test]
fn a_bounded_state_folder_gives_up_spare_orders_and_then_refuses() {
    let (folder, _) = Folder::with_m11();
    for kind in ["groups", "handles", "names"] {
        fs::remove_file(&folder.files(kind)[0]).unwrap();
    }
    let (_daemon, mut client) = folder.start_with(&["--max-state-size", "16K"]);
    let first = client.create(&dihedral(5));
    assert_eq!(folder.counts(), [1, 1, 1, 0]);
    client.create(&dihedral(6));
    assert_eq!(folder.counts(), [2, 0, 2, 0]);
    let third = json!({"generators": dihedral(7)});
    assert_error(
        &client.ask("group.create", third.clone()),
        -32002,
        "state folder",
    );
    client.call(
        "group.create",
        json!({"generators": m11(), "transient": true}),
    );
    let answer = client.call("group.order", json!({"handle": first}));
    assert!(answer["order"] == "10" && answer["warning"].is_string());

    client.call("group.release", json!({"handle": first}));
    client.call("group.create", third);
    let state = client.call("server.status", json!({}))["state"].take();
    assert_eq!(state, json!({"used": 16 << 10, "limit": 16 << 10}));
}
