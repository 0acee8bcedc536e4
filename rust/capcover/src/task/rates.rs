//! A fair price for each item, without an LP.
//!
//! Give each kind weights that add up to 1, one for each resource and one for the *crowd*: an item
//! that can share with k - 1 others at most takes 1/k of a group. An item's *share* of the kind is the
//! weighted part of each that it takes, so no group's shares add up to more than 1. Its price is its
//! least share of any post's cost, with a surcharge for each stock. Whatever the weights and
//! surcharges, the prices less the surcharges on all stock are a lower bound.
//!
//! On a sample of the items, weights move towards the resources that run out first, and surcharges
//! until the stock is just used up. Items choose softly among nearly equal posts, ever less so.

use super::{AnyRule, Fleet, Needs, Post, Rule};

/// How many posts the sample holds for its items in all: a fifth of them, within these.
const SAMPLED_POSTS: (usize, usize) = (2_000, 30_000);
/// Steps shrink evenly from the first length to the last. With stock there are more of them.
const STEPS: (i32, i32) = (15, 50);
const LENGTHS: (f64, f64) = (0.4, 0.015);
/// Any faster, and the soft choices overshoot.
const SURCHARGE_PACE: f64 = 2.0;
const LEAST_LOG_WEIGHT: f64 = -14.0;

/// An item's post, and 1 over its crowd there.
type Choice = (Post, f64);

pub(super) struct Rates<'a> {
    needs: &'a Needs,
    fleet: &'a Fleet,
    /// The sampled items, and where the posts of each end.
    sample: Vec<(usize, usize)>,
    posts: Vec<Post>,
    /// For each of those posts, the item's part of each resource and of the crowd.
    parts: Vec<f64>,
    /// For each kind.
    pub weights: Vec<Vec<f64>>,
    pub surcharges: Vec<f64>,
    /// The least cost that is not zero, or else a penalty.
    least_cost: f64,
}

impl<'a> Rates<'a> {
    pub fn new(rule: &AnyRule, needs: &'a Needs, fleet: &'a Fleet) -> Self {
        let posts = rule.seat_count() * fleet.offers.iter().map(<[_]>::len).fold(1, usize::max);
        let wanted = (posts / 5).clamp(SAMPLED_POSTS.0, SAMPLED_POSTS.1);
        let costs = fleet.every_post().map(|post| fleet.cost(post)).filter(|&cost| cost > 0);
        let penalties = (0..needs.len()).filter_map(|item| needs.penalty(item));
        let terms = needs.resources() + 1;
        let mut rates = Self {
            needs,
            fleet,
            sample: Vec::new(),
            posts: Vec::new(),
            parts: Vec::new(),
            weights: vec![vec![1.0 / terms as f64; terms]; fleet.kinds.len()],
            surcharges: vec![0.0; fleet.facilities.len()],
            least_cost: costs.min().or_else(|| penalties.max()).unwrap_or(1).max(1) as f64,
        };
        for item in (0..needs.len()).step_by(posts.div_ceil(wanted).max(1)) {
            each_choice(rule, needs, fleet, item, &mut |choice| {
                rates.posts.push(choice.0);
                rates.parts.extend(parts(needs, fleet, item, choice));
            });
            rates.sample.push((item, rates.posts.len()));
        }
        rates
    }

    fn charge(&self, post: Post) -> f64 {
        let surcharges = self.fleet.facilities_of(post).map(|stock| self.surcharges[stock]);
        self.fleet.cost(post) as f64 + surcharges.sum::<f64>()
    }

    fn share(&self, post: Post, parts: impl Iterator<Item = f64>) -> f64 {
        parts.zip(&self.weights[post.kind]).map(|(part, weight)| part * weight).sum()
    }

    pub fn prices(&self, rule: &AnyRule) -> Vec<f64> {
        let price = |item: usize| {
            let mut least = penalty(self.needs, item);
            each_choice(rule, self.needs, self.fleet, item, &mut |choice| {
                let share = self.share(choice.0, parts(self.needs, self.fleet, item, choice));
                least = least.min(self.charge(choice.0) * share);
            });
            least
        };
        (0..self.needs.len()).map(price).collect()
    }

