//! Odd numbers, and amounts of very different sizes, into a model. The result must be a refusal, or
//! a plan that holds for those numbers.

#![no_main]

use capcover_fuzz::draw::Draw;
use capcover_fuzz::drawn::{raw, spans};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    raw::model(&mut Draw::new(bytes));
    spans::model(&mut Draw::new(bytes));
});
