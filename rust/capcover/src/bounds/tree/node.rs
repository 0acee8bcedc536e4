//! A node: the problem that is left after some decisions, with the columns and the basis of its LP.
//!
//! Deciding that two items share a group makes one item of them. So a node is a problem
//! of the same sort as the root, but for pairs that must stay apart and limits on counters.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::limits::Limits;
use super::model::{Site, TreeTask};
use crate::bounds::simplex::{Slack, Start};
use crate::lists::Lists;

const FIRST_DUAL_BOX: f64 = 0.01;
/// A node's children start with a dual box no wider than this.
const INHERITED_DUAL_BOX: f64 = 10.0;
const ROOT_CUT_ROUNDS: usize = 10;
const ROOT_CAPACITY_ROUNDS: usize = 30;
/// A rise of the LP by less than this part of a group counts as none.
const LEAST_RISE: f64 = 1e-4;

/// A group's contents as (item, copies), ascending.
pub(super) type NodePattern = Rc<[(usize, usize)]>;

#[derive(Clone)]
pub(super) struct Column {
    pub subproblem: usize,
    pub pattern: NodePattern,
    pub start: Start,
    /// Whether it was to leave the basis, and has.
    pub is_gone: bool,
    /// In the last solution of the LP.
    pub amount: f64,
    pub reduced_cost: f64,
}

impl Column {
    pub fn new(subproblem: usize, mut pattern: Vec<(usize, usize)>) -> Self {
        pattern.retain(|&(_, copies)| copies > 0);
        pattern.sort_unstable();
        Self {
            subproblem,
            pattern: pattern.into(),
            start: Start::Unused,
            is_gone: false,
            amount: 0.0,
            reduced_cost: 0.0,
        }
    }

    pub fn copies(&self, item: usize) -> usize {
        self.pattern.iter().find(|entry| entry.0 == item).map_or(0, |entry| entry.1)
    }
}

/// What one copy of an item is.
pub(super) struct Contents {
    /// One entry for each item.
    pub item_types: Vec<usize>,
    pub load: Vec<u64>,
    pub subproblems: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct NodeItem {
    pub contents: Rc<Contents>,
    /// The copies that are still to be placed.
    pub need: usize,

    /// The items that it may not share with, ascending. It may be among them.
    pub conflicts: Rc<[usize]>,
    pub slack: Slack,
    /// The copies that the LP fails to cover, within its dual box.
    pub shortfall: f64,
}

/// A subset-row cut: half the weight of each group, rounded down, adds up to at most `most`.
#[derive(Clone)]
pub(super) struct Cut {
    /// As (item, weight of a copy).
    pub weights: Vec<(usize, usize)>,
    pub most: usize,
    pub slack: Slack,
}

impl Cut {
    /// At most one group holds two of three items that each have one copy.
    pub fn on(triple: [usize; 3]) -> Self {
        Self { weights: triple.map(|item| (item, 1)).into(), most: 1, slack: Slack::Surplus }
    }

    fn weight(&self, pattern: &[(usize, usize)]) -> usize {
        let of =
            |item| self.weights.iter().find(|entry| entry.0 == item).map_or(0, |entry| entry.1);
        pattern.iter().map(|&(item, copies)| of(item) * copies).sum()
    }
}

/// A [link](super::links): the groups at the site hold no more of the item than its need times the
/// site's opening.
#[derive(Clone)]
pub(super) struct Link {
    pub site: usize,
    pub item: usize,
    pub slack: Slack,
}

#[derive(Clone)]
pub(super) struct NodeSite {
    /// Once that is decided.
    pub is_open: Option<bool>,
    /// Until then, its opening in the LP, if that is in the basis.
    pub opening: Option<f64>,
    pub site: Site,
}

#[derive(Clone)]
pub(super) enum Decision {
    /// Some group stands at the site, or none does.
    Open(usize),
    Close(usize),
    /// Some group holds both items, which do not conflict, or none does.
    Together(usize, usize),
    Apart(usize, usize),
    /// A counter's count.
    AtLeast(usize, usize),
    AtMost(usize, usize),
}

#[derive(Clone)]
pub(super) struct Node {
    pub items: Vec<NodeItem>,
    pub cuts: Vec<Cut>,
    pub limits: Limits,
    /// For each optional item type, the pieces that the LP leaves out, if that is in the basis.
    pub omissions: Vec<Option<f64>>,
    pub columns: Vec<Column>,
    pub sites: Vec<NodeSite>,
    pub links: Vec<Link>,
    /// The cost of the sites that are open.
    pub spent: u64,
    /// No plan of this node that is within the cutoff costs less.
    pub bound: u64,
    /// By how many times its fair share an item's dual may pass that share.
    pub dual_box: f64,
    /// How many more rounds of subset-row cuts, and of capacity rows, may come before it branches.
    pub cut_rounds: usize,
    pub capacity_rounds: usize,
    /// How many branches in a row have left the LP's value where it was.
    pub flat_branches: usize,
    pub parent_value: Option<f64>,
    /// Of the LP, as last solved.
    pub value: f64,
    /// The items of the last decision, if that was on a pair.
    pub last_pair: Option<[usize; 2]>,
}

impl Node {
    pub fn root(model: &TreeTask) -> Self {
        let items = model.item_types.iter().enumerate().map(|(index, item_type)| {
            let contents = Contents {
                item_types: vec![index],
                load: item_type.load.clone(),
                subproblems: item_type.subproblems.clone(),
            };
            NodeItem::new(contents, item_type.count, item_type.conflicts[..].into())
        });
        let (cuts, columns, links) = Default::default();
        let site = |&site| NodeSite { is_open: None, opening: None, site };
        Self {
            items: items.collect(),
            cuts,
            limits: Limits::of(model),
            omissions: vec![None; model.optional.len()],
            columns,
            sites: model.sites.iter().map(site).collect(),
            links,
            spent: 0,
            value: 0.0,
            last_pair: None,
            bound: 0,
            dual_box: FIRST_DUAL_BOX,
            cut_rounds: ROOT_CUT_ROUNDS,
            capacity_rounds: ROOT_CAPACITY_ROUNDS,
            flat_branches: 0,
            parent_value: None,
        }
    }

