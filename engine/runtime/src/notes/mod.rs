//! Notes that an editor adds to a result once the run is over.

mod near_miss;
mod variations;

use cdbls_tensor::{Context, Expr};
use cdbls_verify::{Budget, Vanishing};

pub use near_miss::why_no_match;

/// A note for a result that is zero but does not look it. `None` also where that cannot be told
/// quickly.
pub fn is_zero(cx: &Context, expr: &Expr) -> Option<String> {
    if expr.is_number() || expr.is_empty() {
        return None;
    }
    match cdbls_verify::vanishes(cx, expr, Budget::NOTE).ok()? {
        Vanishing::InEveryDimension => Some("This is zero.".into()),
        Vanishing::OnlyInDimension(dimension) => {
            Some(format!("This is zero in {dimension} dimensions."))
        }
        Vanishing::No | Vanishing::Unjudged(_) => None,
    }
}
