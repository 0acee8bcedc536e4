//! Turns the fuzzer's bytes into small numbers that collide. No input is discarded: bytes that
//! have run out read as the least value.

use std::ops::RangeInclusive;

use libfuzzer_sys::arbitrary::{Unstructured, unstructured::Int};

/// The most items that brute force handles quickly.
pub const FEW: usize = 9;

pub struct Draw<'a>(Unstructured<'a>);

impl<'a> Draw<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    pub fn within<T: Int>(&mut self, range: RangeInclusive<T>) -> T {
        self.0.int_in_range(range).expect("drawing a number cannot fail")
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..=choices.len() - 1)]
    }

    /// True for about one byte in `odds`.
    pub fn once_in(&mut self, odds: u8) -> bool {
        self.within(1..=odds) == odds
    }

    pub fn list<T>(&mut self, length: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..length).map(|_| item(self)).collect()
    }

    /// A number up to `most`, with every order of magnitude about as likely.
    pub fn any_scale(&mut self, most: u64) -> u64 {
        self.within(0..=most) >> self.within(0..=most.max(1).ilog2())
    }

    /// A demand within `capacity`, often at or beside a half, a third, a quarter, ... of it.
    pub fn demand(&mut self, capacity: u64) -> u64 {
        if self.once_in(2) {
            (capacity / self.within(1..=13) + self.within(0..=2)).saturating_sub(1).min(capacity)
        } else {
            self.within(0..=capacity)
        }
    }

    /// The azimuth and the widest beam of a customer, in whole multiples of `step` degrees.
    pub fn bearing(&mut self, step: u64) -> (f64, f64) {
        let azimuth = step * self.within(0..=360 / step - 1);
        let width = step * self.any_scale(360 / step);
        (azimuth as f64, if self.once_in(32) { f64::INFINITY } else { width as f64 })
    }
}
