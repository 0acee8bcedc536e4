//! A partial plan under repair: valid groups, a pool of items to place, and a way back.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::task::{Cost, Evaluator, Hull, Neighbours, Partition, Rule, Setup, Task};

pub(super) const POOLED: usize = usize::MAX - 1;
pub(super) const LEFT_OUT: usize = Partition::UNPLACED;
const MAX_DRAWS: usize = 12;

#[derive(Clone)]
pub(super) struct OpenGroup {
    pub items: Vec<usize>,
    /// `None` for an empty group.
    pub hull: Option<Hull>,
    pub group_type: usize,
}

impl OpenGroup {
    pub const EMPTY: Self = Self { items: Vec::new(), hull: None, group_type: 0 };
}

pub(super) struct Solution<'a> {
    pub task: Task<'a>,
    pub groups: Vec<OpenGroup>,
    /// A group, [`POOLED`] or [`LEFT_OUT`].
    pub group_of: Vec<usize>,
    pub pool: Vec<usize>,
    /// Of the groups and the items left out. The pool costs nothing.
    pub evaluator: Evaluator<'a>,
    /// The groups that were empty at the last commit, and have not been handed out since.
    vacant: Vec<usize>,
    /// The groups that began empty, and that exchanges may use.
    pub spare: Vec<usize>,
    /// By group, then resource.
    loads: Vec<u64>,
    /// Every item that is left out, and some that were. `is_listed` keeps each to one entry.
    left_out: Vec<usize>,
    is_listed: Vec<bool>,
    /// What changed since the last commit, as it was.
    journal: Vec<(usize, OpenGroup)>,
    is_saved: Vec<bool>,
    recalled: Vec<usize>,
    committed_cost: Cost,
}

impl<'a> Solution<'a> {
    pub fn new(task: &Task<'a>, plan: &Partition) -> Self {
        let mut solution = Self {
            task: task.clone(),
            groups: Vec::new(),
            group_of: plan.group_of.clone(),
            pool: Vec::new(),
            evaluator: Evaluator::new(task),
            vacant: Vec::new(),
            spare: Vec::new(),
            loads: Vec::new(),
            left_out: Vec::new(),
            is_listed: vec![false; task.len()],
            journal: Vec::new(),
            is_saved: Vec::new(),
            recalled: Vec::new(),
            committed_cost: 0,
        };
        for (index, items) in plan.groups().iter().enumerate() {
            let (group_type, hull) = task.type_and_hull(plan, index, items);
            solution.push_empty();
            solution.enter(index, OpenGroup { items: items.to_vec(), hull, group_type });
        }
        (0..task.len()).filter(|&item| !plan.is_placed(item)).for_each(|item| solution.leave(item));
        solution.committed_cost = solution.cost();
        solution
    }

    fn push_empty(&mut self) -> usize {
        self.groups.push(OpenGroup::EMPTY);
        self.is_saved.push(false);
        self.loads.extend(self.task.needs.demand.iter().map(|_| 0));
        self.groups.len() - 1
    }

    /// Adds empty groups, for exchanges to use, until there are `count` in all.
    pub fn widen(&mut self, count: usize) {
        while self.groups.len() < count {
            let index = self.push_empty();
            self.spare.push(index);
        }
    }

    /// An empty group, which the caller fills.
    pub fn vacancy(&mut self) -> usize {
        let emptied = self.touched().find(|&index| self.groups[index].items.is_empty());
        emptied.or_else(|| self.vacant.pop()).unwrap_or_else(|| self.push_empty())
    }

    /// The groups that changed since the last commit.
    pub fn touched(&self) -> impl Iterator<Item = usize> {
        self.journal.iter().map(|entry| entry.0)
    }

    #[inline]
    pub fn setup(&self, group: usize) -> Option<Setup> {
        let OpenGroup { hull, group_type, .. } = *self.groups.get(group)?;
        Some(Setup { location: hull?.location, group_type })
    }

    #[inline]
    pub fn load(&self, group: usize) -> &[u64] {
        let resources = self.task.needs.resources();
        &self.loads[group * resources..][..resources]
    }

    #[inline]
    pub fn capacity(&self, group: usize) -> &[u64] {
        &self.task.fleet.types[self.groups[group].group_type].capacity
    }

    /// Makes this the group, and returns the items that it had. The caller finds them a place.
    pub fn set(&mut self, index: usize, group: OpenGroup) -> Vec<usize> {
        if !std::mem::replace(&mut self.is_saved[index], true) {
            self.journal.push((index, self.groups[index].clone()));
        }
        let before = self.vacate(index);
        self.enter(index, group);
        before
    }

    fn vacate(&mut self, index: usize) -> Vec<usize> {
        if let Some(setup) = self.setup(index) {
            self.evaluator.close(setup);
        }
        std::mem::replace(&mut self.groups[index], OpenGroup::EMPTY).items
    }

