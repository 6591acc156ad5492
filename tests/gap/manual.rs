//! The committed manual: made from today's sources, and whole.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::harness::PACKAGE;

fn files_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(PACKAGE).join(folder)).unwrap();
    let name = |entry: fs::DirEntry| format!("{folder}/{}", entry.file_name().display());
    entries.map(Result::unwrap).map(name).collect()
}

fn read(file: &str) -> String {
    fs::read_to_string(Path::new(PACKAGE).join(file)).unwrap()
}

#[test]
fn no_source_or_generated_file_has_changed_since_make_manual() {
    let mut check = Command::new("sha256sum");
    check.args(["--check", "--quiet", "doc/checksums"]);
    let output = check.current_dir(PACKAGE).output().unwrap();
    let changed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "run `make manual`:\n{changed}");

    let checksums = read("doc/checksums");
    let mut files = ["doc", "lib", "tst"].map(files_in).concat();
    files.retain(|file| match file.as_str() {
        "doc/checksums" | "doc/manual.css" => false,
        _ => file.starts_with("doc/") || file.starts_with("tst/schreier") || file.ends_with(".gd"),
    });
    for file in files {
        let listed = checksums.lines().any(|line| line.ends_with(&file));
        assert!(listed, "run `make manual`: {file} is new");
    }
}

#[test]
fn every_link_in_the_html_leads_somewhere() {
    let mut links = 0;
    for page in files_in("doc").iter().filter(|f| f.ends_with(".html")) {
        let html = read(page).replace(" src=\"", " href=\"");
        for rest in html.split(" href=\"").skip(1) {
            let link = rest.split('"').next().unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = Path::new(PACKAGE).join("doc").join(file);
            assert!(target.is_file(), "{page} links to {link}");
            let has_anchor = || read(&format!("doc/{file}")).contains(&format!("\"{anchor}\""));
            assert!(anchor.is_empty() || has_anchor(), "{page} links to {link}");
            links += 1;
        }
    }
    assert!(links > 20, "only {links} links were found");
}
