//! The daemon's methods, for jsonrpsee's macro.

use jsonrpsee::proc_macros::rpc;
use serde_json::Value;

use super::results::*;
use super::values::{Handle, Permutation};

/// The methods of `protocol.md`, each with its own parameters. [`Options`](super::Options) adds the
/// shared ones.
#[rpc(client)]
pub trait Schreier {
    /// The daemon's version, limits and load.
    #[method(name = "server.info")]
    async fn server_info(&self) -> RpcResult<ServerInfo>;

    /// Gives a token. Over HTTP and WebSocket only the operator's adds anything to the header's.
    #[method(name = "server.authenticate", param_kind = map)]
    async fn authenticate(&self, token: &str) -> RpcResult<Done>;

    /// Stops a request of this connection.
    #[method(name = "request.cancel", param_kind = map)]
    async fn cancel(&self, id: Value) -> RpcResult<Cancelled>;

    /// The OpenRPC document.
    #[method(name = "rpc.discover")]
    async fn discover(&self) -> RpcResult<Value>;

    /// For the operator: connections, requests and memory.
    #[method(name = "server.status")]
    async fn status(&self) -> RpcResult<Value>;

    /// For the operator: stops any request.
    #[method(name = "server.stop_request", param_kind = map)]
    async fn stop_request(&self, number: u64) -> RpcResult<Stopped>;

    /// For the operator: the handles, under labels.
    #[method(name = "server.handles")]
    async fn handles(&self) -> RpcResult<Value>;

    /// For the operator: releases handles.
    #[method(name = "server.expire", param_kind = map)]
    async fn expire(&self, labels: &[&str], idle: Option<f64>) -> RpcResult<Expired>;

    /// A handle for the group that some permutations generate.
    #[method(name = "group.create", param_kind = map)]
    async fn create(
        &self,
        generators: &[Permutation],
        degree: Option<usize>,
    ) -> RpcResult<NewHandle>;

    /// Gives up a handle.
    #[method(name = "group.release", param_kind = map)]
    async fn release(&self, handle: &Handle) -> RpcResult<Done>;

    /// Gives a group a name.
    #[method(name = "group.name", param_kind = map)]
    async fn name(&self, handle: &Handle, name: &str, replace: bool) -> RpcResult<Done>;

    /// Removes a name.
    #[method(name = "group.unname", param_kind = map)]
    async fn unname(&self, name: &str) -> RpcResult<Done>;

    /// A new handle for a named group.
    #[method(name = "group.open", param_kind = map)]
    async fn open(&self, name: &str) -> RpcResult<NewHandle>;

    /// The named groups.
    #[method(name = "group.list")]
    async fn list(&self) -> RpcResult<Names>;

    /// What is known of a group.
    #[method(name = "group.info", param_kind = map)]
    async fn info(&self, handle: &Handle) -> RpcResult<GroupInfo>;

    /// The number of elements.
    #[method(name = "group.order", param_kind = map)]
    async fn order(&self, handle: &Handle) -> RpcResult<Justified<GroupOrder>>;

    /// Whether each permutation lies in the group.
    #[method(name = "group.contains", param_kind = map)]
    async fn contains(
        &self,
        handle: &Handle,
        permutations: &[Permutation],
    ) -> RpcResult<Justified<Members>>;

    /// Sifts along a base that starts with `base`.
    #[method(name = "group.sift", param_kind = map)]
    async fn sift(
        &self,
        handle: &Handle,
        permutation: &Permutation,
        base: &[u32],
    ) -> RpcResult<Justified<Sifted>>;

    /// A base that starts with `base`, and a strong generating set.
    #[method(name = "group.sgs", param_kind = map)]
    async fn sgs(
        &self,
        handle: &Handle,
        algorithm: Option<&str>,
        base: &[u32],
        base_size_bound: Option<usize>,
    ) -> RpcResult<Justified<Chain>>;

    /// The known chain, on a base that starts with `base`.
    #[method(name = "group.change_base", param_kind = map)]
    async fn change_base(&self, handle: &Handle, base: &[u32]) -> RpcResult<Justified<Chain>>;

    /// The orbits of the moved points, or of given ones.
    #[method(name = "group.orbits", param_kind = map)]
    async fn orbits(&self, handle: &Handle, points: Option<&[u32]>) -> RpcResult<Orbits>;

