//! Rounded capacity rows, which tell the LPs that groups come whole. For any set S of item types,
//! with y(p) groups in subproblem p and u(i) pieces left out,
//!
//! ```text
//! Σ min(capacity(p), demand of S in p)·y(p) + Σ demand(i)·u(i) over S ≥ demand of S
//! ```
//!
//! Take customers who ask for 610, and antennas of 200 and 300: 200a + 300b ≥ 610. Mixed-integer
//! rounding by 100 makes that 2a + 3b ≥ 7, and by 300 it makes it a + b ≥ 3. Any set and any divisor
//! give a true row, so the search for broken ones need not be exact. It takes the minimum cuts of a
//! [flow](Flow), and sets that it [grows](growth).

mod growth;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use growth::Growth;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use rustc_hash::{FxHashMap, FxHashSet};

use super::NOISE;
use super::limits::{CountRow, Limits};
use super::model::TreeTask;
use crate::bounds::pricing::fitting;
use crate::bounds::simplex::Slack;
use crate::numbers::gcd;
use crate::task::{Flow, Share};
use crate::work::{ALLOCATE, LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

const LEAST_VIOLATION: f64 = 0.01;
/// The next figures, and the numbers of seeds, are for each so many item types or part of that.
const USUAL_TYPES: usize = 500;
/// No more sets are grown once the pool has so many rows.
const LARGE_POOL: usize = 5000;
/// Rows that overlap much are mostly mended together. A round looks at so many, and takes none of
/// whose counts more than this part is in two of its rows already.
const ROWS_PER_ROUND: usize = 300;
const MOST_OVERLAP: f64 = 0.8;

/// The row of one set for one resource, before rounding.
pub(super) struct CapacityRow {
    terms: Vec<(u32, u128)>,
    demand: u128,
}

impl CapacityRow {
    pub fn new(model: &TreeTask, set: &[usize], resource: usize) -> Self {
        let (mut held, mut demand) = (FxHashMap::<usize, u128>::default(), 0);
        for item_type in set.iter().map(|&it| &model.item_types[it]) {
            let load = u128::from(item_type.load[resource]);
            let all = load * item_type.count as u128;
            item_type.subproblems.iter().for_each(|&it| *held.entry(it).or_default() += all);
            held.extend(item_type.omission.map(|count| (count, load)));
            demand += all;
        }
        let term = |(count, held): (usize, u128)| {
            let capacity = model
                .subproblems
                .get(count)
                .map(|it| model.capacity(it.setup.group_type)[resource]);
            (count as u32, capacity.map_or(held, |it| held.min(it.into())))
        };
        let mut terms = Vec::from_iter(held.into_iter().map(term).filter(|term| term.1 > 0));
        terms.sort_unstable_by_key(|term| term.0);
        Self { terms, demand }
    }

    /// The divisor is above zero. Where floats cannot hold the row, they make it weaker.
    pub fn rounded(&self, divisor: u64) -> CountRow {
        let divisor = u128::from(divisor);
        let least = self.demand.div_ceil(divisor);
        let rest = self.demand + divisor - least * divisor;
        let term = |&(count, held): &(u32, u128)| match (held / divisor, held % divisor) {
            (whole, 0) => (count, at_least(whole)),
            (whole, part) if part >= rest => (count, at_least(whole + 1)),
            (whole, part) => (count, ((whole as f64 + part as f64 / rest as f64) as f32).next_up()),
        };
        let least = if least < 1 << 53 { least as f64 } else { (least as f64).next_down() };
        CountRow::new(self.terms.iter().map(term).collect(), least, None)
    }
}

fn at_least(whole: u128) -> f32 {
    if whole < 1 << 24 { whole as f32 } else { (whole as f32).next_up() }
}

/// The row of one item type, by its pieces, which need have no demand.
pub(super) fn cover_row(model: &TreeTask, item_type: usize) -> CountRow {
    let it = &model.item_types[item_type];
    let term = |&subproblem: &usize| {
        let capacity = model.capacity(model.subproblems[subproblem].setup.group_type);
        (subproblem as u32, at_least(fitting(it.count, &it.load, capacity) as u128))
    };
    let terms = it.subproblems.iter().map(term).chain(it.omission.map(|count| (count as u32, 1.0)));
    CountRow::new(terms.collect(), it.count as f64, None)
}

/// Finds rows and pools them, as each holds at every node.
pub(super) struct Separator {
    pool: Vec<Rc<CountRow>>,
    /// The same by count, as (row, coefficient).
    pool_by_count: Vec<Vec<(u32, f32)>>,
    names: FxHashSet<u64>,
    /// For each resource, the capacities and their common divisor.
    divisors: Vec<Vec<u64>>,
    /// For each item type, the group types that can serve it, as bits.
    reaches: Vec<u64>,
    scale: usize,
    rng: Pcg64Mcg,
}

impl Separator {
    pub fn new(model: &TreeTask) -> Self {
        let divisors = |resource: usize| {
            let types = model.task.fleet.types.iter();
            let mut all =
                Vec::from_iter(types.map(|it| it.capacity[resource]).filter(|&it| it > 0));
            all.extend(all.iter().copied().reduce(gcd));
            all.sort_unstable();
            all.dedup();
            all
        };
        let bit = |&it: &usize| 1 << (model.subproblems[it].setup.group_type % 64);
        let reaches =
            model.item_types.iter().map(|it| it.subproblems.iter().map(bit).fold(0, |a, b| a | b));
        Self {
            pool: Vec::new(),
            pool_by_count: vec![Vec::new(); model.counts()],
            names: FxHashSet::default(),
            divisors: (0..model.task.needs.resources()).map(divisors).collect(),
            reaches: reaches.collect(),
            scale: model.item_types.len().div_ceil(USUAL_TYPES),
            rng: Pcg64Mcg::seed_from_u64(0),
        }
    }

    pub fn pool(&mut self, row: CountRow) {
        if self.names.insert(row.name) {
            let index = self.pool.len() as u32;
            row.terms.iter().for_each(|&(count, times)| {
                self.pool_by_count[count as usize].push((index, times))
            });
            self.pool.push(Rc::new(row));
        }
    }

    /// Adds the rows of the pool that the counts break most. Says whether there were any.
    pub fn add_broken(
        &self,
        counts: &[f64],
        limits: &mut Limits,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (mut lacks, mut work) = (Vec::from_iter(self.pool.iter().map(|row| row.least)), 0);
        let mut norms = vec![1.0; lacks.len()];
        for (column, &amount) in self.pool_by_count.iter().zip(counts).filter(|it| *it.1 > NOISE) {
            for &(row, times) in column {
                lacks[row as usize] -= amount * f64::from(times);
                norms[row as usize] += f64::from(times).powi(2);
            }
            work += TEST * column.len();
        }
        budget.spend(work + LOOKUP * lacks.len())?;
        let held = FxHashSet::from_iter(limits.rows.iter().map(|it| it.0.name));
        let is_new = |&row: &usize| !held.contains(&self.pool[row].name);
        let broken = (0..lacks.len()).filter(|&row| lacks[row] > LEAST_VIOLATION).filter(is_new);
        let mut broken = Vec::from_iter(broken.map(|row| (lacks[row] / norms[row].sqrt(), row)));
        broken.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut uses, known) = (vec![0; counts.len()], limits.rows.len());
        for row in broken.into_iter().take(self.scale * ROWS_PER_ROUND).map(|it| &self.pool[it.1]) {
            let used = row.terms.iter().filter(|term| uses[term.0 as usize] >= 2).count();
            if used as f64 <= MOST_OVERLAP * row.terms.len() as f64 {
                row.terms.iter().for_each(|term| uses[term.0 as usize] += 1);
                limits.rows.push((row.clone(), Slack::Surplus));
            }
            budget.spend(READ * row.terms.len())?;
        }
        Ok(limits.rows.len() > known)
    }

    /// Pools the rows of the minimum cuts. Says whether the counts break any.
    pub fn pool_cuts(
        &mut self,
        model: &TreeTask,
        counts: &[f64],
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mut is_broken = false;
        for resource in 0..self.divisors.len() {
            let mut sets = crowds(model, counts, resource, budget)?;
            sets.extend((sets.len() > 1).then(|| sets.concat()));
            for set in sets {
                let row = capacity_row(model, &set, resource, budget)?;
                let rounded = self.divisors[resource].iter().map(|&divisor| row.rounded(divisor));
                let best =
                    rounded.map(|it| (it.lack(counts), it)).max_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((_, row)) = best.filter(|it| it.0 > LEAST_VIOLATION) {
                    is_broken = true;
                    self.pool(row);
                }
            }
        }
        Ok(is_broken)
    }

    /// Grows sets from so many seeds for each resource, and pools the most broken row of each.
    pub fn pool_grown(
        &mut self,
        model: &TreeTask,
        counts: &[f64],
        seeds: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        if self.pool.len() >= self.scale * LARGE_POOL {
            return Ok(());
        }
        for resource in 0..self.divisors.len() {
            budget.spend(2 * ALLOCATE * model.item_types.len())?;
            let growth = Growth::new(model, counts, resource, &self.reaches);
            let (mut all, mut seen) = (growth.seeds(), FxHashSet::default());
            for &mut seed in all.partial_shuffle(&mut self.rng, self.scale * seeds).0 {
                let found = growth.most_broken(seed, &self.divisors[resource], budget)?;
                if let Some((set, divisor)) = found.filter(|it| seen.insert(it.clone())) {
                    self.pool(capacity_row(model, &set, resource, budget)?.rounded(divisor));
                }
            }
        }
        Ok(())
    }
}

