//! A node: the problem that is left after some decisions, with the columns and the basis of its LP.
//!
//! Deciding that two items share a group makes one item of them, a *bundle*. So a node is a problem
//! of the same sort as the root, but for pairs that must stay apart and limits on tallies.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::model::{Model, Tally};
use crate::bounds::simplex::{Slack, Start};
use crate::lists::Lists;

const FIRST_LEEWAY: f64 = 0.01;
/// A node's children start with no more leeway than this.
const INHERITED_LEEWAY: f64 = 10.0;
const ROOT_CUT_ROUNDS: usize = 10;
/// A rise of the LP by less than this part of a group counts as none.
const LEAST_RISE: f64 = 1e-4;

/// A group's contents as (bundle, copies), ascending.
pub(super) type Pattern = Rc<[(usize, usize)]>;

#[derive(Clone)]
pub(super) struct Column {
    pub place: usize,
    pub pattern: Pattern,
    pub start: Start,
    /// Whether it was to leave the basis, and has.
    pub is_gone: bool,
    /// In the last solution of the LP.
    pub amount: f64,
    pub reduced_cost: f64,
}

impl Column {
    pub fn new(place: usize, mut pattern: Vec<(usize, usize)>) -> Self {
        pattern.retain(|&(_, copies)| copies > 0);
        pattern.sort_unstable();
        Self {
            place,
            pattern: pattern.into(),
            start: Start::Unused,
            is_gone: false,
            amount: 0.0,
            reduced_cost: 0.0,
        }
    }

    pub fn copies(&self, bundle: usize) -> usize {
        self.pattern.iter().find(|entry| entry.0 == bundle).map_or(0, |entry| entry.1)
    }
}

/// What one copy of a bundle is.
pub(super) struct Contents {
    /// One entry for each item.
    pub lots: Vec<usize>,
    pub load: Vec<u64>,
    pub places: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Bundle {
    pub contents: Rc<Contents>,
    /// The copies that are still to be placed.
    pub need: usize,
    pub penalty: Option<u64>,
    /// The bundles that it may not share with, ascending. It may be among them.
    pub foes: Rc<[usize]>,
    pub slack: Slack,
    /// The copies that the LP leaves out.
    pub shortfall: f64,
}

/// A subset-row cut: half the weight of each group, rounded down, adds up to at most `most`.
#[derive(Clone)]
pub(super) struct Cut {
    /// As (bundle, weight of a copy).
    pub weights: Vec<(usize, usize)>,
    pub most: usize,
    pub slack: Slack,
}

impl Cut {
    /// At most one group holds two of three bundles that each have one copy.
    pub fn on(triple: [usize; 3]) -> Self {
        Self { weights: triple.map(|bundle| (bundle, 1)).into(), most: 1, slack: Slack::Surplus }
    }