    fn enter(&mut self, index: usize, group: OpenGroup) {
        group.items.iter().for_each(|&item| self.group_of[item] = index);
        let demands = &self.task.needs.demand;
        for (load, demand) in self.loads[index * demands.len()..].iter_mut().zip(demands) {
            *load = group.items.iter().map(|&item| demand[item]).sum();
        }
        self.groups[index] = group;
        if let Some(setup) = self.setup(index) {
            self.evaluator.open(setup, 1);
        }
    }

    /// Makes this the group. Items that are new come from the pool, and those that leave go there.
    pub fn refill(&mut self, index: usize, group: OpenGroup) {
        self.groups[index].items.iter().for_each(|&item| self.group_of[item] = POOLED);
        let before = self.set(index, group);
        self.pool.extend(before);
        self.pool.retain(|&item| self.group_of[item] == POOLED);
    }

    fn leave(&mut self, item: usize) {
        self.group_of[item] = LEFT_OUT;
        self.evaluator.leave_out(item, 1);
        if !std::mem::replace(&mut self.is_listed[item], true) {
            self.left_out.push(item);
        }
    }

    /// Leaves out the pooled items that are `chosen`.
    pub fn leave_out(&mut self, chosen: impl Fn(usize) -> bool) {
        let mut pool = std::mem::take(&mut self.pool);
        pool.extract_if(.., |item| chosen(*item)).for_each(|item| self.leave(item));
        self.pool = pool;
    }

    /// Pools an item that was left out at the last commit.
    pub fn recall(&mut self, item: usize) {
        self.group_of[item] = POOLED;
        self.evaluator.recall(item);
        self.pool.push(item);
        self.recalled.push(item);
    }

    /// The item's neighbours at a random location; if it can, not at a site that is still to be paid.
    #[inline]
    pub fn random_neighbours(&self, item: usize, rng: &mut Pcg64Mcg) -> Neighbours {
        let (rule, locations) = (self.task.rule, self.task.rule.location_count(item));
        let mut draw = || {
            rule.neighbours(item, if locations > 1 { rng.random_range(0..locations) } else { 0 })
        };
        let mut neighbours = draw();
        for _ in 1..locations.min(MAX_DRAWS) {
            if self
                .task
                .fleet
                .site_at(neighbours.hull.location)
                .is_none_or(|it| self.evaluator.is_used(it))
            {
                break;
            }
            neighbours = draw();
        }
        neighbours
    }

    pub fn random_left_out(&mut self, rng: &mut Pcg64Mcg) -> Option<usize> {
        while !self.left_out.is_empty() {
            let at = rng.random_range(0..self.left_out.len());
            if self.group_of[self.left_out[at]] == LEFT_OUT {
                return Some(self.left_out[at]);
            }
            self.is_listed[self.left_out.swap_remove(at)] = false;
        }
        None
    }

    pub fn cost(&self) -> Cost {
        self.evaluator.cost()
    }

    pub fn committed_cost(&self) -> Cost {
        self.committed_cost
    }

    /// Keeps all changes. The pool is empty.
    pub fn commit(&mut self) {
        debug_assert!(self.pool.is_empty());
        debug_assert!(self.touched().all(|index| self.is_valid(index)));
        for (index, _) in self.journal.drain(..) {
            self.is_saved[index] = false;
            self.vacant.extend(self.groups[index].items.is_empty().then_some(index));
        }
        self.recalled.clear();
        self.committed_cost = self.cost();
        debug_assert_eq!(self.cost(), Evaluator::of(&self.task, &self.partition()).cost());
    }

    /// Undoes all changes since the last commit.
    pub fn revert(&mut self) {
        self.pool.clear();
        let mut journal = std::mem::take(&mut self.journal);

        journal.iter().for_each(|entry| drop(self.vacate(entry.0)));
        for (index, group) in journal.drain(..) {
            self.is_saved[index] = false;
            self.vacant.extend(group.items.is_empty().then_some(index));
            for &item in group.items.iter().filter(|&&item| self.group_of[item] == LEFT_OUT) {
                self.evaluator.recall(item);
            }
            self.enter(index, group);
        }
        self.journal = journal;
        while let Some(item) = self.recalled.pop() {
            if self.group_of[item] != LEFT_OUT {
                self.leave(item);
            }
        }
        debug_assert_eq!(self.cost(), self.committed_cost);
    }

    fn is_valid(&self, index: usize) -> bool {
        let items = &self.groups[index].items;
        self.setup(index).map_or(items.is_empty(), |setup| {
            let load = |demand: &Vec<u64>| items.iter().map(|&item| demand[item]).sum::<u64>();
            self.task.needs.demand.iter().map(load).eq(self.load(index).iter().copied())
                && items.iter().all(|&item| self.group_of[item] == index)
                && self.task.holds(setup.group_type, items)
                && self.task.rule.hull_at(setup.location, items).is_some()
                && self.task.fleet.types_at(setup.location).contains(&setup.group_type)
        })
    }

    pub fn partition(&self) -> Partition {
        let mut plan = Partition::unplaced(self.group_of.len());
        for (index, group) in self.groups.iter().enumerate() {
            plan.add_at(self.setup(index).unwrap_or_default(), group.items.iter().copied());
        }
        plan
    }
}
