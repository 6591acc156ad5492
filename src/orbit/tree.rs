//! Breadth-first Schreier trees that make labels of their own to stay shallow.

use rand::distr::{Distribution, Uniform};

use super::search::{OUTSIDE, ROOT, Search};
use crate::perm::{Element, Letter, Rng, Word};
use crate::{Control, Error, Result};

/// Up to this many generators all become labels; of more, only those that the orbit needs.
const FEW_GENERATORS: usize = 6;
/// The power of a label that is tried as a shortcut.
const LEAP: u64 = 33;
/// Layers past the limit that are allowed for a search's last points.
const GRACE: usize = 4;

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
            let tree = Self::forest(&[root], None, labels, degree, control)?;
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

    /// A shallow tree for each root's orbit under `labels`. The roots must lie in different orbits.
    /// Knowing the union of these orbits, as `span`, makes it faster.
    pub(crate) fn forest(
        roots: &[u32],
        span: Option<&[u32]>,
        mut labels: Vec<Element>,
        degree: usize,
        control: &Control,
    ) -> Result<Self> {
        loop {
            let limit = depth_limit(degree, labels.len());
            let (tree, is_whole) = Self::search(roots, span, labels, degree, limit, control)?;
            if is_whole {
                return Ok(tree);
            }
            let shortcut = tree.shortcut(control)?;
            labels = tree.labels;
            labels.push(shortcut);
        }
    }

    /// A label that leads far in a tree that is too deep. In a group with long cycles, a power goes
    /// further than the longest path and takes fewer products.
    fn shortcut(&self, control: &Control) -> Result<Element> {
        let (degree, farthest) = (self.edges.len(), self.points[self.len() - 1]);
        let path = self.to_root(farthest);
        let root = path.image(farthest);
        let newest = Word::from(&self.labels[self.labels.len() - 1]);
        let first_two = Word::of(self.labels.iter().take(2).map(Element::letter));
        for word in [newest, first_two] {
            let end = (0..LEAP).fold(root, |point, _| word.image(point));
            if !self.contains(end) || 4 * self.path_to_root(end).count() >= 3 * self.depth {
                return word.evaluate(degree, control)?.power(LEAP, control);
            }
        }
        path.evaluate(degree, control)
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
        Ok(Self::search(&[root], None, labels, degree, usize::MAX, control)?.0)
    }

    /// Gives up past the depth `limit`, unless the end is in sight, and says whether it finished.
    fn search(
        roots: &[u32],
        span: Option<&[u32]>,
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
        let mut search = Search::new(roots, span, steps.map(Letter::table).collect(), degree);
        let (mut depth, mut is_whole) = (0, false);
        while depth <= limit || (search.is_dwindling() && depth - limit <= GRACE) {
            if !search.add_layer(control)? {
                is_whole = true;
                break;
            }
            depth += 1;
        }
        let (edges, points) = search.finish();
        let tree = Self {
            labels,
            edges,
            points,
            depth,
        };
        Ok((tree, is_whole))
    }

    /// The same orbits with up to `count` random labels added: more memory, less depth.
    pub(crate) fn with_more_labels(
        &self,
        count: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let degree = self.edges.len();
        let words = (0..count).map(|_| self.to_root(self.random_point(rng)));
        let words: Vec<Word> = words.filter(|word| word.len() > 1).collect();
        let mut labels = self.labels.clone();
        labels.extend(Word::evaluate_all(&words, degree, control)?);
        let is_root = |point: &&u32| self.step_toward_root(**point).is_none();
        Self::search(
            &self.points[..self.points.iter().take_while(is_root).count()],
            Some(&self.points),
            labels,
            degree,
            usize::MAX,
            control,
        )
        .map(|(tree, _)| tree)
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

    /// Exactly uniform, which `random_range` is not quite.
    pub(crate) fn random_point(&self, rng: &mut Rng) -> u32 {
        let places = Uniform::new(0, self.len()).expect("an orbit holds its root");
        self.points[places.sample(rng)]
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
