//! Clients made with jsonrpsee's macros: ours, and one that a user would write.

use jsonrpsee::proc_macros::rpc;
use schreier::Perm;
use schreier::client::{self, Error, Options, Order, Permutation, SchreierClient};
use serde_json::{Value, json};

use crate::harness::{Daemon, Transport, serve};

const TOKEN: &str = "open sesame";

/// As the macro does by default, it sends parameters by position.
#[rpc(client, namespace = "group", namespace_separator = ".")]
trait Stock {
    #[method(name = "create")]
    async fn make(&self, generators: Vec<Vec<u32>>, degree: Option<u32>) -> RpcResult<Value>;
    #[method(name = "order")]
    async fn size(&self, handle: &Value, certainty: &str) -> RpcResult<Value>;
}

fn code(error: Error) -> i32 {
    match error {
        Error::Call(refusal) => refusal.code(),
        other => panic!("{other}"),
    }
}

async fn ask_by_position(daemon: &(impl StockClient + Sync)) -> Result<(), Error> {
    let made = daemon.make(vec![vec![2, 3, 1], vec![2, 1]], None).await?;
    assert_eq!(daemon.size(&made["handle"], "proven").await?["order"], "6");
    Ok(())
}

/// The dihedral group of a square, through every method.
async fn ask_everything(d: &(impl SchreierClient + Sync)) -> Result<(), Error> {
    let order = |number: u32| Order(number.into());
    let generators: [Permutation; 2] = ["(1,2,3,4)".into(), Permutation::Images(vec![1, 4, 3, 2])];
    let (turn, flip, diagonals) = (&generators[..1], &generators[1..], [vec![1, 3], vec![2, 4]]);
    let g = &d.create(&generators, None).await?.handle;
    let found = d.order(g).await?;
    assert!(found.proven && found.value.order == order(8));
    assert_eq!(d.info(g).await?.order, Some(order(8)));
    let tested = [turn[0].clone(), "(1,2)".into()];
    assert_eq!(d.contains(g, &tested).await?.value.members, [true, false]);
    assert!(!d.sift(g, &tested[1], &[]).await?.value.member);
    assert_eq!(
        d.sgs(g, Some("sims"), &[1], None)
            .await?
            .value
            .orbit_lengths,
        [4, 2]
    );
    assert_eq!(d.change_base(g, &[3]).await?.value.base[0], 3);

    assert_eq!(d.orbits(g, None).await?.orbits, [[1, 2, 3, 4]]);
    assert!(!d.is_primitive(g, None, None).await?.value.primitive);
    assert_eq!(d.blocks(g, &[], None, None, None).await?.blocks, diagonals);
    assert_eq!(
        d.minimal_blocks(g, Some(2), None, None).await?.blocks,
        [[2, 4]]
    );
    assert_eq!(d.action(g, None, Some(&diagonals)).await?.degree, 2);
    assert_eq!(
        d.orbit(g, 1, None, None, true)
            .await?
            .transversal
            .unwrap()
            .len(),
        4
    );
    assert_eq!(d.random(g, 3).await?.value.elements.len(), 3);
    assert!(d.element(g, &[1], &[2]).await?.value.exists);
    assert!(d.word(g, &flip[0]).await?.value.program.is_some());
    let h = &d.stabiliser(g, &[1]).await?.value.handle;
    assert!(d.is_subgroup(h, g).await?.value.holds);
    assert!(
        d.equals(&d.extend(h, turn).await?.handle, g)
            .await?
            .value
            .holds
    );
    assert!(
        d.test_strong(&generators, &[1, 2], None)
            .await?
            .value
            .strong
    );
    assert_eq!(d.reduce_generators(&generators, &[1]).await?.kept, [1, 2]);
    assert_eq!(d.branching(g, &[1, 2], false).await?.value.edges.len(), 3);
    assert!(!d.presentation(g).await?.value.relators.is_empty());

    assert_eq!(d.normal_closure(g, flip).await?.value.order, Some(order(4)));
    assert_eq!(d.derived_subgroup(g).await?.value.order, Some(order(2)));
    assert_eq!(
        d.commutator_subgroup(g, h).await?.value.order,
        Some(order(2))
    );
    assert_eq!(d.series(g, None).await?.value.terms.len(), 2);
    assert!(!d.is_perfect(g).await?.value.holds && !d.is_simple(g).await?.value.holds);
    assert!(d.is_solvable(g).await?.value.holds && d.is_nilpotent(g).await?.value.holds);
    assert_eq!(
        d.composition_factors(g).await?.value.composition_factors[0].count,
        3
    );
    assert_eq!(d.composition_series(g).await?.value.steps.len(), 3);
    let image = &d.map_action(g, None, Some(&diagonals), None).await?.handle;
    assert!(d.map_test(g, image).await?.value.holds);
    let swap = d.map_image(g, image, &turn[0]).await?.value.element;
    assert!(d.map_preimage(g, image, &swap).await?.value.exists);
    assert_eq!(d.map_kernel(g, image).await?.value.order, Some(order(4)));

    assert_eq!(
        d.set_stabiliser(g, &diagonals, false).await?.value.order,
        Some(order(4))
    );
    let (side, diagonal) = (&[vec![1, 2]], &diagonals[..1]);
    assert!(
        !d.element_mapping_sets(g, side, diagonal, false)
            .await?
            .value
            .exists
    );
    assert_eq!(d.centraliser(g, turn).await?.value.order, Some(order(4)));
    assert_eq!(d.centre(g).await?.value.order, Some(order(2)));
    assert!(!d.conjugating_element(g, turn, flip).await?.value.exists);
    assert_eq!(d.intersection(g, h).await?.value.order, Some(order(2)));

    d.name(g, "square", true).await?;
    assert_eq!(d.list().await?.groups[0].name, "square");
    d.release(g).await?;
    assert_eq!(d.order(g).await.map_err(code), Err(-32001));
    assert_eq!(d.open("square").await?.degree, 4);
    d.unname("square").await?;

    d.authenticate(TOKEN).await?;
    assert!(!d.cancel("none".into()).await?.cancelled && !d.stop_request(0).await?.stopped);
    let handles = d.server_info().await?.handles;
    assert_eq!(d.status().await?["handles"], handles);
    assert!(d.handles().await?["handles"][handles - 1].is_object());
    assert_eq!(d.expire(&[], Some(0.0)).await?.expired, handles);
    assert!(d.discover().await?["methods"].is_array());
    Ok(())
}

