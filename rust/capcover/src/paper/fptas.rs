//! The knapsack FPTAS that sections 4.2 and 4.3 call for, after Lawler: a dynamic programme over
//! the rounded values of the large items, with the small ones added greedily.
//!
//! Half of ε pays for the rounding. The other half pays for dropping each state whose fractional
//! bound is that close to the best packing, which at the end is every state. O(1/ε²) states meet at
//! most O(min(n, 1/ε²)) large items at O(log n) each, whatever the capacity. Values are summed as
//! floats, so an ε below about n · 2⁻⁵³ is met only up to that rounding.

use crate::{Budget, Stopped};

const WORK_PER_ITEM: usize = 100;
const WORK_PER_STATE: usize = 40;

/// The ascending indices of items that fit and are worth at least `1 - epsilon` of the optimum.
pub(crate) fn fptas(
    weights: &[u64],
    values: &[f64],
    capacity: u64,
    epsilon: f64,
    budget: &mut Budget,
) -> Result<Vec<usize>, Stopped> {
    budget.spend(WORK_PER_ITEM * weights.len())?;
    let mut items = by_density(weights, values, capacity);
    let greedy = Prefixes::of(items.iter()).fill(capacity.into());
    // The most valuable item is worth 1, so this is at least half of the optimum.
    let loss = epsilon.max(f64::EPSILON) / 2.0 * greedy.value.max(1.0);
    let mut chosen = if greedy.bound - greedy.value <= 2.0 * loss {
        items[..greedy.count].iter().map(|item| item.index).collect()
    } else {
        budget.spend(WORK_PER_ITEM * items.len())?;
        round_large_items(&mut items, greedy.bound, loss);
        search(&items, capacity, loss, budget)?
    };
    chosen.sort_unstable();
    Ok(chosen)
}

#[derive(Clone, Copy)]
struct Item {
    index: usize,
    weight: u64,
    value: f64,
    density: f64,
    /// Zero for a small item.
    rounded: f64,
}

/// The items worth having, densest first, with values scaled to at most 1 so that sums are finite.
fn by_density(weights: &[u64], values: &[f64], capacity: u64) -> Vec<Item> {
    let fitting = || (0..weights.len()).filter(|&index| weights[index] <= capacity);
    let greatest = fitting().map(|index| values[index]).fold(0.0, f64::max);
    let mut items: Vec<Item> = fitting()
        .map(|index| {
            let (weight, value) = (weights[index], values[index] / greatest);
            Item { index, weight, value, density: value / weight as f64, rounded: 0.0 }
        })
        .filter(|item| item.value > 0.0)
        .collect();
    sort_by_density(&mut items);
    items
}

fn sort_by_density(items: &mut [Item]) {
    items.sort_unstable_by(|a, b| b.density.total_cmp(&a.density).then(a.index.cmp(&b.index)));
}

/// Cuts the values above `loss` to so few bits that a packing, worth at most `bound`, loses at most
/// `loss`. Of the items that round alike, it keeps the lightest, as many as a packing can hold.
fn round_large_items(items: &mut Vec<Item>, bound: f64, loss: f64) {
    let kept_bits = ((bound / loss) as u64).ilog2() + 1;
    let mask = u64::MAX << (f64::MANTISSA_DIGITS - 1).saturating_sub(kept_bits);
    let mut large: Vec<Item> = items.iter().copied().filter(|item| item.value > loss).collect();
    large.iter_mut().for_each(|item| item.rounded = f64::from_bits(item.value.to_bits() & mask));
    large.sort_unstable_by_key(|item| (item.rounded.to_bits(), item.weight, item.index));
    items.retain(|item| item.value <= loss);
    for alike in large.chunk_by(|a, b| a.rounded == b.rounded) {
        items.extend(alike.iter().take((bound / alike[0].rounded) as usize + 1));
    }
    sort_by_density(items);
}

/// Running weights and values of a list of items, from the empty prefix on.
struct Prefixes(Vec<(u128, f64)>);

/// The longest prefix that fits, and the value with a fraction of the next item as well.
struct Fill {
    count: usize,
    value: f64,
    bound: f64,
}

impl Prefixes {
    fn of<'a>(items: impl Iterator<Item = &'a Item>) -> Self {
        let running = items.scan((0, 0.0), |total, item| {
            *total = (total.0 + u128::from(item.weight), total.1 + item.value);
            Some(*total)
        });
        Self(std::iter::once((0, 0.0)).chain(running).collect())
    }

    fn fill(&self, room: u128) -> Fill {
        let count = self.0.partition_point(|&(weight, _)| weight <= room) - 1;
        let (weight, value) = self.0[count];
        let fraction = self.0.get(count + 1).map_or(0.0, |&(next_weight, next_value)| {
            (next_value - value) * (room - weight) as u64 as f64
                / (next_weight - weight) as u64 as f64
        });
        Fill { count, value, bound: value + fraction }
    }
}

/// A choice among the large items decided so far.
#[derive(Clone, Copy, Default)]
struct State {
    weight: u64,
    rounded: f64,
    value: f64,
    /// Its newest entry in the trail of (item, earlier entry), if it has any.
    entry: Option<usize>,
}

