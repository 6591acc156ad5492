//! The state folder: one checksummed file a record, each written whole or not at all.

use std::fs::{self, DirBuilder, File, Metadata, TryLockError};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use schreier::Perm;

use super::frame::{self, Unreadable};
use super::record::{Folder, Key, Place, ProvenOrder, Record, VERSION};
use crate::server::fault::{Fault, Result};
use crate::server::sync::lock;

const UNFINISHED: &str = ".unfinished-";
/// A file counts in blocks of this size, as it does on most disks.
const BLOCK: usize = 4096;

pub(in crate::server) struct Store {
    root: PathBuf,
    /// The folders of links that were not there beside the groups. They are made only when needed,
    /// so that the next start still sees that something is amiss.
    pub(super) missing: Vec<Folder>,
    /// The bytes of the records, those being written included.
    used: Mutex<usize>,
    limit: Option<usize>,
    /// The system lets go of this lock when the process ends, however it ends.
    _lock: File,
}

impl Store {
    pub fn open(root: &Path, limit: Option<usize>) -> Result<Self, String> {
        let failed =
            |error: io::Error| format!("cannot use the state folder {}: {error}", root.display());
        let groups = fs::read_dir(root.join(Folder::Groups.name()));
        let mut missing = vec![Folder::Handles, Folder::Names];
        let has_groups = groups.is_ok_and(|mut files| files.next().is_some());
        missing.retain(|folder| has_groups && !root.join(folder.name()).exists());
        for folder in Folder::ALL.iter().filter(|own| !missing.contains(own)) {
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
            missing,
            used: Mutex::default(),
            limit,
            _lock: lock,
        })
    }

    fn path(&self, place: &Place) -> PathBuf {
        self.root.join(place.to_string())
    }

    /// Returns once the record would survive a power cut.
    pub(super) fn write(&self, record: &Record) -> Result<()> {
        let place = record.place();
        let folder = self.root.join(place.folder.name());
        let write = || {
            if self.missing.contains(&place.folder) {
                make_folder(&folder).and_then(|()| sync(&self.root))?;
            }
            let file = tempfile::Builder::new()
                .prefix(UNFINISHED)
                .tempfile_in(&folder)?;
            frame::write(file.as_file(), record)?;
            file.as_file().sync_all()?;
            file.persist(self.path(&place))?;
            sync(&folder)
        };
        let (bytes, replaced) = (frame::length(record), self.size(&place));
        self.book(bytes.next_multiple_of(BLOCK), replaced)?;
        let written = write();
        let in_place = written
            .as_ref()
            .map_or_else(|_| self.size(&place), |()| bytes);
        self.unbook(bytes.next_multiple_of(BLOCK) + replaced - in_place.next_multiple_of(BLOCK));
        written.map_err(|error| failure("write to", &error))
    }

    pub(super) fn bytes(&self) -> usize {
        *lock(&self.used)
    }

    fn size(&self, place: &Place) -> usize {
        fs::metadata(self.path(place)).map_or(0, |file| blocks_of(&file))
    }

    /// Counts `bytes` that will take the place of `replaced`, if the limit allows it.
    fn book(&self, bytes: usize, replaced: usize) -> Result<()> {
        let limit = (self.limit.filter(|_| bytes > replaced)).unwrap_or(usize::MAX);
        let excess = |used: usize| (used + bytes).saturating_sub(limit.saturating_add(replaced));
        if let excess @ 1.. = excess(self.bytes()) {
            self.prune_orders(excess);
        }
        let mut used = lock(&self.used);
        if excess(*used) > 0 {
            return Err(Fault::Limit(format!(
                "the state folder would pass its limit of {limit} bytes; \
                 release handles or names, or ask for transient handles"
            )));
        }
        *used += bytes;
        Ok(())
    }

    fn unbook(&self, bytes: usize) {
        let mut used = lock(&self.used);
        *used = used.saturating_sub(bytes);
    }

    /// Frees `wanted` bytes from the orders of groups that have gone, the oldest first, if it can.
    fn prune_orders(&self, mut wanted: usize) {
        let mut spare = self.files(Folder::Orders).unwrap_or_default();
        spare.retain(|(place, _)| {
            Key::from_hex(&place.file).is_ok_and(|key| !self.path(&Place::group(key)).exists())
        });
        if spare.iter().map(|(_, file)| blocks_of(file)).sum::<usize>() < wanted {
            return;
        }
        spare.sort_by_key(|(_, file)| file.modified().ok());
        while wanted > 0 {
            let (place, file) = spare.remove(0);
            self.discard(&place);
            wanted = wanted.saturating_sub(blocks_of(&file));
        }
    }

    fn remove(&self, place: &Place) -> io::Result<()> {
        let size = self.size(place);
        fs::remove_file(self.path(place)).map(|()| self.unbook(size))
    }

    pub(super) fn erase(&self, place: &Place) -> Result<()> {
        let erased = match self.remove(place) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.and_then(|()| sync(&self.root.join(place.folder.name()))),
        };
        erased.map_err(|error| failure("remove a file from", &error))
    }

    /// For a file that does no harm if it stays.
    pub(super) fn discard(&self, place: &Place) {
        let _ = self.remove(place);
    }

    /// A handle's file bears the time of its last use.
    pub(super) fn touch(&self, place: &Place, now: SystemTime) {
        let _ = File::open(self.path(place)).and_then(|file| file.set_modified(now));
    }

    pub(super) fn read_order(&self, key: Key) -> Option<ProvenOrder> {
        match self.read(&Place::order(key)) {
            Ok(Some(Record::Order { order, .. })) => Some(order),
            _ => None,
        }
    }

    /// `None` if the file is missing or damaged.
    pub(super) fn read_generators(
        &self,
        key: Key,
        reserve: impl Fn(usize) -> Result<()>,
    ) -> Result<Option<Vec<Perm>>> {
        let place = Place::group(key);
        reserve(fs::metadata(self.path(&place)).map_or(0, |file| file.len() as usize))?;
        match self.read(&place).map_err(Fault::Storage)? {
            Some(Record::Group { generators, .. }) => Ok(Some(generators)),
            _ => Ok(None),
        }
    }

    /// `None` if the file is missing, or was damaged and has now been set aside.
    pub(super) fn read(&self, place: &Place) -> Result<Option<Record>, String> {
        self.settle(place, |file| frame::read(file, place))
    }

    /// Like `read`, without holding the file in memory.
    pub(super) fn is_sound(&self, place: &Place) -> Result<bool, String> {
        Ok(self.settle(place, frame::verify)?.is_some())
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

    fn set_aside(&self, place: &Place, reason: &str) {
        self.unbook(self.size(place));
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

    fn files(&self, folder: Folder) -> io::Result<Vec<(Place, Metadata)>> {
        let mut files = Vec::new();
        for file in fs::read_dir(self.root.join(folder.name()))? {
            let file = file?;
            let name = file.file_name().to_string_lossy().into_owned();
            match file.metadata() {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                metadata => files.push((Place { folder, file: name }, metadata?)),
            }
        }
        Ok(files)
    }

    /// Once, at the start: counts the records of a folder, and gives each with its time. What an
    /// interrupted write left is removed.
    pub(super) fn list(&self, folder: Folder) -> Result<Vec<(Place, SystemTime)>, String> {
        if self.missing.contains(&folder) {
            return Ok(Vec::new());
        }
        let failed = |error| format!("cannot list {} in the state folder: {error}", folder.name());
        let mut records = Vec::new();
        for (place, file) in self.files(folder).map_err(failed)? {
            if place.file.starts_with(UNFINISHED) {
                let _ = fs::remove_file(self.path(&place));
            } else if Key::from_hex(&place.file).is_ok() {
                *lock(&self.used) += blocks_of(&file);
                records.push((place, file.modified().map_err(failed)?));
            }
        }
        Ok(records)
    }
}

fn blocks_of(file: &Metadata) -> usize {
    (file.len() as usize).next_multiple_of(BLOCK)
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
