//! What is worked out once for a task, to steer by: one scale for each kind's knapsack, and a fair
//! [price](super::rates) for each item.

use super::rates::Rates;
use super::totals::Totals;
use super::{AnyRule, Fleet, Goal, Needs, Piece};

/// The capacity on a scale that blends resources.
const WHOLE: u64 = 1 << 40;
/// A resource with this much of a kind's weight is its scale.
const LEADING_WEIGHT: f64 = 0.8;
/// The weights to steer by follow this power of each resource's use, so that near ties all count.
const STEERING_POWER: f64 = 6.0;
/// Those of the bound keep moving, at this pace.
const BOUND_PACE: f64 = 20.0;

/// A kind's limits as one knapsack, which every group within them fits.
#[derive(Clone, Debug)]
pub(crate) struct Scale {
    /// The resource that the weights are, unless they are a blend.
    pub lead: Option<usize>,
    blend: Vec<f64>,
    pub capacity: u64,
    pub max_items: usize,
    /// Whether all that fits the knapsack is within the limits.
    pub is_whole: bool,
}

impl Scale {
    fn new(needs: &Needs, capacity: &[u64], has_count: bool, weights: &[f64]) -> Self {
        let weighed = needs.resources() - usize::from(has_count);
        let max_items = if has_count { capacity[weighed] as usize } else { usize::MAX };
        let total: f64 = weights[..weighed].iter().sum();
        let lead = (0..weighed).find(|&resource| weights[resource] >= LEADING_WEIGHT * total);
        let per_unit = |r: usize| WHOLE as f64 * weights[r] / total / capacity[r].max(1) as f64;
        Self {
            lead,
            blend: (0..weighed).map(per_unit).collect(),
            // The blend is rounded, by far less than 1.
            capacity: lead.map_or(WHOLE + 1, |lead| capacity[lead]),
            max_items,
            is_whole: weighed == 1 && needs.category.is_empty(),
        }
    }

    #[inline]
    pub fn weight(&self, needs: &Needs, item: usize) -> u64 {
        let part = |(demand, per_unit): (&Vec<u64>, &f64)| demand[item] as i64 as f64 * per_unit;
        match self.lead {
            Some(lead) => needs.demand[lead][item],
            None => needs.demand.iter().zip(&self.blend).map(part).sum::<f64>() as i64 as u64,
        }
    }

    #[inline]
    pub fn piece(&self, needs: &Needs, item: usize, value: f64) -> Piece {
        Piece::new(self.weight(needs, item), value, item)
    }

    /// The best choice above `floor` beside the item `first`, which the kind takes.
    #[inline]
    pub fn goal(&self, needs: &Needs, first: Option<usize>, floor: f64, max_work: usize) -> Goal {
        let room = self.capacity - first.map_or(0, |first| self.weight(needs, first));
        Goal::new(room, self.max_items - usize::from(first.is_some()), floor, max_work)
    }
}

pub(crate) struct Guide {
    pub is_uniform: bool,
    pub scales: Vec<Scale>,
    pub totals: Totals,
    /// The cost of a usual group: the yardstick for tolerances. Above zero.
    pub usual_cost: f64,
    /// For each stock, what one more of it is worth.
    pub surcharges: Vec<f64>,
    /// Empty for a plain task.
    worth: Vec<f64>,
    /// The prices and surcharges with the highest bound. Empty for a plain task.
    pub proof: (Vec<f64>, Vec<f64>),
}

impl Guide {
    pub fn new(rule: &AnyRule, needs: &Needs, fleet: &Fleet) -> Self {
        let is_uniform = fleet.is_uniform() && needs.penalty.is_empty();
        let resources = needs.resources();
        let has_count = resources > 1 && needs.is_count(resources - 1);
        let scale = |kind: usize, weights: &[f64]| {
            Scale::new(needs, &fleet.kinds[kind].capacity, has_count, weights)
        };
        let mut guide = Self {
            is_uniform,
            scales: Vec::new(),
            totals: if is_uniform { Totals::any() } else { Totals::new(needs, fleet) },
            usual_cost: 1.0,
            surcharges: Vec::new(),
            worth: Vec::new(),
            proof: Default::default(),
        };
        if is_uniform && resources == 1 + usize::from(has_count) {
            guide.scales.push(scale(0, &[1.0]));
            return guide;
        }
        let mut rates = Rates::new(rule, needs, fleet);
        guide.usual_cost = rates.settle(STEERING_POWER, 1.0);
        guide.scales =
            (0..fleet.kinds.len()).map(|kind| scale(kind, &rates.weights[kind])).collect();
        (guide.worth, guide.surcharges) = (rates.prices(rule), rates.surcharges.clone());
        rates.settle(BOUND_PACE, 0.0);
        guide.proof = (rates.prices(rule), rates.surcharges);
        guide
    }

    #[inline]
    pub fn worth(&self, needs: &Needs, item: usize) -> f64 {
        self.worth.get(item).copied().unwrap_or_else(|| {
            let Scale { capacity, max_items, .. } = self.scales[0];
            (needs.demand[0][item] as f64 / capacity as f64).max(1.0 / max_items as f64)
        })
    }
}
