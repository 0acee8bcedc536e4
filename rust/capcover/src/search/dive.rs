//! Diving on the first-order LP: fix the columns that it uses most, and solve again for the pieces
//! left.
//!
//! A dive for the fewest groups aims at a target, and backtracks when the LP passes it (limited
//! discrepancy search). Where costs differ or counts are large, possible totals lie too close
//! together for that to tell a dead end, so the dive never backtracks. It first chooses the sites,
//! where those cost something.

use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::bounds::{FirstOrderLp, FirstOrderMaster};
use crate::task::{Batch, CountedPlan, Pattern};
use crate::work::ALLOCATE;
use crate::{Budget, Stopped};

/// How many dead ends a dive backs out of before it aims higher.
const MAX_SETBACKS: usize = 5;
/// How many columns are tried first from one node.
const WIDTH: usize = 3;
/// Besides whole amounts, a step fixes at most this part of the groups left.
const STEP: f64 = 0.05;
/// Without backtracking, steps grow with the groups left beyond so many, by at most that factor.
const HURRIED_GROUPS: f64 = 300.0;
const MOST_HURRY: f64 = 3.0;
/// The LP's rounds between two steps without backtracking.
const ROUNDS: usize = 3;
/// A step rounds up only amounts above this, but for the largest.
const LEAST_ROUNDED: f64 = 0.5;
/// An amount above this may be off by several groups, so a step fixes only that part of it.
const LARGE_AMOUNT: f64 = 20.0;
const PART_OF_LARGE: f64 = 0.5;
/// Makes one dive differ from the next.
const AMOUNT_NOISE: f64 = 0.3;
/// Items that may be left out get no column that is used less than this.
const LEAST_AMOUNT: f64 = 0.05;
/// The openings above which a site may be chosen, and at which it is; and the LP's rounds after that.
const LEAST_OPENING: f64 = 0.2;
const SURE_OPENING: f64 = 0.9;
const SITE_ROUNDS: usize = 6;

/// A point to backtrack to.
struct Fork {
    master: FirstOrderMaster,
    /// How many batches were fixed before it.
    fixed: usize,
    /// The columns already tried first from here.
    tried: Vec<Pattern>,
}

