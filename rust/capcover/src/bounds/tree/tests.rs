//! The tree alone against brute force, with no other bound or search to hide a fault.

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Tree;
use super::capacity::CapacityRow;
use super::master::NodeGoal;
use super::model::TreeTask;
use super::node::{Cut, Decision, Node};
use super::open::OpenNodes;
use super::pricing::{Duals, NodePricing};
use crate::bounds::Parts;
use crate::bounds::simplex::{Coefficient, Lp, Row, Simplex, Slack, Start};
use crate::lists::Lists;
use crate::solver::NO_PLAN;
use crate::task::Task;
use crate::testing::{
    each_alone, on_every_rule, on_every_wide_rule, optimum, valid_cost, with_opening_costs,
};
use crate::{Budget, Stopped};

fn tree<'a, L: Lp>(task: &Task<'a>) -> Tree<'a, L> {
    Tree::of(task, &Parts::new(task.rule), &mut Budget::unlimited()).unwrap().unwrap()
}

/// The bound and the cost that a tree ends with. It is stopped now and then, at any point.
fn search<L: Lp>(
    mut tree: Tree<L>,
    task: &Task,
    mut cost: u64,
    steps: usize,
    rng: &mut Pcg64Mcg,
) -> (u64, u64) {
    let budget = &mut Budget::unlimited();
    for _ in 0..steps {
        if tree.is_done() || tree.bound() >= cost {
            break;
        }
        let work = if rng.random_bool(0.2) { rng.random_range(0..100_000) } else { u64::MAX };
        if let Some(Some(plan)) = budget.capped(work, |b| tree.step(tree.bound()..cost, b)).unwrap()
        {
            assert!(std::mem::replace(&mut cost, valid_cost(task, &plan.by_item(task))) > cost);
        }
    }
    (tree.bound(), cost)
}

fn check_exact(task: &Task, rng: &mut Pcg64Mcg) {
    let least = optimum(task);
    // The tightest cutoff that leaves a plan is the one at which a false bound shows.
    for start in [valid_cost(task, &each_alone(task)), (least + 1).min(NO_PLAN), least] {
        assert_eq!(search::<Simplex>(tree(task), task, start, 100_000, rng), (least, least));
    }
}

#[test]
fn the_tree_finds_and_proves_the_fewest_groups() {
    on_every_rule(100, 9, check_exact);
}

#[test]
fn and_the_least_cost_with_types_stock_and_penalties() {
    on_every_wide_rule(250, 7, check_exact);
}

#[test]
fn and_with_sites_to_open() {
    with_opening_costs(150, 7, check_exact);
}

/// A tree that branches on counts for as long as it can, though columns would be stronger.
fn on_counts<'a, L: Lp>(task: &Task<'a>) -> Tree<'a, L> {
    let mut tree = tree(task);
    if let Some(mut root) = tree.root.take() {
        let budget = &mut Budget::unlimited();
        tree.counts
            .solve_root(
                &tree.model,
                &mut root,
                &mut tree.separator,
                NodeGoal { cutoff: NO_PLAN - 1, enough: 0 },
                budget,
            )
            .unwrap();
        tree.counts.open.push(root.bound, root, false);
    }
    tree
}

#[test]
fn and_by_way_of_the_counts() {
    let check = |task: &Task, rng: &mut Pcg64Mcg| {
        let least = optimum(task);
        for start in [valid_cost(task, &each_alone(task)), (least + 1).min(NO_PLAN)] {
            assert_eq!(
                search::<Simplex>(on_counts(task), task, start, 100_000, rng),
                (least, least)
            );
        }
    };
    on_every_rule(100, 9, check);
    on_every_wide_rule(250, 7, check);
}

