//! `schreier composition`.

use serde_json::json;

use crate::connect::{ANY_PORT, Daemon};
use crate::harness::{M11, run};

const WREATH: &str = "(1,2), (1,2,3,4,5), (1,6)(2,7)(3,8)(4,9)(5,10)";

#[test]
fn factors_are_named_and_counted() {
    assert_eq!(run("composition", M11).answer(), "M11");
    assert_eq!(run("composition", WREATH).answer(), "A5^2, C2^3");
    assert_eq!(
        run("composition --json", WREATH).json(),
        json!({"composition_factors": [
            {"name": "A5", "order": "60", "count": 2},
            {"name": "C2", "order": "2", "count": 3},
        ]})
    );
}

#[test]
fn the_trivial_group_has_none() {
    assert_eq!(run("composition", "()").answer(), "1");
    assert_eq!(
        run("composition --json", "()").json(),
        json!({"composition_factors": []})
    );
}

#[test]
fn a_batch_has_one_line_a_group() {
    let outcome = run(
        "composition --batch",
        "(1,2,3,4,5,6)\n(1,2,3), (3,4,4000000000)\n",
    );
    assert_eq!(outcome.answer(), "C3, C2\nA5");
}

#[test]
fn a_daemon_gives_the_same_factors() {
    let daemon = Daemon::start(ANY_PORT, None);
    for arguments in ["composition", "composition --json"] {
        for group in [WREATH, M11, "()"] {
            assert_eq!(
                daemon.run(arguments, group).answer(),
                run(arguments, group).answer()
            );
        }
    }
}