    /// Whether the action is primitive.
    #[method(name = "group.is_primitive", param_kind = map)]
    async fn is_primitive(
        &self,
        handle: &Handle,
        points: Option<&[u32]>,
        algorithm: Option<&str>,
    ) -> RpcResult<Justified<Primitivity>>;

    /// A system of blocks, one of which holds `seed`.
    #[method(name = "group.blocks", param_kind = map)]
    async fn blocks(
        &self,
        handle: &Handle,
        seed: &[u32],
        kind: Option<&str>,
        points: Option<&[u32]>,
        algorithm: Option<&str>,
    ) -> RpcResult<Blocks>;

    /// All minimal blocks through a point.
    #[method(name = "group.minimal_blocks", param_kind = map)]
    async fn minimal_blocks(
        &self,
        handle: &Handle,
        point: Option<u32>,
        points: Option<&[u32]>,
        algorithm: Option<&str>,
    ) -> RpcResult<Blocks>;

    /// The action on either points or blocks.
    #[method(name = "group.action", param_kind = map)]
    async fn action(
        &self,
        handle: &Handle,
        points: Option<&[u32]>,
        blocks: Option<&[Vec<u32>]>,
    ) -> RpcResult<NewHandle>;

    /// The orbit of a point.
    #[method(name = "group.orbit", param_kind = map)]
    async fn orbit(
        &self,
        handle: &Handle,
        point: u32,
        tree: Option<&str>,
        to: Option<&[u32]>,
        with_transversal: bool,
    ) -> RpcResult<Orbit>;

    /// Uniformly random elements. Change `random_seed` to draw more.
    #[method(name = "group.random", param_kind = map)]
    async fn random(&self, handle: &Handle, count: usize) -> RpcResult<Justified<Elements>>;

    /// An element with given images.
    #[method(name = "group.element", param_kind = map)]
    async fn element(
        &self,
        handle: &Handle,
        base: &[u32],
        images: &[u32],
    ) -> RpcResult<Justified<Found>>;

    /// A member as a program in the generators.
    #[method(name = "group.word", param_kind = map)]
    async fn word(&self, handle: &Handle, permutation: &Permutation) -> RpcResult<Justified<Word>>;

    /// The subgroup that fixes each of some points.
    #[method(name = "group.stabiliser", param_kind = map)]
    async fn stabiliser(&self, handle: &Handle, points: &[u32]) -> RpcResult<Justified<NewHandle>>;

    /// The group with more generators.
    #[method(name = "group.extend", param_kind = map)]
    async fn extend(&self, handle: &Handle, generators: &[Permutation]) -> RpcResult<NewHandle>;

    /// Whether the group lies in the other.
    #[method(name = "group.is_subgroup", param_kind = map)]
    async fn is_subgroup(&self, handle: &Handle, other: &Handle) -> RpcResult<Justified<Verdict>>;

    /// Whether two groups have the same elements.
    #[method(name = "group.equals", param_kind = map)]
    async fn equals(&self, handle: &Handle, other: &Handle) -> RpcResult<Justified<Verdict>>;

    /// The least normal subgroup that holds some members.
    #[method(name = "group.normal_closure", param_kind = map)]
    async fn normal_closure(
        &self,
        handle: &Handle,
        elements: &[Permutation],
    ) -> RpcResult<Justified<Made>>;

    /// The derived subgroup.
    #[method(name = "group.derived_subgroup", param_kind = map)]
    async fn derived_subgroup(&self, handle: &Handle) -> RpcResult<Justified<Made>>;

    /// The commutator subgroup of two groups.
    #[method(name = "group.commutator_subgroup", param_kind = map)]
    async fn commutator_subgroup(
        &self,
        handle: &Handle,
        other: &Handle,
    ) -> RpcResult<Justified<Made>>;

    /// The `derived` or the `lower_central` series.
    #[method(name = "group.series", param_kind = map)]
    async fn series(&self, handle: &Handle, kind: Option<&str>) -> RpcResult<Justified<Series>>;

    /// Whether the group is perfect.
    #[method(name = "group.is_perfect", param_kind = map)]
    async fn is_perfect(&self, handle: &Handle) -> RpcResult<Justified<Verdict>>;

    /// Whether the group is solvable.
    #[method(name = "group.is_solvable", param_kind = map)]
    async fn is_solvable(&self, handle: &Handle) -> RpcResult<Justified<Verdict>>;

    /// Whether the group is nilpotent.
    #[method(name = "group.is_nilpotent", param_kind = map)]
    async fn is_nilpotent(&self, handle: &Handle) -> RpcResult<Justified<Verdict>>;

