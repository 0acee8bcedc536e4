//! The objective. A plan costs
//!
//! ```text
//! its groups' costs + the opening costs of the facilities that it uses + its penalties
//! ```
//!
//! and this is the only code that adds that up. The constructions, the searches and the rounding of
//! LP solutions tell an [`Evaluator`] each change to their plan, and ask it what the next would
//! cost.

use super::{CountedPlan, Partition, Setup, Task};
use crate::solver::NO_PLAN;

/// Each piece that is left out but must be served adds 2^64, which is more than any plan costs.
pub(crate) type Cost = u128;

/// The cost of a plan under construction, and its use of the facilities.
#[derive(Clone)]
pub(crate) struct Evaluator<'a> {
    task: Task<'a>,
    /// The number of groups at each facility.
    used: Vec<usize>,
    cost: Cost,
}

impl<'a> Evaluator<'a> {
    /// With no group, and nothing left out.
    pub fn new(task: &Task<'a>) -> Self {
        Self { task: task.clone(), used: vec![0; task.fleet.facilities.len()], cost: 0 }
    }

    pub fn of(task: &Task<'a>, plan: &Partition) -> Self {
        let mut evaluator = Self::new(task);
        (0..plan.count).for_each(|group| evaluator.open(plan.setup(group), 1));
        let left_out = (0..task.len()).filter(|&item| !plan.is_placed(item));
        left_out.for_each(|item| evaluator.leave_out(item, 1));
        evaluator
    }

    pub fn of_counts(task: &Task<'a>, plan: &CountedPlan) -> Self {
        let (mut evaluator, types) = (Self::new(task), task.item_types());
        plan.batches.iter().for_each(|batch| evaluator.open(batch.setup, batch.times));
        for (item_type, &pieces) in plan.left.iter().enumerate() {
            evaluator.leave_out(types.first(item_type), pieces);
        }
        evaluator
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The cost as the incumbent holds it: [`NO_PLAN`] plus the number of missing pieces, if any.
    pub fn objective(&self) -> u64 {
        match (self.cost >> 64) as u64 {
            0 => self.cost as u64,
            missing => NO_PLAN + missing,
        }
    }

    pub fn is_used(&self, facility: usize) -> bool {
        self.used[facility] > 0
    }

    /// How many more groups the facility can take. `None` if it has too many.
    pub fn room_at(&self, facility: usize) -> Option<usize> {
        self.task.fleet.facilities[facility].max_groups.checked_sub(self.used[facility])
    }

    /// Whether no facility has too many groups.
    pub fn has_room(&self) -> bool {
        (0..self.used.len()).all(|facility| self.room_at(facility).is_some())
    }

    /// How many more groups can stand at the setup.
    #[inline]
    pub fn room(&self, setup: Setup) -> usize {
        let each = self.task.fleet.facilities_of(setup).map(|it| self.room_at(it).unwrap_or(0));
        each.fold(usize::MAX, usize::min)
    }

    /// What one more group at the setup would add, if there is room for it.
    #[inline]
    pub fn cost_to_open(&self, setup: Setup) -> Option<u64> {
        (self.room(setup) > 0).then(|| self.marginal_cost(setup, 0))
    }

    /// What moving a group to another setup would add, if there is room for it.
    #[inline]
    pub fn cost_to_move(&self, from: Setup, to: Setup) -> Option<i64> {
        let fleet = &self.task.fleet;
        let mut change = fleet.cost(to) as i64 - fleet.cost(from) as i64;
        let is_at = |setup, facility| fleet.facilities_of(setup).any(|other| other == facility);
        for joined in fleet.facilities_of(to).filter(|&facility| !is_at(from, facility)) {
            self.room_at(joined).filter(|&room| room > 0)?;
            change += self.opening_cost(joined, 0) as i64;
        }
        for left in fleet.facilities_of(from).filter(|&facility| !is_at(to, facility)) {
            change -= self.opening_cost(left, 1) as i64;
        }
        Some(change)
    }

    /// The cost of one more group at the setup, plus `part` of the estimated duals of its
    /// facilities. The duals steer a heuristic away from facilities that other items need more.
    pub fn charge(&self, setup: Setup, part: f64) -> f64 {
        let duals =
            self.task.fleet.facilities_of(setup).map(|it| self.task.guide.facility_duals[it]);
        self.marginal_cost(setup, 0) as f64 + part * duals.sum::<f64>()
    }

    /// Whether a new group of these items costs no more than leaving them out.
    pub fn pays(&self, setup: Setup, items: &[usize]) -> bool {
        self.cost_to_leave_out(items) >= self.marginal_cost(setup, 0).into()
    }

    pub fn cost_to_leave_out(&self, items: &[usize]) -> Cost {
        items.iter().map(|&item| self.task.needs.penalty(item).map_or(1 << 64, Cost::from)).sum()
    }

    pub fn open(&mut self, setup: Setup, groups: usize) {
        let others = self.task.fleet.cost(setup) * (groups as u64 - 1);
        self.cost += Cost::from(self.marginal_cost(setup, 0) + others);
        self.task.fleet.facilities_of(setup).for_each(|facility| self.used[facility] += groups);
    }

    pub fn close(&mut self, setup: Setup) {
        self.cost -= Cost::from(self.marginal_cost(setup, 1));
        self.task.fleet.facilities_of(setup).for_each(|facility| self.used[facility] -= 1);
    }

    pub fn leave_out(&mut self, item: usize, pieces: usize) {
        self.cost += self.cost_to_leave_out(&[item]) * pieces as Cost;
    }

    /// Undoes [`Self::leave_out`] for one piece.
    pub fn recall(&mut self, item: usize) {
        self.cost -= self.cost_to_leave_out(&[item]);
    }

    /// A group's cost, with the opening cost of each of its facilities that has just `used` groups.
    #[inline]
    fn marginal_cost(&self, setup: Setup, used: usize) -> u64 {
        let opening = self.task.fleet.facilities_of(setup).map(|it| self.opening_cost(it, used));
        self.task.fleet.cost(setup) + opening.sum::<u64>()
    }

    #[inline]
    fn opening_cost(&self, facility: usize, if_used: usize) -> u64 {
        let cost = self.task.fleet.facilities[facility].opening_cost;
        if self.used[facility] == if_used { cost } else { 0 }
    }
}
