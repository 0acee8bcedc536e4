//! Evens out loads: moves or swaps up to two items each way between an overloaded group and a
//! neighbour. Each group's excess over the target has a weight, which rises while it is stuck, so
//! excess drifts on until it meets spare room.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped, tune};

const NONE: usize = usize::MAX;

/// None, one or two items of a group, and their demand.
#[derive(Clone, Copy)]
struct Bundle {
    demand: u64,
    items: [usize; 2],
}

struct Group<Hull> {
    items: Vec<usize>,
    load: u64,
    hull: Option<Hull>,
    weight: f64,
}

pub(super) struct Exchange<'a, R: Rule> {
    instance: Instance<'a, R>,
    groups: Vec<Group<R::Hull>>,
    group_of: Vec<usize>,
    overloaded: Vec<usize>,
    moved_at: Vec<u64>,
    step: u64,
    rng: Pcg64Mcg,
    outgoing: Vec<Bundle>,
    incoming: Vec<Bundle>,
    t: [f64; 8],
}

impl<'a, R: Rule> Exchange<'a, R> {
    pub fn new(instance: Instance<'a, R>, plan: &Partition, count: usize, rng: Pcg64Mcg) -> Self {
        let group = |items: &[usize]| Group {
            items: items.to_vec(),
            load: instance.load(items),
            hull: instance.rule.hull(items),
            weight: 1.0,
        };
        let mut groups: Vec<_> = plan.groups().iter().map(group).collect();
        groups.resize_with(count, || Group { items: Vec::new(), load: 0, hull: None, weight: 1.0 });
        let t = [
            tune("XS", 12.0),
            tune("XPAIRS", 60.0),
            tune("XW", 0.2),
            tune("XTABU", 3.0),
            tune("XDECAY", 0.0),
            tune("XKICK", 0.0),
            0.0,
            0.0,
        ];
        let mut exchange = Self {
            instance,
            groups,
            group_of: plan.group_of.clone(),
            overloaded: Vec::new(),
            moved_at: vec![0; instance.len()],
            step: 100,
            rng,
            outgoing: Vec::new(),
            incoming: Vec::new(),
            t,
        };
        exchange.aim_at(instance.capacity);
        exchange
    }

    pub fn aim_at(&mut self, capacity: u64) {
        self.instance = self.instance.with_capacity(capacity);
        self.overloaded =
            (0..self.groups.len()).filter(|&index| self.groups[index].load > capacity).collect();
        self.groups.iter_mut().for_each(|group| group.weight = 1.0);
    }

    pub fn partition(&self) -> Partition {
        Partition::of(self.group_of.len(), self.groups.iter().map(|group| &group.items[..]))
    }

    pub fn peak(&self) -> u64 {
        self.groups.iter().map(|group| group.load).max().unwrap_or(0)
    }

    /// Whether no group is overloaded, within `patience` work since the excess was last at its least.
    pub fn run(&mut self, patience: u64, budget: &mut Budget) -> Result<bool, Stopped> {
        let (mut least, mut give_up) = (u64::MAX, 0);
        while let Some(&index) = self.overloaded.choose(&mut self.rng) {
            let excess = self
                .overloaded
                .iter()
                .map(|&index| self.groups[index].load - self.instance.capacity)
                .sum();
            if excess < least {
                (least, give_up) = (excess, budget.spent() + patience);
            } else if budget.spent() > give_up {
                return Ok(false);
            }
            let work = self.relieve(index);
            budget.spend(work + self.overloaded.len())?;
        }
        Ok(true)
    }

    /// The bundles of `from`'s items that could each go to `to`, by rising demand.
    fn bundles(&mut self, from: usize, to: usize, bundles: &mut Vec<Bundle>) -> usize {
        let Instance { rule, demand, .. } = self.instance;
        bundles.clear();
        for &item in &self.groups[from].items {
            let is_free = self.moved_at[item] < self.step;
            if is_free && self.groups[to].hull.is_none_or(|hull| rule.extend(hull, item).is_some())
            {
                bundles.push(Bundle { demand: demand[item], items: [item, NONE] });
            }
        }
        let singles = bundles.len();
        let pair = |bundles: &mut Vec<Bundle>, a: usize, b: usize| {
            bundles.push(Bundle {
                demand: bundles[a].demand + bundles[b].demand,
                items: [bundles[a].items[0], bundles[b].items[0]],
            });
        };
        if singles * singles <= 2 * self.t[1] as usize {
            (0..singles).for_each(|a| (0..a).for_each(|b| pair(bundles, a, b)));
        } else {
            for _ in 0..self.t[1] as usize {
                let a = self.rng.random_range(1..singles);
                pair(bundles, a, self.rng.random_range(0..a));
            }
        }
        bundles.push(Bundle { demand: 0, items: [NONE; 2] });
        bundles.sort_unstable_by_key(|bundle| bundle.demand);
        20 + 8 * self.groups[from].items.len() + 20 * bundles.len()
    }

