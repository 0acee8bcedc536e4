use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{CapacityRow, crowds};
use crate::Budget;
use crate::bounds::Parts;
use crate::bounds::tree::model::TreeTask;
use crate::testing::{on_every_wide_rule, subsets};

#[test]
fn rounding_is_as_in_the_example() {
    let row = CapacityRow { terms: vec![(0, 200), (1, 300)], demand: 610 };
    let rounded = |divisor| (row.rounded(divisor).terms, row.rounded(divisor).least);
    assert_eq!(rounded(100), (vec![(0, 2.0), (1, 3.0)], 7.0));
    assert_eq!(rounded(300), (vec![(0, 1.0), (1, 1.0)], 3.0));
}

#[test]
fn whole_counts_that_just_meet_a_row_meet_it_when_it_is_rounded() {
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    for _ in 0..100_000 {
        let most = 2 << rng.random_range(0..62);
        let terms = Vec::from_iter((0..3).map(|count| (count, rng.random_range(1..most))));
        let counts = [(); 3].map(|()| rng.random_range(0..5_u32));
        let demand = terms.iter().zip(counts).map(|(term, count)| term.1 * u128::from(count)).sum();
        let divisor = (rng.random_range(1..most) >> rng.random_range(0..30)).max(1);
        let row = CapacityRow { terms, demand }.rounded(divisor as u64);
        assert!(row.lack(&counts.map(f64::from)) <= 0.0);
    }
}

#[test]
fn the_flow_is_short_just_where_some_set_breaks_its_row() {
    let mut outcomes = [0, 0];
    on_every_wide_rule(100, 7, |task, rng| {
        let budget = &mut Budget::unlimited();
        let model = &TreeTask::of(task, &Parts::new(task.rule), budget).unwrap().unwrap();
        let counts = Vec::from_iter((0..model.counts()).map(|_| rng.random_range(0..3) / 2));
        let is_broken = |set: &Vec<usize>| {
            let CapacityRow { terms, demand } = CapacityRow::new(model, set, 0);
            terms.iter().map(|&(it, held)| held * counts[it as usize] as u128).sum::<u128>()
                < demand
        };
        let amounts = Vec::from_iter(counts.iter().map(|&count| f64::from(count)));
        let crowds = crowds(model, &amounts, 0, budget).unwrap();
        let is_short = subsets(&Vec::from_iter(0..model.item_types.len())).any(|it| is_broken(&it));
        assert!(crowds.iter().all(is_broken) && crowds.is_empty() != is_short);
        outcomes[usize::from(is_short)] += 1;
    });
    assert!(outcomes.iter().all(|&times| times > 50), "{outcomes:?}");
}
