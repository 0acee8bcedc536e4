//! Estimated duals without an LP. They steer the heuristics, and are a bound too.
//!
//! Give each group type multipliers that add up to 1: one for each resource, and one for the size
//! of its sets, as an item that can share with at most k − 1 others takes 1/k of a group. Then
//!
//! ```text
//! share(item, setup) = Σ multiplier × the part that the item takes     at most 1 in any group
//! dual(item)         = the least share × charge of any setup, or its penalty
//! bound              = Σ dual(item) − Σ dual(facility) × its limit
//! ```
//!
//! where a setup's charge is its cost plus the duals of its facilities. An order of 300 kg bears a
//! quarter of a van of 1,200 kg for 190, which is 47.5, but only 14.3 of a truck of 9,000 kg for
//! 430. If trucks are few, their dual rises until some orders choose vans.
//!
//! On a sample of the items, multipliers move towards the resources that run out first, and each
//! facility's dual until it is just used up. Items choose softly among nearly equal setups, ever
//! less so.

use super::{AnyRule, Fleet, Needs, Rule, Setup};
use crate::lists::Lists;

/// How many setups the sample holds for its items in all: a fifth of them, within these.
const SAMPLED_SETUPS: (usize, usize) = (2_000, 30_000);
/// Steps shrink evenly from the first length to the last. With stock there are more of them.
const STEPS: (i32, i32) = (15, 50);
const LENGTHS: (f64, f64) = (0.4, 0.015);
/// Any faster, and the soft choices overshoot.
const FACILITY_DUAL_PACE: f64 = 2.0;
const LEAST_LOG_MULTIPLIER: f64 = -14.0;

/// An item's setup, and 1 over the size of its largest set there.
type Candidacy = (Setup, f64);

pub(super) struct Rates<'a> {
    needs: &'a Needs,
    fleet: &'a Fleet,
    /// The sampled items, and where the setups of each end.
    sample: Vec<(usize, usize)>,
    setups: Vec<Setup>,
    /// For each of those setups, the item's part of each resource and of its largest set.
    parts: Vec<f64>,
    /// For each group type.
    pub multipliers: Vec<Vec<f64>>,
    pub facility_duals: Vec<f64>,
    /// The least cost that is not zero, or else a penalty.
    least_cost: f64,
}

impl<'a> Rates<'a> {
    pub fn new(rule: &AnyRule, needs: &'a Needs, fleet: &'a Fleet) -> Self {
        let setups =
            rule.position_count() * fleet.offers.iter().map(<[_]>::len).fold(1, usize::max);
        let wanted = (setups / 5).clamp(SAMPLED_SETUPS.0, SAMPLED_SETUPS.1);
        let costs = fleet.every_setup().map(|setup| fleet.cost(setup)).filter(|&cost| cost > 0);
        let penalties = (0..needs.len()).filter_map(|item| needs.penalty(item));
        let terms = needs.resources() + 1;
        let mut rates = Self {
            needs,
            fleet,
            sample: Vec::new(),
            setups: Vec::new(),
            parts: Vec::new(),
            multipliers: vec![vec![1.0 / terms as f64; terms]; fleet.types.len()],
            facility_duals: vec![0.0; fleet.facilities.len()],
            least_cost: costs.min().or_else(|| penalties.max()).unwrap_or(1).max(1) as f64,
        };
        for item in (0..needs.len()).step_by(setups.div_ceil(wanted).max(1)) {
            each_choice(rule, needs, fleet, item, &mut |choice| {
                rates.setups.push(choice.0);
                rates.parts.extend(parts(needs, fleet, item, choice));
            });
            rates.sample.push((item, rates.setups.len()));
        }
        rates
    }

    fn charge(&self, setup: Setup) -> f64 {
        let facility_duals =
            self.fleet.facilities_of(setup).map(|facility| self.facility_duals[facility]);
        self.fleet.cost(setup) as f64 + facility_duals.sum::<f64>()
    }

