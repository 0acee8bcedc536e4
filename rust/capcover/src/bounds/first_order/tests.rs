//! The sweep against a list of all groups, on knapsacks hard enough to need the pricer.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::sweep::{Sweep, SweepEffort};
use crate::Budget;
use crate::task::{Rule, Task};
use crate::testing::{on_every_rule, on_every_wide_rule, subsets};

fn check_sweeps(task: &Task, rng: &mut Pcg64Mcg) {
    let (types, mut sweep) = (task.item_types(), Sweep::default());
    let weight = |it| task.guide.surrogates[0].weight(task.needs, types.first(it)) as f64;
    let per_weight = 1.0 / task.guide.surrogates[0].capacity as f64;
    // Duals nearly in proportion to the weights leave the fractional bound nothing to prune.
    let duals = (0..types.len()).map(|it| weight(it) * per_weight * rng.random_range(1.0..1.001));
    let duals = Vec::from_iter(duals.map(|dual| dual + 1e-6));
    let value = |items: &[usize]| items.iter().map(|&it| duals[types.of(it)]).sum::<f64>();
    let index = rng.random_range(0..task.rule.strip_count());
    task.rule.strip(index, |_| true, sweep.new_strip());
    let sets = sweep.strip.peaks().into_iter();
    let sets = sets.map(|(_, point)| Vec::from_iter(sweep.strip.items_at(point)));
    let is_group = |items: &Vec<usize>| {
        task.holds(0, items) && sweep.strip.anchor.is_none_or(|it| items.contains(&it))
    };
    let best =
        |set: Vec<usize>| subsets(&set).filter(is_group).map(|it| value(&it)).fold(0.0, f64::max);
    let best = sets.map(best).fold(0.0, f64::max);

    // Just enough for the pricer, so that the branch and bound before it seldom ends.
    let max_work = task.len() * (task.guide.surrogates[0].capacity as usize + 1).min(4096);
    let effort = SweepEffort { tolerance: 1e-7, max_work, needs_upper_bound: true };
    let row_dual = |item| (types.of(item), duals[types.of(item)]);
    let swept = sweep.run(task, (0, 0.9), row_dual, effort, &mut Budget::unlimited()).unwrap();
    assert!(swept.upper_bound >= best - 1e-12);
    assert!(swept.was_cut_short || swept.upper_bound <= best.max(0.9) + 1e-6);
    for group in swept.groups {
        assert!(task.holds(0, &group.items) && task.rule.hull(&group.items).is_some());
        assert!((group.value - value(&group.items)).abs() < 1e-9 && group.value > 0.9);
    }
}

#[test]
fn a_sweep_bounds_every_group_of_its_strip_and_finds_only_allowed_ones() {
    on_every_rule(150, 14, check_sweeps);
    on_every_wide_rule(300, 14, check_sweeps);
}
