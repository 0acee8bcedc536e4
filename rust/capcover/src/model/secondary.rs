//! What each [`Prefer`] holds against a group, and the searches that lower it.

use super::geometry::Geometry;
use super::lots::Lots;
use super::types::GridType;
use super::{Choice, Model, Place};
use crate::Prefer;
use crate::search::{
    Score, fewest_patterns, plan_from_lp, polish, polish_by_count, polish_work, spread_weightless,
};
use crate::solver::{AnyPlan, Session};
use crate::task::{Setup, Task};

/// A cutting list with this many pieces, and so many of each item type, is improved by counts.
const MANY_PIECES: usize = 200;
const MANY_COPIES: usize = 4;

pub(super) struct SecondaryObjective<'a> {
    model: &'a Model,
    lots: &'a Lots,
    prefer: Prefer,
    /// For each of the algorithms' items.
    lot_of: Vec<usize>,
    order: &'a [usize],
    /// By lot: each resource that is in demand with its total, or else the number of pieces.
    amounts: Vec<(Option<usize>, Vec<u64>, f64)>,
}

impl<'a> SecondaryObjective<'a> {
    pub fn new(model: &'a Model, lots: &'a Lots, order: &'a [usize], prefer: Prefer) -> Self {
        let with_total = |resource: Option<usize>, each: Vec<u64>| {
            let total: f64 =
                each.iter().zip(&lots.copies).map(|(&a, &n)| a as f64 * n as f64).sum();
            (resource, each, total)
        };
        let resources = model.rows.resources.iter().enumerate();
        let mut amounts: Vec<_> = resources
            .map(|(r, d)| with_total(Some(r), lots.totals(model, |row| d.units[row])))
            .collect();
        amounts.retain(|amount| amount.2 > 0.0);
        if amounts.is_empty() {
            amounts.push(with_total(None, lots.totals(model, |_| 1)));
        }
        let by_input = Vec::from_iter(lots.of_items());
        Self {
            model,
            lots,
            prefer,
            order,
            lot_of: order.iter().map(|&item| by_input[item]).collect(),
            amounts,
        }
    }

    pub fn of(&self, items: &[usize], choice: Choice) -> Score {
        match self.prefer {
            Prefer::Even => [self.unevenness(items, choice), 0.0],
            Prefer::Early => [self.waiting(items, choice), 0.0],
            Prefer::Tight => self.looseness(items, choice).unwrap_or_default(),
            Prefer::Offcut => [self.scatter(items, choice), 0.0],
            Prefer::Patterns | Prefer::Stable => [0.0; 2],
        }
    }

    /// A plan that costs no more, and suits the preference better. `choice` is a setup in the model's terms.
    pub fn improve(
        &self,
        task: &Task,
        plan: &AnyPlan,
        choice: impl Fn(Setup) -> Choice,
        session: &Session,
    ) -> AnyPlan {
        let of = |items: &[usize], setup| self.of(items, choice(setup));
        let (rng, budget) = (&mut session.rng(0), &mut session.closing_budget());
        if matches!(self.prefer, Prefer::Offcut | Prefer::Patterns) {
            let mut plan = plan.by_count(task).into_owned();
            let has_copies =
                task.needs.pieces() >= MANY_PIECES.max(MANY_COPIES * task.item_types().len());
            if has_copies {
                plan = plan_from_lp(task, &plan, budget).unwrap_or(plan);
            }
            plan = match self.prefer {
                Prefer::Patterns => plan,
                _ if has_copies || task.is_bulk() => {
                    polish_by_count(task, plan, true, of, rng, budget)
                }
                _ => polish(task, &plan.by_item(task), None, of, polish_work(task), rng, budget)
                    .by_count(task),
            };
            return fewest_patterns(task, plan, |items, setup| of(items, setup)[0], rng, budget)
                .into();
        } else if task.is_bulk() {
            return polish_by_count(task, plan.by_count(task).into_owned(), false, of, rng, budget)
                .into();
        }
        let mut plan = polish(task, &plan.by_item(task), None, of, polish_work(task), rng, budget);
        if self.prefer == Prefer::Even {
            spread_weightless(task, &mut plan, |item| self.is_weightless(item));
        }
        plan.into()
    }

