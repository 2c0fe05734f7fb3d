//! Exact values of tensor expressions at random points. It shares no code with the algorithms
//! that it judges.
//!
//! Every object gets random components modulo a large prime, with just the relations that are
//! declared. An expression that is not zero there is certainly not zero. One that is zero there is
//! zero, but for a chance of about its degree divided by the prime (the lemma of Schwartz and
//! Zippel).
//!
//! A question passes through these modules, each of which uses only those before it:
//!
//! | Module | Job |
//! |---|---|
//! | `arithmetic` | Residues, arrays and their contraction, and the budget |
//! | `model` | Reads the declarations of the indices and objects that occur |
//! | `network` | Turns the terms into sums and products of tables, with every convention written out |
//! | `point` | Fills the tables, in given dimensions, and contracts the network |
//! | `questions` | Chooses dimensions and points, and draws the conclusion |

mod algorithms;
mod arithmetic;
mod model;
mod network;
mod point;
mod questions;

pub use algorithms::ALGORITHMS;
pub use arithmetic::work::Budget;
pub use model::connection::{Connection, Derived, Primed};
pub use questions::compare::{Reading, Verdict, compare};
pub use questions::relations::reduce_terms;
pub use questions::zero::{Setting, Vanishing, is_zero, vanishes};