    fn share(&self, setup: Setup, parts: impl Iterator<Item = f64>) -> f64 {
        parts
            .zip(&self.multipliers[setup.group_type])
            .map(|(part, multiplier)| part * multiplier)
            .sum()
    }

    /// Each item's, where a setup counts only if `is_open` holds of its site, or it needs none.
    pub fn duals(&self, rule: &AnyRule, is_open: impl Fn(usize) -> bool) -> Vec<f64> {
        let dual = |item: usize| {
            let mut least = self.needs.max_dual(item);
            self.each_share(rule, item, |site, share| {
                if site.is_none_or(&is_open) {
                    least = least.min(share);
                }
            });
            least
        };
        (0..self.needs.len()).map(dual).collect()
    }

    /// For each item, the sites at which it would bear less than its dual, and the least at each.
    pub fn offers(&self, rule: &AnyRule, duals: &[f64]) -> Lists<(usize, f64)> {
        let offers = |item: usize| {
            let mut offers = Vec::new();
            self.each_share(rule, item, |site, share| {
                offers.extend(site.zip(Some(share).filter(|&it| it < duals[item])));
            });
            offers.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            offers.dedup_by_key(|offer| offer.0);
            offers
        };
        (0..duals.len()).map(offers).collect()
    }

    /// Visits each of the item's setups with its site, and what the item bears of its charge.
    fn each_share(&self, rule: &AnyRule, item: usize, mut visit: impl FnMut(Option<usize>, f64)) {
        each_choice(rule, self.needs, self.fleet, item, &mut |choice| {
            let share = self.share(choice.0, parts(self.needs, self.fleet, item, choice));
            visit(self.fleet.site_at(choice.0.location), self.charge(choice.0) * share);
        });
    }

    /// Moves the multipliers at this pace, while they forget their past at that one. If they forget
    /// nothing, it ends on the step with the highest bound. Returns the usual charge for a group.
    pub fn settle(&mut self, pace: f64, forgetting: f64) -> f64 {
        let steps = if self.facility_duals.is_empty() { STEPS.0 } else { STEPS.1 };
        let first = if forgetting > 0.0 { LENGTHS.0 } else { LENGTHS.0 / 4.0 };
        let (mut best, mut usual) = ((f64::NEG_INFINITY, Vec::new(), Vec::new()), 0.0);
        for step in 0..steps {
            let length = first * (LENGTHS.1 / first).powf(f64::from(step) / f64::from(steps - 1));
            let SoftChoices { bound, used, drawn, charge } = self.choose(length);
            if bound > best.0 || forgetting > 0.0 {
                (best, usual) =
                    ((bound, self.multipliers.clone(), self.facility_duals.clone()), charge);
            }
            let stride = length * f64::from(STEPS.1) / f64::from(steps);
            for (multipliers, used) in
                self.multipliers.iter_mut().zip(used.chunks(self.needs.resources() + 1))
            {
                let moved = |(multiplier, used): (&f64, &f64)| {
                    (1.0 - forgetting * stride.min(0.5)) * multiplier.ln()
                        + pace * stride.min(0.5) * used.ln()
                };
                let logs: Vec<f64> = multipliers.iter().zip(used).map(moved).collect();
                let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                *multipliers =
                    logs.iter().map(|log| (log - top).max(LEAST_LOG_MULTIPLIER).exp()).collect();
                let total: f64 = multipliers.iter().sum();
                multipliers.iter_mut().for_each(|multiplier| *multiplier /= total);
            }
            let facilities = self.facility_duals.iter_mut().zip(drawn).zip(self.fleet.limits());
            for ((facility_dual, (groups, paid)), max_groups) in facilities {
                let shortage = (groups / max_groups as f64).max(1e-9).ln().clamp(-1.0, 1.0);
                let charge =
                    (paid / groups.max(1e-9)).max(*facility_dual).max(0.1 * self.least_cost);
                *facility_dual = (*facility_dual
                    + charge * (FACILITY_DUAL_PACE * length * shortage).exp_m1())
                .max(0.0);
            }
        }
        (_, self.multipliers, self.facility_duals) = best;
        if usual > 0.0 { usual } else { self.least_cost }
    }

