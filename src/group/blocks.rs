//! Orbits, blocks of imprimitivity, and the actions on them. Every answer is certain.

use super::Group;
use crate::blocks::{Action, Finder, KnownChain, LongBase, system_joining};
use crate::chain::Chain;
use crate::orbit::Partition;
use crate::perm::{Domain, shown};
use crate::{Control, Error, Perm, Query, Result};

pub use crate::blocks::BlockAlgorithm;

/// The options of a question about blocks. Start from `BlockQuery::default()`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub struct BlockQuery {
    /// The points acted on, in any order; by default the moved points.
    pub points: Option<Vec<u32>>,
    /// How to look for blocks.
    pub algorithm: BlockAlgorithm,
    /// Seeds all randomness, which can affect the choice among right answers.
    pub seed: u64,
}

/// Whether an action is primitive, and why.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Primitivity {
    /// True on fewer than two points; false for an intransitive action.
    pub primitive: bool,
    /// Whether there is at most one orbit.
    pub transitive: bool,
    /// The methods used, as `docs/blocks.md` names them.
    pub methods: Vec<String>,
    /// A proper nontrivial block, if the action is transitive and imprimitive.
    pub block: Option<Vec<u32>>,
    /// Present when deep sifting was asked for by name and its base passed the limit.
    pub certificate: Option<PartialBase>,
}

/// A certified nonredundant partial base.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialBase {
    /// The limit L that the base passed.
    pub limit: usize,
    /// L + 1 points.
    pub base: Vec<u32>,
    /// Group elements, restricted to the points acted on. Each moves its own base point and fixes
    /// those before it.
    pub elements: Vec<Perm>,
    /// The base led to no block, so every primitive action of the group on blocks is large.
    pub large: bool,
}