#[tokio::test]
async fn both_work_over_http_and_websocket() -> Result<(), Error> {
    let daemon = Daemon::listening(serve(&[]).env("SCHREIER_TOKEN", TOKEN));
    let address = daemon.address(Transport::Http);
    let (plain, lasting) = (format!("http://{address}"), format!("ws://{address}"));
    assert!(client::http(&plain, None)?.list().await.is_err());
    assert!(client::websocket(&lasting, Some("wrong")).await.is_err());

    let http = client::http(&plain, Some(TOKEN))?;
    ask_by_position(&http).await?;
    ask_everything(&http).await?;
    let websocket = client::websocket(&lasting, Some(TOKEN)).await?;
    ask_by_position(&websocket).await?;
    ask_everything(&websocket).await
}

#[tokio::test]
async fn options_go_with_a_request_and_permutations_come_back_in_any_form() -> Result<(), Error> {
    let daemon = Daemon::start(&[]);
    let url = format!("ws://{}", daemon.address(Transport::Http));
    let d = client::websocket(&url, None).await?;
    let perm = Perm::from_images((0..5000).map(|point| (point + 7) % 5000).collect()).unwrap();
    let mut options = Options::default();
    options.transient = Some(true);
    let g = &options.on(&d).create(&[(&perm).into()], None).await?.handle;
    assert!(d.handles().await?["handles"][0]["connection"].is_u64());
    assert_eq!(options.on(&d).order(g).await.map_err(code), Err(-32602));

    let mut options = Options::default();
    options.with_generators = Some(true);
    for format in ["array", "cycles", "packed"] {
        options.format = Some(format);
        let written = options.on(&d).info(g).await?.generators.unwrap();
        assert!(Perm::try_from(&written[0]).unwrap() == perm);
    }
    Ok(())
}

#[test]
fn our_client_has_every_method() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    let source = include_str!("../../src/client/methods.rs");
    let document = client.call("rpc.discover", json!({}));
    for method in document["methods"].as_array().unwrap() {
        let is_there = source.contains(&format!("name = {}", method["name"]));
        assert!(is_there || method["result"].is_null(), "{}", method["name"]);
    }
}