    /// The same columns and basis, under other decisions on counts. It has had no other.
    pub fn under(&self, limits: &Limits, bound: u64) -> Self {
        Self {
            limits: limits.clone(),
            bound,
            capacity_rounds: ROOT_CAPACITY_ROUNDS,
            ..self.clone()
        }
    }

    /// The counts of the LP's last solution.
    pub fn counts(&self, model: &TreeTask) -> Vec<f64> {
        let mut counts = vec![0.0; model.subproblems.len()];
        self.support().for_each(|column| counts[column.subproblem] += column.amount);
        counts.extend(self.omissions.iter().map(|pieces| pieces.unwrap_or(0.0)));
        counts
    }

    /// Each item's (cut, weight), of the cuts that are wanted.
    pub fn cuts_by_item(&self, is_wanted: impl Fn(usize) -> bool) -> Lists<(usize, usize)> {
        let wanted = self.cuts.iter().enumerate().filter(|&(index, _)| is_wanted(index));
        let weights = wanted.flat_map(|(index, cut)| {
            cut.weights.iter().map(move |&(item, weight)| (item, (index, weight)))
        });
        Lists::bucketed(self.items.len(), weights)
    }

    /// The columns that the LP uses.
    pub fn support(&self) -> impl Iterator<Item = &Column> + Clone {
        self.columns
            .iter()
            .filter(|column| column.start == Start::Basic && column.amount > super::NOISE)
    }

    /// Readies a solved node to be copied into its children.
    pub fn become_parent(&mut self, model: &TreeTask) {
        let has_risen = self
            .parent_value
            .is_none_or(|parent| self.value > parent + LEAST_RISE * model.task.guide.usual_cost);
        self.flat_branches = if has_risen { 0 } else { self.flat_branches + 1 };
        self.parent_value = Some(self.value);
        self.dual_box = self.dual_box.min(INHERITED_DUAL_BOX);
        (self.cut_rounds, self.capacity_rounds) = (1, 1);
        self.links.retain(|link| link.slack != Slack::Surplus);
        self.limits.drop_idle_cuts();
    }

    /// [`Self::retire_columns`] must follow.
    pub fn decide(&mut self, model: &TreeTask, decision: &Decision) {
        self.last_pair = match *decision {
            Decision::Together(a, b) | Decision::Apart(a, b) => Some([a, b]),
            _ => None,
        };
        match *decision {
            Decision::Together(a, b) => self.merge(a, b),
            Decision::Apart(a, b) => {
                self.items[a].add_conflict(b);
                self.items[b].add_conflict(a);
            }
            Decision::AtLeast(counter, sum) => self.limits.at_least(model, counter, sum),
            Decision::AtMost(counter, sum) => self.limits.at_most(model, counter, sum),
            Decision::Open(site) => {
                let Site { cost, counter } = self.sites[site].site;
                self.sites[site].is_open = Some(true);
                self.spent = self.spent.saturating_add(cost);
                self.limits.at_least(model, counter, 1);
            }
            Decision::Close(site) => {
                self.sites[site].is_open = Some(false);
                self.limits.at_most(model, self.sites[site].site.counter, 0);
            }
        }
        let Self { links, sites, items, .. } = self;
        links.retain(|link| sites[link.site].is_open.is_none() && items[link.item].need > 0);
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (merged, first, second) = (self.items.len(), &self.items[a], &self.items[b]);
        let conflicts = union(&first.conflicts, &second.conflicts);
        let (first, second) = (&first.contents, &second.contents);
        let is_shared = |subproblem: &usize| second.subproblems.binary_search(subproblem).is_ok();
        let contents = Contents {
            item_types: [&first.item_types[..], &second.item_types[..]].concat(),
            load: first.load.iter().zip(&second.load).map(|(a, b)| a + b).collect(),
            subproblems: first.subproblems.iter().copied().filter(is_shared).collect(),
        };
        conflicts.iter().for_each(|&other| self.items[other].add_conflict(merged));
        self.items.push(NodeItem::new(contents, 1, conflicts));
        self.items[a].need -= 1;
        self.items[b].need -= 1;
        for cut in &mut self.cuts {
            let weight = cut.weight(&[(a, 1), (b, 1)]);
            cut.weights.extend((weight > 0).then_some((merged, weight)));
        }
        let used = |item: usize| usize::from(item == a) + usize::from(item == b);
        let holds_both =
            |column: &&Column| column.copies(a) >= used(a) && column.copies(b) >= used(b);
        let with_merged = |column: &Column| {
            let rest = column.pattern.iter().map(|&(item, copies)| (item, copies - used(item)));
            Column::new(column.subproblem, rest.chain([(merged, 1)]).collect())
        };
        let variants: Vec<Column> =
            self.columns.iter().filter(holds_both).map(with_merged).collect();
        self.columns.extend(variants);
    }

