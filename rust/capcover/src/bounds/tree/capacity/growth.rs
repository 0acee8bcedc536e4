//! Grows sets whose [capacity rows](super) an LP may break.
//!
//! An *atom* is item types that the same counts in use serve. From one atom, a set takes in the
//! neighbouring one that brings in the least new capacity, again and again. That makes arcs round a
//! tower, stretches of time and clusters in a network. Some sets keep to a *reach*: to the items
//! that only certain group types serve, such as the customers beyond the range of a wide beam.

use rustc_hash::FxHashMap;

use super::LEAST_VIOLATION;
use crate::bounds::tree::NOISE;
use crate::bounds::tree::model::TreeTask;
use crate::lists::Lists;
use crate::work::{ALLOCATE, LOOKUP, READ, TEST};
use crate::{Budget, Stopped};

/// A set grows until so many counts in use serve it.
const MOST_SERVING: usize = 60;

struct Atom {
    item_types: Vec<usize>,
    demand: f64,
    reach: u64,
}

/// A count in use.
#[derive(Clone, Copy)]
struct Used {
    amount: f64,
    capacity: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Seed {
    atom: usize,
    reach: u64,
}

pub(super) struct Growth {
    atoms: Vec<Atom>,
    used: Vec<Used>,
    /// For each atom, the counts in use that serve it, and the other way round.
    serving: Lists,
    served: Lists,
}

impl Growth {
    pub fn new(model: &TreeTask, counts: &[f64], resource: usize, reaches: &[u64]) -> Self {
        let (mut used, mut by_item_type) = (Vec::new(), vec![Vec::new(); model.item_types.len()]);
        for (count, &amount) in counts.iter().enumerate().filter(|it| *it.1 > NOISE) {
            let (item_types, capacity) = match model.omitted(count) {
                Some(it) => (&[it][..], model.item_types[it].load[resource]),
                None => {
                    let it = &model.subproblems[count];
                    (&it.item_types[..], model.capacity(it.setup.group_type)[resource])
                }
            };
            item_types.iter().for_each(|&it| by_item_type[it].push(used.len()));
            used.push(Used { amount, capacity: capacity as f64 });
        }
        let (mut atoms, mut serving, mut known) = (Vec::new(), Lists::new(), FxHashMap::default());
        for (index, (it, counts)) in model.item_types.iter().zip(&by_item_type).enumerate() {
            let atom = *known.entry((counts, reaches[index])).or_insert_with(|| {
                serving.push(counts.iter().copied());
                atoms.push(Atom { item_types: Vec::new(), demand: 0.0, reach: reaches[index] });
                atoms.len() - 1
            });
            atoms[atom].item_types.push(index);
            atoms[atom].demand += it.load[resource] as f64 * it.count as f64;
        }
        Self { atoms, served: serving.transposed(used.len()), used, serving }
    }

    /// Each atom, with each reach that holds it.
    pub fn seeds(&self) -> Vec<Seed> {
        let mut reaches = Vec::from_iter(self.atoms.iter().map(|it| it.reach));
        reaches.push(reaches.iter().fold(0, |all, reach| all | reach));
        reaches.sort_unstable();
        reaches.dedup();
        let seeds = reaches
            .iter()
            .flat_map(|&reach| (0..self.atoms.len()).map(move |atom| Seed { atom, reach }));
        seeds.filter(|seed| self.is_within(seed.atom, seed.reach)).collect()
    }

    fn is_within(&self, atom: usize, reach: u64) -> bool {
        self.atoms[atom].reach & !reach == 0
    }

    /// The set, ascending, and the divisor of the most broken row on the way, if any is broken.
    pub fn most_broken(
        &self,
        seed: Seed,
        divisors: &[u64],
        budget: &mut Budget,
    ) -> Result<Option<(Vec<usize>, u64)>, Stopped> {
        let room = |&it: &usize| self.used[it].amount * self.used[it].capacity;
        // The new capacity of each atom that has been met, and the set's demand in each count.
        let (mut brings, mut held) = (vec![None; self.atoms.len()], vec![None; self.used.len()]);
        let (mut frontier, mut set, mut serving) = (vec![seed.atom], Vec::new(), Vec::new());
        let (mut demand, mut best, mut most) = (0.0, None, 0.0);
        let mut work = 4 * ALLOCATE + READ * (brings.len() + held.len());
        brings[seed.atom] = Some(0.0);
        loop {
            let offers = frontier.iter().map(|&atom| brings[atom].unwrap_or(0.0)).zip(0..);
            let next = offers.min_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
            work += TEST * frontier.len();
            // An atom that brings in nothing can only break the row more.
            if demand > 0.0 && next.is_none_or(|it| it.0 > 1e-9 * demand) {
                for &divisor in divisors {
                    let terms =
                        serving.iter().map(|&it: &usize| (self.used[it], held[it].unwrap_or(0.0)));
                    let depth = depth(terms, demand, divisor as f64);
                    if depth > most {
                        (most, best) = (depth, Some((set.len(), divisor)));
                    }
                }
                work += TEST * serving.len() * divisors.len();
            }
            let Some((_, next)) = next.filter(|_| serving.len() < MOST_SERVING) else { break };
            let atom = frontier.swap_remove(next);
            set.push(atom);
            demand += self.atoms[atom].demand;
            for count in &self.serving[atom] {
                if held[*count].is_none() {
                    serving.push(*count);
                    for &other in
                        self.served[*count].iter().filter(|&&it| self.is_within(it, seed.reach))
                    {
                        *brings[other].get_or_insert_with(|| {
                            frontier.push(other);
                            self.serving[other].iter().map(room).sum()
                        }) -= room(count);
                    }
                    work += LOOKUP * self.served[*count].len();
                }
                *held[*count].get_or_insert(0.0) += self.atoms[atom].demand;
            }
        }
        budget.spend(work)?;
        Ok(best.map(|(atoms, divisor)| {
            let mut set = Vec::from_iter(
                set[..atoms].iter().flat_map(|&it| &self.atoms[it].item_types).copied(),
            );
            set.sort_unstable();
            (set, divisor)
        }))
    }
}

/// How far the counts are from meeting a rounded row, given the set's demand in each.
fn depth(terms: impl Iterator<Item = (Used, f64)>, demand: f64, divisor: f64) -> f64 {
    let least = (demand / divisor).ceil();
    let rest = demand - (least - 1.0) * divisor;
    let (mut lack, mut norm) = (least, 1.0);
    for (Used { amount, capacity }, held) in terms {
        let held = held.min(capacity);
        let whole = (held / divisor) as i64 as f64;
        let times = whole + ((held - whole * divisor) / rest).min(1.0);
        (lack, norm) = (lack - amount * times, norm + times * times);
    }
    if lack > LEAST_VIOLATION { lack / norm.sqrt() } else { 0.0 }
}
