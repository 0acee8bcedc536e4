//! Covers without capacity, which the reduction starts from (section 3 of the paper).

mod circle;
mod reach;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use reach::reach;
pub(crate) use table::{TABLE_LIMIT, table};
