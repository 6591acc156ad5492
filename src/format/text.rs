//! From the bytes of a file as it was saved to plain text: one encoding, one line ending, and no
//! continued lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr_iter, memmem, memrchr};

/// What is wrong or doubtful, and where in the plain text.
#[derive(Clone)]
pub(super) struct Fault {
    pub offset: usize,
    pub cause: String,
}

impl Fault {
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self { offset, cause }
    }
}

pub(super) fn fault<T>(offset: usize, cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::new(offset, cause))
}

pub(super) struct Text<'a> {
    bytes: Cow<'a, [u8]>,
    /// Where a backslash and its line break were taken out.
    joints: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(saved: &'a [u8]) -> Self {
        let mut text = Self {
            bytes: unify_line_endings(drop_colours(decode(saved))),
            joints: Vec::new(),
        };
        text.join_continued_lines();
        text
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The line of the saved file, from 1, that holds `offset`.
    pub fn line(&self, offset: usize) -> usize {
        let offset = offset.min(self.bytes.trim_ascii_end().len());
        let joints = self.joints.partition_point(|&joint| joint <= offset);
        1 + joints + memchr_iter(b'\n', &self.bytes[..offset]).count()
    }

    fn join_continued_lines(&mut self) {
        let (mut joined, mut copied) = (Vec::new(), 0);
        let bytes = &self.bytes;
        for backslash in memchr_iter(b'\\', bytes) {
            let after = &bytes[backslash + 1..];
            let blanks = after
                .iter()
                .take_while(|&&b| b == b' ' || b == b'\t')
                .count();
            let Some(next) = after[blanks..].strip_prefix(b"\n") else {
                continue;
            };
            let line = &bytes[line_start(bytes, backslash)..backslash];
            if memchr(b'#', line).is_some() || memmem::find(line, b"//").is_some() {
                continue;
            }
            joined.extend_from_slice(&bytes[copied..backslash]);
            self.joints.push(joined.len());
            copied = bytes.len() - next.strip_prefix(b"> ").unwrap_or(next).len();
        }
        if copied > 0 {
            joined.extend_from_slice(&bytes[copied..]);
            self.bytes = joined.into();
        }
    }
}

pub(super) fn line_start(text: &[u8], offset: usize) -> usize {
    memrchr(b'\n', &text[..offset]).map_or(0, |at| at + 1)
}

pub(super) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr(b'\n', &text[offset..]).map_or(text.len(), |at| offset + at)
}

/// Everything that carries meaning is ASCII, so a wrong guess of code page can only garble comments.
fn decode(saved: &[u8]) -> Cow<'_, [u8]> {
    const END_OF_FILE_MARK: &[u8] = b"\x1a";
    let encoding = match (Encoding::for_bom(saved), saved) {
        (Some((encoding, _)), _) => encoding,
        (_, [1..=127, 0, 1..=127, 0, ..]) => UTF_16LE,
        (_, [0, 1..=127, 0, 1..=127, ..]) => UTF_16BE,
        _ if saved.is_ascii() => {
            return saved.strip_suffix(END_OF_FILE_MARK).unwrap_or(saved).into();
        }
        _ if str::from_utf8(saved).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (decoded, _) = encoding.decode_without_bom_handling(saved);
    let plain = decoded.chars().filter_map(|symbol| match symbol {
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if symbol.is_whitespace() && !symbol.is_ascii() => Some(' '),
        _ => Some(symbol),
    });
    plain.collect::<String>().into_bytes().into()
}

/// Takes out the escape sequences that the log of a terminal session holds.
fn drop_colours(text: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    let (mut plain, mut copied) = (Vec::new(), 0);
    for start in memmem::find_iter(&text, b"\x1b[") {
        let is_parameter = |byte: &&u8| byte.is_ascii_digit() || b";?".contains(byte);
        let end = start + 2 + text[start + 2..].iter().take_while(is_parameter).count();
        // Any other sequence moves the cursor, so the screen showed another text than the log.
        if matches!(text.get(end), Some(b'm' | b'h' | b'l')) {
            plain.extend_from_slice(&text[copied..start]);
            copied = end + 1;
        }
    }
    if copied == 0 {
        return text;
    }
    plain.extend_from_slice(&text[copied..]);
    plain.into()
}

fn unify_line_endings(mut text: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    if memchr(b'\r', &text).is_some() {
        let mut previous = 0;
        text.to_mut().retain_mut(|byte| {
            let ends_pair = (std::mem::replace(&mut previous, *byte), *byte) == (b'\r', b'\n');
            if *byte == b'\r' {
                *byte = b'\n';
            }
            !ends_pair
        });
    }
    text
}
