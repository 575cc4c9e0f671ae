//! The examples and the fingerprint of `docs/certificates.md`.

use sched_check::verify;
use sched_model::read::{Settings, read};

use crate::{constrained, table};

const PAGE: &str = include_str!("../../../../docs/certificates.md");

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    PAGE.split("```").filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn the_examples_hold() {
    let json = blocks("json").next().unwrap();
    let instance = read(json.as_bytes(), "jobs.json", &Settings::default()).unwrap().instance;
    let bound = |text: &str| verify(&instance, text.as_bytes()).unwrap().bound.unwrap();
    assert_eq!(Vec::from_iter(blocks("text").map(bound)), [11, 12, 12, 10].map(Into::into));
}

#[test]
fn the_fingerprint_is_made_as_described() {
    let instance = constrained(table("1.5 - 2 / 3 3 3"), &[(4, 1, 2)]);
    let machines = [40, 1, 2, 0, 0, u64::MAX, 0, 0, u64::MAX];
    let jobs = [2, 0, 15, 2, 20, 3, u32::MAX.into(), 30];
    let numbers = [2, 3, 1].into_iter().chain(machines).chain(jobs);
    let digest = xxhash_rust::xxh3::xxh3_128(&Vec::from_iter(numbers.flat_map(u64::to_le_bytes)));
    assert_eq!(instance.fingerprint().to_string(), format!("{digest:032x}"));
}