    /// Moves the weights at this pace, while they forget their past at that one. If they forget
    /// nothing, it ends on the step with the highest bound. Returns the usual charge for a group.
    pub fn settle(&mut self, pace: f64, forgetting: f64) -> f64 {
        let steps = if self.surcharges.is_empty() { STEPS.0 } else { STEPS.1 };
        let first = if forgetting > 0.0 { LENGTHS.0 } else { LENGTHS.0 / 4.0 };
        let (mut best, mut usual) = ((f64::NEG_INFINITY, Vec::new(), Vec::new()), 0.0);
        for step in 0..steps {
            let length = first * (LENGTHS.1 / first).powf(f64::from(step) / f64::from(steps - 1));
            let Choices { bound, used, drawn, charge } = self.choose(length);
            if bound > best.0 || forgetting > 0.0 {
                (best, usual) = ((bound, self.weights.clone(), self.surcharges.clone()), charge);
            }
            let stride = length * f64::from(STEPS.1) / f64::from(steps);
            for (weights, used) in
                self.weights.iter_mut().zip(used.chunks(self.needs.resources() + 1))
            {
                let moved = |(weight, used): (&f64, &f64)| {
                    (1.0 - forgetting * stride.min(0.5)) * weight.ln()
                        + pace * stride.min(0.5) * used.ln()
                };
                let logs: Vec<f64> = weights.iter().zip(used).map(moved).collect();
                let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                *weights = logs.iter().map(|log| (log - top).max(LEAST_LOG_WEIGHT).exp()).collect();
                let total: f64 = weights.iter().sum();
                weights.iter_mut().for_each(|weight| *weight /= total);
            }
            let stocks = self.surcharges.iter_mut().zip(drawn).zip(self.fleet.limits());
            for ((surcharge, (groups, paid)), supply) in stocks {
                let shortage = (groups / supply as f64).max(1e-9).ln().clamp(-1.0, 1.0);
                let charge = (paid / groups.max(1e-9)).max(*surcharge).max(0.1 * self.least_cost);
                *surcharge =
                    (*surcharge + charge * (SURCHARGE_PACE * length * shortage).exp_m1()).max(0.0);
            }
        }
        (_, self.weights, self.surcharges) = best;
        if usual > 0.0 { usual } else { self.least_cost }
    }

    /// Spreads each sampled item over the posts that are within about `softness` of its price.
    fn choose(&self, softness: f64) -> Choices {
        let terms = self.needs.resources() + 1;
        let items_each = self.needs.len() as f64 / self.sample.len().max(1) as f64;
        let supply = self.surcharges.iter().zip(self.fleet.limits());
        let mut bound = -supply.map(|(charge, supply)| charge * supply as f64).sum::<f64>();
        let (mut used, mut drawn) =
            (vec![1e-300; terms * self.weights.len()], vec![(0.0, 0.0); self.surcharges.len()]);
        let (mut start, mut all, mut options) = (0, (0.0, 0.0), Vec::new());
        for &(item, end) in &self.sample {
            let (penalty, pieces) =
                (penalty(self.needs, item), items_each * self.needs.quantity(item) as f64);
            let parts = |index: usize| self.parts[index * terms..][..terms].iter().copied();
            options.clear();
            options.extend(
                (start..end).map(|i| {
                    (self.charge(self.posts[i]), self.share(self.posts[i], parts(i)), 0.0)
                }),
            );
            let price = options.iter().map(|option| option.0 * option.1).fold(penalty, f64::min);
            let per_excess = 1.0 / (softness * price + 1e-300);
            let appeal = |cost: f64| {
                Some((price - cost) * per_excess).filter(|&log| log > -8.0).map_or(0.0, f64::exp)
            };
            options.iter_mut().for_each(|option| option.2 = appeal(option.0 * option.1));
            let total = options.iter().map(|option| option.2).sum::<f64>() + appeal(penalty);
            for (index, &(charge, share, appeal)) in (start..end).zip(&options) {
                let (post, chance) = (self.posts[index], appeal / total);
                // A kind that no item chooses learns from all that it could take.
                let each = used[post.kind * terms..].iter_mut().zip(parts(index));
                each.for_each(|(used, part)| *used += (chance + 1e-4) * part * pieces);
                let groups = pieces * chance * share;
                for stock in self.fleet.facilities_of(post) {
                    drawn[stock] = (drawn[stock].0 + groups, drawn[stock].1 + groups * charge);
                }
                all = (all.0 + groups, all.1 + groups * charge);
            }
            (start, bound) = (end, bound + price * pieces);
        }
        Choices { bound, used, drawn, charge: all.1 / all.0.max(1e-9) }
    }
}

struct Choices {
    bound: f64,
    /// By kind, then resource or crowd.
    used: Vec<f64>,
    /// For each stock: the groups that draw on it, and their charges.
    drawn: Vec<(f64, f64)>,
    /// The mean for a group.
    charge: f64,
}

fn penalty(needs: &Needs, item: usize) -> f64 {
    needs.penalty(item).map_or(f64::INFINITY, |penalty| penalty as f64)
}

fn parts<'a>(
    needs: &'a Needs,
    fleet: &'a Fleet,
    item: usize,
    (post, crowd): Choice,
) -> impl Iterator<Item = f64> + 'a {
    let resources = needs.demand.iter().zip(&fleet.kinds[post.kind].capacity);
    resources
        .map(move |(demand, &most)| demand[item] as i64 as f64 / most.max(1) as i64 as f64)
        .chain([crowd])
}

fn each_choice(
    rule: &AnyRule,
    needs: &Needs,
    fleet: &Fleet,
    item: usize,
    visit: &mut dyn FnMut(Choice),
) {
    for home in (0..rule.home_count(item)).map(|index| rule.home(item, index)) {
        let (posts, crowd) = (fleet.posts(home.hull.spot), 1.0 / rule.crowd(&home) as f64);
        posts
            .filter(|post| fleet.kinds[post.kind].takes(needs, item))
            .for_each(|post| visit((post, crowd)));
    }
}
