//! The state folder: one checksummed file a record, each written whole or not at all.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use schreier::Perm;

use super::record::{Folder, Key, MAGIC, Place, ProvenOrder, Record, VERSION};
use crate::server::fault::{Fault, Result};

const HEADER_BYTES: usize = MAGIC.len() + 4;
const UNFINISHED: &str = ".unfinished-";

pub(super) struct Store {
    root: PathBuf,
    /// The system lets go of this lock when the process ends, however it ends.
    _lock: File,
}

/// Why a file gives no record.
enum Unreadable {
    Damaged(&'static str),
    Newer(u32),
    Io(io::Error),
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl Store {
    pub fn open(root: &Path) -> Result<Self, String> {
        let failed =
            |error: io::Error| format!("cannot use the state folder {}: {error}", root.display());
        for folder in Folder::ALL {
            make_folder(&root.join(folder.name())).map_err(failed)?;
        }
        let mut options = File::options();
        let lock = options
            .create(true)
            .append(true)
            .open(root.join("lock"))
            .map_err(failed)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::Error(error)) => return Err(failed(error)),
            Err(TryLockError::WouldBlock) => {
                return Err(format!(
                    "the state folder {} is in use by another daemon",
                    root.display()
                ));
            }
        }
        sync(root).map_err(failed)?;
        Ok(Self {
            root: root.into(),
            _lock: lock,
        })
    }

    fn path(&self, place: &Place) -> PathBuf {
        self.root.join(place.to_string())
    }

    /// Returns once the record would survive a power cut.
    pub fn write(&self, record: &Record) -> Result<()> {
        let place = record.place();
        let folder = self.root.join(place.folder.name());
        let write = || {
            let file = tempfile::Builder::new()
                .prefix(UNFINISHED)
                .tempfile_in(&folder)?;
            let mut out = Hashing(BufWriter::new(file.as_file()), blake3::Hasher::new());
            out.write_all(MAGIC)?;
            out.write_all(&VERSION.to_le_bytes())?;
            record.write_body(&mut out)?;
            out.write_all(out.1.finalize().as_bytes())?;
            out.flush()?;
            drop(out);
            file.as_file().sync_all()?;
            file.persist(self.path(&place))?;
            sync(&folder)
        };
        write().map_err(|error| failure("write to", &error))
    }

    pub fn erase(&self, place: &Place) -> Result<()> {
        let erased = match fs::remove_file(self.path(place)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.and_then(|()| sync(&self.root.join(place.folder.name()))),
        };
        erased.map_err(|error| failure("remove a file from", &error))
    }

    /// For a file that does no harm if it stays: the next start sees to it.
    pub fn discard(&self, place: &Place) {
        let _ = fs::remove_file(self.path(place));
    }

    pub fn read_order(&self, key: Key) -> Option<ProvenOrder> {
        match self.read(&Place::order(key)) {
            Ok(Some(Record::Order { order, .. })) => Some(order),
            _ => None,
        }
    }

    /// `None` if the file is missing or damaged.
    pub fn read_generators(
        &self,
        key: Key,
        reserve: impl Fn(usize) -> Result<()>,
    ) -> Result<Option<Vec<Perm>>> {
        let place = Place::group(key);
        reserve(fs::metadata(self.path(&place)).map_or(0, |file| 2 * file.len() as usize))?;
        match self.read(&place).map_err(Fault::Storage)? {
            Some(Record::Group { generators, .. }) => Ok(Some(generators)),
            _ => Ok(None),
        }
    }

    /// `None` if the file is missing, or was damaged and has now been set aside.
    pub fn read(&self, place: &Place) -> Result<Option<Record>, String> {
        self.settle(place, |file| {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            let body_bytes = verify(&mut io::Cursor::new(&bytes))?;
            let record = Record::from_body(place.folder, &bytes[HEADER_BYTES..][..body_bytes]);
            let record = record.ok_or(Unreadable::Damaged("its content is malformed"))?;
            match record.place() == *place {
                true => Ok(record),
                false => Err(Unreadable::Damaged("its content belongs to another file")),
            }
        })
    }

