//! The scalar algebra against known forms and against numerical evaluation.

mod assumptions;
mod forms;
mod numerical;
mod text;