/// Decides the large items, densest first, and completes each state greedily with the rest.
fn search(
    items: &[Item],
    capacity: u64,
    loss: f64,
    budget: &mut Budget,
) -> Result<Vec<usize>, Stopped> {
    let is_small = |item: &&Item| item.rounded == 0.0;
    let (all, small) = (Prefixes::of(items.iter()), Prefixes::of(items.iter().filter(is_small)));
    let (mut states, mut merged) = (vec![State::default()], Vec::new());
    let mut trail: Vec<(usize, Option<usize>)> = Vec::new();
    let (mut best_value, mut best, mut best_decided) =
        (all.fill(capacity.into()).value, states[0], 0);
    let large = items.iter().enumerate().filter(|(_, item)| !is_small(item));
    for (large_before, (position, item)) in large.enumerate() {
        // What is undecided is the small items before this one, and all items after it.
        let (ahead_weight, ahead_value) = small.0[position - large_before];
        let (passed_weight, passed_value) = all.0[position + 1];
        for (mut state, takes_item) in undominated(&states, item, capacity) {
            budget.spend(WORK_PER_STATE)?;
            let room = u128::from(capacity - state.weight);
            let (fill, offset) = match room.checked_sub(ahead_weight) {
                None => (small.fill(room), state.value),
                Some(room) => {
                    (all.fill(room + passed_weight), state.value + ahead_value - passed_value)
                }
            };
            let improves = offset + fill.value > best_value;
            let promises = offset + fill.bound > best_value + loss;
            if takes_item && (improves || promises) {
                trail.push((item.index, state.entry));
                state.entry = Some(trail.len() - 1);
            }
            if improves {
                (best_value, best, best_decided) = (offset + fill.value, state, position + 1);
            }
            if promises {
                merged.push(state);
            }
        }
        std::mem::swap(&mut states, &mut merged);
        merged.clear();
    }

    let entries = std::iter::successors(best.entry, |&entry| trail[entry].1);
    let mut chosen: Vec<usize> = entries.map(|entry| trail[entry].0).collect();
    let mut room = capacity - best.weight;
    for item in items[..best_decided].iter().filter(is_small).chain(&items[best_decided..]) {
        if item.weight <= room {
            room -= item.weight;
            chosen.push(item.index);
        }
    }
    Ok(chosen)
}

/// The states with and without `item`, lightest first, each worth more than the one before.
fn undominated(
    states: &[State],
    item: &Item,
    capacity: u64,
) -> impl Iterator<Item = (State, bool)> {
    let mut without = states.iter().copied().peekable();
    let mut with = states
        .iter()
        .take_while(move |state| state.weight <= capacity - item.weight)
        .map(|state| State {
            weight: state.weight + item.weight,
            rounded: state.rounded + item.rounded,
            value: state.value + item.value,
            entry: state.entry,
        })
        .peekable();
    let mut highest = -1.0;
    std::iter::from_fn(move || {
        let precedes = |a: &State, b: &State| (a.weight, b.rounded) < (b.weight, a.rounded);
        match with.next_if(|a| without.peek().is_none_or(|b| precedes(a, b))) {
            Some(state) => Some((state, true)),
            None => without.next().map(|state| (state, false)),
        }
    })
    .filter(move |(state, _)| {
        let gains = state.rounded > highest;
        highest = state.rounded.max(highest);
        gains
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn solve(weights: &[u64], values: &[f64], capacity: u64, epsilon: f64) -> Vec<usize> {
        fptas(weights, values, capacity, epsilon, &mut Budget::unlimited()).unwrap()
    }

    fn optimum(items: &[(u64, u64)], capacity: u64) -> u64 {
        let mut best = vec![0; capacity as usize + 1];
        for &(weight, value) in items {
            for room in (weight as usize..best.len()).rev() {
                best[room] = best[room].max(best[room - weight as usize] + value);
            }
        }
        best[capacity as usize]
    }

    /// (weight, value) pairs. Values close to the weights are the hard case.
    fn items() -> impl Strategy<Value = Vec<(u64, u64)>> {
        (0..3_u64, 1..300_u64).prop_flat_map(|(slope, noise)| {
            let item = (0..400_u64, 0..4_u32, 0..noise).prop_map(move |(size, halvings, noise)| {
                (size >> halvings, (slope * size + noise) >> halvings)
            });
            prop::collection::vec(item, 0..30)
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn is_within_epsilon_at_any_scale(
            items in items(),
            capacity in 0..1000_u64,
            epsilon in prop::sample::select(vec![1e-300, 0.001, 0.01, 0.05, 0.2, 0.9]),
            weight_unit in prop::sample::select(vec![1, 1 << 53]),
            value_unit in prop::sample::select(vec![5e-324, 1.0, 1e305]),
        ) {
            let (weights, values): (Vec<_>, Vec<_>) =
                items.iter().map(|&(w, v)| (w * weight_unit, v as f64 * value_unit)).unzip();
            let chosen = solve(&weights, &values, capacity * weight_unit, epsilon);
            prop_assert!(chosen.is_sorted_by(|a, b| a < b));
            prop_assert!(chosen.iter().map(|&i| items[i].0).sum::<u64>() <= capacity);
            let value: u64 = chosen.iter().map(|&i| items[i].1).sum();
            prop_assert!(value as f64 >= (1.0 - epsilon) * optimum(&items, capacity) as f64);
        }
    }

    #[test]
    fn work_stays_small_when_the_fractional_bound_is_useless() {
        // Only two items fit, and the bound always promises nearly three.
        let weights: Vec<u64> = (0..100_000).map(|i| (34 << 40) + (i << 24)).collect();
        let values: Vec<f64> = weights.iter().map(|&weight| weight as f64).collect();
        let mut budget = Budget::new(|work| work > 50_000_000);
        assert_eq!(fptas(&weights, &values, 100 << 40, 0.01, &mut budget).unwrap().len(), 2);
    }
}
