//! The instances of `--scale`.

/// The trees of I_6 have this many levels, and each level multiplies their size by this much.
const I6_HEIGHT: u32 = 7;
const I6_BRANCHING: usize = 5;

pub struct Workload {
    pub name: &'static str,
    /// The arguments of `sched gen`, and those of `sched solve` that say how to read the file.
    pub generate: &'static str,
    pub read: &'static str,
    pub file: &'static str,
    pub size: Size,
    /// Whether another workload has the same shape, so that only the search can differ.
    pub is_variant: bool,
}

pub enum Size {
    /// This many jobs and a tenth of them, under both objectives, solved to this gap.
    Jobs(usize, &'static str),
    /// I_6 and the same trees one level lower, a fifth of the size.
    Trees,
}

const fn workload(name: &'static str, generate: &'static str, size: Size) -> Workload {
    Workload { name, generate, read: "", file: "instance.csv", size, is_variant: false }
}

const fn variant(name: &'static str, generate: &'static str, size: Size) -> Workload {
    Workload { is_variant: true, ..workload(name, generate, size) }
}

pub const WORKLOADS: [Workload; 6] = [
    workload(
        "sparse",
        "scale --machines 1000 --allowed 10 --to long",
        Size::Jobs(1_000_000, "0.1"),
    ),
    variant(
        "sparse-uniform",
        "uniform --min-time 10 --max-time 1000 --machines 1000 --allowed 10 --to long",
        Size::Jobs(1_000_000, "0.1"),
    ),
    workload("dense", "scale --machines 100 --to wide", Size::Jobs(100_000, "0.1")),
    variant(
        "dense-uniform",
        "uniform --min-time 10 --max-time 1000 --machines 100 --to wide",
        Size::Jobs(100_000, "0.1"),
    ),
    Workload {
        read: "--machines 1000",
        ..workload(
            "identical",
            "identical --min-time 10 --max-time 1000 --machines 1000 --to list",
            Size::Jobs(1_000_000, "0.01"),
        )
    },
    Workload { file: "instance.json", ..workload("i6", "ik --k 6", Size::Trees) },
];

impl Size {
    /// The flag of `sched gen` for the small size and the full one.
    pub fn flags(&self, shrink: usize) -> [String; 2] {
        match *self {
            Self::Jobs(jobs, _) => [10, 1].map(|part| format!("--jobs={}", jobs / shrink / part)),
            Self::Trees => [I6_HEIGHT - 1, I6_HEIGHT].map(|height| {
                format!("--height={}", height.saturating_sub(shrink.ilog(I6_BRANCHING)).max(1))
            }),
        }
    }
}
