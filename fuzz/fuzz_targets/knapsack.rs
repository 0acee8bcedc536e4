//! The FPTAS against an exact table over the values.

#![no_main]

use capcover::Demands;
use capcover::algorithms::knapsack_fptas;
use capcover_fuzz::draw::Draw;

fn optimum(weights: &[u64], values: &[usize], capacity: u64) -> usize {
    let mut lightest = vec![u64::MAX; values.iter().sum::<usize>() + 1];
    lightest[0] = 0;
    for (&weight, &value) in weights.iter().zip(values) {
        for total in (value..lightest.len()).rev() {
            lightest[total] = lightest[total].min(lightest[total - value].saturating_add(weight));
        }
    }
    lightest.iter().rposition(|&weight| weight <= capacity).unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let draw = &mut Draw::new(bytes);
    let capacity = draw.one_of(&[1, 20, 255, 60_000, i64::MAX as u64]);
    let epsilon = draw.one_of(&[0.01, 0.001, 0.05, 0.2, 0.5, 0.999, 5e-324]);
    let unit = draw.one_of(&[1.0, 5e-324, 1e305]);
    let n = draw.within(0..=24);
    let weights = draw.list(n, |draw| draw.any_scale(capacity + capacity / 8 + 1));
    let values = draw.list(n, |draw| draw.any_scale(1000) as usize);
    let scaled: Vec<f64> = values.iter().map(|&value| value as f64 * unit).collect();

    let demands = Demands::whole(&weights, Some(capacity)).unwrap();
    let chosen = knapsack_fptas(&demands, &scaled, epsilon, || false).unwrap().unwrap();
    assert!(chosen.is_sorted_by(|a, b| a < b));
    assert!(chosen.iter().map(|&i| u128::from(weights[i])).sum::<u128>() <= capacity.into());
    let value: usize = chosen.iter().map(|&i| values[i]).sum();
    assert!(value as f64 >= (1.0 - epsilon) * optimum(&weights, &values, capacity) as f64);
});
