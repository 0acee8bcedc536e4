//! The tests of the public interface. They are one program, as each takes long to link.

mod counts;
mod drawn;
mod model;
mod phases;
mod preferences;
mod released_interface;
mod released_model;
mod rounding;
