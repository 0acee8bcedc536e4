//! What each [`Prefer`] holds against a group.

use super::geometry::Geometry;
use super::lots::Lots;
use super::{Choice, Model, Place};
use crate::Prefer;
use crate::search::Score;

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
            Prefer::Early => [self.waiting(items), 0.0],
            Prefer::Tight => self.looseness(items, choice).unwrap_or_default(),
        }
    }

    /// Whether the item adds nothing to any load that [`Prefer::Even`] looks at.
    pub fn is_weightless(&self, item: usize) -> bool {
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

    /// Of all pieces, until the last is ready.
    fn waiting(&self, items: &[usize]) -> f64 {
        let (rows, Geometry::Windows(windows)) = (&self.model.rows, &self.model.geometry) else {
            return 0.0;
        };
        let held = || items.iter().flat_map(|&item| self.lots.rows(self.model, self.lot_of[item]));
        let leaves = held().map(|&row| windows[row].first).max().unwrap_or(0);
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
