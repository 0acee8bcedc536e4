//! What the fuzz targets share: instances drawn from bytes, and brute-force answers for them.

pub mod covering;
pub mod draw;
pub mod load;
pub mod oracle;
