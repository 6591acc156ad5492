//! Composition factors and series. Every answer is proven; of a [`Query`], only the seed is used.

use std::fmt;

use num_bigint::BigUint;

use super::{Answer, Group, Query, crediting};
use crate::normal::Job;
use crate::normal::composition::{factors, series};
use crate::number::product;
use crate::{Control, Perm, Result};

/// A simple group, and how often it occurs in a composition series. It prints as `A5^40`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompositionFactor {
    /// Such as `C2`, `A5`, `PSL(3,4)` or `M24`. Isomorphic groups have the same name, and no
    /// others do; `docs/composition.md` lists the names.
    pub name: String,
    /// The order of one copy.
    pub order: BigUint,
    /// The number of copies.
    pub count: usize,
}

impl fmt::Display for CompositionFactor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => f.write_str(&self.name),
            count => write!(f, "{}^{count}", self.name),
        }
    }
}

/// One term of a composition series, modulo the next.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompositionStep {
    /// The factor's name, as in [`CompositionFactor`].
    pub name: String,
    /// The factor's order.
    pub order: BigUint,
    /// With the next term, these generate the term. A cyclic factor has one.
    pub generators: Vec<Perm>,
    /// What the generators are in a primitive action of the factor; none if it is cyclic.
    pub images: Vec<Perm>,
}

/// A chain of subgroups, each normal in the one before with a simple quotient.
#[derive(Debug, Clone)]
pub struct CompositionSeries {
    steps: Vec<CompositionStep>,
    degree: usize,
    methods: Vec<String>,
}

impl CompositionSeries {
    /// The factors from the whole group down; none for the trivial group.
    pub fn steps(&self) -> &[CompositionStep] {
        &self.steps
    }

    /// The subgroup below the first `depth` steps, which knows its order. Term 0 is the whole
    /// group, and from the number of steps on a term is trivial.
    pub fn term(&self, depth: usize, control: &Control) -> Result<Group> {
        let steps = self.steps.iter().skip(depth);
        let order = product(
            steps.clone().map(|step| step.order.clone()).collect(),
            control,
        )?;
        let generators = steps
            .flat_map(|step| step.generators.iter().cloned())
            .collect();
        Group::with_proven_order(generators, self.degree, order, self.methods.clone())
    }
}

impl Group {
    /// One entry for each isomorphism type, the largest first. Past 10^7 points, a group that the
    /// argument does not cover is an [`Error::Limit`](crate::Error::Limit).
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let generators = ["(1,2)", "(1,2,3,4,5)", "(1,6)(2,7)(3,8)(4,9)(5,10)"].map(str::parse);
    /// let wreath = Group::new(generators.into_iter().collect::<Result<_, _>>()?, None)?;
    /// let factors = wreath.composition_factors(&Query::default(), &Control::new())?.value;
    /// assert_eq!(factors.iter().map(|f| f.to_string()).collect::<Vec<_>>(), ["A5^2", "C2^3"]);
    /// # Ok(())
    /// # }
    /// ```
    pub fn composition_factors(
        &self,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Vec<CompositionFactor>>> {
        let mut value = Vec::new();
        for (factor, count) in factors::factors(self, &mut Job::new(query.seed, control))? {
            let (name, order) = (factor.to_string(), factor.order(control)?);
            value.push(CompositionFactor { name, order, count });
        }
        value.sort_by(|a, b| b.order.cmp(&a.order));
        Ok(self.by_composition(value))
    }

    /// A composition series. It takes longer than [`Group::composition_factors`], which needs no
    /// subgroup where an order tells enough.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let s4 = Group::new(vec!["(1,2)".parse()?, "(1,2,3,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let series = s4.composition_series(&query, &control)?.value;
    /// assert_eq!(series.steps().iter().map(|s| &s.name).collect::<Vec<_>>(), ["C2", "C3", "C2", "C2"]);
    /// assert_eq!(series.term(1, &control)?.order(&query, &control)?.value, 12u32.into());
    /// # Ok(())
    /// # }
    /// ```
    pub fn composition_series(
        &self,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<CompositionSeries>> {
        let mut steps = Vec::new();
        for step in series::series(self, &mut Job::new(query.seed, control))? {
            steps.push(CompositionStep {
                name: step.factor.to_string(),
                order: step.factor.order(control)?,
                generators: step.generators,
                images: step.images,
            });
        }
        let (degree, evidence) = (self.degree, self.by_composition(()).evidence);
        let methods = evidence.methods.clone();
        let value = CompositionSeries {
            steps,
            degree,
            methods,
        };
        Ok(Answer { value, evidence })
    }

    /// Whether the group has exactly two normal subgroups; so the trivial group is not simple.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let a5 = Group::new(vec!["(1,2,3)".parse()?, "(1,2,3,4,5)".parse()?], None)?;
    /// assert!(a5.is_simple(&Query::default(), &Control::new())?.value);
    /// # Ok(())
    /// # }
    /// ```
    pub fn is_simple(&self, query: &Query, control: &Control) -> Result<Answer<bool>> {
        let value = factors::is_simple(self, &mut Job::new(query.seed, control))?;
        Ok(self.by_composition(value))
    }

    /// Whether a structure has been found so far. Computes nothing.
    pub(crate) fn has_structure(&self) -> bool {
        self.knowledge.facts().structure.is_some()
    }

    fn by_composition<T>(&self, value: T) -> Answer<T> {
        let order = self.proven_order().into_iter();
        let evidence = crediting("onan-scott", order.flat_map(|order| order.evidence.methods));
        Answer { value, evidence }
    }
}
