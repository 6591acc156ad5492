//! The coset of a group with a short base and perhaps very many points.
//!
//! The representative stays a word, so a branch that fails early costs a few look-ups. The chain is
//! not conjugated to fit the search either: on each path a word carries the points to the chain's.

use super::{Cells, Coset, Marks, Refiner, Scene};
use crate::chain::{Chain, Level};
use crate::construct::random;
use crate::orbit::Orbits;
use crate::perm::{Element, Rng, Word, seeded};
use crate::{BigUint, Control, Perm, Result};

/// Cells are split by orbits in batches, the small first, each batch this many times the last.
const BATCH_GROWTH: usize = 16;
/// About the work of rebuilding the lower levels, for each point.
const REBUILD_WORK: u64 = 30;

enum Task {
    /// The cell's one point is the image of the next base point.
    Take(u32),
    /// The cell's one point is the image of a point that the stabiliser fixes.
    Check(u32, u32),
    /// Splits cells by the latest but so many orbits. Each comes with a common orbit in it, whose
    /// points are left unmarked.
    Split(usize, Vec<(u32, u32)>),
}

pub(super) struct ShortBase<'a> {
    degree: usize,
    levels: Vec<Level>,
    /// For each level taken, a point of its orbit. Their paths to the roots carry the current
    /// path's points to the base.
    taken: Vec<u32>,
    /// The same word for the whole first path.
    first: Option<Element>,
    tasks: Vec<Task>,
    proposed: usize,
    /// The orbits of some stabilisers, by their numbers, and the depth of the last.
    orbits: Vec<Vec<u32>>,
    orbits_depth: usize,
    singles_seen: usize,
    work: u64,
    rng: Rng,
    control: &'a Control,
}

fn word<'a>(levels: &'a [Level], taken: &[u32]) -> Word<'a> {
    let paths = levels.iter().zip(taken);
    Word::of(paths.flat_map(|(level, &point)| level.tree().path_to_root(point)))
}

impl<'a> ShortBase<'a> {
    pub(super) fn new(chain: &Chain, seed: u64, control: &'a Control) -> Self {
        Self {
            degree: chain.degree(),
            levels: chain.levels().to_vec(),
            taken: Vec::new(),
            first: None,
            tasks: Vec::new(),
            proposed: 0,
            orbits: Vec::new(),
            orbits_depth: 0,
            singles_seen: 0,
            work: 0,
            rng: seeded(seed),
            control,
        }
    }

    fn generators(&self) -> &[Element] {
        let level = self.levels.get(self.taken.len());
        level.map_or(&[], Level::generators)
    }

    /// The chain's name for a point of the current path.
    fn pulled_back(&mut self, mut point: u32) -> u32 {
        for (level, &taken) in self.levels.iter().zip(&self.taken) {
            for letter in level.tree().path_to_root(taken) {
                point = letter.image(point);
                self.work += 1;
            }
        }
        point
    }

    /// Makes the next level's orbit that of `point`, which its group moves.
    fn rebase(&mut self, point: u32) -> Result<()> {
        let depth = self.taken.len();
        if !self.levels[depth].tree().contains(point) {
            let old = Chain::from_levels(self.degree, self.levels.split_off(depth));
            let new = random::change_base(&old, &[point], &mut self.rng, self.control)?;
            let moving = new.levels().iter().filter(|level| level.tree().len() > 1);
            self.levels.extend(moving.cloned());
            self.work += REBUILD_WORK * self.degree as u64;
        }
        Ok(())
    }

    fn plan_single(&mut self, single: u32, scene: &Scene) -> Result<()> {
        let (cell, point) = (scene.cells.holding(single), self.pulled_back(single));
        if self.generators().iter().any(|g| g.image(point) != point) {
            self.rebase(point)?;
            self.tasks.push(Task::Take(cell));
        } else if self.orbits_depth != self.taken.len() {
            self.tasks.push(Task::Check(cell, point));
        }
        Ok(())
    }

