//! The stored records, byte by byte. `docs/operating.md` documents this format; users' folders
//! depend on it, so a change needs a new version and a migration.

use std::io::{self, Read, Take, Write};
use std::time::Duration;

use schreier::Perm;

pub(super) const MAGIC: &[u8; 8] = b"schreier";
pub(super) const VERSION: u32 = 1;

const IMAGES: u32 = 0;
const CYCLES: u32 = 1;

/// Names a list of generators: the hash of its encoding.
pub(super) type Key = blake3::Hash;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::server) struct ProvenOrder {
    pub decimal: String,
    pub methods: Vec<String>,
    /// How long the proof took.
    pub effort: Duration,
}

impl ProvenOrder {
    /// Whether it is worth keeping when the group itself is released.
    pub(super) fn is_costly(&self) -> bool {
        self.effort >= Duration::from_millis(100)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub key: Key,
    pub degree: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Record {
    Group { key: Key, generators: Vec<Perm> },
    Order { key: Key, order: ProvenOrder },
    Handle { handle: String, link: Link },
    Name { name: String, link: Link },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Folder {
    Groups,
    Orders,
    Handles,
    Names,
}

/// Where a record is filed, which follows from its content.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Place {
    pub folder: Folder,
    pub file: String,
}

impl Folder {
    pub const ALL: [Self; 4] = [Self::Groups, Self::Orders, Self::Handles, Self::Names];

    pub fn name(self) -> &'static str {
        match self {
            Self::Groups => "groups",
            Self::Orders => "orders",
            Self::Handles => "handles",
            Self::Names => "names",
        }
    }
}

impl Place {
    pub fn group(key: Key) -> Self {
        Self {
            folder: Folder::Groups,
            file: key.to_string(),
        }
    }

    pub fn handle(handle: &str) -> Self {
        Self::hashed(Folder::Handles, handle)
    }

    pub fn name(name: &str) -> Self {
        Self::hashed(Folder::Names, name)
    }

    fn hashed(folder: Folder, text: &str) -> Self {
        let file = blake3::hash(text.as_bytes()).to_string();
        Self { folder, file }
    }

    pub fn order(key: Key) -> Self {
        Self {
            folder: Folder::Orders,
            file: key.to_string(),
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.folder.name(), self.file)
    }
}

pub(super) fn key_of(generators: &[Perm]) -> Key {
    let mut hasher = blake3::Hasher::new();
    write_generators(&mut hasher, generators).expect("hashing cannot fail");
    hasher.finalize()
}

impl Record {
    pub fn place(&self) -> Place {
        match self {
            Self::Group { key, .. } => Place::group(*key),
            Self::Order { key, .. } => Place::order(*key),
            Self::Handle { handle, .. } => Place::handle(handle),
            Self::Name { name, .. } => Place::name(name),
        }
    }

    pub fn write_body(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Group { generators, .. } => write_generators(out, generators),
            Self::Order { key, order } => {
                out.write_all(key.as_bytes())?;
                // So that a later version can set aside what a faulty one has proven.
                write_text(out, env!("CARGO_PKG_VERSION"))?;
                let milliseconds = order.effort.as_millis().try_into().unwrap_or(u32::MAX);
                write_numbers(out, &[milliseconds, order.methods.len() as u32])?;
                (order.methods.iter().chain([&order.decimal]))
                    .try_for_each(|text| write_text(out, text))
            }
            Self::Handle { handle: text, link } | Self::Name { name: text, link } => {
                out.write_all(link.key.as_bytes())?;
                write_numbers(out, &[link.degree as u32])?;
                write_text(out, text)
            }
        }
    }

