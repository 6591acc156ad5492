//! Breadth-first Schreier trees that make labels of their own to stay shallow.

use rand::Rng as _;

use crate::perm::{Element, Letter, Rng, Word};
use crate::{Control, Error, Result};

const OUTSIDE: u16 = u16::MAX;
const ROOT: u16 = u16::MAX - 1;
/// Up to this many generators all become labels; of more, only those that the orbit needs.
const FEW_GENERATORS: usize = 6;

/// A transversal of one orbit, as words in a few labels. With several roots it is a forest, with
/// one tree for each root's orbit.
#[derive(Clone)]
pub(crate) struct Tree {
    labels: Vec<Element>,
    /// The step from each point toward its root: label `edge / 2`, inverted if `edge` is odd.
    /// Empty when the only point is the root, so that a fixed base point costs nothing.
    edges: Vec<u16>,
    /// Parents come before their children.
    points: Vec<u32>,
    depth: usize,
}

impl Tree {
    /// The tree of a fixed point.
    pub(crate) fn trivial(root: u32) -> Self {
        Self {
            labels: Vec::new(),
            edges: Vec::new(),
            points: vec![root],
            depth: 0,
        }
    }

    /// The orbit of `root` under `generators`, at logarithmic depth.
    pub(crate) fn shallow(root: u32, generators: &[Element], control: &Control) -> Result<Self> {
        let labels = if generators.len() <= FEW_GENERATORS {
            generators
        } else {
            &[]
        };
        Self::shallow_from(root, labels.to_vec(), generators, control)
    }

    /// Like `shallow`, starting from `labels`, which must lie in the group.
    pub(crate) fn shallow_from(
        root: u32,
        mut labels: Vec<Element>,
        generators: &[Element],
        control: &Control,
    ) -> Result<Self> {
        if generators.iter().all(|g| g.image(root) == root) {
            return Ok(Self::trivial(root));
        }
        let degree = generators[0].degree();
        loop {
            let tree = Self::forest(&[root], labels, degree, control)?;
            let is_label =
                |g: &Element| tree.labels.iter().any(|l| l.storage_id() == g.storage_id());
            let leaving = generators.iter();
            let leaving = leaving.filter(|g| !is_label(g) && !tree.is_closed_under(g));
            let leaving: Vec<&Element> = leaving.collect();
            let Some(&first) = leaving.first() else {
                return Ok(tree);
            };
            labels = tree.labels;
            labels.push(first.clone());
            if generators.len() > FEW_GENERATORS && labels.len() > FEW_GENERATORS {
                // Sparse generators would each add a few points; their product adds many.
                let all = Word::of(generators.iter().map(Element::letter));
                let mut product = Word::of(leaving.iter().map(|g| g.letter()));
                product.append(&all);
                labels.push(product.evaluate(degree, control)?);
            }
        }
    }

    /// A shallow tree for each root's orbit under `labels`. A root in an earlier root's orbit is
    /// an ordinary point.
    pub(crate) fn forest(
        roots: &[u32],
        mut labels: Vec<Element>,
        degree: usize,
        control: &Control,
    ) -> Result<Self> {
        loop {
            let limit = depth_limit(degree, labels.len());
            let (tree, cut_short) = Self::search(roots, labels, degree, limit, control)?;
            if !cut_short {
                return Ok(tree);
            }
            let farthest = *tree.points.last().expect("a tree has a root");
            let shortcut = tree.to_root(farthest).evaluate(degree, control)?;
            labels = tree.labels;
            labels.push(shortcut);
        }
    }

    /// The plain breadth-first tree on exactly these labels and their inverses, however deep.
    pub(crate) fn breadth_first(
        root: u32,
        labels: Vec<Element>,
        control: &Control,
    ) -> Result<Self> {
        let Some(degree) = labels.first().map(Element::degree) else {
            return Ok(Self::trivial(root));
        };
        Ok(Self::search(&[root], labels, degree, usize::MAX, control)?.0)
    }

    /// Also says whether the search stopped at `limit`; the last point then lies beyond it.
    fn search(
        roots: &[u32],
        labels: Vec<Element>,
        degree: usize,
        limit: usize,
        control: &Control,
    ) -> Result<(Self, bool)> {
        if 2 * labels.len() >= ROOT as usize {
            return Err(Error::Limit("a Schreier tree needs too many labels".into()));
        }
        control.reserve(Element::bytes(degree))?;
        Element::prepare_inverses(&labels);
        let steps = labels
            .iter()
            .flat_map(|l| [l.letter(), l.letter().inverse()]);
        let mut search = Search {
            tables: steps.map(Letter::table).collect(),
            edges: vec![OUTSIDE; degree],
            points: vec![0; degree + 1],
            len: 0,
        };
        let mut depth = 0;
        for &root in roots {
            if depth <= limit && search.edges[root as usize] == OUTSIDE {
                depth = depth.max(search.explore(root, limit, control)?);
            }
        }
        let Search {
            edges,
            mut points,
            len,
            ..
        } = search;
        points.truncate(len);
        points.shrink_to_fit();
        let tree = Self {
            labels,
            edges,
            points,
            depth,
        };
        Ok((tree, depth > limit))
    }

    /// The same orbit with random labels added, up to `count` in all: more memory, less depth.
    pub(crate) fn with_labels(
        &self,
        count: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let degree = self.edges.len();
        let words = (self.labels.len()..count).map(|_| self.to_root(self.random_point(rng)));
        let words: Vec<Word> = words.filter(|word| word.len() > 1).collect();
        let mut labels = self.labels.clone();
        labels.extend(Word::evaluate_all(&words, degree, control)?);
        Self::breadth_first(self.root(), labels, control)
    }

