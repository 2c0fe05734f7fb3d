//! The list of all algorithms, from which Python's functions, completion, hover, the linter and
//! the reference are made.

use std::sync::LazyLock;

use cdbls_tensor::Algorithm;

type List = LazyLock<Vec<&'static Algorithm>>;

/// Cadabra's algorithms, which every script starts with. Sorted by name.
pub static ALGORITHMS: List =
    LazyLock::new(|| sorted(&[&cdbls_algorithms::all(), cdbls_components::ALGORITHMS]));

/// The steps behind what a script gets with `from cdbls import ...`. Sorted by name.
pub static EXTENSIONS: List =
    LazyLock::new(|| sorted(&[cdbls_verify::ALGORITHMS, cdbls_geometry::ALGORITHMS]));

/// One of Cadabra's algorithms.
pub fn algorithm(name: &str) -> Option<&'static Algorithm> {
    find(&ALGORITHMS, name)
}

/// One of the [`EXTENSIONS`].
pub fn extension(name: &str) -> Option<&'static Algorithm> {
    find(&EXTENSIONS, name)
}

fn sorted(groups: &[&[&'static Algorithm]]) -> Vec<&'static Algorithm> {
    let mut all = groups.concat();
    all.sort_by_key(|algorithm| algorithm.name);
    all
}

fn find(list: &[&'static Algorithm], name: &str) -> Option<&'static Algorithm> {
    list.binary_search_by_key(&name, |algorithm| algorithm.name).ok().map(|at| list[at])
}