/// The sets of item types that these counts could not serve, even if demands might split.
fn crowds(
    model: &TreeTask,
    counts: &[f64],
    resource: usize,
    budget: &mut Budget,
) -> Result<Vec<Vec<usize>>, Stopped> {
    let part = |amount: u64| amount as f64 / model.task.fleet.largest(resource) as f64;
    let (mut demands, mut shares) = (Vec::new(), Vec::new());
    for (index, it) in model.item_types.iter().enumerate() {
        let (load, pieces) = (part(it.load[resource]), it.count as f64);
        demands.push(load * (pieces - it.omission.map_or(0.0, |count| counts[count])));
        let used = it.subproblems.iter().filter(|&&it| counts[it] > NOISE);
        shares.extend(used.map(|&it| Share::new(index, it, load * pieces * counts[it])));
        budget.spend(READ * it.subproblems.len())?;
    }
    let capacities =
        model.subproblems.iter().map(|it| part(model.capacity(it.setup.group_type)[resource]));
    let rooms = Vec::from_iter(capacities.zip(counts).map(|(capacity, count)| capacity * count));
    Ok(Flow::new(demands, &rooms, shares, budget)?.crowds)
}

fn capacity_row(
    model: &TreeTask,
    set: &[usize],
    resource: usize,
    budget: &mut Budget,
) -> Result<CapacityRow, Stopped> {
    let row = CapacityRow::new(model, set, resource);
    let memberships: usize = set.iter().map(|&it| model.item_types[it].subproblems.len()).sum();
    budget.spend(4 * ALLOCATE + TEST * memberships + 2 * SORT * row.terms.len())?;
    Ok(row)
}
