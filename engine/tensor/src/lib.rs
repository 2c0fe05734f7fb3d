//! Tensor expressions, their properties and algorithms.
