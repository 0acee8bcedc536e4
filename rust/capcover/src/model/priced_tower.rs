//! A tower as the exact cover by priced antennas takes it.

use super::Model;
use super::geometry::Geometry;
use super::lots::Lots;
use crate::lists::Lists;
use crate::paper::priced::{self, Antenna, Customer};
use crate::search::{Style, construct};
use crate::solver::{Covering, Session, Source};
use crate::task::{Bearing, Partition, Task};
use crate::{Budget, Stopped};

/// After this, the search and the LP take over.
const MOST_WORK: u64 = 1_000_000_000;
/// Each width of each type takes one bit.
const MOST_ANTENNAS: usize = u64::BITS as usize;

/// Only the beams limit its groups, so its least cost is a bound on the model's.
pub(super) struct PricedTower<'a> {
    lots: &'a Lots,
    antennas: Vec<Antenna>,
    /// All but those on the tower, and their lots.
    customers: Vec<Customer>,
    lot_of: Vec<usize>,
}

impl<'a> PricedTower<'a> {
    /// `None` unless the model is a tower without penalties whose beams come in few widths.
    pub fn new(model: &Model, lots: &'a Lots) -> Option<Self> {
        let Geometry::Sectors(tower) = &model.geometry else { return None };
        let has_penalties = (0..model.rows.len).any(|row| model.rows.penalty(row).is_some());
        (tower.sites == 1 && !has_penalties).then_some(())?;
        let seen = |beam: usize, lot: usize| tower.bearings[beam][lots.leaders[lot]].first();
        let mut antennas: Vec<(usize, Antenna)> = Vec::new();
        for group_type in model.live_types().into_iter().map(|group_type| &model.types[group_type])
        {
            for &Bearing { width, .. } in
                (0..lots.len()).filter_map(|lot| seen(group_type.beam, lot))
            {
                let antenna = (group_type.beam, Antenna { width, cost: group_type.cost });
                if width != Bearing::ON_TOWER && !antennas.contains(&antenna) {
                    (antennas.len() < MOST_ANTENNAS).then(|| antennas.push(antenna))?;
                }
            }
        }
        let mut customers: Vec<(Customer, usize)> = Vec::new();
        for lot in 0..lots.len() {
            let views = || (0..tower.bearings.len()).map(|beam| seen(beam, lot));
            let is_on_tower = |view: Option<&Bearing>| view.is_some_and(|it| it.is_on_tower());
            if views().all(is_on_tower) {
                continue;
            } else if views().any(is_on_tower) {
                return None;
            }
            let bit = |&(beam, antenna): &(usize, Antenna)| {
                u64::from(seen(beam, lot).is_some_and(|it| it.width >= antenna.width))
            };
            let reached = antennas.iter().rev().fold(0, |bits, antenna| bits << 1 | bit(antenna));
            customers.push(((views().flatten().next()?.azimuth, reached), lot));
        }
        customers.sort_unstable();
        let (customers, lot_of): (Vec<Customer>, Vec<usize>) = customers.into_iter().unzip();
        let antennas = antennas.into_iter().map(|antenna| antenna.1).collect();
        let is_fit = !customers.is_empty() && priced::reaches_nest(&customers);
        is_fit.then_some(Self { lots, antennas, customers, lot_of })
    }

    /// Posts its bound, and its plan if the task allows that.
    pub fn solve(&self, covering: &Covering, task: &Task, session: &Session) {
        let (incumbent, budget) = (session.incumbent(), &mut session.budget());
        // A fair plan comes first, as the time may run out.
        let built = construct(task, 0, Style::FULL, budget);
        built.into_iter().for_each(|plan| task.offer(plan, Source::Construction, incumbent));
        if let Ok((cost, labels)) = self.cheapest(budget) {
            incumbent.prove(cost.div_ceil(covering.terms.cost_unit), Source::PricedCover);
            let plan = posted(task, &covering.order, &labels);
            plan.into_iter().for_each(|plan| task.offer(plan, Source::PricedCover, incumbent));
        }
    }

    /// The least cost and each item's group, unless that takes too long.
    pub fn cheapest(&self, budget: &mut Budget) -> Result<(u64, Vec<usize>), Stopped> {
        let cover = |budget: &mut Budget| priced::cheapest(&self.customers, &self.antennas, budget);
        let (cost, groups) = budget.capped(MOST_WORK, cover)?.ok_or(Stopped)?;
        // Those on the tower join any group.
        let mut labels = vec![groups[0]; self.lots.len()];
        self.lot_of.iter().zip(groups).for_each(|(&lot, group)| labels[lot] = group);
        Ok((cost, self.lots.expand(labels)))
    }
}

/// The groups with these labels by input index at their cheapest setups, if each has one.
fn posted(task: &Task, order: &[usize], labels: &[usize]) -> Option<Partition> {
    let mut plan = Partition::unplaced(order.len());
    let groups = Lists::by_label(&Vec::from_iter(order.iter().map(|&item| labels[item])));
    for group in groups.iter().filter(|group| !group.is_empty()) {
        plan.add_at(
            task.cheapest(group, |setup| Some(task.fleet.cost(setup)))?.0,
            group.iter().copied(),
        );
    }
    Some(plan)
}
