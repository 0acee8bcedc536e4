//! Ruin and recreate: pools a few nearby groups and the items left out among them, and opens new
//! groups from the pool, each the best buy around one item. Two half-empty vans can so become one
//! truck. As the first groups come out full, waste gathers in the last until it can be saved.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::opening::{MAX_SETUPS, Opening, Prospect};
use super::solution::{LEFT_OUT, OpenGroup, POOLED, Solution};
use crate::task::{Cost, Rule};
use crate::work::{ALLOCATE, FIT, LOOKUP, SORT, TEST};
use crate::{Budget, Stopped};

/// A ruin starts at the most wasteful of this many groups.
const TOURNAMENT: usize = 6;
/// It takes no more groups once it has this many items.
const ENOUGH_ITEMS: usize = 60;
/// How often it starts at an item that is left out, and how often it also strikes far away, which
/// lets stock move.
const FROM_LEFT_OUT: f64 = 0.5;
const TWO_PLACES: f64 = 0.3;
/// How often groups open in the rule's order, and the most premium that the first items then get.
const IN_ORDER: f64 = 0.7;
const MOST_PREMIUM: f64 = 3.0;
/// How many of an opener's locations are tried, and how many openers in vain.
const LOCATIONS: usize = 4;
/// The most by which values and costs are blurred, as a part of themselves.
const NOISE: f64 = 0.2;
const FILL_WORK: usize = 2000;
const FILL_WORK_PER_ITEM: usize = 30;

pub(super) struct RuinAndRecreate {
    rng: Pcg64Mcg,
    opening: Opening,
    /// The pool, with its values, in the order in which items open groups.
    valued: Vec<Prospect>,
    /// If there are any, ruins start at these items.
    pub focus: Vec<usize>,
}

impl RuinAndRecreate {
    pub fn new(rng: Pcg64Mcg) -> Self {
        Self { rng, opening: Opening::new(), valued: Vec::new(), focus: Vec::new() }
    }

    /// Pools up to `groups` groups. Returns the work.
    pub fn ruin(&mut self, solution: &mut Solution, groups: usize) -> usize {
        let is_far = !solution.task.fleet.facilities.is_empty() && self.rng.random_bool(TWO_PLACES);
        let (seed, groups) =
            (self.seed(solution, true), if is_far { groups.div_ceil(2) } else { groups });
        let mut work = self.ruin_around(solution, seed, groups);
        if is_far {
            let other =
                self.rival(solution, &mut work).unwrap_or_else(|| self.seed(solution, false));
            work += self.ruin_around(solution, other, groups);
        }
        work + FIT * TOURNAMENT * solution.pool.len()
    }

    /// A member of a group that takes up room which a pooled item could use at one of its locations.
    fn rival(&mut self, solution: &Solution, work: &mut usize) -> Option<usize> {
        let (fleet, &item) = (&solution.task.fleet, solution.pool.choose(&mut self.rng)?);
        let location = solution.random_neighbours(item, &mut self.rng).hull.location;
        let shared = fleet.setups(location).flat_map(|setup| {
            fleet
                .facilities_of(setup)
                .filter(move |&it| Some(it) != fleet.types[setup.group_type].facility)
        });
        let full =
            shared.filter(|&it| solution.evaluator.room_at(it) == Some(0)).choose(&mut self.rng)?;
        let first = self.rng.random_range(0..solution.groups.len().max(1));
        let holds = |&group: &usize| {
            *work += LOOKUP;
            solution
                .setup(group)
                .is_some_and(|setup| fleet.facilities_of(setup).any(|it| it == full))
        };
        let group = (first..solution.groups.len()).chain(0..first).find(holds)?;
        solution.groups[group].items.first().copied()
    }

