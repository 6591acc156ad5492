//! Closures and homomorphisms: across a restart, under limits, and with bad input.

use serde_json::json;

use crate::harness::groups::{dihedral, projective_line, rotation, symmetric};
use crate::harness::{Daemon, assert_error, request};
use crate::state::Folder;

#[test]
fn subgroups_and_homomorphisms_survive_a_restart() {
    let folder = Folder::new();
    let (mut daemon, mut client) = folder.start();
    let handle = client.create(&dihedral(12));
    let blocks = json!([[1, 4, 7, 10], [2, 5, 8, 11], [3, 6, 9, 12]]);
    let image = client.call("map.action", json!({"handle": handle, "blocks": blocks}));
    let derived = client.call("group.derived_subgroup", json!({"handle": handle}));
    daemon.terminate();

    let (_daemon, mut client) = folder.start();
    let info = client.call("group.info", json!({"handle": derived["handle"]}));
    assert_eq!(info["order"], "6");
    let mut pair = json!({"handle": handle, "image": image["handle"]});
    let kernel = client.call("map.kernel", pair.clone());
    assert_eq!([&kernel["order"], &kernel["image_order"]], ["4", "6"]);
    pair["permutation"] = rotation(12, 5);
    assert_eq!(client.call("map.image", pair)["element"], json!([3, 1, 2]));
}

#[test]
fn bad_input_is_named() {
    let daemon = Daemon::start(&["--max-degree", "100"]);
    let mut client = daemon.client();
    let (handle, sym) = (client.create(&dihedral(8)), client.create(&symmetric(8)));
    let swap = client.create(&json!(["(1,2)"]));
    for (method, mut params, cause) in [
        (
            "group.normal_closure",
            json!({"elements": ["()", "(1,2)"]}),
            "element 2 does not",
        ),
        (
            "map.test",
            json!({"image": swap}),
            "2 generators need as many images",
        ),
        ("map.kernel", json!({"image": sym}), "no homomorphism"),
        (
            "map.image",
            json!({"image": handle, "permutation": "(1,2)"}),
            "does not lie in",
        ),
        ("map.action", json!({"subgroup": swap}), "no subgroup"),
        (
            "map.action",
            json!({"blocks": [[1, 2], [3, 4], [5, 6], [7, 8]]}),
            "not blocks",
        ),
        (
            "map.action",
            json!({"points": [1], "subgroup": handle}),
            "give one of",
        ),
    ] {
        params["handle"] = handle.clone();
        assert_error(&client.ask(method, params), -32602, cause);
    }
    let many = client.ask("map.action", json!({"handle": sym, "subgroup": swap}));
    assert_error(&many, -32002, "more cosets than the limit of 100");
}

#[test]
fn a_long_walk_over_cosets_reports_progress_and_can_be_cancelled() {
    let daemon = Daemon::start(&[]);
    let mut client = daemon.client();
    let handle = client.create(&projective_line(2003).0);
    let subgroup = client.call(
        "group.stabiliser",
        json!({"handle": handle, "points": [1, 2]}),
    );
    let params = json!({"handle": handle, "subgroup": subgroup["handle"], "progress": true});
    client.send(request("long", "map.action", params));
    while client.receive()["params"]["stage"] != "cosets" {}
    client.send(request("stop", "request.cancel", json!({"id": "long"})));
    let mut replies = std::iter::repeat_with(|| client.receive());
    let ended = replies.find(|message| message["id"] == "long").unwrap();
    assert_error(&ended, -32003, "cancelled");
}
