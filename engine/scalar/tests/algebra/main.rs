//! The scalar algebra against known forms and against numerical evaluation.

mod forms;
mod numerical;
mod text;