    /// Holds no copy of the body, so that whatever fitted in the memory fits again.
    pub fn from_body(folder: Folder, body: Take<&mut dyn Read>) -> Option<Self> {
        let mut rest = Cursor(body, blake3::Hasher::new());
        let record = match folder {
            Folder::Groups => Self::Group {
                generators: rest.list(Cursor::permutation)?,
                key: rest.1.finalize(),
            },
            Folder::Orders => {
                let (key, _proven_by_version) = (rest.key()?, rest.text()?);
                let effort = Duration::from_millis(rest.number()?.into());
                let (methods, decimal) = (rest.list(Cursor::text)?, rest.text()?);
                Self::Order {
                    key,
                    order: ProvenOrder {
                        decimal,
                        methods,
                        effort,
                    },
                }
            }
            Folder::Handles => Self::Handle {
                link: rest.link()?,
                handle: rest.text()?,
            },
            Folder::Names => Self::Name {
                link: rest.link()?,
                name: rest.text()?,
            },
        };
        (rest.0.limit() == 0).then_some(record)
    }
}

fn write_numbers(out: &mut impl Write, numbers: &[u32]) -> io::Result<()> {
    numbers.chunks(1 << 14).try_for_each(|chunk| {
        let bytes: Vec<[u8; 4]> = chunk.iter().map(|number| number.to_le_bytes()).collect();
        out.write_all(bytes.as_flattened())
    })
}

fn write_counted(out: &mut impl Write, numbers: &[u32]) -> io::Result<()> {
    write_numbers(out, &[numbers.len() as u32])?;
    write_numbers(out, numbers)
}

fn write_text(out: &mut impl Write, text: &str) -> io::Result<()> {
    write_numbers(out, &[text.len() as u32])?;
    out.write_all(text.as_bytes())
}

/// Each permutation has one encoding, so equal lists have equal keys.
fn write_generators(out: &mut impl Write, generators: &[Perm]) -> io::Result<()> {
    write_numbers(out, &[generators.len() as u32])?;
    generators.iter().try_for_each(|perm| {
        if perm.moved().nth(perm.degree() / 8).is_some() {
            write_numbers(out, &[IMAGES])?;
            return write_counted(out, &perm.images(0));
        }
        let cycles = perm.cycles();
        write_numbers(out, &[CYCLES, cycles.len() as u32])?;
        cycles
            .iter()
            .try_for_each(|cycle| write_counted(out, cycle))
    })
}

/// The rest of a body, and the hash of what has been read.
struct Cursor<'a>(Take<&'a mut dyn Read>, blake3::Hasher);

impl Cursor<'_> {
    fn fill(&mut self, bytes: &mut [u8]) -> Option<()> {
        self.0.read_exact(bytes).ok()?;
        self.1.update(bytes);
        Some(())
    }

    fn number(&mut self) -> Option<u32> {
        let mut bytes = [0; 4];
        self.fill(&mut bytes).map(|()| u32::from_le_bytes(bytes))
    }

    /// The length of a list, if the body has room for its items.
    fn length(&mut self, item_bytes: u64) -> Option<usize> {
        let length = self.number()?;
        (u64::from(length) * item_bytes <= self.0.limit()).then_some(length as usize)
    }

    fn numbers(&mut self) -> Option<Vec<u32>> {
        let mut numbers = vec![[0; 4]; self.length(4)?];
        self.fill(numbers.as_flattened_mut())?;
        Some(numbers.into_iter().map(u32::from_le_bytes).collect())
    }

    fn text(&mut self) -> Option<String> {
        let mut bytes = vec![0; self.length(1)?];
        self.fill(&mut bytes)?;
        String::from_utf8(bytes).ok()
    }

    fn key(&mut self) -> Option<Key> {
        let mut bytes = [0; blake3::OUT_LEN];
        self.fill(&mut bytes).map(|()| bytes.into())
    }

    fn link(&mut self) -> Option<Link> {
        Some(Link {
            key: self.key()?,
            degree: self.number()? as usize,
        })
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }

    fn permutation(&mut self) -> Option<Perm> {
        match self.number()? {
            IMAGES => Perm::from_images(self.numbers()?).ok(),
            CYCLES => Perm::from_cycles(&self.list(Self::numbers)?).ok(),
            _ => None,
        }
    }
}