    fn hull_after(&self, index: usize, leaving: Bundle, coming: Bundle) -> Option<Option<R::Hull>> {
        let rule = self.instance.rule;
        let staying = self.groups[index].items.iter().filter(|item| !leaving.items.contains(item));
        let mut items = coming.items.iter().filter(|&&item| item != NONE).chain(staying).copied();
        let Some(first) = items.next() else { return Some(None) };
        items.try_fold(rule.home(first, 0).hull, |hull, item| rule.extend(hull, item)).map(Some)
    }

    fn relieve(&mut self, index: usize) -> usize {
        let Instance { rule, capacity, .. } = self.instance;
        self.step += 1;
        let (mut outgoing, mut incoming) =
            (std::mem::take(&mut self.outgoing), std::mem::take(&mut self.incoming));
        let excess = self.groups[index].load - capacity;
        let mut best = None;
        let (mut best_gain, mut work) = (-1e-9, 0);
        let mut seen = vec![index];
        for _ in 0..self.t[0] as usize {
            let Some(&member) = self.groups[index].items.choose(&mut self.rng) else { break };
            let home = rule.home(member, 0);
            let mut other = self.group_of
                [rule.seated(home.neighbour(self.rng.random_range(0..=home.before + home.after)))];
            let any = self.rng.random_range(0..self.groups.len());
            if self.groups[any].items.is_empty() {
                other = any;
            }
            work += 40;
            if seen.contains(&other) {
                continue;
            }
            seen.push(other);
            let (weight, other_weight) = (self.groups[index].weight, self.groups[other].weight);
            let room = capacity.saturating_sub(self.groups[other].load);
            let gain = |net: u64| {
                weight * net.min(excess) as f64 - other_weight * net.saturating_sub(room) as f64
            };
            let ideal = if weight >= other_weight { excess } else { excess.min(room).max(1) };
            if gain(ideal) <= best_gain {
                continue;
            }
            work += self.bundles(index, other, &mut outgoing)
                + self.bundles(other, index, &mut incoming);
            let mut above = 0;
            for &out in &outgoing[1..] {
                while above < incoming.len() && incoming[above].demand + ideal <= out.demand {
                    above += 1;
                }
                for &back in &incoming[above.saturating_sub(1)..incoming.len().min(above + 1)] {
                    if back.demand >= out.demand {
                        continue;
                    }
                    let gain =
                        gain(out.demand - back.demand) * (1.0 + 1e-6 * self.rng.random::<f64>());
                    if gain > best_gain {
                        work +=
                            10 * (self.groups[index].items.len() + self.groups[other].items.len());
                        if let Some(hull) = self.hull_after(index, out, back)
                            && let Some(other_hull) = self.hull_after(other, back, out)
                        {
                            (best_gain, best) = (gain, Some((other, out, back, hull, other_hull)));
                        }
                    }
                }
            }
            if best_gain >= weight * excess as f64 {
                break;
            }
        }
        (self.outgoing, self.incoming) = (outgoing, incoming);
        if let Some((other, out, back, hull, other_hull)) = best {
            self.swap(index, out, back, hull);
            self.swap(other, back, out, other_hull);
        }
        if best_gain <= 1e-9 {
            self.groups[index].weight += self.t[2];
        }
        work
    }

    fn swap(&mut self, index: usize, leaving: Bundle, coming: Bundle, hull: Option<R::Hull>) {
        let group = &mut self.groups[index];
        group.items.retain(|item| !leaving.items.contains(item));
        for item in coming.items.into_iter().filter(|&item| item != NONE) {
            group.items.push(item);
            self.group_of[item] = index;
            self.moved_at[item] = self.step + self.rng.random_range(0..=self.t[3] as u64);
        }
        (group.load, group.hull) = (group.load - leaving.demand + coming.demand, hull);
        self.overloaded.retain(|&other| other != index);
        if group.load > self.instance.capacity {
            self.overloaded.push(index);
        }
    }
}