    fn weight(&self, pattern: &[(usize, usize)]) -> usize {
        let of =
            |bundle| self.weights.iter().find(|entry| entry.0 == bundle).map_or(0, |entry| entry.1);
        pattern.iter().map(|&(bundle, copies)| of(bundle) * copies).sum()
    }
}

/// `sign` times the tally is at least `least`.
#[derive(Clone)]
pub(super) struct Quota {
    pub tally: usize,
    pub sign: i32,
    pub least: i64,
    pub slack: Slack,
}

#[derive(Clone)]
pub(super) enum Decision {
    /// Some group holds both bundles, which are not foes, or none does.
    Together(usize, usize),
    Apart(usize, usize),
    /// A tally's count.
    AtLeast(usize, usize),
    AtMost(usize, usize),
    /// A copy of the bundle is left out, or none is.
    LeaveOut(usize),
    Serve(usize),
    /// The plan has this group so many times. Only dives decide so.
    Fix(Column, usize),
}

#[derive(Clone)]
pub(super) struct Node {
    pub bundles: Vec<Bundle>,
    pub cuts: Vec<Cut>,
    pub quotas: Vec<Quota>,
    pub columns: Vec<Column>,
    pub fixed: Vec<(Column, usize)>,
    /// The cost of the fixed groups and of the items left out.
    pub spent: u64,
    /// No plan of this node that is within the cutoff costs less.
    pub bound: u64,
    /// By how many times its fair share a bundle's price may pass that share.
    pub leeway: f64,
    /// How many more rounds of cuts may come before it branches.
    pub cut_rounds: usize,
    /// How many branches in a row have left the LP's value where it was.
    pub flat_branches: usize,
    pub parent_value: Option<f64>,
    /// Of the LP, as last solved.
    pub value: f64,
    /// The bundles of the last decision, if that was on a pair.
    pub last_pair: Option<[usize; 2]>,
}

impl Node {
    pub fn root(model: &Model) -> Self {
        let bundles = model.lots.iter().enumerate().map(|(index, lot)| {
            let contents =
                Contents { lots: vec![index], load: lot.load.clone(), places: lot.places.clone() };
            Bundle { penalty: lot.penalty, ..Bundle::new(contents, lot.count, lot.foes[..].into()) }
        });
        let (cuts, quotas, columns, fixed) = Default::default();
        let mut root = Self {
            bundles: bundles.collect(),
            cuts,
            quotas,
            columns,
            fixed,
            spent: 0,
            value: 0.0,
            last_pair: None,
            bound: 0,
            leeway: FIRST_LEEWAY,
            cut_rounds: ROOT_CUT_ROUNDS,
            flat_branches: 0,
            parent_value: None,
        };
        for (index, tally) in model.tallies.iter().enumerate() {
            if let Tally::Stock { supply, .. } = *tally {
                root.decide(&Decision::AtMost(index, supply), model);
            }
        }
        root
    }

    pub fn pieces(&self) -> usize {
        self.bundles.iter().map(|bundle| bundle.need).sum()
    }

    /// Each bundle's (cut, weight), of the cuts that are wanted.
    pub fn cuts_by_bundle(&self, is_wanted: impl Fn(usize) -> bool) -> Lists<(usize, usize)> {
        let wanted = self.cuts.iter().enumerate().filter(|&(index, _)| is_wanted(index));
        let weights = wanted.flat_map(|(index, cut)| {
            cut.weights.iter().map(move |&(bundle, weight)| (bundle, (index, weight)))
        });
        Lists::bucketed(self.bundles.len(), weights)
    }

    /// The columns that the LP uses.
    pub fn support(&self) -> impl Iterator<Item = &Column> + Clone {
        self.columns
            .iter()
            .filter(|column| column.start == Start::Basic && column.amount > super::NOISE)
    }

    /// Readies a solved node to be copied into its children.
    pub fn become_parent(&mut self, model: &Model) {
        let has_risen = self
            .parent_value
            .is_none_or(|parent| self.value > parent + LEAST_RISE * model.task.guide.usual_cost);
        self.flat_branches = if has_risen { 0 } else { self.flat_branches + 1 };
        self.parent_value = Some(self.value);
        self.leeway = self.leeway.min(INHERITED_LEEWAY);
        self.cut_rounds = 1;
    }

    /// [`Self::retire_columns`] must follow.
    pub fn decide(&mut self, decision: &Decision, model: &Model) {
        self.last_pair = match *decision {
            Decision::Together(a, b) | Decision::Apart(a, b) => Some([a, b]),
            _ => None,
        };
        match *decision {
            Decision::Together(a, b) => self.merge(a, b),
            Decision::Apart(a, b) => {
                self.bundles[a].add_foe(b);
                self.bundles[b].add_foe(a);
            }
            Decision::AtLeast(tally, count) => self.limit(tally, 1, count),
            Decision::AtMost(tally, count) => self.limit(tally, -1, count),
            Decision::LeaveOut(bundle) => {
                self.bundles[bundle].need -= 1;
                self.spent = self.spent.saturating_add(self.bundles[bundle].penalty.unwrap_or(0));
            }
            Decision::Serve(bundle) => self.bundles[bundle].penalty = None,
            Decision::Fix(ref column, times) => self.fix(column, times, model),
        }
    }

