//! Cuts for the assignment LP under makespan, on a machine with room T.
//!
//! - At most k − 1 jobs longer than T/k fit. For k = 2 this is the paper's (2.5).
//! - If jobs that each fit add up to more than α·T, at least α of them go elsewhere: a cover cut.
//!
//! Both are separated exactly.

use sched_model::certificate::{Cut, JobSet};
use sched_model::{Interrupt, Job, Machine};

use crate::RelaxError;
use crate::assignment::AssignmentLp;
use crate::error::proceed;
use crate::target::Target;

/// A cut is added if it is missed by this many jobs.
const VIOLATION: f64 = 1e-7;

/// A kind of cut.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Count,
    Cover,
}

/// A job with a share on the machine.
#[derive(Clone, Copy)]
struct Part {
    job: Job,
    time: u64,
    size: i128,
    share: f64,
}

/// Adds cuts that these shares violate to the LP and to `cuts`, and says whether there were any.
pub(crate) fn separate(
    lp: &mut AssignmentLp,
    target: &Target,
    families: &[Family],
    shares: &[f64],
    cuts: &mut Vec<Cut>,
    interrupt: &Interrupt,
) -> Result<bool, RelaxError> {
    let before = cuts.len();
    for family in families {
        let find = match family {
            Family::Count => count_cut,
            Family::Cover => cover_cut,
        };
        for machine in target.instance.machines() {
            proceed(interrupt)?;
            let used = lp.pairs().on(machine).filter(|&(index, _)| shares[index] > 0.0);
            let mut parts: Vec<_> = used
                .map(|(index, pair)| {
                    let size = target.signed(pair.time);
                    Part { job: pair.job, time: pair.time, size, share: shares[index] }
                })
                .filter(|part| part.size > 0)
                .collect();
            parts.sort_by_key(|part| std::cmp::Reverse(part.time));
            // Rounded duals can fail to refute an LP whose solution then still misses an old cut.
            if let Some(cut) = find(target, machine, &parts).filter(|cut| !cuts.contains(cut)) {
                add(lp, target, &cut);
                cuts.push(cut);
            }
        }
        if cuts.len() > before {
            return Ok(true);
        }
    }
    Ok(false)
}

fn add(lp: &mut AssignmentLp, target: &Target, cut: &Cut) {
    let unit = target.instance.unit();
    lp.at_most(cut.machine, cut.most as u64, |job, time| {
        u64::from(match &cut.jobs {
            JobSet::AtLeast(units) => time / unit >= *units,
            JobSet::Listed(jobs) => jobs.binary_search(&job).is_ok(),
            _ => unreachable!("no other kind of cut is made here"),
        })
    });
}

/// The most violated cut "at most k − 1 jobs longer than T/k". The parts come longest first.
fn count_cut(target: &Target, machine: Machine, parts: &[Part]) -> Option<Cut> {
    let room = target.room(machine);
    let (mut count, mut worst, mut most) = (0.0, VIOLATION, None);
    for part in parts {
        count += part.share;
        let fitting = room / part.size;
        if count - fitting as f64 > worst {
            (worst, most) = (count - fitting as f64, Some(fitting));
        }
    }
    let most = most?;
    let unit = target.signed(target.instance.unit());
    let shortest = room / ((most + 1) * unit) + 1;
    Some(Cut::new(machine, JobSet::AtLeast(shortest as u64), most as usize, 0))
}

/// A set of parts: their total size, the total that their shares lack of 1, and its last member.
#[derive(Clone, Copy)]
struct Subset {
    size: i128,
    lack: f64,
    last: Option<usize>,
}

/// The most violated cover cut: a set larger than α·T whose shares lack less than α.
///
/// Whole jobs lack nothing and are always in it. The few others form a knapsack, solved by keeping
/// the sets that no other beats in both size and lack.
fn cover_cut(target: &Target, machine: Machine, parts: &[Part]) -> Option<Cut> {
    let room = target.room(machine);
    let (whole, split): (Vec<Part>, Vec<Part>) = parts.iter().partition(|part| part.share >= 1.0);
    let size = whole.iter().map(|part| part.size).sum();
    let mut front = vec![Subset { size, lack: 0.0, last: None }];
    let mut members = Vec::new();
    for part in &split {
        for index in 0..front.len() {
            let Subset { size, lack, last } = front[index];
            members.push((part.job, last));
            let (size, lack) = (size + part.size, lack + 1.0 - part.share);
            front.push(Subset { size, lack, last: Some(members.len() - 1) });
        }
        front.sort_by(|a, b| a.lack.total_cmp(&b.lack).then(b.size.cmp(&a.size)));
        let mut largest = -1;
        front.retain(|subset| {
            subset.size > largest && {
                largest = subset.size;
                true
            }
        });
    }
    let alpha = |subset: &Subset| (subset.size - 1).checked_div(room).unwrap_or(0);
    let violation = |subset: &Subset| alpha(subset) as f64 - subset.lack;
    let best = front.iter().max_by(|a, b| violation(a).total_cmp(&violation(b)))?;
    if violation(best) <= VIOLATION {
        return None;
    }
    let chain = std::iter::successors(best.last, |&link| members[link].1);
    let mut jobs: Vec<_> =
        chain.map(|link| members[link].0).chain(whole.iter().map(|part| part.job)).collect();
    jobs.sort_unstable();
    let most = jobs.len() - alpha(best) as usize;
    Some(Cut::new(machine, JobSet::Listed(jobs), most, 0))
}
