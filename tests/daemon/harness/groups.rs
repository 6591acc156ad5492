//! Generators, as they go on the wire, of groups whose orders are known.

use serde_json::{Value, json};

use super::{Client, request};

pub fn m11() -> Value {
    json!([[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1], "(3,7,11,8)(4,10,5,6)"])
}

/// The images of an n-cycle, raised to a power.
pub fn rotation(n: u64, power: u64) -> Value {
    (0..n).map(|x| (x + power) % n + 1).collect()
}

/// Of order 2n, for n at least 3.
pub fn dihedral(n: u64) -> Value {
    json!([rotation(n, 1), (1..=n).rev().collect::<Value>()])
}

pub fn symmetric(n: u64) -> Value {
    json!([rotation(n, 1), "(1,2)"])
}

/// PSL(2, p) on the projective line, from x + 1 and -1/x, and its order.
pub fn projective_line(p: u64) -> (Value, String) {
    let mut inverses = vec![0, 1];
    for x in 2..p {
        inverses.push((p - p / x) * inverses[(p % x) as usize] % p);
    }
    let flip = inverses.iter().map(|inverse| p - inverse + 1).chain([1]);
    let order = p * (p * p - 1) / 2;
    (
        json!([rotation(p, 1), flip.collect::<Value>()]),
        order.to_string(),
    )
}

/// A request, with the id `"long"`, that would compute for many minutes: deterministic
/// Schreier-Sims is quadratic in the degree. Also the order of its group, which is quick to prove.
pub fn long_request(client: &mut Client) -> (Value, String) {
    let (generators, order) = projective_line(100_003);
    let params = json!({"handle": client.create(&generators), "algorithm": "sims"});
    (request("long", "group.sgs", params), order)
}
