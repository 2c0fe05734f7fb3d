//! Finds the name that a misspelt one was meant to be.

/// Longer names are not worth comparing.
const LONGEST: usize = 60;

/// The closest of `candidates`, if any is within a slip or two of `name`.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (name.len() / 3).min(3);
    let close =
        candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= tolerance);
    let near = close.filter(|other| *other != name && slips(name, other) <= tolerance);
    // Between equals, the case of the letters decides.
    near.min_by_key(|other| (slips(name, other), strsim::osa_distance(name, other), *other))
}

/// Letters added, dropped, changed or swapped. Case does not count.
pub fn slips(name: &str, other: &str) -> usize {
    if name.len().max(other.len()) > LONGEST {
        return LONGEST;
    }
    strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase())
}