/// Small problems seldom need a cut or a branch, so this makes them at random.
fn split_at_random(
    model: &TreeTask,
    mut node: Node,
    depth: usize,
    rng: &mut Pcg64Mcg,
) -> Vec<Node> {
    let with_need = |wanted: fn(usize) -> bool| {
        Vec::from_iter((0..node.items.len()).filter(|&item| wanted(node.items[item].need)))
    };
    let (single, needed) = (with_need(|need| need == 1), with_need(|need| need > 0));
    node.cuts.extend((0..2).filter_map(|_| single.sample_array(rng)).map(Cut::on));
    let set = Vec::from_iter((0..model.item_types.len()).filter(|_| rng.random()));
    let row = CapacityRow::new(model, &set, rng.random_range(0..model.task.needs.resources()));
    node.limits.rows.push((row.rounded(rng.random_range(1..700)).into(), Slack::Surplus));
    node.parent_value = Some(0.0);
    let Some((&a, &b)) = needed.choose(rng).zip(needed.choose(rng)).filter(|_| depth > 0) else {
        return vec![node];
    };
    let (counter, count) = (rng.random_range(0..=2 * model.counters.len()), rng.random_range(0..3));
    let site = (0..node.sites.len()).filter(|&it| node.sites[it].is_open.is_none()).choose(rng);
    let choice = if let Some(site) = site.filter(|_| rng.random_bool(0.3)) {
        [Decision::Open(site), Decision::Close(site)]
    } else if counter < model.counters.len() {
        [Decision::AtMost(counter, count), Decision::AtLeast(counter, count + 1)]
    } else if (a != b || node.items[a].need > 1) && !node.items[a].conflicts_with(b) {
        [Decision::Together(a, b), Decision::Apart(a, b)]
    } else {
        return vec![node];
    };
    let children = choice.iter().flat_map(|decision| {
        let mut child = node.clone();
        child.decide(model, decision);
        split_at_random(model, child, depth - 1, rng)
    });
    children.collect()
}

fn check_splits_lose_nothing(task: &Task, rng: &mut Pcg64Mcg) {
    let (least, mut tree) = (optimum(task), tree::<Simplex>(task));
    (tree.root, tree.open) = (None, OpenNodes::new(500));
    for node in split_at_random(&tree.model, Node::root(&tree.model), 4, rng) {
        tree.open.push(0, node, false);
    }

    let start = (least + 1).min(NO_PLAN);
    assert_eq!(search(tree, task, start, 100_000, rng), (least, least));
}

#[test]
fn no_cut_and_no_branch_loses_the_best_plan() {
    on_every_rule(100, 9, check_splits_lose_nothing);
    on_every_wide_rule(150, 7, check_splits_lose_nothing);
    with_opening_costs(80, 6, check_splits_lose_nothing);
}

/// What a group of these copies is worth, if the node allows it in the subproblem.
fn worth(
    (model, node, duals): (&TreeTask, &Node, &Duals),
    least_loads: &[Vec<u64>],
    subproblem: usize,
    copies: &[usize],
) -> Option<f64> {
    let members = || copies.iter().zip(&node.items).enumerate().filter(|(_, (k, _))| **k > 0);
    let least = &least_loads[model.subproblems[subproblem].setup.group_type];
    let is_allowed = !node.limits.is_zero[subproblem]
        && members().all(|(index, (&k, item))| {
            k <= item.need
                && item.contents.subproblems.contains(&subproblem)
                && item.conflicts.iter().all(|&other| copies[other] <= usize::from(other == index))
        })
        && model.capacity(model.subproblems[subproblem].setup.group_type).iter().enumerate().all(
            |(resource, &most)| {
                let load = members().map(|(_, (&k, item))| k as u64 * item.contents.load[resource]);
                (least[resource]..=most).contains(&load.sum())
            },
        );
    let halves = |cut: &Cut| cut.weights.iter().map(|&(b, w)| w * copies[b]).sum::<usize>() / 2;
    let toll: f64 = node.cuts.iter().zip(&duals.cuts).map(|(cut, y)| y * halves(cut) as f64).sum();
    let gain: f64 = members().map(|(index, (&k, _))| k as f64 * duals.items[index]).sum();
    is_allowed.then_some(gain - toll - duals.floors[subproblem])
}

