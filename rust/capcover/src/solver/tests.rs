//! Solves that are cut short, and whole ones at the edge of the integer range, where only overflow
//! checks show a fault.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Covering, Session};
use crate::numbers::MAX_LOAD;
use crate::search::{Style, construct, first_fit};
use crate::task::{Fleet, Needs, Stretch, Terms, Windows};
use crate::testing::{subsets, valid_cost};
use crate::{
    Budget, Coverage, Demands, LoadProblem, Method, Options, Problem, ShipmentProblem, solve,
};

/// The textbook's loop, which looks at every bin for every item.
fn first_fit_decreasing(demand: &[u64], capacity: u64) -> u64 {
    let (mut sorted, mut rooms) = (demand.to_vec(), Vec::<u64>::new());
    sorted.sort_unstable();
    for &demand in sorted.iter().rev() {
        match rooms.iter_mut().find(|room| **room >= demand) {
            Some(room) => *room -= demand,
            None => rooms.push(capacity - demand),
        }
    }
    rooms.len() as u64
}

#[test]
fn a_start_that_is_stopped_anywhere_is_no_worse_than_first_fit_or_a_bulk_construction() {
    let copies = |lengths: Vec<u64>, each: usize| lengths.repeat(each);
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    for (demand, capacity) in [
        (copies(vec![3500, 2300, 700, 150], 1000), 6000),
        (copies((400..1200).step_by(4).collect(), 25), 2048),
        (copies((250..500).step_by(5).collect(), 90), 1000),
        ((0..1500).map(|_| rng.random_range(0..700)).collect(), 1000),
    ] {
        let needs = Needs::of(vec![demand.clone()]);
        let terms = Terms::new(demand.len(), needs, Fleet::uniform(vec![capacity]));
        let (rule, order) = Windows::new(&vec![Stretch::default(); demand.len()], &demand);
        let mut covering = Covering::new(rule, order, terms);
        covering.notice_bulk();
        let (task, textbook) = (&covering.task(), first_fit_decreasing(&demand, capacity));
        assert_eq!(
            (task.is_bulk(), valid_cost(task, &first_fit(task))),
            (demand.len() > 1500, textbook)
        );
        // A bulk task runs no construction, as an item's nearest neighbours are its own copies.
        let built =
            valid_cost(task, &construct(task, 0, Style::FULL, &mut Budget::unlimited()).unwrap());
        let most = if task.is_bulk() { textbook.min(built) } else { textbook };
        for work in (0..9).map(|power| 2000 << (2 * power)) {
            let session = Session::new(None, 1, 0, None);
            covering.start(task, Method::Auto, &session, &mut Budget::new(|spent| spent >= work));
            let objective = valid_cost(task, &session.incumbent().plan().by_item(task));
            assert!(objective <= most, "{objective} after {work}");
        }
    }
}

#[test]
fn a_total_load_near_the_limit_is_balanced_exactly() {
    for seed in 0..100 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let demand: Vec<u64> =
            (0..7).map(|_| rng.random_range(1..MAX_LOAD / 7)).chain([1]).collect();
        let total: u64 = demand.iter().sum();
        let loads = subsets(&[0, 1, 2, 3, 4, 5, 6, 7])
            .map(|group| group.iter().map(|&item| demand[item]).sum::<u64>());
        let optimum = loads.map(|load| load.max(total - load)).min().unwrap();

        let demands = Demands::whole(&demand, None).unwrap();
        let problem = LoadProblem::new(&[0.0; 8], None, &Coverage::Width(1.0), 2, demands).unwrap();
        let plan = solve(&problem, &Options::default()).unwrap();
        assert_eq!((plan.objective, plan.lower_bound), (optimum.into(), optimum.into()));
        if seed < 3 {
            assert!(problem.lower_bounds().iter().all(|&(_, bound)| bound <= optimum.into()));
        }
    }
}

#[test]
fn the_largest_capacity_is_searched_without_overflow() {
    // Triples that fill a shipment exactly, and too many of them for the exhaustive search.
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    let triple = |_| {
        let [a, b] = [(); 2].map(|()| rng.random_range(MAX_LOAD / 4..MAX_LOAD / 8 * 3));
        [a, b, MAX_LOAD - a - b]
    };
    let weight: Vec<u64> = (0..21).flat_map(triple).collect();
    let problem =
        ShipmentProblem::new(&[0; 63], &[0; 63], Demands::whole(&weight, Some(MAX_LOAD)).unwrap())
            .unwrap();
    let plan = solve(&problem, &Options::default()).unwrap();
    assert_eq!(plan.lower_bound, 21);
    assert!(plan.objective <= 22);
}