    /// The tree of the conjugate group: every point moved by `by`, every label conjugated.
    pub(crate) fn conjugated(&self, by: &Element, labels: Vec<Element>) -> Self {
        let mut edges = self.edges.clone();
        for (&edge, &image) in self.edges.iter().zip(by.table()) {
            edges[image as usize] = edge;
        }
        Self {
            labels,
            edges,
            points: self.points.iter().map(|&point| by.image(point)).collect(),
            depth: self.depth,
        }
    }

    /// The first root.
    pub(crate) fn root(&self) -> u32 {
        self.points[0]
    }

    /// Parents come before their children.
    pub(crate) fn points(&self) -> &[u32] {
        &self.points
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn labels(&self) -> &[Element] {
        &self.labels
    }

    #[inline]
    pub(crate) fn contains(&self, point: u32) -> bool {
        match self.edges.get(point as usize) {
            Some(&edge) => edge != OUTSIDE,
            None => point == self.root(),
        }
    }

    pub(crate) fn is_closed_under(&self, element: &Element) -> bool {
        let table = element.table();
        self.len() == table.len()
            || self
                .points
                .iter()
                .all(|&p| self.contains(table[p as usize]))
    }

    pub(crate) fn random_point(&self, rng: &mut Rng) -> u32 {
        self.points[rng.random_range(0..self.len())]
    }

    /// The letter that moves a point of the tree to its parent; `None` at a root.
    #[inline]
    pub(crate) fn step_toward_root(&self, point: u32) -> Option<Letter<'_>> {
        let edge = self.edges.get(point as usize).copied().unwrap_or(ROOT);
        assert!(edge != OUTSIDE, "the point is not in the tree");
        let letter = self.labels.get(edge as usize / 2)?.letter();
        Some(if edge % 2 == 0 {
            letter
        } else {
            letter.inverse()
        })
    }

    /// The letters that carry a point of the tree to its root.
    #[inline]
    pub(crate) fn path_to_root(&self, mut point: u32) -> impl Iterator<Item = Letter<'_>> {
        std::iter::from_fn(move || {
            let step = self.step_toward_root(point)?;
            point = step.image(point);
            Some(step)
        })
    }

    /// The inverse of `point`'s transversal element.
    pub(crate) fn to_root(&self, point: u32) -> Word<'_> {
        Word::of(self.path_to_root(point))
    }

    /// The transversal element that carries the root to `point`.
    pub(crate) fn transversal(&self, point: u32) -> Word<'_> {
        self.to_root(point).inverse()
    }

    /// Without the labels, which trees may share.
    pub(crate) fn memory_bytes(&self) -> usize {
        size_of_val(&*self.edges) + size_of_val(&*self.points)
    }
}

/// The depth past which a tree gets another label. It grows with the labels, since an elementary
/// abelian orbit needs as many steps as it has independent generators.
fn depth_limit(degree: usize, labels: usize) -> usize {
    (degree.max(2).ilog2() as usize * 3 / 4 + 2).max(labels + 1)
}

struct Search<'a> {
    /// Each label followed by its inverse.
    tables: Vec<&'a [u32]>,
    edges: Vec<u16>,
    /// One spare slot, which the branch-free loops write to.
    points: Vec<u32>,
    len: usize,
}

impl Search<'_> {
    /// Adds the orbit of `root` and gives its depth, stopping one layer past `limit`.
    fn explore(&mut self, root: u32, limit: usize, control: &Control) -> Result<usize> {
        self.edges[root as usize] = ROOT;
        self.points[self.len] = root;
        let mut layer = self.len..self.len + 1;
        self.len += 1;
        let mut depth = 0;
        while depth <= limit && self.len < self.edges.len() {
            if layer.len() > 1 << 12 {
                control.check()?;
            }
            if self.edges.len() - self.len < 3 * layer.len() {
                self.pull_layer();
            } else {
                self.push_layer(layer.clone());
            }
            layer = layer.end..self.len;
            if layer.is_empty() {
                break;
            }
            depth += 1;
        }
        Ok(depth)
    }

    /// From the last layer outward. Free of branches: whether a point is new cannot be predicted.
    fn push_layer(&mut self, layer: std::ops::Range<usize>) {
        let (known, found) = self.points.split_at_mut(self.len);
        let edges = &mut self.edges[..];
        let mut count = 0;
        for (step, table) in (0u16..).zip(&self.tables) {
            for &point in &known[layer.clone()] {
                let image = table[point as usize];
                let edge = &mut edges[image as usize];
                let is_new = *edge == OUTSIDE;
                *edge = std::hint::select_unpredictable(is_new, step ^ 1, *edge);
                found[count] = image;
                count += usize::from(is_new);
            }
        }
        self.len += count;
    }

    /// From the points still outside inward, which is cheaper once few are left.
    fn pull_layer(&mut self) {
        let edges = &mut self.edges[..];
        let mut outside = vec![0; edges.len() - self.len + 1];
        let mut left = 0;
        for (point, &edge) in (0..).zip(edges.iter()) {
            outside[left] = point;
            left += usize::from(edge == OUTSIDE);
        }
        let mut ends = Vec::with_capacity(self.tables.len());
        let mut len = self.len;
        for table in &self.tables {
            let mut kept = 0;
            for at in 0..left {
                let point = outside[at];
                let joins = edges[table[point as usize] as usize] != OUTSIDE;
                self.points[len] = point;
                outside[kept] = point;
                len += usize::from(joins);
                kept += usize::from(!joins);
            }
            left = kept;
            ends.push(len);
        }
        for (step, end) in (0..).zip(ends) {
            for &point in &self.points[self.len..end] {
                edges[point as usize] = step;
            }
            self.len = end;
        }
    }
}