    /// Like `read`, without holding the file in memory.
    pub fn is_sound(&self, place: &Place) -> Result<bool, String> {
        Ok(self.settle(place, verify)?.is_some())
    }

    fn settle<T>(
        &self,
        place: &Place,
        read: impl FnOnce(&mut File) -> Result<T, Unreadable>,
    ) -> Result<Option<T>, String> {
        let opened = File::open(self.path(place)).map_err(Unreadable::Io);
        match opened.and_then(|mut file| read(&mut file)) {
            Ok(value) => Ok(Some(value)),
            Err(Unreadable::Io(error)) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(Unreadable::Io(error)) => {
                Err(format!("cannot read {place} in the state folder: {error}"))
            }
            Err(Unreadable::Newer(version)) => Err(format!(
                "{place} in the state folder has format {version}, from a later schreier; \
                 this one reads format {VERSION}"
            )),
            Err(Unreadable::Damaged(cause)) => {
                self.set_aside(place, &format!("is damaged ({cause})"));
                Ok(None)
            }
        }
    }

    pub fn set_aside(&self, place: &Place, reason: &str) {
        let shelter = self.root.join("damaged");
        let mut targets =
            (1..).map(|n| shelter.join(format!("{}-{}.{n}", place.folder.name(), place.file)));
        let target = targets
            .find(|target| !target.exists())
            .expect("the names never end");
        match make_folder(&shelter).and_then(|()| fs::rename(self.path(place), &target)) {
            Ok(()) => tracing::warn!("{place} {reason}; it is set aside as {}", target.display()),
            Err(error) => tracing::error!("{place} {reason}, and cannot be set aside: {error}"),
        }
    }

    /// The files of a folder. What an interrupted write left is removed.
    pub fn list(&self, folder: Folder) -> Result<Vec<Place>, String> {
        let list = || {
            let mut places = Vec::new();
            for file in fs::read_dir(self.root.join(folder.name()))? {
                let file = file?.file_name().to_string_lossy().into_owned();
                let place = Place { folder, file };
                if place.file.starts_with(UNFINISHED) {
                    self.discard(&place);
                } else if Key::from_hex(&place.file).is_ok() {
                    places.push(place);
                }
            }
            Ok(places)
        };
        list().map_err(|error: io::Error| {
            format!("cannot list {} in the state folder: {error}", folder.name())
        })
    }
}

/// Checks the checksum and then the header, and gives the length of the body.
fn verify(file: &mut (impl Read + Seek)) -> Result<usize, Unreadable> {
    let length = file.seek(io::SeekFrom::End(0))? as usize;
    let body_bytes = length.checked_sub(HEADER_BYTES + blake3::OUT_LEN);
    let body_bytes = body_bytes.ok_or(Unreadable::Damaged("it is cut short"))?;
    let (mut header, mut checksum) = ([0; HEADER_BYTES], [0; blake3::OUT_LEN]);
    file.rewind()?;
    file.read_exact(&mut header)?;
    let mut hasher = blake3::Hasher::new();
    hasher
        .update(&header)
        .update_reader(file.by_ref().take(body_bytes as u64))?;
    file.read_exact(&mut checksum)?;
    if hasher.finalize() != checksum || !header.starts_with(MAGIC) {
        return Err(Unreadable::Damaged("its checksum is wrong"));
    }
    match u32::from_le_bytes(*header.last_chunk().expect("the header ends in the version")) {
        VERSION => Ok(body_bytes),
        other => Err(Unreadable::Newer(other)),
    }
}

fn failure(deed: &str, error: &io::Error) -> Fault {
    let cause = format!("cannot {deed} the state folder: {error}");
    tracing::error!("{cause}");
    Fault::Storage(cause)
}

/// For the owner alone: the files hold handles.
fn make_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

fn sync(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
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
