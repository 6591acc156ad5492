//! The package's own tests, and the conventions of a GAP package.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::harness::{BINARY, Gap, PACKAGE, gap_command, preamble, write_script};

fn run_to_the_end(mut command: Command, code: &str) -> String {
    let locate = format!(r#"SetPackagePath("Schreier", "{PACKAGE}");"#);
    command.args(["--quitonbreak", "-c", &(locate + code)]);
    let output = command.stdin(Stdio::null()).output();
    let output = output.expect("GAP must be installed");
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{text}");
    text
}

fn copy_of_package(folder: &TempDir) -> String {
    let copy = folder.path().join("schreier").display().to_string();
    let copied = Command::new("cp").args(["-R", PACKAGE, &copy]).status();
    assert!(copied.unwrap().success());
    let _ = fs::remove_dir_all(format!("{copy}/bin"));
    copy
}

#[test]
fn test_package_passes() {
    let output = run_to_the_end(gap_command(), r#"TestPackage("Schreier");"#);
    assert!(output.contains("No errors detected"), "{output}");
}

#[test]
fn demo_shows_the_order() {
    let output = run_to_the_end(gap_command(), &format!(r#"Read("{PACKAGE}/demo.g");"#));
    let p = 317_u128;
    let order = p.pow(3) * (p.pow(3) - 1) * (p.pow(2) - 1);
    assert!(output.contains(&order.to_string()), "{output}");
}

#[test]
fn package_info_is_valid_and_has_the_version_of_the_crate() {
    let mut gap = Gap::with_binary(BINARY);
    let validate = format!(r#"ValidatePackageInfo("{PACKAGE}/PackageInfo.g");"#);
    assert_eq!(gap.run(&validate), "true");
    let version = gap.run(r#"Print(InstalledPackageVersion("Schreier"));"#);
    assert_eq!(version, env!("CARGO_PKG_VERSION"));
}

#[test]
fn help_finds_every_public_name() {
    let mut gap = Gap::with_binary(BINARY);
    let missing = gap.run(
        r#"Filtered(NamesGVars(), name -> StartsWith(name, "Schreier") and name <> "SchreierTest"
            and IsBoundGlobal(name) and IsFunction(ValueGlobal(name))
            and FilenameFunc(ValueGlobal(name)) <> fail
            and PositionSublist(FilenameFunc(ValueGlobal(name)), "lib/functions.gi") <> fail
            and IsEmpty(HELP_GET_MATCHES("Schreier", SIMPLE_STRING(name), true)[2]));"#,
    );
    assert_eq!(missing, "[  ]");
    let folder = TempDir::new().unwrap();
    let pager = folder.path().join("pager");
    write_script(&pager, r#"case $1 in +*) shift; esac; cat "$@""#);
    let pager = pager.display();
    gap.run(&format!(
        r#"SetUserPreference("Pager", "{pager}"); SetUserPreference("PagerOptions", []);"#
    ));
    // A GAP installed without its own manuals can search a named book only.
    let page = gap.run(
        r#"if DirectoriesLibrary("doc/ref") in [fail, []] then HELP("Schreier:Schreier");
        else HELP("Schreier"); fi;"#,
    );
    assert!(page.contains("SchreierConnect"), "{page}");
    let page = gap.run(r#"HELP("Schreier:SchreierStatus");"#);
    assert!(page.contains("forwarded"), "{page}");
}

#[test]
fn read_only_package_finds_its_own_binary_or_one_on_the_path() {
    let folder = TempDir::new().unwrap();
    let copy = copy_of_package(&folder);
    let programs = folder.path().join("programs");
    fs::create_dir(&programs).unwrap();
    symlink(BINARY, programs.join("schreier")).unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let chmod = |mode| Command::new("chmod").args(["-R", mode, &copy]).status();
    // The superuser can write anywhere, so the listing is compared too.
    let listing = || Command::new("ls").args(["-lR", &copy]).output().unwrap();
    let daemon_in_use = || {
        assert!(chmod("a-w").unwrap().success());
        let before = listing();
        let mut command = gap_command();
        command.env_remove("SCHREIER_BIN").env("PATH", &path);
        let mut gap = Gap::spawn(command);
        gap.run(&preamble(&copy));
        assert_eq!(gap.run("CountedSize(M11());"), "[ 7920, 1 ]");
        assert_eq!(listing(), before);
        assert!(chmod("u+w").unwrap().success());
        gap.run("Print(SchreierStatus().daemon);")
    };
    assert_eq!(Path::new(&daemon_in_use()), programs.join("schreier"));
    fs::create_dir(format!("{copy}/bin")).unwrap();
    symlink(BINARY, format!("{copy}/bin/schreier")).unwrap();
    assert_eq!(daemon_in_use(), format!("{copy}/bin/schreier"));
}
