//! Puts one question about one group, and translates points to and from the input's numbering.

use std::slice;

use schreier::format::{Generators, Origin, ReadOptions};
use schreier::{Control, Group, Perm, to_decimal};

use super::answer::Answer;
use super::args::{BlockChoice, Domain, Elements, Shared};
use super::failure::Failure;
use super::info::Info;
use super::input::{self, Source};
use super::solver::{BlockRequest, Solver};

pub(super) enum Question {
    Order,
    Primitive(Domain),
    Blocks(BlockChoice),
    Contains(Vec<Source>, ReadOptions),
    Composition,
    Info { base: bool },
}

/// A group as it was read.
pub(super) struct Subject {
    pub group: Group,
    /// Counts the fixed points that the input mentions, which `group` is spared.
    pub degree: usize,
    origin: Option<Origin>,
}

impl Question {
    pub fn contains(elements: &Elements, shared: &Shared) -> Result<Self, Failure> {
        if elements.elements.iter().any(|path| input::is_stdin(path))
            && input::paths(&shared.files).into_iter().any(input::is_stdin)
        {
            let cause = "standard input cannot give both the group and the elements";
            return Err(Failure::Input(cause.into()));
        }
        let typed = elements.element.iter().map(|text| {
            Ok(Source {
                name: format!("--element '{text:.40}'"),
                lines_before: 0,
                bytes: text.clone().into(),
            })
        });
        let files = elements.elements.iter().map(|path| input::whole(path));
        let sources: Vec<_> = typed.chain(files).collect::<Result<_, _>>()?;
        // A slip here is reported once, and before any long computation.
        for source in &sources {
            let source = slice::from_ref(source);
            let elements = input::parse(source, &shared.read_options())?;
            input::show_notes(source, &elements);
            if elements.permutations.is_empty() {
                return Err(Failure::Input(format!(
                    "{}: the list is empty",
                    source[0].name
                )));
            }
        }
        Ok(Self::Contains(sources, shared.read_options()))
    }

    pub fn finds_order(&self) -> bool {
        matches!(self, Self::Order | Self::Info { .. })
    }

    pub fn put(
        &self,
        subject: &Subject,
        solver: &mut dyn Solver,
        control: &Control,
    ) -> Result<Answer, Failure> {
        Ok(match self {
            Self::Order => {
                let order = solver.order(None)?;
                Answer::Order {
                    order: to_decimal(&order.value, control)?,
                    proven: order.proven,
                    methods: order.methods,
                }
            }
            Self::Primitive(domain) => Answer::Primitive {
                primitive: solver.is_primitive(subject.orbit(domain, control)?)?,
            },
            Self::Blocks(choice) => {
                let orbit = subject.orbit(&choice.domain, control)?;
                let request = subject.block_request(choice, orbit.as_deref(), control)?;
                let blocks = solver.blocks(request, orbit)?.into_iter();
                Answer::Blocks {
                    blocks: blocks.map(|block| subject.shown(block)).collect(),
                }
            }
            Self::Contains(sources, options) => {
                let mut elements = Vec::new();
                for source in sources {
                    elements.extend(subject.elements(source, options)?);
                }
                let members = solver.contains(&elements)?;
                Answer::Members {
                    members: members.value,
                    proven: members.proven,
                }
            }
            Self::Composition => Answer::Composition(solver.composition()?),
            Self::Info { base } => {
                Answer::Info(Box::new(Info::gather(subject, solver, control, *base)?))
            }
        })
    }
}

impl Subject {
    pub fn new(generators: Generators) -> Result<Self, Failure> {
        Ok(Self {
            group: Group::new(generators.permutations, None)?,
            degree: generators.degree,
            origin: generators.origin,
        })
    }

    pub fn first_point(&self) -> u32 {
        self.origin.unwrap_or(Origin::One) as u32
    }

    pub fn shown(&self, mut points: Vec<u32>) -> Vec<u32> {
        points
            .iter_mut()
            .for_each(|point| *point += self.first_point());
        points
    }

    fn point(&self, typed: u32) -> Result<u32, Failure> {
        let point = typed.checked_sub(self.first_point());
        point.filter(|&point| (point as usize) < self.degree).ok_or_else(|| {
            let (degree, first) = (self.degree, self.first_point());
            Failure::Input(format!(
                "there is no point {typed}: the group has {degree} points, numbered from {first}"
            ))
        })
    }

    fn orbit(&self, domain: &Domain, control: &Control) -> Result<Option<Vec<u32>>, Failure> {
        let Some(typed) = domain.orbit else {
            return Ok(None);
        };
        Ok(self
            .group
            .orbits(Some(&[self.point(typed)?]), control)?
            .pop())
    }

    /// Checks here what the engine would too, because its messages number points from 1.
    fn block_request(
        &self,
        choice: &BlockChoice,
        orbit: Option<&[u32]>,
        control: &Control,
    ) -> Result<BlockRequest, Failure> {
        let orbits = match orbit {
            Some(orbit) => vec![orbit.to_vec()],
            None => self.group.orbits(None, control)?,
        };
        if let [one, another, ..] = &orbits[..] {
            let [one, another] = [one, another].map(|orbit| orbit[0] + self.first_point());
            return Err(Failure::Input(format!(
                "the group is intransitive: points {one} and {another} lie in different orbits; \
                 choose one with --orbit POINT"
            )));
        }
        let within = |&typed: &u32| match self.point(typed)? {
            point
                if orbits
                    .iter()
                    .any(|orbit| orbit.binary_search(&point).is_ok()) =>
            {
                Ok(point)
            }
            _ => Err(Failure::Input(format!(
                "point {typed} is not in the orbit that the group acts on"
            ))),
        };
        let mut together: Vec<_> = choice
            .together
            .iter()
            .map(within)
            .collect::<Result<_, _>>()?;
        together.sort_unstable();
        together.dedup();
        Ok(match &choice.through {
            Some(typed) => BlockRequest::Through(within(typed)?),
            None if choice.maximal => BlockRequest::Maximal(together),
            None if together.is_empty() => BlockRequest::Minimal,
            None => BlockRequest::Together(together),
        })
    }

    /// Elements whose numbering nothing shows are numbered as the group is.
    fn elements(&self, source: &Source, options: &ReadOptions) -> Result<Vec<Perm>, Failure> {
        let sources = slice::from_ref(source);
        let elements = input::parse(sources, options)?;
        match elements.origin {
            None if self.origin == Some(Origin::Zero) => {
                let mut options = options.clone();
                options.origin = self.origin;
                Ok(input::parse(sources, &options)?.permutations)
            }
            Some(own) if own as u32 != self.first_point() => Err(Failure::Input(format!(
                "{} numbers its points from {}, the group from {}; \
                 if the same numbers mean the same points, say --origin 0",
                source.name,
                own as u32,
                self.first_point()
            ))),
            _ => Ok(elements.permutations),
        }
    }
}
