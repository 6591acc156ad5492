//! The header and the checksum around a record's body.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use super::record::{MAGIC, Place, Record, VERSION};

const HEADER_BYTES: usize = MAGIC.len() + 4;

/// Why a file gives no record.
pub(super) enum Unreadable {
    Damaged(&'static str),
    Newer(u32),
    Io(io::Error),
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

pub(super) fn write(file: &File, record: &Record) -> io::Result<()> {
    let mut out = Hashing(BufWriter::new(file), blake3::Hasher::new());
    out.write_all(MAGIC)?;
    out.write_all(&VERSION.to_le_bytes())?;
    record.write_body(&mut out)?;
    out.write_all(out.1.finalize().as_bytes())?;
    out.flush()
}

/// The bytes that `write` writes.
pub(super) fn length(record: &Record) -> usize {
    let mut counter = Counter(HEADER_BYTES + blake3::OUT_LEN);
    record
        .write_body(&mut counter)
        .expect("counting cannot fail");
    counter.0
}

pub(super) fn read(file: &mut File, place: &Place) -> Result<Record, Unreadable> {
    let body_bytes = verify(file)?;
    file.seek(io::SeekFrom::Start(HEADER_BYTES as u64))?;
    let mut body = Noting(BufReader::new(file), None);
    let reader: &mut dyn Read = &mut body;
    let record = Record::from_body(place.folder, reader.take(body_bytes as u64));
    // A disk that fails to deliver is no sign that the file is damaged.
    body.1.map_or(Ok(()), Err)?;
    let record = record.ok_or(Unreadable::Damaged("its content is malformed"))?;
    match record.place() == *place {
        true => Ok(record),
        false => Err(Unreadable::Damaged("its content belongs to another file")),
    }
}

/// Checks the checksum and then the header, and gives the length of the body.
pub(super) fn verify(file: &mut File) -> Result<usize, Unreadable> {
    let length = file.seek(io::SeekFrom::End(0))? as usize;
    let body_bytes = length.checked_sub(HEADER_BYTES + blake3::OUT_LEN);
    let body_bytes = body_bytes.ok_or(Unreadable::Damaged("it is cut short"))?;
    let (mut header, mut checksum) = ([0; HEADER_BYTES], [0; blake3::OUT_LEN]);
    file.rewind()?;
    file.read_exact(&mut header)?;
    let mut hasher = blake3::Hasher::new();
    hasher
        .update(&header)
        .update_reader(Read::by_ref(file).take(body_bytes as u64))?;
    file.read_exact(&mut checksum)?;
    if hasher.finalize() != checksum || !header.starts_with(MAGIC) {
        return Err(Unreadable::Damaged("its checksum is wrong"));
    }
    match u32::from_le_bytes(*header.last_chunk().expect("the header ends in the version")) {
        VERSION => Ok(body_bytes),
        other => Err(Unreadable::Newer(other)),
    }
}

struct Hashing<W>(W, blake3::Hasher);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

struct Counter(usize);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Remembers the outcome of a read that failed.
struct Noting<R>(R, Option<io::Error>);

impl<R: Read> Read for Noting<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(bytes);
        self.1 = read.as_ref().err().map(|error| error.kind().into());
        read
    }
}
