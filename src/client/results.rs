//! The results of the methods. `protocol.md` says what each field means.

use serde::Deserialize;
use serde_json::Value;

use super::values::{Handle, Order, Permutation};

/// A result, and why it can be trusted.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Justified<T> {
    /// The method's own fields.
    #[serde(flatten)]
    pub value: T,
    /// Whether the answer is certain, given whatever `rests_on` lists.
    pub proven: bool,
    /// The proof methods used.
    pub methods: Vec<String>,
    /// The caller's statements that the proof relies on.
    #[serde(default)]
    pub rests_on: Vec<String>,
    /// Why a proven order could not be stored.
    pub warning: Option<String>,
}

/// The answer to a question of yes or no.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Verdict {
    /// On the wire it is named after the question.
    #[serde(
        alias = "subgroup",
        alias = "equal",
        alias = "homomorphism",
        alias = "simple"
    )]
    #[serde(alias = "perfect", alias = "solvable", alias = "nilpotent")]
    pub holds: bool,
}

macro_rules! results {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Deserialize)]
        #[non_exhaustive]
        pub struct $name {$(
            #[doc = concat!("The field `", stringify!($field), "`.")]
            pub $field: $type,
        )*}
    )*};
}

results! {
    /// An empty result.
    Done {}
    /// The daemon's version, limits and load.
    ServerInfo {
        version: String,
        protocol: u32,
        limits: Value,
        persistent: bool,
        groups: usize,
        handles: usize,
        memory: usize
    }
    /// Whether a request was still running.
    Cancelled { cancelled: bool }
    /// Whether a request that the operator stopped was still running.
    Stopped { stopped: bool }
    /// How many handles and groups have expired.
    Expired { expired: usize }
    /// A handle, and the number of its points.
    NewHandle { handle: Handle, degree: usize }
    /// A new handle, with what is known of its group.
    Made {
        handle: Handle,
        degree: usize,
        order: Option<Order>,
        generators: Option<Vec<Permutation>>
    }
    /// The named groups.
    Names { groups: Vec<Named> }
    /// A named group.
    Named { name: String, degree: usize, order: Option<Order> }
    /// What is known of a group.
    GroupInfo {
        degree: usize,
        generator_count: usize,
        names: Vec<String>,
        chain_memory: usize,
        order: Option<Order>,
        methods: Option<Vec<String>>,
        generators: Option<Vec<Permutation>>
    }
    /// The number of elements.
    GroupOrder { order: Order }
    /// For each permutation, whether it lies in the group.
    Members { members: Vec<bool> }
    /// What sifting leaves.
    Sifted { member: bool, level: usize, residue: Permutation, base: Vec<u32> }
    /// A base and strong generating set.
    Chain {
        base: Vec<u32>,
        orbit_lengths: Vec<usize>,
        order: Order,
        strong_generators: Option<Vec<Permutation>>
    }
    /// Orbits, each ascending.
    Orbits { orbits: Vec<Vec<u32>> }
    /// Whether an action is primitive.
    Primitivity {
        primitive: bool,
        transitive: bool,
        block: Option<Vec<u32>>,
        certificate: Option<Value>
    }
    /// Blocks, each ascending.
    Blocks { blocks: Vec<Vec<u32>> }
    /// One orbit, and its Schreier tree.
    Orbit {
        orbit: Vec<u32>,
        depth: usize,
        label_count: usize,
        transversal: Option<Vec<Permutation>>
    }
    /// Elements of a group.
    Elements { elements: Vec<Permutation> }
    /// The image of an element.
    Image { element: Permutation }
    /// An element, if there is one. Only `group.element` gives `is_base`.
    Found { exists: bool, element: Option<Permutation>, is_base: Option<bool> }
    /// A straight-line program for a member.
    Word { member: bool, program: Option<Vec<Vec<i64>>> }
    /// A group's order, and the terms below it.
    Series { order: Order, terms: Vec<Made> }
    /// The composition factors.
    Factors { composition_factors: Vec<Factor> }
    /// A simple group, and how often it occurs.
    Factor { name: String, order: Order, count: usize }
    /// A composition series.
    Steps { steps: Vec<Step> }
    /// One factor of a composition series.
    Step { name: String, order: Order, generators: Vec<Permutation>, images: Vec<Permutation> }
    /// Whether generators are strong.
    Strength { strong: bool, witness: Option<Permutation>, level: Option<usize> }
    /// The generators that are kept, by their places from 1.
    Reduced { kept: Vec<usize>, base: Vec<u32>, orbit_lengths: Vec<usize> }
    /// A labelled branching.
    Branching { base: Vec<u32>, edges: Vec<(u32, u32)>, labels: Option<Vec<Permutation>> }
    /// Generators and relators.
    Presentation { generators: Vec<Permutation>, relators: Vec<Vec<i64>> }
}
