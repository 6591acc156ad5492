//! `schreier gap install`. For `cargo install` before it, see `install.sh`.

use std::fs;

use tempfile::TempDir;

use crate::harness::{feed, gap, schreier};

#[test]
fn after_the_install_gap_forwards_with_no_variable_set() {
    let home = TempDir::new().unwrap();
    let install = || feed(schreier("gap install").env("HOME", home.path()), "");
    assert!(install().answer().contains("LoadPackage"));

    // A second install replaces the first whole.
    let stale = home.path().join(".gap/pkg/schreier/stale");
    fs::write(&stale, "").unwrap();
    install().answer();
    assert!(!stale.exists());
    assert_eq!(
        fs::read_dir(home.path().join(".gap/pkg")).unwrap().count(),
        1
    );

    let mut gap = gap();
    gap.current_dir("/")
        .env("HOME", home.path())
        .env_remove("SCHREIER_BIN");
    let said = feed(&mut gap, include_str!("forwarded.g"));
    assert_eq!(said.answer(), "501050730168 forwarded");
}

#[test]
fn a_folder_that_somebody_else_made_is_left_alone() {
    let packages = TempDir::new().unwrap();
    let notes = packages.path().join("schreier/notes");
    fs::create_dir(notes.parent().unwrap()).unwrap();
    fs::write(&notes, "mine").unwrap();
    let install = |folder| feed(schreier("gap install --dir").arg(folder), "");
    install(packages.path()).assert_failure(1, "move it away");
    install(&notes).assert_failure(1, "cannot install in");
    assert_eq!(fs::read_to_string(&notes).unwrap(), "mine");
}
