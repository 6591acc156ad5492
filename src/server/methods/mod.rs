//! The table of methods, in a file for each subject.

mod blocks;
mod chains;
mod closures;
mod composition;
mod elements;
mod examples;
mod handles;
mod maps;
mod openrpc;
mod operator;
mod prelude;
mod search;
mod service;
mod strong_sets;

use std::sync::LazyLock;

use prelude::*;

pub(super) static TABLE: LazyLock<Vec<Method>> = LazyLock::new(|| {
    let subjects = [
        service::methods(),
        about_the_table(),
        operator::methods(),
        handles::methods(),
        chains::methods(),
        blocks::methods(),
        elements::methods(),
        closures::methods(),
        maps::methods(),
        composition::methods(),
        search::methods(),
        strong_sets::methods(),
    ];
    subjects.into_iter().flatten().collect()
});

fn about_the_table() -> Vec<Method> {
    let discover = |call: &Call, _: &Nothing| Ok(openrpc::document(call.daemon, &TABLE));
    let summary = "This OpenRPC document.";
    vec![
        Method::new("rpc.discover", summary, Lane::Prompt, &[], discover),
        #[cfg(test)]
        Method::new::<Nothing, Nothing>("test.panic", "", Lane::Computing, &[], |_, _| {
            panic!("on purpose")
        }),
    ]
}