    fn limit(&mut self, tally: usize, sign: i32, count: usize) {
        let least = i64::from(sign) * count.min(crate::MAX_ITEMS) as i64;
        match self.quotas.iter_mut().find(|quota| (quota.tally, quota.sign) == (tally, sign)) {
            Some(quota) => quota.least = quota.least.max(least),
            None => self.quotas.push(Quota { tally, sign, least, slack: Slack::Surplus }),
        }
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (merged, first, second) = (self.bundles.len(), &self.bundles[a], &self.bundles[b]);
        let foes = union(&first.foes, &second.foes);
        let (first, second) = (&first.contents, &second.contents);
        let is_shared = |place: &usize| second.places.binary_search(place).is_ok();
        let contents = Contents {
            lots: [&first.lots[..], &second.lots[..]].concat(),
            load: first.load.iter().zip(&second.load).map(|(a, b)| a + b).collect(),
            places: first.places.iter().copied().filter(is_shared).collect(),
        };
        foes.iter().for_each(|&foe| self.bundles[foe].add_foe(merged));
        self.bundles.push(Bundle::new(contents, 1, foes));
        self.bundles[a].need -= 1;
        self.bundles[b].need -= 1;
        for cut in &mut self.cuts {
            let weight = cut.weight(&[(a, 1), (b, 1)]);
            cut.weights.extend((weight > 0).then_some((merged, weight)));
        }
        let used = |bundle: usize| usize::from(bundle == a) + usize::from(bundle == b);
        let holds_both =
            |column: &&Column| column.copies(a) >= used(a) && column.copies(b) >= used(b);
        let with_bundle = |column: &Column| {
            let rest =
                column.pattern.iter().map(|&(bundle, copies)| (bundle, copies - used(bundle)));
            Column::new(column.place, rest.chain([(merged, 1)]).collect())
        };
        let variants: Vec<Column> =
            self.columns.iter().filter(holds_both).map(with_bundle).collect();
        self.columns.extend(variants);
    }

    fn fix(&mut self, column: &Column, times: usize, model: &Model) {
        for &(bundle, copies) in column.pattern.iter() {
            self.bundles[bundle].need = self.bundles[bundle].need.saturating_sub(copies * times);
        }
        for cut in &mut self.cuts {
            cut.most = cut.most.saturating_sub(cut.weight(&column.pattern) / 2 * times);
        }
        let tallies = &model.places[column.place].tallies;
        for quota in self.quotas.iter_mut().filter(|quota| tallies.contains(&quota.tally)) {
            quota.least -= i64::from(quota.sign) * times as i64;
        }
        self.spent =
            self.spent.saturating_add(model.places[column.place].cost.saturating_mul(times as u64));
        self.fixed.push((column.clone(), times));
    }

    /// For each kind and resource, the least load of a group in a plan within the cutoff: what it
    /// leaves has to fit in the groups that the rest of the money buys.
    pub fn least_loads(&self, model: &Model, cutoff: u64) -> Vec<Vec<u64>> {
        let kinds =
            || model.task.fleet.kinds.iter().map(|kind| &kind.capacity).zip(&model.least_costs);
        let mut least = vec![Vec::new(); model.least_costs.len()];
        for resource in 0..model.task.needs.resources() {
            let served = self.bundles.iter().filter(|bundle| bundle.penalty.is_none());
            let total: u128 =
                served.map(|b| b.need as u128 * u128::from(b.contents.load[resource])).sum();
            let rates =
                kinds().map(|(capacity, &cost)| (u128::from(capacity[resource]), u128::from(cost)));
            let best_buy =
                rates.filter(|rate| rate.0 > 0).max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
            let (capacity, cost) = best_buy.unwrap_or((0, 1));
            for (&own_cost, least) in model.least_costs.iter().zip(&mut least) {
                let money = u128::from(cutoff.saturating_sub(self.spent).saturating_sub(own_cost));
                let elsewhere = (money * capacity).checked_div(cost).unwrap_or(u128::MAX);
                least.push(u64::try_from(total.saturating_sub(elsewhere)).unwrap_or(u64::MAX));
            }
        }
        least
    }

