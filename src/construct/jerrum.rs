//! Jerrum's algorithm (1986): Schreier's lemma from the top down, with a labelled branching that
//! keeps fewer generators than points for each stabiliser. Its chain is always complete.

use super::table::{Footprint, Images, Renumbered, first_moved, product};
use crate::chain::Chain;
use crate::perm::{Element, kernel};
use crate::{Control, Result};

/// Kept for a point at most: a transversal element, a label of the result, an edge label and a
/// vertex label of the filter, a generator, and the inverses of two of these.
pub(crate) const FOOTPRINT: Footprint = Footprint {
    name: "jerrum",
    stored: |entries, points| 7 * entries.min(points),
};

/// The chain of the group of `generators`, with a base that starts with `prefix`.
pub(crate) fn build(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    control: &Control,
) -> Result<Chain> {
    let group = Renumbered::new(&FOOTPRINT, degree, generators, prefix, control)?;
    let labels = complete_branching(group.len(), group.generators.clone(), control)?;
    group.chain(labels.iter().flatten(), control)
}

/// For each point, the label of the edge into it.
fn complete_branching(
    points: usize,
    mut generators: Vec<Images>,
    control: &Control,
) -> Result<Vec<Option<Images>>> {
    let mut labels = vec![None; points];
    while let Some(root) = generators.iter().filter_map(|g| first_moved(g, 0)).min() {
        control.report("branching", root as u64, points as u64);
        let transversal = transversal(root, &generators, control)?;
        let mut filter = Filter::new(points);
        for (forward, _) in transversal.iter().flatten() {
            for generator in &generators {
                let mut schreier = product(forward, generator);
                let (_, back) = transversal[schreier[root] as usize]
                    .as_ref()
                    .expect("the orbit is closed");
                kernel::apply(back, &mut schreier);
                filter.sift(schreier, control)?;
            }
        }
        generators = filter.into_labels();
        for (point, pair) in transversal.into_iter().enumerate().skip(root + 1) {
            if let Some((forward, _)) = pair {
                labels[point] = Some(forward);
            }
        }
    }
    Ok(labels)
}

/// An element and its inverse.
type Pair = (Images, Images);

fn with_inverse(element: Images) -> Pair {
    let inverse = kernel::invert(&element);
    (element, inverse)
}

/// For each point of the orbit of `root`, an element that carries the root there.
fn transversal(root: usize, generators: &[Images], control: &Control) -> Result<Vec<Option<Pair>>> {
    let points = generators[0].len();
    let mut found: Vec<Option<Pair>> = vec![None; points];
    found[root] = Some(with_inverse((0..points as u32).collect()));
    let mut unexplored = vec![root];
    while let Some(point) = unexplored.pop() {
        for generator in generators {
            let image = generator[point] as usize;
            if let (Some((element, _)), None) = (&found[point], &found[image]) {
                control.reserve(Element::bytes(points))?;
                found[image] = Some(with_inverse(product(element, generator)));
                unexplored.push(image);
            }
        }
    }
    Ok(found)
}

/// A labelled branching whose edge labels generate the group of all that was sifted into it.
struct Filter {
    /// For each point, the smaller point that has an edge to it, and that edge's label.
    edges: Vec<Option<(usize, Images)>>,
    /// The product of the labels from the root down. `None` at a root, or until it is needed.
    vertex_labels: Vec<Option<Pair>>,
}

impl Filter {
    fn new(points: usize) -> Self {
        Self {
            edges: vec![None; points],
            vertex_labels: vec![None; points],
        }
    }

    fn into_labels(self) -> Vec<Images> {
        let edges = self.edges.into_iter().flatten();
        edges.map(|(_, label)| label).collect()
    }

    fn parent(&self, point: usize) -> Option<usize> {
        self.edges[point].as_ref().map(|&(parent, _)| parent)
    }

    /// Where the path up from `point` stops: at `bound`, or before it would pass it.
    fn highest_ancestor(&self, mut point: usize, bound: usize) -> usize {
        while let Some(parent) = self.parent(point).filter(|&parent| parent >= bound) {
            point = parent;
        }
        point
    }

    /// Each change shortens an edge or adds one, so this ends.
    fn sift(&mut self, mut element: Images, control: &Control) -> Result<()> {
        control.check()?;
        let mut from = 0;
        while let Some(tail) = first_moved(&element, from) {
            let image = element[tail] as usize;
            let head = self.highest_ancestor(image, tail);
            self.divide_by_path(&mut element, head, image);
            from = tail;
            if head == tail {
                continue;
            }
            control.reserve(2 * Element::bytes(element.len()))?;
            let inverse = kernel::invert(&element);
            let replaced = self.edges[head].replace((tail, element));
            self.forget_vertex_labels_from(head);
            let Some((old_tail, old_label)) = replaced else {
                break;
            };
            (element, from) = (product(&old_label, &inverse), old_tail);
        }
        Ok(())
    }

    /// Divides by the product of the labels on the path from `top` down to `bottom`.
    fn divide_by_path(&mut self, element: &mut [u32], top: usize, bottom: usize) {
        if top == bottom {
            return;
        }
        self.label_vertices_down_to(bottom);
        if let Some((_, inverse)) = &self.vertex_labels[bottom] {
            kernel::apply(inverse, element);
        }
        if let Some((label, _)) = &self.vertex_labels[top] {
            kernel::apply(label, element);
        }
    }

    fn label_vertices_down_to(&mut self, bottom: usize) {
        let path = std::iter::successors(Some(bottom), |&point| self.parent(point));
        let unlabelled = path.take_while(|&point| self.vertex_labels[point].is_none());
        for point in unlabelled.collect::<Vec<_>>().into_iter().rev() {
            let Some((parent, edge)) = &self.edges[point] else {
                continue;
            };
            let label = match &self.vertex_labels[*parent] {
                Some((above, _)) => product(above, edge),
                None => edge.clone(),
            };
            self.vertex_labels[point] = Some(with_inverse(label));
        }
    }

    fn forget_vertex_labels_from(&mut self, top: usize) {
        let mut is_below = vec![false; self.edges.len()];
        for point in top..self.edges.len() {
            if point == top || self.parent(point).is_some_and(|parent| is_below[parent]) {
                is_below[point] = true;
                self.vertex_labels[point] = None;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Sample, menagerie};

    #[test]
    fn the_filter_keeps_the_group_with_fewer_generators_than_points() {
        for sample in menagerie().into_iter().filter(|s| s.degree() <= 60) {
            let mut filter = Filter::new(sample.degree());
            let mut element = sample.tables[0].clone();
            for step in 0..4 * sample.degree() {
                element = product(
                    &element,
                    &sample.tables[step * step / 3 % sample.tables.len()],
                );
                filter.sift(element.clone(), &Control::new()).unwrap();
            }
            for generator in &sample.tables {
                filter.sift(generator.clone(), &Control::new()).unwrap();
            }
            let mut tables = filter.into_labels();
            assert!(tables.len() < sample.degree());
            tables.push((0..sample.degree() as u32).collect());
            let name = sample.name.clone();
            assert_eq!(Sample { name, tables }.order(), sample.order());
        }
    }
}
