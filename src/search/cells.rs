//! The ordered partition that the search refines, and takes back in the order it was refined.

/// Spreads a number over all bits. Sums of these are the search's hashes.
pub(super) fn scramble(number: u64) -> u64 {
    let mixed = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    mixed ^ mixed >> 32
}

/// A hash of two numbers in order.
pub(super) fn combine(first: u64, second: u64) -> u64 {
    scramble(scramble(first).wrapping_add(second))
}

/// Sums of weights on some vertices, by which their cells are about to split.
pub(super) struct Marks {
    /// Twice the sum, plus one; 0 for an unmarked vertex.
    keys: Vec<u64>,
    marked: Vec<u32>,
}

impl Marks {
    pub(super) fn new(vertices: usize) -> Self {
        Self {
            keys: vec![0; vertices],
            marked: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: u32, weight: u64) {
        let key = &mut self.keys[vertex as usize];
        if *key == 0 {
            self.marked.push(vertex);
        }
        *key = key.wrapping_add(weight << 1) | 1;
    }

    pub(super) fn len(&self) -> usize {
        self.marked.len()
    }
}

/// What a split did. It does not depend on the names of the vertices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Trace {
    hash: u64,
    cells: usize,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u32,
    parent: u32,
}

/// Cells are numbered as they arise, so equal histories give equal numbers.
pub(super) struct Cells {
    /// The cells one after another. A new cell is cut from the end of its parent.
    vertices: Vec<u32>,
    places: Vec<u32>,
    numbers: Vec<u32>,
    spans: Vec<Span>,
    /// Scratch: the cell, key and name of each marked vertex.
    sorted: Vec<(u32, u64, u32)>,
}

impl Cells {
    pub(super) const BYTES_PER_VERTEX: usize = 64;

    /// All vertices in one cell.
    pub(super) fn new(vertices: usize) -> Self {
        let len = vertices as u32;
        let whole = Span {
            start: 0,
            len,
            parent: 0,
        };
        Self {
            vertices: (0..len).collect(),
            places: (0..len).collect(),
            numbers: vec![0; vertices],
            spans: vec![whole],
            sorted: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub(super) fn members(&self, cell: u32) -> &[u32] {
        let span = self.spans[cell as usize];
        &self.vertices[span.start as usize..][..span.len as usize]
    }

    #[inline]
    pub(super) fn len(&self, cell: u32) -> usize {
        self.spans[cell as usize].len as usize
    }

    #[inline]
    pub(super) fn first(&self, cell: u32) -> u32 {
        self.vertices[self.spans[cell as usize].start as usize]
    }

    #[inline]
    pub(super) fn holding(&self, vertex: u32) -> u32 {
        self.numbers[vertex as usize]
    }

    pub(super) fn is_alone(&self, vertex: u32) -> bool {
        self.len(self.holding(vertex)) == 1
    }

    /// The cell from which `cell` was cut.
    pub(super) fn parent(&self, cell: u32) -> u32 {
        self.spans[cell as usize].parent
    }

    /// Splits each cell by the keys of `marks`, which it clears. Only marked vertices cost time.
    pub(super) fn split(&mut self, marks: &mut Marks) -> Trace {
        let mut sorted = std::mem::take(&mut self.sorted);
        let mut hash = 0u64;
        for vertex in marks.marked.drain(..) {
            let key = std::mem::take(&mut marks.keys[vertex as usize]);
            let cell = self.holding(vertex);
            if self.len(cell) == 1 {
                hash = hash.wrapping_add(combine(cell.into(), key));
            } else {
                sorted.push((cell, key, vertex));
            }
        }
        sorted.sort_unstable_by_key(|&(cell, key, _)| (cell, key));
        for run in sorted.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (cell, key, _) = run[0];
            hash = hash.wrapping_add(combine(u64::from(cell) << 32 | run.len() as u64, key));
            if run.len() < self.len(cell) {
                self.cut(cell, run.iter().map(|entry| entry.2));
            }
        }
        sorted.clear();
        self.sorted = sorted;
        let cells = self.count();
        Trace { hash, cells }
    }

    /// Makes a new cell of some, but not all, of the members of `parent`.
    pub(super) fn cut(&mut self, parent: u32, members: impl IntoIterator<Item = u32>) {
        let (old, new) = (self.spans[parent as usize], self.count() as u32);
        let mut start = old.start + old.len;
        for vertex in members {
            start -= 1;
            let place = std::mem::replace(&mut self.places[vertex as usize], start);
            let displaced = std::mem::replace(&mut self.vertices[start as usize], vertex);
            if displaced != vertex {
                self.vertices[place as usize] = displaced;
                self.places[displaced as usize] = place;
            }
            self.numbers[vertex as usize] = new;
        }
        let len = old.start + old.len - start;
        self.spans[parent as usize].len -= len;
        self.spans.push(Span { start, len, parent });
    }

    /// Joins the newest cells to their parents until `count` are left.
    pub(super) fn retreat(&mut self, count: usize) {
        while self.count() > count {
            let span = self.spans.pop().expect("there are more than none");
            for &vertex in &self.vertices[span.start as usize..][..span.len as usize] {
                self.numbers[vertex as usize] = span.parent;
            }
            self.spans[span.parent as usize].len += span.len;
        }
    }
}
