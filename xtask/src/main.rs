//! The project's own tasks, run as `cargo xtask`.

use std::path::Path;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Print the workspace's top folder
    Root,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Root => println!("{}", workspace_root().display()),
    }
    Ok(())
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}