/// A plan from the LP, which is left as it was. With `targets`, it aims at those numbers of groups
/// from the lowest up, and may end above them all.
pub(crate) fn dive(
    lp: &mut FirstOrderLp,
    targets: Option<Range<u64>>,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<CountedPlan, Stopped> {
    match &targets {
        Some(targets) => _ = lp.seems_to_exceed(targets.start, budget)?,
        None => lp.adjust(ROUNDS, budget)?,
    }
    let fixed = lp.aside(|lp| descend(lp, targets, rng, budget));
    Ok(CountedPlan::new(&lp.task, fixed?))
}

fn descend(
    lp: &mut FirstOrderLp,
    targets: Option<Range<u64>>,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<Vec<Batch>, Stopped> {
    let (mut target, mut setbacks) = (targets.as_ref().map_or(0, |targets| targets.start), 0);
    let (mut path, mut fixed, mut tried) = (Vec::new(), Vec::<Batch>::new(), Vec::new());
    open_sites(lp, rng, budget)?;
    let is_done = |lp: &FirstOrderLp| lp.master.need.iter().all(|&need| need == 0);
    while !is_done(lp) {
        budget.spend(2 * ALLOCATE * lp.master.columns.len())?;
        let groups: f64 = lp.master.columns.iter().map(|column| column.amount).sum();
        let mut hurry = (groups / HURRIED_GROUPS).clamp(1.0, MOST_HURRY);
        if targets.is_some() {
            path.push(Fork { master: lp.master.clone(), fixed: fixed.len(), tried: tried.clone() });
            hurry = 1.0;
        }
        let step = fix_columns(lp, 1 + (STEP * hurry * groups) as usize, &tried, rng);
        if step.is_empty() {
            break;
        }
        fixed.extend(step);
        tried.clear();
        lp.restrict();
        let Some(targets) = &targets else {
            lp.adjust(ROUNDS, budget)?;
            continue;
        };
        let left = target.checked_sub(fixed.iter().map(|batch| batch.times as u64).sum());
        if (is_done(lp) || !lp.seems_to_exceed(left.unwrap_or(0), budget)?) && left.is_some() {
            continue;
        }
        if setbacks == MAX_SETBACKS || !targets.contains(&target) {
            (target, setbacks) = (target + 1, 0);
            path.clear();
            continue;
        }
        setbacks += 1;
        while let Some(mut fork) = path.pop() {
            fork.tried.push(fixed[fork.fixed].pattern.clone());
            if fork.tried.len() < WIDTH || path.is_empty() {
                (lp.master, tried) = (fork.master, fork.tried);
                fixed.truncate(fork.fixed);
                break;
            }
        }
    }
    Ok(fixed)
}

/// Opens the site that the LP opens most, with any that it opens nearly in full, until it has little
/// use for the others.
fn open_sites(
    lp: &mut FirstOrderLp,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    loop {
        let wanted =
            lp.master.openings.iter().filter(|it| !it.is_fixed && it.amount > LEAST_OPENING);
        let wanted = Vec::from_iter(wanted.map(|it| (it.site, it.amount)));
        let blurred = |it: &(usize, f64)| (it.1 * (1.0 + AMOUNT_NOISE * rng.random::<f64>()), it.0);
        let Some((_, first)) = wanted.iter().map(blurred).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(());
        };
        let sure = wanted.iter().filter(|it| it.0 == first || it.1 > SURE_OPENING);
        sure.for_each(|it| lp.master.open(it.0));
        lp.restrict();
        lp.adjust(SITE_ROUNDS, budget)?;
    }
}

/// Fixes the most used column that has not been `tried`. At the first try it also fixes all whole
/// amounts, and rounds up to `most` columns. Fixes nothing if the rest must be left out.
fn fix_columns(
    lp: &mut FirstOrderLp,
    most: usize,
    tried: &[Pattern],
    rng: &mut Pcg64Mcg,
) -> Vec<Batch> {
    let least = if lp.task.needs.penalty.is_empty() { 0.0 } else { LEAST_AMOUNT };
    let mut columns = std::mem::take(&mut lp.master.columns);
    let mut ranked: Vec<(f64, usize)> = (0..columns.len())
        .filter(|&index| columns[index].amount >= least && !tried.contains(&columns[index].pattern))
        .map(|it| (columns[it].amount.min(1.0) * (1.0 + AMOUNT_NOISE * rng.random::<f64>()), it))
        .collect();
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut fixed = Vec::new();
    for (rank, &(_, index)) in ranked.iter().enumerate() {
        let column = &mut columns[index];
        let times = match column.amount {
            _ if !tried.is_empty() => 0,
            amount @ LARGE_AMOUNT.. => (PART_OF_LARGE * amount) as usize,
            amount => {
                ((amount + 0.01) as usize).max((rank < most && amount > LEAST_ROUNDED).into())
            }
        };
        if let Some(batch) = lp.fix(column.setup, &column.pattern, times.max((rank == 0).into())) {
            column.amount = (column.amount - batch.times as f64).max(0.0);
            fixed.push(batch);
        }
    }
    lp.master.columns = columns;
    let alone = |row: usize| {
        let item = Some(lp.types.first(row)).filter(|&it| lp.task.needs.penalty(it).is_none())?;
        let cost = |setup| (lp.room(setup) > 0).then(|| lp.task.fleet.cost(setup));
        Some((row, lp.task.cheapest(&[item], cost)?.0))
    };
    if fixed.is_empty()
        && let Some((row, setup)) =
            (0..lp.rows()).filter(|&it| lp.master.need[it] > 0).find_map(alone)
    {
        fixed.extend(lp.fix(setup, &vec![(row as u32, 1)], 1));
    }
    fixed
}
