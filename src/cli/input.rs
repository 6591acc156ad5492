//! Files and standard input, whole or line by line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use schreier::format::{Generators, ReadOptions, read_generators};

use super::failure::{Failure, note};

/// A text and where it comes from.
pub(super) struct Source {
    pub name: String,
    /// The lines of the file that precede `bytes`.
    pub lines_before: usize,
    pub bytes: Vec<u8>,
}

impl Source {
    /// The file and the line, for a line of `bytes`.
    pub fn place(&self, line: usize) -> String {
        format!("{}:{}", self.name, self.lines_before + line)
    }
}

impl AsRef<[u8]> for Source {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The files named, or else standard input.
pub(super) fn paths(files: &[PathBuf]) -> Vec<&Path> {
    match files {
        [] => vec![Path::new("-")],
        _ => files.iter().map(PathBuf::as_path).collect(),
    }
}

fn name(path: &Path) -> String {
    match is_stdin(path) {
        true => "<stdin>".into(),
        false => path.display().to_string(),
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Input(format!("cannot read {}: {error}", name(path)))
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    if !is_stdin(path) {
        return Ok(Box::new(File::open(path)?));
    }
    if io::stdin().is_terminal() {
        note("reading generators from the terminal; end with Ctrl-D");
    }
    Ok(Box::new(io::stdin()))
}

pub(super) fn whole(path: &Path) -> Result<Source, Failure> {
    let mut bytes = Vec::new();
    let read = open(path).and_then(|mut file| file.read_to_end(&mut bytes));
    read.map_err(|error| unreadable(path, &error))?;
    Ok(Source {
        name: name(path),
        lines_before: 0,
        bytes,
    })
}

/// Hands over each line that is neither blank, a comment nor Excel's `sep=`, as soon as it has been
/// read.
pub(super) fn each_line(
    path: &Path,
    mut take: impl FnMut(Source) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let failed = |error| unreadable(path, &error);
    let (mut file, mut chunk) = (narrowed(path).map_err(failed)?, Vec::new());
    let mut lines_before = 0;
    while file.read_until(b'\n', &mut chunk).map_err(failed)? > 0 {
        if chunk.ends_with(b"\r\n") {
            chunk.remove(chunk.len() - 2);
        }
        // Each keeps its line break, by which the reader knows that it is not cut off.
        for line in chunk.split_inclusive(|&byte| byte == b'\r') {
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
            if !matches!(
                line.trim_ascii(),
                [] | [b'#', ..] | b"\x1a" | b"sep=," | b"sep=;"
            ) {
                take(Source {
                    name: name(path),
                    lines_before,
                    bytes: line.to_vec(),
                })?;
            }
            lines_before += 1;
        }
        chunk.clear();
    }
    Ok(())
}

/// The file in an encoding where a line break is one byte.
fn narrowed(path: &Path) -> io::Result<Box<dyn BufRead>> {
    let mut file = BufReader::new(open(path)?);
    let wide = match file.fill_buf()? {
        [1..=127, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..=127, ..] => Some(encoding_rs::UTF_16BE),
        start => Encoding::for_bom(start).map(|(encoding, _)| encoding),
    };
    let Some(encoding) = wide.filter(|&encoding| encoding != UTF_8) else {
        return Ok(Box::new(file));
    };
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(Box::new(Cursor::new(
        encoding.decode(&bytes).0.into_owned(),
    )))
}

pub(super) fn parse(sources: &[Source], options: &ReadOptions) -> Result<Generators, Failure> {
    read_generators(sources, options).map_err(|error| {
        let place = sources[error.file].place(error.line);
        Failure::Input(format!("{place}: {}", error.cause))
    })
}

/// Not even `--quiet` hides these, since the answer may be for another group than was meant.
pub(super) fn show_notes(sources: &[Source], read: &Generators) {
    for doubt in &read.notes {
        note(format!(
            "{}: {}",
            sources[doubt.file].place(doubt.line),
            doubt.text
        ));
    }
}
