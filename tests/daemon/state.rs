//! The state folder: restarts, kills, damage and full disks.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustix::process::{Resource, Rlimit, Signal, getrlimit, kill_process, prlimit};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::groups::{dihedral, m11, projective_line};
use crate::harness::{Client, Daemon, assert_error, refusal_to_start, request};

pub const KINDS: [&str; 4] = ["groups", "orders", "handles", "names"];

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    fn flags(&self) -> [&str; 2] {
        ["--state-dir", self.path().to_str().unwrap()]
    }

    pub fn start(&self) -> (Daemon, Client) {
        self.start_with(&[])
    }

    pub fn start_with(&self, flags: &[&str]) -> (Daemon, Client) {
        let daemon = Daemon::start(&[&self.flags(), flags].concat());
        let client = daemon.client();
        (daemon, client)
    }

    pub fn files(&self, kind: &str) -> Vec<PathBuf> {
        let listed = fs::read_dir(self.path().join(kind)).into_iter().flatten();
        listed.map(|file| file.unwrap().path()).collect()
    }

    pub fn counts(&self) -> [usize; 4] {
        KINDS.map(|kind| self.files(kind).len())
    }

    /// One file of each kind, for M11, and its handle.
    pub fn with_m11() -> (Self, Value) {
        let folder = Self::new();
        let (_daemon, mut client) = folder.start();
        let handle = client.create(&m11());
        client.order(&handle);
        client.call("group.name", json!({"handle": handle, "name": "M11"}));
        (folder, handle)
    }
}

#[test]
fn handles_names_and_orders_outlive_a_restart_and_go_when_released() {
    let (folder, handle) = Folder::with_m11();
    folder.start().0.terminate();
    let (_daemon, mut client) = folder.start();
    let info = client.call("group.info", json!({"handle": handle}));
    assert!(info["order"] == "7920" && info["names"] == json!(["M11"]));
    assert_eq!(client.order(&handle), "7920");
    assert_eq!(
        client.call("group.info", json!({"name": "M11"}))["chain_memory"],
        0
    );
    let members = json!({"handle": handle, "permutations": [m11()[1], "(1,2)"]});
    assert_eq!(
        client.call("group.contains", members)["members"],
        json!([true, false])
    );

    client.call("group.release", json!({"handle": handle}));
    assert_eq!(folder.counts(), [1, 1, 0, 1]);
    client.call("group.unname", json!({"name": "M11"}));
    assert!(matches!(folder.counts(), [0, _, 0, 0]));
}

#[test]
fn a_transient_handle_stores_only_a_costly_order_or_a_named_group() {
    let (folder, (generators, order)) = (Folder::new(), projective_line(200_003));
    let params = json!({"generators": generators, "transient": true});
    let (daemon, mut client) = folder.start();
    let handle = client.call("group.create", params.clone())["handle"].take();
    assert_eq!(client.order(&handle), order);
    assert_eq!(folder.counts(), [0, 1, 0, 0]);
    drop(daemon);

    let (daemon, mut client) = folder.start();
    assert_error(
        &client.ask("group.order", json!({"handle": handle})),
        -32001,
        "",
    );
    let handle = client.call("group.create", params)["handle"].take();
    client.call("group.name", json!({"handle": handle, "name": "line"}));
    drop(daemon);
    let (_daemon, mut client) = folder.start();
    assert_eq!(
        client.call("group.info", json!({"name": "line"}))["order"],
        order
    );
}

/// What the daemon has acknowledged of one dihedral group.
#[derive(Default)]
struct Promise {
    handle: Value,
    proven: bool,
    named: bool,
    released: bool,
}

/// Works until the daemon dies.
fn collect_promises(
    client: &mut Client,
    promises: &mut BTreeMap<u64, Promise>,
    degrees: std::ops::Range<u64>,
) -> Option<()> {
    let mut call = |method, params| {
        client.send(request(1, method, params));
        let response = client.try_receive()?;
        assert!(response["result"].is_object(), "{response}");
        Some(response["result"]["handle"].clone())
    };
    for n in degrees {
        let handle = call("group.create", json!({"generators": dihedral(n)}))?;
        let promise = promises.entry(n).or_default();
        promise.handle = handle.clone();
        if n % 3 == 0 {
            // Until it is acknowledged, a release may or may not have happened.
            let mut promise = promises.remove(&n)?;
            call("group.release", json!({"handle": handle}))?;
            promise.released = true;
            promises.insert(n, promise);
        } else {
            call(
                "group.name",
                json!({"handle": handle, "name": n.to_string()}),
            )?;
            promise.named = true;
            call("group.order", json!({"handle": handle}))?;
            promise.proven = true;
        }
    }
    Some(())
}

#[test]
fn fifty_kills_lose_nothing_that_was_acknowledged() {
    let (folder, mut promises) = (Folder::new(), BTreeMap::new());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..50 {
        let (daemon, mut client) = folder.start();
        let (pid, delay) = (daemon.pid(), rng.random_range(0..40_000));
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_micros(delay));
                kill_process(pid, Signal::KILL).unwrap();
            });
            let first = 3 + 40 * round;
            collect_promises(&mut client, &mut promises, first..first + 40);
        });
    }
    let (_daemon, mut client) = folder.start();
    assert!(!promises.is_empty() && folder.files("damaged").is_empty());
    for (n, promise) in promises {
        let params = json!({"handle": promise.handle, "with_generators": true});
        let response = client.ask("group.info", params);
        if promise.released {
            assert_error(&response, -32001, "");
            continue;
        }
        let info = &response["result"];
        assert!(info["generators"] == dihedral(n), "{response}");
        assert!(!promise.named || info["names"] == json!([n.to_string()]));
        assert!(!promise.proven || info["order"] == json!((2 * n).to_string()));
    }
    assert_eq!(folder.files("groups").len() as u64, client.figure("groups"));
}

