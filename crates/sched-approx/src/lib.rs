#![doc = include_str!("../README.md")]

mod algorithm;
mod error;
#[doc(hidden)]
pub mod frame;
mod settings;

pub use algorithm::Algorithm;
pub use error::ApproximateError;
pub use settings::Settings;
