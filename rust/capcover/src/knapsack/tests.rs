//! Branch and bound, and the table, against brute force.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Brancher, Goal, Piece, table};
use crate::Budget;
use crate::testing::subsets;

#[test]
fn branching_is_exact_and_the_table_never_falls_short() {
    for seed in 0..600 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        // One case in a hundred is too fine for the table, which then has to round.
        let capacity = if seed % 100 == 0 { 1 << 50 } else { rng.random_range(1..40) };
        let piece = |tag| {
            Piece::new(rng.random_range(0..=capacity), f64::from(rng.random_range(1..9)), tag)
        };
        let mut pieces: Vec<Piece> = (0..8).map(piece).collect();
        pieces.sort_by_key(Piece::density_rank);
        let max_items = rng.random_range(1..10);
        let value = |choice: &[usize]| {
            let fits = choice.len() <= max_items
                && choice.iter().map(|&i| pieces[i].weight).sum::<u64>() <= capacity;
            fits.then(|| choice.iter().map(|&index| pieces[index].value).sum::<f64>())
        };
        let best =
            subsets(&Vec::from_iter(0..8)).filter_map(|choice| value(&choice)).reduce(f64::max);

        let mut brancher = Brancher::default();
        let outcome =
            brancher.run(&pieces, Goal::new(capacity, max_items, 0.0, usize::MAX), (), |(), _| {
                Some(())
            });
        assert!(outcome.complete);
        assert_eq!((outcome.value, value(&brancher.chosen)), (best, best));

        let (most, choices) =
            table::overestimate(&pieces, capacity, max_items, 0.0, &mut Budget::unlimited())
                .unwrap();
        assert!(Some(most) >= best);
        if capacity < 40 {
            assert_eq!(choices.iter().map(|choice| value(choice).unwrap()).reduce(f64::max), best);
            assert_eq!(Some(most), best);
        }
    }
}
