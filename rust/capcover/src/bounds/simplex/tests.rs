//! Optimality by duality: feasible amounts and feasible duals of equal value.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Coefficient, Lp, Row, Simplex, Slack, Start};
use crate::Budget;

type TestColumn = (f64, Vec<Coefficient>, Start);

fn assert_optimal(lp: &Simplex, rows: &[Row], columns: &[TestColumn]) {
    const NOISE: f64 = 1e-6;
    let (mut cost, mut cover) = (0.0, vec![0.0; rows.len()]);
    for (index, (price, entries, start)) in columns.iter().enumerate() {
        let amount = lp.amount(index).unwrap_or(0.0);
        let worth: f64 = entries.iter().map(|e| lp.duals()[e.0 as usize] * f64::from(e.1)).sum();
        assert!(amount > -NOISE && (lp.reduced_cost(index) - (price - worth)).abs() < NOISE);
        assert!(if *start == Start::Leaving { amount < NOISE } else { worth < price + NOISE });
        entries.iter().for_each(|e| cover[e.0 as usize] += amount * f64::from(e.1));
        cost += amount * price;
    }
    for (index, row) in rows.iter().enumerate() {
        assert!((-NOISE..row.shortfall_cost + NOISE).contains(&lp.duals()[index]));
        if cover[index] < row.need - NOISE {
            assert_eq!(lp.slack(index).0, Slack::Shortfall);
            cost += (row.need - cover[index]) * row.shortfall_cost;
        }
    }
    let value: f64 = rows.iter().zip(lp.duals()).map(|(row, dual)| row.need * dual).sum();
    assert!((cost - value).abs() < 1e-4, "{cost} against {value}");
}

#[test]
fn any_starting_basis_and_new_columns_lead_to_the_optimum() {
    for seed in 0..300 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let size = rng.random_range(1..if seed % 10 == 0 { 120 } else { 15 });
        let row = |index: u32| {
            let need = f64::from(rng.random_range(0..4));
            let slack = [Slack::Surplus, Slack::Shortfall, Slack::Neither][rng.random_range(0..3)];
            match index % 5 {
                4 => Row { need: -need, shortfall_cost: f64::INFINITY, slack },
                _ => Row { need, shortfall_cost: rng.random_range(0.5..9.0), slack },
            }
        };
        let rows: Vec<Row> = (0..size).map(row).collect();
        let (mut lp, mut columns) = (Simplex::default(), Vec::<TestColumn>::new());
        lp.reset(&rows);
        for starts in [3, 1, 1] {
            for _ in 0..rng.random_range(0..3 * size) {
                let start =
                    [Start::Unused, Start::Basic, Start::Leaving][rng.random_range(0..starts)];
                let entry = |row: u32| {
                    let value = rng.random_range(1..3) * if row % 5 == 4 { -1 } else { 1 };
                    (rng.random_range(0..size) < 4).then_some((row, value as f32))
                };
                let entries: Vec<Coefficient> = (0..size).filter_map(entry).collect();
                let cost = f64::from(rng.random_range(1..3));
                lp.add_column(cost, &entries, start);
                columns.push((cost, entries, start));
            }
            lp.solve(&mut Budget::unlimited()).unwrap();
            assert_optimal(&lp, &rows, &columns);
        }
    }
}
