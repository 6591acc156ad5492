//! A state folder as the first release wrote it. Users have such folders: the files in `format-1/`
//! are never regenerated, and these tests pass for as long as the project lives.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::state::{Folder, KINDS};

const HANDLE: &str = "69cd6ff8354893ebff75f3cc85d05a0a";

/// M11 x C2: two generators stored as images, and the identity and a far transposition as cycles.
fn generators() -> Value {
    json!([
        "(1,2,3,4,5,6,7,8,9,10,11)",
        "(3,7,11,8)(4,10,5,6)",
        "()",
        "(100,1000)"
    ])
}

fn copy_of_the_fixture() -> Folder {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/daemon/format-1");
    let folder = Folder::new();
    for kind in KINDS {
        let target = folder.path().join(kind);
        fs::create_dir(&target).unwrap();
        for file in fs::read_dir(fixture.join(kind))
            .unwrap()
            .map(Result::unwrap)
        {
            fs::copy(file.path(), target.join(file.file_name())).unwrap();
        }
    }
    folder
}

#[test]
fn its_handle_name_generators_and_order_are_read() {
    let folder = copy_of_the_fixture();
    let (_daemon, mut client) = folder.start();
    let listed = json!([{"name": "M11 × C2", "degree": 1200, "order": "15840"}]);
    assert_eq!(client.call("group.list", json!({}))["groups"], listed);
    let params = json!({"handle": HANDLE, "with_generators": true, "format": "cycles"});
    let info = client.call("group.info", params);
    assert_eq!(info["generators"], generators());
    assert!(info["degree"] == 1200 && info["order"] == "15840");
    let members = json!({"handle": HANDLE, "permutations": ["(100,1000)", "(1,2)"]});
    assert_eq!(
        client.call("group.contains", members)["members"],
        json!([true, false])
    );
    assert!(folder.files("damaged").is_empty());
}

#[test]
fn the_same_generators_still_find_its_group() {
    let folder = copy_of_the_fixture();
    let (_daemon, mut client) = folder.start();
    let handle = client.create(&generators());
    let info = client.call("group.info", json!({"handle": handle}));
    assert_eq!(info["names"], json!(["M11 × C2"]));
}
