//! Models drawn from bytes, and brute-force answers for them. The fuzz targets share this folder.

mod case;
pub mod draw;
pub mod judge;
pub mod oracle;
pub mod raw;
pub mod spans;
