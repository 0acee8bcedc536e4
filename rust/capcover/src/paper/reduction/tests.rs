//! The opening phases against the globally greedy choice, by brute force.

use rand_pcg::Pcg64Mcg;

use super::seeded::form_groups;
use super::shelves::{TOLERANCE, class, worth};
use crate::Budget;
use crate::paper::Instance;
use crate::task::{Partition, Rule, Task};
use crate::testing::{CAPACITY, on_every_rule, subsets};

fn check_nearly_greedy(task: &Task, _: &mut Pcg64Mcg) {
    let instance = Instance { max_items: usize::MAX, ..task.plain().unwrap() };
    let demand = instance.demand;
    let mut plan = Partition::unplaced(instance.len());
    for seeds in [1, 2] {
        let first = plan.count;
        form_groups(instance, seeds, &mut plan, &mut Budget::unlimited()).unwrap();
        let is_seed = |&&item: &&usize| class(demand[item], CAPACITY) == seeds;
        let worth_of = |group: &[usize]| {
            let is_candidate = group.iter().filter(is_seed).count() as u64 == seeds
                && group.iter().map(|&item| demand[item]).sum::<u64>() <= CAPACITY
                && task.rule.hull(group).is_some();
            is_candidate
                .then(|| group.iter().map(|&item| worth(demand[item], CAPACITY)).sum::<f64>())
        };
        let items_where = |is_wanted: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..instance.len()).filter(|&item| is_wanted(plan.group_of[item])).collect()
        };
        let best_from = |turn: usize| {
            subsets(&items_where(&|group| group >= turn))
                .filter_map(|group| worth_of(&group))
                .reduce(f64::max)
        };
        for turn in first..plan.count {
            let formed = worth_of(&items_where(&|group| group == turn)).unwrap();
            assert!(formed >= best_from(turn).unwrap() - 2.0 * TOLERANCE);
        }
        assert_eq!(best_from(plan.count), None);
    }
}

#[test]
fn each_group_is_nearly_the_best_one_left() {
    on_every_rule(150, 10, check_nearly_greedy);
}
