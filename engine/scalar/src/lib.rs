//! Exact commutative algebra.