    /// Spreads each sampled item over the setups that are within about `softness` of its dual.
    fn choose(&self, softness: f64) -> SoftChoices {
        let terms = self.needs.resources() + 1;
        let items_each = self.needs.len() as f64 / self.sample.len().max(1) as f64;
        let facilities = self.facility_duals.iter().zip(self.fleet.limits());
        let mut bound = -facilities.map(|(dual, limit)| dual * limit as f64).sum::<f64>();
        let (mut used, mut drawn) = (
            vec![1e-300; terms * self.multipliers.len()],
            vec![(0.0, 0.0); self.facility_duals.len()],
        );
        let (mut start, mut all, mut options) = (0, (0.0, 0.0), Vec::new());
        for &(item, end) in &self.sample {
            let (penalty, pieces) =
                (self.needs.max_dual(item), items_each * self.needs.quantity(item) as f64);
            let parts = |index: usize| self.parts[index * terms..][..terms].iter().copied();
            options.clear();
            options.extend(
                (start..end).map(|i| {
                    (self.charge(self.setups[i]), self.share(self.setups[i], parts(i)), 0.0)
                }),
            );
            let dual = options.iter().map(|option| option.0 * option.1).fold(penalty, f64::min);
            let per_excess = 1.0 / (softness * dual + 1e-300);
            let appeal = |cost: f64| {
                Some((dual - cost) * per_excess).filter(|&log| log > -8.0).map_or(0.0, f64::exp)
            };
            options.iter_mut().for_each(|option| option.2 = appeal(option.0 * option.1));
            let total = options.iter().map(|option| option.2).sum::<f64>() + appeal(penalty);
            for (index, &(charge, share, appeal)) in (start..end).zip(&options) {
                let (setup, chance) = (self.setups[index], appeal / total);
                // A group type that no item chooses learns from all that it could take.
                let each = used[setup.group_type * terms..].iter_mut().zip(parts(index));
                each.for_each(|(used, part)| *used += (chance + 1e-4) * part * pieces);
                let groups = pieces * chance * share;
                for facility in self.fleet.facilities_of(setup) {
                    drawn[facility] =
                        (drawn[facility].0 + groups, drawn[facility].1 + groups * charge);
                }
                all = (all.0 + groups, all.1 + groups * charge);
            }
            (start, bound) = (end, bound + dual * pieces);
        }
        SoftChoices { bound, used, drawn, charge: all.1 / all.0.max(1e-9) }
    }
}

struct SoftChoices {
    bound: f64,
    /// By group type, then multiplier.
    used: Vec<f64>,
    /// For each facility: the groups that draw on it, and their charges.
    drawn: Vec<(f64, f64)>,
    /// The mean for a group.
    charge: f64,
}

fn parts<'a>(
    needs: &'a Needs,
    fleet: &'a Fleet,
    item: usize,
    (setup, part_of_set): Candidacy,
) -> impl Iterator<Item = f64> + 'a {
    let resources = needs.demand.iter().zip(&fleet.types[setup.group_type].capacity);
    resources
        .map(move |(demand, &most)| demand[item] as i64 as f64 / most.max(1) as i64 as f64)
        .chain([part_of_set])
}

fn each_choice(
    rule: &AnyRule,
    needs: &Needs,
    fleet: &Fleet,
    item: usize,
    visit: &mut dyn FnMut(Candidacy),
) {
    for neighbours in (0..rule.location_count(item)).map(|index| rule.neighbours(item, index)) {
        let (setups, part_of_set) =
            (fleet.setups(neighbours.hull.location), 1.0 / rule.largest_set(&neighbours) as f64);
        setups
            .filter(|setup| fleet.types[setup.group_type].takes(needs, item))
            .for_each(|setup| visit((setup, part_of_set)));
    }
}