    /// The image of the action on one of points, blocks and cosets.
    #[method(name = "map.action", param_kind = map)]
    async fn map_action(
        &self,
        handle: &Handle,
        points: Option<&[u32]>,
        blocks: Option<&[Vec<u32>]>,
        subgroup: Option<&Handle>,
    ) -> RpcResult<Made>;

    /// Whether a homomorphism takes the generators to those of `image`.
    #[method(name = "map.test", param_kind = map)]
    async fn map_test(&self, handle: &Handle, image: &Handle) -> RpcResult<Justified<Verdict>>;

    /// The image of an element.
    #[method(name = "map.image", param_kind = map)]
    async fn map_image(
        &self,
        handle: &Handle,
        image: &Handle,
        permutation: &Permutation,
    ) -> RpcResult<Justified<Image>>;

    /// An element with a given image.
    #[method(name = "map.preimage", param_kind = map)]
    async fn map_preimage(
        &self,
        handle: &Handle,
        image: &Handle,
        permutation: &Permutation,
    ) -> RpcResult<Justified<Found>>;

    /// The kernel.
    #[method(name = "map.kernel", param_kind = map)]
    async fn map_kernel(&self, handle: &Handle, image: &Handle) -> RpcResult<Justified<Made>>;

    /// The composition factors.
    #[method(name = "group.composition_factors", param_kind = map)]
    async fn composition_factors(&self, handle: &Handle) -> RpcResult<Justified<Factors>>;

    /// A composition series.
    #[method(name = "group.composition_series", param_kind = map)]
    async fn composition_series(&self, handle: &Handle) -> RpcResult<Justified<Steps>>;

    /// Whether the group is simple.
    #[method(name = "group.is_simple", param_kind = map)]
    async fn is_simple(&self, handle: &Handle) -> RpcResult<Justified<Verdict>>;

    /// The subgroup that keeps some sets.
    #[method(name = "group.set_stabiliser", param_kind = map)]
    async fn set_stabiliser(
        &self,
        handle: &Handle,
        sets: &[Vec<u32>],
        unordered: bool,
    ) -> RpcResult<Justified<Made>>;

    /// An element that carries some sets to others.
    #[method(name = "group.element_mapping_sets", param_kind = map)]
    async fn element_mapping_sets(
        &self,
        handle: &Handle,
        sets: &[Vec<u32>],
        images: &[Vec<u32>],
        unordered: bool,
    ) -> RpcResult<Justified<Found>>;

    /// The subgroup that commutes with some permutations.
    #[method(name = "group.centraliser", param_kind = map)]
    async fn centraliser(
        &self,
        handle: &Handle,
        elements: &[Permutation],
    ) -> RpcResult<Justified<Made>>;

    /// The centre.
    #[method(name = "group.centre", param_kind = map)]
    async fn centre(&self, handle: &Handle) -> RpcResult<Justified<Made>>;

    /// An element that conjugates some permutations to others.
    #[method(name = "group.conjugating_element", param_kind = map)]
    async fn conjugating_element(
        &self,
        handle: &Handle,
        elements: &[Permutation],
        images: &[Permutation],
    ) -> RpcResult<Justified<Found>>;

    /// The intersection of two groups.
    #[method(name = "group.intersection", param_kind = map)]
    async fn intersection(&self, handle: &Handle, other: &Handle) -> RpcResult<Justified<Made>>;

    /// Whether generators are strong for a base.
    #[method(name = "sgs.test", param_kind = map)]
    async fn test_strong(
        &self,
        generators: &[Permutation],
        base: &[u32],
        representatives: Option<&str>,
    ) -> RpcResult<Justified<Strength>>;

    /// Few of the generators, with the same basic orbits.
    #[method(name = "sgs.reduce", param_kind = map)]
    async fn reduce_generators(
        &self,
        generators: &[Permutation],
        base: &[u32],
    ) -> RpcResult<Reduced>;

    /// A complete labelled branching.
    #[method(name = "group.branching", param_kind = map)]
    async fn branching(
        &self,
        handle: &Handle,
        base: &[u32],
        with_labels: bool,
    ) -> RpcResult<Justified<Branching>>;

    /// A presentation.
    #[method(name = "group.presentation", param_kind = map)]
    async fn presentation(&self, handle: &Handle) -> RpcResult<Justified<Presentation>>;
}