    /// Whether the item adds nothing to any load that [`Prefer::Even`] looks at.
    fn is_weightless(&self, item: usize) -> bool {
        self.amounts.iter().all(|(_, each, _)| each[self.lot_of[item]] == 0)
    }

    fn load(&self, items: &[usize], by_lot: &[u64]) -> f64 {
        let amount = |item: usize| {
            by_lot[self.lot_of[item]] as f64 * self.lots.block(self.order[item]) as f64
        };
        items.iter().copied().map(amount).sum()
    }

    /// Squares of loads over capacities add up to least where all groups are equally full.
    fn unevenness(&self, items: &[usize], choice: Choice) -> f64 {
        let group_type = &self.model.types[choice.group_type];
        let square = |(resource, each, total): &(Option<usize>, Vec<u64>, f64)| {
            let load = self.load(items, each);
            let most = resource
                .map_or(group_type.max_items.map(|most| most as u64), |r| group_type.capacity[r]);
            load * load / (total * most.map_or(*total, |most| most.max(1) as f64))
        };
        self.amounts.iter().map(square).sum()
    }

    /// The capacity less the square of the spare room, each as a part of the largest capacity. That adds up
    /// to least where a few groups have all the room.
    fn scatter(&self, items: &[usize], choice: Choice) -> f64 {
        let (resource, each, _) = &self.amounts[0];
        let capacity = |group_type: &GridType| Some(group_type.capacity[(*resource)?]? as f64);
        let largest = self.model.types.iter().filter_map(capacity).fold(1.0, f64::max);
        let scatter =
            |most: f64| most / largest - ((most - self.load(items, each)) / largest).powi(2);
        capacity(&self.model.types[choice.group_type]).map_or(0.0, scatter)
    }

    /// Of all pieces, until the last is ready and their departure has come.
    fn waiting(&self, items: &[usize], choice: Choice) -> f64 {
        let (rows, Geometry::Windows(windows, timetable)) =
            (&self.model.rows, &self.model.geometry)
        else {
            return 0.0;
        };
        let held = || items.iter().flat_map(|&item| self.lots.rows(self.model, self.lot_of[item]));
        let departure = choice.location.and_then(|index| timetable.departures.get(index));
        let leaves =
            held().map(|&row| &windows[row]).chain(departure).map(|it| it.first).max().unwrap_or(0);
        let pieces =
            |row: usize| if rows.bundle(row).is_some() { rows.pieces(row).len() } else { 1 };
        held().map(|&row| leaves.abs_diff(windows[row].first) as f64 * pieces(row) as f64).sum()
    }

    /// The narrowest beam that serves them, and their distances from its site.
    fn looseness(&self, items: &[usize], choice: Choice) -> Option<Score> {
        let rows = Vec::from_iter(items.iter().map(|&item| self.lots.leaders[self.lot_of[item]]));
        let (group_type, geometry) = (&self.model.types[choice.group_type], &self.model.geometry);
        let (antennas, sector) =
            match (geometry, geometry.place(group_type, &rows, choice.location)?) {
                (Geometry::Sectors(antennas), Place::Sector(sector)) => (antennas, sector),
                (_, Place::Span(span)) => return Some([span.length, 0.0]),
                _ => return None,
            };
        let step =
            antennas.widths[group_type.beam].iter().find(|&&width| width + 1e-8 >= sector.span);
        // A little of the span leads the search towards the next narrower step.
        let width = step.map_or(sector.span, |step| step + 1e-3 * sector.span);
        let distance = |&row: &usize| {
            let sites = (row < antennas.distances.len()).then(|| &antennas.distances[row])?;
            Some(f64::from_bits(sites[sites.binary_search_by_key(&sector.site, |s| s.0).ok()?].1))
        };
        Some([width, rows.iter().filter_map(distance).sum()])
    }
}