    fn plan_splits(&mut self, scene: &Scene) -> Result<()> {
        let cells = scene.cells;
        let is_open =
            |&cell: &u32| cells.len(cell) > 1 && scene.drawing.is_active(cells.first(cell));
        let mut open: Vec<u32> = (0..cells.count() as u32).filter(is_open).collect();
        open.sort_by_key(|&cell| cells.len(cell));
        self.control.reserve(12 * self.degree)?;
        let numbers = Orbits::new(self.degree, self.generators())
            .numbers()
            .to_vec();
        self.work += self.degree as u64;
        let (mut batch, mut size, mut limit) = (Vec::new(), 0, 2 * BATCH_GROWTH);
        for cell in open {
            let members = cells.members(cell);
            if size + members.len() > limit && !batch.is_empty() {
                let task = Task::Split(self.orbits.len(), std::mem::take(&mut batch));
                self.tasks.push(task);
                limit = limit.saturating_mul(BATCH_GROWTH);
            }
            let sample = members.iter().step_by(members.len().div_ceil(5));
            let mut sample: Vec<u32> = sample
                .map(|&point| numbers[self.pulled_back(point) as usize])
                .collect();
            sample.sort_unstable();
            batch.push((cell, sample[sample.len() / 2]));
            size += members.len();
        }
        self.tasks.push(Task::Split(self.orbits.len(), batch));
        self.orbits.push(numbers);
        self.orbits_depth = self.taken.len();
        Ok(())
    }

    fn first(&self) -> &Element {
        self.first.as_ref().expect("the first path has ended")
    }
}

impl Refiner for ShortBase<'_> {
    fn propose(&mut self, scene: &Scene) -> Result<Option<usize>> {
        while self.proposed == self.tasks.len() {
            if let Some(&single) = scene.singles.get(self.singles_seen) {
                self.singles_seen += 1;
                self.plan_single(single, scene)?;
            } else if scene.is_stable && self.orbits_depth != self.taken.len() {
                self.plan_splits(scene)?;
            } else {
                return Ok(None);
            }
        }
        self.proposed += 1;
        Ok(Some(self.proposed - 1))
    }

    fn perform(&mut self, task: usize, cells: &Cells, marks: &mut Marks) -> Result<bool> {
        Ok(match self.tasks[task] {
            Task::Take(cell) => {
                let point = self.pulled_back(cells.first(cell));
                let is_possible = self.levels[self.taken.len()].tree().contains(point);
                self.taken.extend(is_possible.then_some(point));
                is_possible
            }
            Task::Check(cell, point) => self.pulled_back(cells.first(cell)) == point,
            Task::Split(orbits, ref batch) => {
                let members = batch.iter().flat_map(|&(cell, _)| cells.members(cell));
                let mut points: Vec<u32> = members.copied().collect();
                let word = word(&self.levels, &self.taken);
                for part in points.chunks_mut(1 << 16) {
                    self.control.check()?;
                    word.apply(part);
                }
                self.work += (points.len() * (word.len() + 8) / 8) as u64;
                let mut orbits = points.iter().map(|&p| self.orbits[orbits][p as usize]);
                for &(cell, common) in batch {
                    for (&vertex, orbit) in cells.members(cell).iter().zip(&mut orbits) {
                        if orbit != common {
                            marks.add(vertex, orbit.into());
                        }
                    }
                }
                true
            }
        })
    }

    fn depth(&self) -> usize {
        self.taken.len()
    }

    fn retreat(&mut self, depth: usize) {
        self.taken.truncate(depth);
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

impl Coset for ShortBase<'_> {
    fn is_exhausted(&self) -> bool {
        self.taken.len() == self.levels.len()
    }

    fn planned_point(&self) -> Option<u32> {
        None
    }

    fn end_first_path(&mut self) -> Result<()> {
        let word = word(&self.levels, &self.taken);
        self.work += (self.degree * word.len() / 8) as u64;
        self.first = Some(word.evaluate(self.degree, self.control)?);
        Ok(())
    }

    fn apply(&mut self, points: &mut [u32]) {
        let word = word(&self.levels, &self.taken).inverse();
        Word::from(self.first()).apply(points);
        word.apply(points);
        self.work += (word.len() * (points.len() + 4) / 4) as u64;
    }

    fn representative(&mut self) -> Result<Perm> {
        let mut whole = Word::from(self.first());
        whole.append(&word(&self.levels, &self.taken).inverse());
        let (element, letters) = (whole.evaluate(self.degree, self.control)?, whole.len());
        self.work += (self.degree * (letters + 8) / 8) as u64;
        Ok(element.to_perm())
    }

    fn stabiliser(&self) -> Result<(Vec<Perm>, BigUint)> {
        let first = self.first().letter();
        let generators = self.generators().iter();
        let words: Vec<Word> = generators
            .map(|g| Word::of([first, g.letter(), first.inverse()]))
            .collect();
        let generators = Word::evaluate_all(&words, self.degree, self.control)?;
        let lengths = self.levels[self.taken.len()..].iter();
        let order = lengths.map(|level| level.tree().len()).product();
        Ok((generators.iter().map(Element::to_perm).collect(), order))
    }
}