    /// Takes out the columns that the node does not allow, or marks them to leave the basis. Those
    /// that only hold too many copies come back without them.
    pub fn retire_columns(&mut self, model: &Model, least_loads: &[Vec<u64>]) {
        let bundles = &self.bundles;
        let is_allowed = |column: &Column| {
            let is_apart = |&(bundle, _): &(usize, usize)| {
                let is_foe = |&(other, copies): &(usize, usize)| {
                    copies > usize::from(other == bundle) && bundles[bundle].shuns(other)
                };
                bundles[bundle].foes.is_empty() || !column.pattern.iter().any(is_foe)
            };
            let reaches = |(resource, &least): (usize, &u64)| {
                let load = |&(bundle, copies): &(usize, usize)| {
                    bundles[bundle].contents.load[resource] * copies as u64
                };
                least == 0 || column.pattern.iter().map(load).sum::<u64>() >= least
            };
            column.pattern.iter().all(is_apart)
                && least_loads[model.places[column.place].post.kind].iter().enumerate().all(reaches)
        };
        let mut trimmed = Vec::new();
        self.columns.retain_mut(|column| {
            let is_needed =
                column.pattern.iter().all(|&(bundle, copies)| copies <= bundles[bundle].need);
            if is_needed && column.start != Start::Leaving && is_allowed(column) {
                return true;
            }
            if !is_needed && column.start != Start::Leaving {
                let needed = column
                    .pattern
                    .iter()
                    .map(|&(bundle, copies)| (bundle, copies.min(bundles[bundle].need)));
                let rest = Column {
                    reduced_cost: column.reduced_cost,
                    ..Column::new(column.place, needed.collect())
                };
                trimmed
                    .extend(Some(rest).filter(|rest| !rest.pattern.is_empty() && is_allowed(rest)));
            }
            std::mem::replace(&mut column.start, Start::Leaving) != Start::Unused
        });
        self.columns.extend(trimmed);
    }

    /// Keeps the basis, and of the other columns the `most` distinct ones that are nearest to it.
    pub fn prune_columns(&mut self, most: usize) {
        self.columns.retain(|column| !column.is_gone);
        self.columns.sort_by(|a, b| {
            let is_unused = |column: &Column| column.start == Start::Unused;
            is_unused(a).cmp(&is_unused(b)).then(a.reduced_cost.total_cmp(&b.reduced_cost))
        });
        let (mut seen, mut unused) = (FxHashSet::default(), 0);
        self.columns.retain(|column| {
            let is_new = seen.insert((column.place, column.pattern.clone()));
            unused += usize::from(is_new && column.start == Start::Unused);
            column.start != Start::Unused || (is_new && unused <= most)
        });
    }
}

impl Bundle {
    fn new(contents: Contents, need: usize, foes: Rc<[usize]>) -> Self {
        Self {
            contents: Rc::new(contents),
            need,
            penalty: None,
            foes,
            slack: Slack::Surplus,
            shortfall: 0.0,
        }
    }

    pub fn shuns(&self, other: usize) -> bool {
        self.foes.binary_search(&other).is_ok()
    }

    fn add_foe(&mut self, foe: usize) {
        self.foes = union(&self.foes, &[foe]);
    }
}

fn union(a: &[usize], b: &[usize]) -> Rc<[usize]> {
    let mut all = [a, b].concat();
    all.sort();
    all.dedup();
    all.into()
}