    /// For each group type and resource, the least load of a group in a plan within the cutoff:
    /// what it leaves has to fit in the groups that the rest of the money buys.
    pub fn least_loads(&self, model: &TreeTask, cutoff: u64) -> Vec<Vec<u64>> {
        let types = || {
            model
                .task
                .fleet
                .types
                .iter()
                .map(|group_type| &group_type.capacity)
                .zip(&model.least_costs)
        };
        // Pricing could not fill a group with items whose links cost more than they are worth.
        let may_link = self.sites.iter().any(|site| site.is_open.is_none());
        let is_served = |index: usize| {
            let omission = model.item_types.get(index).and_then(|it| it.omission);
            !may_link && omission.is_none_or(|count| self.limits.is_zero[count])
        };
        let mut least = vec![Vec::new(); model.least_costs.len()];
        for resource in 0..model.task.needs.resources() {
            let served =
                (0..self.items.len()).filter(|&it| is_served(it)).map(|it| &self.items[it]);
            let total: u128 =
                served.map(|b| b.need as u128 * u128::from(b.contents.load[resource])).sum();
            let rates =
                types().map(|(capacity, &cost)| (u128::from(capacity[resource]), u128::from(cost)));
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
    pub fn retire_columns(&mut self, model: &TreeTask, least_loads: &[Vec<u64>]) {
        let (items, is_closed) = (&self.items, &self.limits.is_zero);
        let is_allowed = |column: &Column| {
            let is_apart = |&(item, _): &(usize, usize)| {
                let is_in_conflict = |&(other, copies): &(usize, usize)| {
                    copies > usize::from(other == item) && items[item].conflicts_with(other)
                };
                items[item].conflicts.is_empty() || !column.pattern.iter().any(is_in_conflict)
            };
            let reaches = |(resource, &least): (usize, &u64)| {
                let load = |&(item, copies): &(usize, usize)| {
                    items[item].contents.load[resource] * copies as u64
                };
                least == 0 || column.pattern.iter().map(load).sum::<u64>() >= least
            };
            !is_closed[column.subproblem]
                && column.pattern.iter().all(is_apart)
                && least_loads[model.subproblems[column.subproblem].setup.group_type]
                    .iter()
                    .enumerate()
                    .all(reaches)
        };
        let mut trimmed = Vec::new();
        self.columns.retain_mut(|column| {
            let is_needed = column.pattern.iter().all(|&(item, copies)| copies <= items[item].need);
            if is_needed && column.start != Start::Leaving && is_allowed(column) {
                return true;
            }
            if !is_needed && column.start != Start::Leaving {
                let needed = column
                    .pattern
                    .iter()
                    .map(|&(item, copies)| (item, copies.min(items[item].need)));
                let rest = Column {
                    reduced_cost: column.reduced_cost,
                    ..Column::new(column.subproblem, needed.collect())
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
            let is_new = seen.insert((column.subproblem, column.pattern.clone()));
            unused += usize::from(is_new && column.start == Start::Unused);
            column.start != Start::Unused || (is_new && unused <= most)
        });
    }
}

impl NodeItem {
    fn new(contents: Contents, need: usize, conflicts: Rc<[usize]>) -> Self {
        Self { contents: Rc::new(contents), need, conflicts, slack: Slack::Surplus, shortfall: 0.0 }
    }

    pub fn conflicts_with(&self, other: usize) -> bool {
        self.conflicts.binary_search(&other).is_ok()
    }

    fn add_conflict(&mut self, other: usize) {
        self.conflicts = union(&self.conflicts, &[other]);
    }
}

fn union(a: &[usize], b: &[usize]) -> Rc<[usize]> {
    let mut all = [a, b].concat();
    all.sort();
    all.dedup();
    all.into()
}