    fn seed(&mut self, solution: &mut Solution, may_be_left_out: bool) -> usize {
        let is_short = solution.cost() > u64::MAX.into();
        let from_left_out = may_be_left_out && (is_short || self.rng.random_bool(FROM_LEFT_OUT));
        let entrant = |_| {
            let left_out = from_left_out.then(|| solution.random_left_out(&mut self.rng)).flatten();
            let item = left_out.or_else(|| self.focus.choose(&mut self.rng).copied());
            let item = item.unwrap_or_else(|| self.rng.random_range(0..solution.task.len()));
            (waste(solution, item), item)
        };
        (0..TOURNAMENT).map(entrant).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1)
    }

    fn ruin_around(&mut self, solution: &mut Solution, seed: usize, groups: usize) -> usize {
        let (rule, start) = (solution.task.rule, solution.pool.len());
        let (mut item, mut taken, mut recalled, mut draws) = (seed, 0, 0, 0);
        // Items left out are looked for among more neighbours than groups are.
        let is_choosy = !solution.task.needs.penalty.is_empty();
        loop {
            let pooled = solution.pool.len() - start - recalled;
            let wants_group = taken < groups && (taken < 2 || pooled < ENOUGH_ITEMS);
            match solution.group_of[item] {
                POOLED => {}
                LEFT_OUT if is_choosy || draws == 0 => {
                    solution.recall(item);
                    recalled += 1;
                }
                index if wants_group && index != LEFT_OUT => {
                    solution.refill(index, OpenGroup::EMPTY);
                    taken += 1;
                }
                _ => {}
            }
            draws += 1;
            let enough = 10 * groups + if is_choosy { 3 * pooled } else { 0 };
            if draws > enough || !(wants_group || is_choosy) {
                return 3 * FIT * draws;
            }
            let near = solution.pool[start..].choose(&mut self.rng).copied().unwrap_or(seed);
            let neighbours = solution.random_neighbours(near, &mut self.rng);
            item = rule.item_at(neighbours.random_neighbour(&mut self.rng));
        }
    }

    /// Opens groups from the pool while they pay, and the cost stays within `allowance`.
    pub fn recreate(
        &mut self,
        solution: &mut Solution,
        allowance: Cost,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let noise = NOISE * self.rng.random::<f64>().powi(2);
        self.value_pool(solution, noise);
        budget.spend(2 * ALLOCATE + SORT * self.valued.len())?;
        let (dual_fraction, mut failures) = (self.rng.random::<f64>(), 0);
        for next in 0..self.valued.len() {
            let Prospect { item: opener, value, .. } = self.valued[next];
            if solution.group_of[opener] != POOLED {
                continue;
            }
            let (task, fleet, rule) = (&solution.task, &solution.task.fleet, solution.task.rule);
            self.opening.start(opener, value);
            let locations = rule.location_count(opener);
            let (first, mut tried, mut work) = (self.rng.random_range(0..locations), 0, ALLOCATE);
            for neighbours in
                (first..locations).chain(0..first).map(|index| rule.neighbours(opener, index))
            {
                let is_open = |&setup: &_| {
                    let cost = solution.evaluator.cost_to_open(setup);
                    cost.is_some_and(|cost| solution.cost() + Cost::from(cost) <= allowance)
                        && task.takes(setup.group_type, opener)
                };
                let mut setups =
                    Vec::from_iter(fleet.setups(neighbours.hull.location).filter(is_open));
                work += FIT + TEST * setups.len();
                if setups.is_empty() {
                    continue;
                } else if setups.len() > MAX_SETUPS {
                    setups = setups.sample(&mut self.rng, MAX_SETUPS).copied().collect();
                }
                let may_join = |&&Prospect { item, .. }: &&Prospect| {
                    item != opener
                        && solution.group_of[item] == POOLED
                        && rule.extend(neighbours.hull, item).is_some()
                };
                self.opening.candidates.clear();
                self.opening.candidates.extend(self.valued.iter().filter(may_join));
                let most = FILL_WORK + FILL_WORK_PER_ITEM * self.opening.candidates.len();
                work += LOOKUP * self.valued.len();
                for setup in setups {
                    let blur = 1.0 + noise * self.rng.random::<f64>();
                    let charged = (setup, blur * solution.evaluator.charge(setup, dual_fraction));
                    work += self.opening.try_setup(task, charged, neighbours.hull, most);
                }
                tried += 1;
                if tried == LOCATIONS {
                    break;
                }
            }
            budget.spend(work)?;
            match self.opening.finish() {
                Some((setup, group)) if solution.evaluator.pays(setup, &group.items) => {
                    let index = solution.vacancy();
                    solution.refill(index, group);
                }
                Some(_) if failures == LOCATIONS => break,
                Some(_) => failures += 1,
                None => {}
            }
        }
        Ok(())
    }

    fn value_pool(&mut self, solution: &Solution, noise: f64) {
        let (task, rng) = (&solution.task, &mut self.rng);
        // Estimated duals fill groups, and penalties choose whom to serve.
        let urgency = if rng.random() { rng.random::<f64>() } else { 0.0 };
        let value = |&item: &usize| {
            let worth = task.estimated_dual(item) + 1e-6 * task.guide.usual_cost;
            let at_stake = match task.needs.penalty(item) {
                Some(penalty) => penalty as f64,
                None if task.needs.penalty.is_empty() => worth,
                None => worth + task.guide.usual_cost,
            };
            let value = worth + urgency * (at_stake - worth);
            Prospect { item, value, appeal: value * (1.0 + noise * rng.random::<f64>()) }
        };
        self.valued.clear();
        self.valued.extend(solution.pool.iter().map(value));
        if rng.random_bool(IN_ORDER) {
            self.valued.sort_unstable_by_key(|entry| entry.item);
            let premium = MOST_PREMIUM * rng.random::<f64>() / self.valued.len() as f64;
            let ranked = self.valued.iter_mut().rev().zip(0..);
            ranked.for_each(|(it, rank)| it.add_premium(task, premium * f64::from(rank)));
        } else if rng.random() {
            self.valued.shuffle(rng);
        } else {
            self.valued.sort_unstable_by(|a, b| b.appeal.total_cmp(&a.appeal));
        }
        self.valued.sort_by_key(|entry| task.needs.penalty(entry.item).is_some());
    }
}

/// By how much the item's group, or leaving it out, costs more than is fair.
fn waste(solution: &Solution, item: usize) -> f64 {
    let (task, index) = (&solution.task, solution.group_of[item]);
    let worth = |items: &[usize]| items.iter().map(|&item| task.estimated_dual(item)).sum::<f64>();
    match solution.setup(index) {
        Some(setup) => solution.evaluator.charge(setup, 1.0) - worth(&solution.groups[index].items),
        None => solution.evaluator.cost_to_leave_out(&[item]) as f64 - task.estimated_dual(item),
    }
}
