//! What is worked out once for a task, to steer by: a surrogate constraint for each group type, and
//! an [estimated dual](super::rates) for each item and facility.

use super::rates::Rates;
use super::siting::Siting;
use super::totals::Totals;
use super::{AnyRule, Fleet, Needs, Surrogate};

/// The multipliers to steer by follow this power of each resource's use, so that near ties all
/// count.
const STEERING_POWER: f64 = 6.0;
/// Those of the bound keep moving, at this pace.
const BOUND_PACE: f64 = 20.0;

pub(crate) struct Guide {
    pub is_uniform: bool,
    pub surrogates: Vec<Surrogate>,
    pub totals: Totals,
    /// The cost of a usual group: the yardstick for tolerances. Above zero.
    pub usual_cost: f64,
    /// For each facility, what room for one more group is worth.
    pub facility_duals: Vec<f64>,
    /// Empty for a plain task.
    estimated_dual: Vec<f64>,
    /// The duals of the items and of the facilities with the highest bound. Empty for a plain task.
    pub proof: (Vec<f64>, Vec<f64>),
    /// Where sites cost something. The duals of the proof then pay towards them.
    pub siting: Option<Siting>,
}

impl Guide {
    pub fn new(rule: &AnyRule, needs: &Needs, fleet: &Fleet) -> Self {
        let is_uniform = fleet.is_uniform() && needs.penalty.is_empty();
        let resources = needs.resources();
        let has_count = resources > 1 && needs.is_count(resources - 1);
        let surrogate = |group_type: usize, multipliers: &[f64]| {
            Surrogate::new(needs, &fleet.types[group_type].capacity, has_count, multipliers)
        };
        let mut guide = Self {
            is_uniform,
            surrogates: Vec::new(),
            totals: if is_uniform { Totals::any() } else { Totals::new(needs, fleet) },
            usual_cost: 1.0,
            facility_duals: Vec::new(),
            estimated_dual: Vec::new(),
            proof: Default::default(),
            siting: None,
        };
        if is_uniform && resources == 1 + usize::from(has_count) {
            guide.surrogates.push(surrogate(0, &[1.0]));
            return guide;
        }
        let mut rates = Rates::new(rule, needs, fleet);
        guide.usual_cost = rates.settle(STEERING_POWER, 1.0);
        guide.surrogates = (0..fleet.types.len())
            .map(|group_type| surrogate(group_type, &rates.multipliers[group_type]))
            .collect();
        let steering = (rates.multipliers.clone(), rates.facility_duals.clone());
        rates.settle(BOUND_PACE, 0.0);
        let mut duals = rates.duals(rule, |_| false);
        guide.siting = fleet
            .has_sites()
            .then(|| Siting::new(needs, fleet, rates.offers(rule, &duals), &mut duals));
        guide.proof = (duals, rates.facility_duals);
        (rates.multipliers, rates.facility_duals) = steering;
        let is_chosen = |site: usize| guide.siting.as_ref().is_some_and(|it| it.is_chosen[site]);
        guide.estimated_dual = rates.duals(rule, is_chosen);
        guide.facility_duals = rates.facility_duals;
        guide
    }

    #[inline]
    pub fn estimated_dual(&self, needs: &Needs, item: usize) -> f64 {
        self.estimated_dual.get(item).copied().unwrap_or_else(|| {
            let Surrogate { capacity, max_items, .. } = self.surrogates[0];
            (needs.demand[0][item] as f64 / capacity as f64).max(1.0 / max_items as f64)
        })
    }
}