impl Group {
    /// The orbits that meet `through`, by default those of the moved points. Each is ascending,
    /// and they come in the order of their least points.
    ///
    /// ```
    /// # use schreier::{Control, Group};
    /// let group = Group::new(vec!["(1,3)(4,5)".parse()?], None)?;
    /// assert_eq!(group.orbits(None, &Control::new())?, [[0, 2], [3, 4]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn orbits(&self, through: Option<&[u32]>, control: &Control) -> Result<Vec<Vec<u32>>> {
        let domain = Domain::moved_by(&self.generators, control)?;
        let generators = domain.restrict(&self.generators, control)?;
        let orbits = Partition::orbits(domain.len(), &generators, control)?;
        let Some(through) = through else {
            return listed(&orbits, &domain, control);
        };
        let least_of_orbit = |&point: &u32| match domain.place(point) {
            Some(place) => domain.point(orbits.cell_holding(place)[0]),
            None => point,
        };
        let mut leaders: Vec<u32> = through.iter().map(least_of_orbit).collect();
        leaders.sort_unstable();
        leaders.dedup();
        let orbit = |point: u32| match domain.place(point) {
            Some(place) => domain.points(orbits.cell_holding(place)),
            None => vec![point],
        };
        Ok(leaders.into_iter().map(orbit).collect())
    }

    /// Whether the action is transitive and has no blocks but single points and the whole.
    ///
    /// ```
    /// # use schreier::{BlockQuery, Control, Group};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let verdict = square.is_primitive(&BlockQuery::default(), &Control::new())?;
    /// assert!(verdict.transitive && !verdict.primitive);
    /// assert_eq!(verdict.block, Some(vec![0, 2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_primitive(&self, query: &BlockQuery, control: &Control) -> Result<Primitivity> {
        let domain = self.domain(query, control)?;
        let generators = domain.restrict(&self.generators, control)?;
        let Some(action) = Action::new(domain.len(), generators, control)? else {
            return Ok(Primitivity {
                primitive: false,
                transitive: false,
                methods: vec!["orbits".into()],
                block: None,
                certificate: None,
            });
        };
        let verdict = self.find(&action, query, control, |finder| finder.decide())?;
        Ok(Primitivity {
            primitive: verdict.system.is_none(),
            transitive: true,
            methods: verdict.methods.into_iter().map(String::from).collect(),
            block: (verdict.system).map(|system| domain.points(system.cell(0))),
            certificate: verdict.long_base.map(|long| certified(&long, &domain)),
        })
    }

    /// A system of minimal nontrivial blocks; one block of all points if the action is primitive.
    ///
    /// Here and below, blocks are ascending and in order, and an intransitive action is an error.
    ///
    /// ```
    /// # use schreier::{BlockQuery, Control, Group};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let blocks = square.minimal_block_system(&BlockQuery::default(), &Control::new())?;
    /// assert_eq!(blocks, [[0, 2], [1, 3]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn minimal_block_system(
        &self,
        query: &BlockQuery,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let (domain, action) = self.transitive_action(query, control)?;
        let system = self.find(&action, query, control, |finder| finder.minimal_system())?;
        listed_or_whole(system, &domain, control)
    }

    /// The finest system that has the points `together` in one block.
    ///
    /// ```
    /// # use schreier::{BlockQuery, Control, Group};
    /// let hexagon = Group::new(vec!["(1,2,3,4,5,6)".parse()?], None)?;
    /// let (query, control) = (BlockQuery::default(), Control::new());
    /// assert_eq!(hexagon.block_system(&[0, 3], &query, &control)?, [[0, 3], [1, 4], [2, 5]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn block_system(
        &self,
        together: &[u32],
        query: &BlockQuery,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let (domain, action) = self.transitive_action(query, control)?;
        let system = system_joining(&action, &places(together, &domain)?, control)?;
        listed_or_whole(system, &domain, control)
    }

    /// A system of maximal proper nontrivial blocks, one of which holds the points `together`; one
    /// block of all points if there is none.
    ///
    /// ```
    /// # use schreier::{BlockQuery, Control, Group};
    /// let hexagon = Group::new(vec!["(1,2,3,4,5,6)".parse()?], None)?;
    /// let (query, control) = (BlockQuery::default(), Control::new());
    /// let blocks = hexagon.maximal_block_system(&[0, 2], &query, &control)?;
    /// assert_eq!(blocks, [[0, 2, 4], [1, 3, 5]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn maximal_block_system(
        &self,
        together: &[u32],
        query: &BlockQuery,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let (domain, action) = self.transitive_action(query, control)?;
        let together = places(together, &domain)?;
        let system = self.find(&action, query, control, |finder| {
            let finer = match together.windows(2).all(|two| two[0] == two[1]) {
                true => finder.decide()?.system,
                false => system_joining(&action, &together, control)?,
            };
            finer.map(|finer| finder.maximal_above(finer)).transpose()
        })?;
        listed_or_whole(system, &domain, control)
    }

    /// All minimal nontrivial blocks through `point`, by default the least; the one block of all
    /// points if the action is primitive.
    ///
    /// ```
    /// # use schreier::{BlockQuery, Control, Group};
    /// let hexagon = Group::new(vec!["(1,2,3,4,5,6)".parse()?], None)?;
    /// let (query, control) = (BlockQuery::default(), Control::new());
    /// assert_eq!(hexagon.minimal_blocks(None, &query, &control)?.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn minimal_blocks(
        &self,
        point: Option<u32>,
        query: &BlockQuery,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let (domain, action) = self.transitive_action(query, control)?;
        let place = places(point.as_slice(), &domain)?.pop().unwrap_or(0);
        let blocks = self.find(&action, query, control, |finder| {
            let has_proof = finder.known.is_some_and(|known| known.proven);
            if let Some(blocks) = finder.minimal_blocks(place, !has_proof)? {
                return Ok(blocks);
            }
            // With a proven chain no block needs a test.
            let image = Self::new(action.generators().to_vec(), Some(action.degree()))?;
            let for_chain = Query {
                seed: query.seed,
                ..Query::default()
            };
            match image.solve_chain(&for_chain, control) {
                Ok(_) | Err(Error::Limit(_)) => {}
                Err(error) => return Err(error),
            }
            let retry = |finder: Finder| finder.minimal_blocks(place, false);
            let blocks = image.find(&action, query, control, retry)?;
            Ok(blocks.expect("it may not give up"))
        })?;
        if blocks.is_empty() {
            return listed_or_whole(None, &domain, control);
        }
        Ok(blocks.iter().map(|block| domain.points(block)).collect())
    }

    /// The action on an orbit or a union of orbits, in which point `i` stands for `points[i]`.
    /// Each generator keeps its place.
    ///
    /// ```
    /// # use schreier::{Control, Group};
    /// let group = Group::new(vec!["(1,2)(3,4,5)".parse()?], None)?;
    /// let action = group.action_on_points(&[2, 3, 4], &Control::new())?;
    /// assert_eq!(action.generators(), ["(1,2,3)".parse()?]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn action_on_points(&self, points: &[u32], control: &Control) -> Result<Self> {
        self.action_on_cells(points.chunks(1), control)
    }

    /// The action on disjoint sets that the group permutes, in which point `i` stands for
    /// `blocks[i]`. Each generator keeps its place.
    ///
    /// ```
    /// # use schreier::{Control, Group};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let action = square.action_on_blocks(&[vec![0, 2], vec![1, 3]], &Control::new())?;
    /// assert_eq!(action.generators(), ["(1,2)".parse()?, "()".parse()?]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn action_on_blocks(&self, blocks: &[Vec<u32>], control: &Control) -> Result<Self> {
        if let Some(empty) = blocks.iter().position(Vec::is_empty) {
            return Err(Error::Invalid(format!("block {} is empty", empty + 1)));
        }
        self.action_on_cells(blocks.iter().map(Vec::as_slice), control)
    }

    fn action_on_cells<'a>(
        &self,
        cells: impl ExactSizeIterator<Item = &'a [u32]> + Clone,
        control: &Control,
    ) -> Result<Self> {
        let count = cells.len();
        let domain = Domain::of(cells.clone().flatten().copied().collect(), control)?;
        let generators = domain.restrict(&self.generators, control)?;
        control.reserve(Partition::bytes(domain.len()))?;
        let mut numbers = vec![0; domain.len()];
        for (number, cell) in (0..).zip(cells) {
            for place in cell.iter().filter_map(|&point| domain.place(point)) {
                numbers[place as usize] = number;
            }
        }
        let partition = Partition::from_numbers(numbers, count);
        if let Some(split) = partition.first_split(&generators, control)? {
            let [a, b] = split.points.map(|place| shown(domain.point(place)));
            return Err(Error::Invalid(format!(
                "these are not blocks: generator {} sends points {a} and {b} of one block to \
                 different blocks",
                split.generator + 1
            )));
        }
        Self::new(partition.induced(&generators, control)?, Some(count))
    }

    fn domain(&self, query: &BlockQuery, control: &Control) -> Result<Domain> {
        match &query.points {
            Some(points) => Domain::of(points.clone(), control),
            None => Domain::moved_by(&self.generators, control),
        }
    }

    fn transitive_action(&self, query: &BlockQuery, control: &Control) -> Result<(Domain, Action)> {
        let domain = self.domain(query, control)?;
        let generators = domain.restrict(&self.generators, control)?;
        if let Some(action) = Action::new(domain.len(), generators.clone(), control)? {
            return Ok((domain, action));
        }
        let orbits = Partition::orbits(domain.len(), &generators, control)?;
        let [a, b] = [0, 1].map(|number| shown(domain.point(orbits.cell(number)[0])));
        Err(Error::Invalid(format!(
            "blocks need a transitive action, but there are {} orbits: points {a} and {b} lie in \
             different ones; give one orbit as the points",
            orbits.count()
        )))
    }

    /// Runs `job` with the help of any chain that is already known for this very action.
    fn find<T>(
        &self,
        action: &Action,
        query: &BlockQuery,
        control: &Control,
        job: impl FnOnce(Finder) -> Result<T>,
    ) -> Result<T> {
        let facts = self.knowledge.facts().clone();
        let chain: Option<&Chain> = match (&facts.proven, &facts.probable) {
            (Some(proven), _) => Some(proven),
            (None, probable) => probable.as_ref().map(|(chain, _)| &**chain),
        };
        let fits = |chain: &&Chain| {
            let first_orbit = chain.levels().first().map(|level| level.tree().len());
            chain.degree() == action.degree() && first_orbit == Some(action.degree())
        };
        let proven = facts.proven.is_some();
        job(Finder {
            action,
            algorithm: query.algorithm,
            known: chain.filter(fits).map(|chain| KnownChain { chain, proven }),
            seed: query.seed,
            control,
        })
    }
}

fn places(points: &[u32], domain: &Domain) -> Result<Vec<u32>> {
    let outside = |point| {
        let point = shown(point);
        Error::Invalid(format!("point {point} is not among the points acted on"))
    };
    let place = |&point: &u32| domain.place(point).ok_or_else(|| outside(point));
    points.iter().map(place).collect()
}

fn listed(partition: &Partition, domain: &Domain, control: &Control) -> Result<Vec<Vec<u32>>> {
    control.reserve(partition.count() * size_of::<Vec<u32>>() + domain.len() * size_of::<u32>())?;
    Ok(partition.cells().map(|cell| domain.points(cell)).collect())
}

fn listed_or_whole(
    system: Option<Partition>,
    domain: &Domain,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let system = system.unwrap_or_else(|| Partition::one_cell(domain.len()));
    listed(&system, domain, control)
}

fn certified(long: &LongBase, domain: &Domain) -> PartialBase {
    let witnesses = long.witnesses.iter();
    let (base, elements) = witnesses
        .map(|(place, element)| (domain.point(*place), domain.lift(&element.to_perm())))
        .unzip();
    PartialBase {
        limit: long.limit,
        base,
        elements,
        large: long.large,
    }
}
