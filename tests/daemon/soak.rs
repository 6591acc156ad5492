//! Many clients at once, every answer checked. `SCHREIER_SOAK_REQUESTS=100000` runs it at length.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;

use crate::harness::groups::{dihedral, rotation};
use crate::harness::{Client, Daemon, MIB, Transport, assert_error, eventually, request};

const CLIENTS: usize = 64;
const REQUESTS_A_ROUND: usize = 8;

/// Few degrees, so that clients often make and release one group at the same time.
fn round(client: &mut Client, rng: &mut impl Rng) {
    let n = rng.random_range(5..60);
    let handle = client.create(&dihedral(n));
    for _ in 2..REQUESTS_A_ROUND {
        match rng.random_range(0..6) {
            0 => assert_eq!(client.order(&handle), (2 * n).to_string()),
            1 => {
                let perms = json!([rotation(n, rng.random_range(0..n)), "(1,2)"]);
                let answer = client.call(
                    "group.contains",
                    json!({"handle": handle, "permutations": perms}),
                );
                assert_eq!(answer["members"], json!([true, false]));
            }
            2 => {
                let answer = client.call("group.is_primitive", json!({"handle": handle}));
                assert_eq!(answer["primitive"], (2..n).all(|d| !n.is_multiple_of(d)));
            }
            3 => {
                let point = rng.random_range(1..=n);
                let chain = client.call(
                    "group.change_base",
                    json!({"handle": handle, "base": [point]}),
                );
                assert!(chain["base"][0] == point && chain["orbit_lengths"] == json!([n, 2]));
            }
            4 => {
                let params = json!({"handle": handle, "permutation": [1, 1]});
                assert_error(&client.ask("group.sift", params), -32602, "bijection");
            }
            _ => {
                let params = json!({"handle": handle, "certainty": "probable"});
                let responses = client.exchange(json!([request(n, "group.order", params)]));
                assert_eq!(responses[0]["result"]["order"], (2 * n).to_string());
            }
        }
    }
    client.call("group.release", json!({"handle": handle}));
}

#[test]
fn sixty_four_clients_get_right_answers_and_leave_no_memory_behind() {
    let requests = std::env::var("SCHREIER_SOAK_REQUESTS").map_or(12_000, |n| n.parse().unwrap());
    let rounds = usize::div_ceil(requests, 3 * CLIENTS * REQUESTS_A_ROUND);
    let daemon = Daemon::start(&[]);
    let mut observer = daemon.client();
    let mut memory_after_wave = |wave: usize| {
        std::thread::scope(|scope| {
            for number in 0..CLIENTS {
                let transport = [Transport::Tcp, Transport::Http, Transport::WebSocket][number % 3];
                let mut client = daemon.connect(transport);
                let mut rng = Xoshiro256PlusPlus::seed_from_u64((wave * CLIENTS + number) as u64);
                scope.spawn(move || (0..rounds).for_each(|_| round(&mut client, &mut rng)));
            }
        });
        eventually("all is released", || observer.figure("groups") == 0);
        daemon.wait_until_idle();
        observer.figure("memory")
    };
    let memory = [0, 1, 2].map(&mut memory_after_wave);
    let peak = daemon.peak_resident_bytes();
    println!("bytes in use after each wave: {memory:?}; peak resident: {peak}");
    assert!(memory[2] < memory[0] + MIB / 4 && peak < 128 * MIB);
}