#[test]
fn a_damaged_file_is_set_aside_and_gives_no_answer() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        |bytes| *bytes.iter_mut().rev().nth(33).unwrap() ^= 1,
        |bytes| bytes[8] ^= 2,
        |bytes| bytes.truncate(bytes.len() - 1),
        Vec::clear,
    ];
    for (kind, damage) in KINDS
        .iter()
        .flat_map(|kind| damages.map(|damage| (*kind, damage)))
    {
        let (folder, handle) = Folder::with_m11();
        let file = &folder.files(kind)[0];
        let mut bytes = fs::read(file).unwrap();
        damage(&mut bytes);
        fs::write(file, &bytes).unwrap();

        let (daemon, mut client) = folder.start();
        assert!(daemon.log().contains("is damaged") && !file.exists());
        assert_eq!(fs::read(&folder.files("damaged")[0]).unwrap(), bytes);
        let by_handle = client.ask("group.info", json!({"handle": handle}));
        let by_name = client.ask("group.info", json!({"name": "M11"}));
        match kind {
            "groups" => assert_error(&by_handle, -32005, "damaged"),
            "orders" => {
                assert!(by_handle["result"].is_object() && by_name["result"]["order"].is_null())
            }
            "handles" => assert_error(&by_handle, -32001, ""),
            _ => assert_error(&by_name, -32001, ""),
        }
        let again = client.create(&m11());
        let survivor = if kind == "handles" { again } else { handle };
        let params = json!({"handle": survivor, "with_generators": false});
        assert_eq!(client.call("group.sgs", params)["order"], "7920");
        assert_eq!(folder.counts()[..2], [1, 1]);
    }
}

#[test]
fn a_sound_file_in_the_wrong_place_gives_no_answer() {
    for kind in ["groups", "orders"] {
        let (folder, handle) = Folder::with_m11();
        let own = folder.files(kind).remove(0);
        let (daemon, mut client) = folder.start();
        let other = client.create(&dihedral(11));
        client.order(&other);
        drop(daemon);
        let foreign = folder.files(kind).into_iter().find(|file| *file != own);
        fs::copy(foreign.unwrap(), own).unwrap();

        let (_daemon, mut client) = folder.start();
        let response = client.ask("group.sgs", json!({"handle": handle}));
        match kind {
            "groups" => assert_error(&response, -32005, "damaged"),
            _ => assert_eq!(response["result"]["order"], "7920"),
        }
        assert_eq!(folder.files("damaged").len(), 1);
    }
}

#[test]
fn a_write_that_fails_says_so_and_leaves_nothing() {
    let folder = Folder::new();
    let (daemon, mut client) = folder.start();
    let limit_files_to = |current| {
        let maximum = getrlimit(Resource::Fsize).maximum;
        prlimit(
            Some(daemon.pid()),
            Resource::Fsize,
            Rlimit { current, maximum },
        )
        .unwrap();
    };
    limit_files_to(Some(4096));
    let refusal = client.ask("group.create", json!({"generators": dihedral(5000)}));
    assert_error(&refusal, -32005, "cannot write to the state folder");
    assert_eq!((folder.counts(), client.figure("groups")), ([0; 4], 0));

    let handle = client.create(&m11());
    limit_files_to(Some(0));
    assert_error(
        &client.ask("group.name", json!({"handle": handle, "name": "M"})),
        -32005,
        "",
    );
    let answer = client.call("group.order", json!({"handle": handle}));
    assert!(answer["order"] == "7920" && answer["warning"].is_string());
    assert_eq!(folder.counts(), [1, 0, 1, 0]);

    limit_files_to(Some(4096));
    assert!(client.call("group.order", json!({"handle": handle}))["warning"].is_null());
    assert_eq!(folder.counts(), [1, 1, 1, 0]);
}

#[test]
fn racing_creates_and_releases_keep_the_files_of_live_handles() {
    let folder = Folder::new();
    let (daemon, _) = folder.start();
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                let mut client = daemon.client();
                for _ in 0..60 {
                    let handle = client.create(&m11());
                    assert_eq!(client.order(&handle), "7920");
                    for kind in ["groups", "orders"] {
                        assert_eq!(folder.files(kind).len(), 1, "{kind}");
                    }
                    client.call("group.release", json!({"handle": handle}));
                }
            });
        }
    });
    assert!(matches!(folder.counts(), [0, _, 0, 0]));
}

#[test]
fn two_daemons_cannot_share_a_folder() {
    let folder = Folder::new();
    let _first = folder.start();
    assert!(refusal_to_start(&folder.flags()).contains("in use by another daemon"));
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    for kind in KINDS {
        let (folder, _) = Folder::with_m11();
        let file = &folder.files(kind)[0];
        let mut bytes = fs::read(file).unwrap();
        bytes.truncate(bytes.len() - blake3::OUT_LEN);
        bytes[8] = 2;
        bytes.extend(*blake3::hash(&bytes).as_bytes());
        fs::write(file, bytes).unwrap();
        assert!(refusal_to_start(&folder.flags()).contains("format 2"));
        assert_eq!(folder.counts(), [1; 4]);
    }
}