fn check_priced_in_full(task: &Task, rng: &mut Pcg64Mcg) {
    let model = &tree::<Simplex>(task).model;
    let mut pricer = NodePricing::new(model);
    for node in &split_at_random(model, Node::root(model), 3, rng) {
        let mut draw = |count: usize, low: f64, high: f64| {
            Vec::from_iter((0..count).map(|_| rng.random_range(low..high)))
        };
        let duals = &Duals {
            items: draw(node.items.len(), -0.1, 0.5).iter().map(|y| y.max(0.0)).collect(),
            cuts: draw(node.cuts.len(), 0.0, 0.2),
            links: Lists::new(),
            floors: draw(model.subproblems.len(), -0.2, 1.5),
        };
        let mut least = |most: &u64| rng.random_range(0..=2) / 2 * (most - most / 20);
        let least_loads: Vec<Vec<u64>> = task
            .fleet
            .types
            .iter()
            .map(|group_type| group_type.capacity.iter().map(&mut least).collect())
            .collect();
        let worth = |subproblem, copies: &[usize]| {
            worth((model, node, duals), &least_loads, subproblem, copies)
        };
        // A round that is stopped must leave nothing behind for the next.
        let doubled = Vec::from_iter(duals.items.iter().map(|dual| 2.0 * dual + 1.0));
        let other = Duals {
            items: doubled,
            cuts: duals.cuts.clone(),
            links: Lists::new(),
            floors: duals.floors.clone(),
        };
        let stopped =
            |budget: &mut Budget| pricer.price(model, node, &other, &least_loads, 5, budget);
        Budget::unlimited().capped(rng.random_range(0..3000), stopped).unwrap();
        let mut groups = vec![Vec::new()];
        for item in &node.items {
            let grown = |group: &Vec<usize>| {
                Vec::from_iter((0..=item.need).map(|k| [&group[..], &[k]].concat()))
            };
            groups = groups.iter().flat_map(grown).collect();
        }
        let worths = (0..model.subproblems.len()).flat_map(|subproblem| {
            groups.iter().filter_map(move |copies| worth(subproblem, copies))
        });
        let best = worths.fold(0.0, f64::max);
        let priced =
            pricer.price(model, node, duals, &least_loads, 5, &mut Budget::unlimited()).unwrap();
        assert!(priced.excess >= best - 1e-12);
        assert_eq!((priced.columns.is_empty(), priced.excess == 0.0), (best == 0.0, best == 0.0));
        for column in &priced.columns {
            let copies = Vec::from_iter((0..node.items.len()).map(|item| column.copies(item)));
            assert!(worth(column.subproblem, &copies).unwrap() > 0.0);
        }
    }
}

#[test]
fn pricing_finds_a_column_whenever_there_is_one() {
    on_every_rule(60, 9, check_priced_in_full);
    on_every_wide_rule(60, 8, check_priced_in_full);
}

/// A solver whose duals are wrong by up to a half, some of them in sign.
struct Liar(Simplex, Vec<f64>, Pcg64Mcg);

impl Default for Liar {
    fn default() -> Self {
        Self(Simplex::default(), Vec::new(), Pcg64Mcg::seed_from_u64(0))
    }
}

impl Lp for Liar {
    fn reset(&mut self, rows: &[Row]) {
        self.0.reset(rows);
    }

    fn add_column(&mut self, cost: f64, entries: &[Coefficient], start: Start) {
        self.0.add_column(cost, entries, start);
    }

    fn solve(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let has_moved = self.0.solve(budget)?;
        let size = self.2.random_range(0.0..0.5);
        let bend = |dual: &f64| dual + size * (dual + 0.1) * self.2.random_range(-0.5..1.0);
        self.1 = self.0.duals().iter().map(bend).collect();
        Ok(has_moved)
    }

    fn duals(&self) -> &[f64] {
        &self.1
    }

    fn amount(&self, column: usize) -> Option<f64> {
        self.0.amount(column)
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.0.reduced_cost(column)
    }

    fn slack(&self, row: usize) -> (Slack, f64) {
        self.0.slack(row)
    }
}

fn check_sound(task: &Task, rng: &mut Pcg64Mcg) {
    let least = optimum(task);
    for tree in [tree(task), on_counts(task)] {
        assert!(search::<Liar>(tree, task, (least + 1).min(NO_PLAN), 30, rng).0 <= least);
    }
}

#[test]
fn wrong_duals_never_make_a_false_bound() {
    on_every_wide_rule(100, 6, check_sound);
    with_opening_costs(100, 6, check_sound);
}
