//! Installs the GAP package that this binary carries.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use include_dir::{Dir, include_dir};

use super::failure::Failure;

static PACKAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/gap");

/// Marks a folder as made here, and so as safe to replace.
const MARKER: &str = ".installed-by-schreier";
const USER_GAP_ROOT: &str = match cfg!(target_os = "macos") {
    true => "Library/Preferences/GAP",
    false => ".gap",
};

pub(super) fn install(packages: Option<PathBuf>) -> Result<(), Failure> {
    let in_home = || Some(env::home_dir()?.join(USER_GAP_ROOT).join("pkg"));
    let Some(packages) = packages.or_else(in_home) else {
        let cause = "there is no home folder: name GAP's package folder with --dir";
        return Err(Failure::Input(cause.into()));
    };
    let target = packages.join("schreier");
    let shown = target.display();
    if target.symlink_metadata().is_ok() && !target.join(MARKER).exists() {
        return Err(Failure::Input(format!(
            "{shown} exists, and this command did not make it: move it away first"
        )));
    }
    replace(&packages, &target)
        .map_err(|error| Failure::Input(format!("cannot install in {shown}: {error}")))?;
    let report = writeln!(
        io::stdout(),
        "Installed Schreier {} in {shown}\n\
         In GAP, type LoadPackage(\"Schreier\"); it needs the IO package (Debian: gap-io).",
        env!("CARGO_PKG_VERSION")
    );
    report.map_err(Failure::output)
}

/// Builds the folder aside and renames it, so that a failure leaves an earlier install whole.
fn replace(packages: &Path, target: &Path) -> io::Result<()> {
    fs::create_dir_all(packages)?;
    let scratch = tempfile::tempdir_in(packages)?;
    let (new, old) = (scratch.path().join("new"), scratch.path().join("old"));
    fs::create_dir_all(new.join("bin"))?;
    PACKAGE.extract(&new)?;
    // A copy, not a link: the two stay of one version, whatever becomes of this binary.
    fs::copy(env::current_exe()?, new.join("bin/schreier"))?;
    fs::write(new.join(MARKER), "")?;
    if target.exists() {
        fs::rename(target, &old)?;
    }
    fs::rename(&new, target).inspect_err(|_| drop(fs::rename(&old, target)))
}
