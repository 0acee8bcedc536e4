//! Models whose peak load is to be least.

use std::cmp::Reverse;

use super::geometry::Geometry;
use super::lots::Lots;
use super::secondary::SecondaryObjective;
use super::sharing::Shape;
use super::solving::Found;
use super::start::EarlierPlan;
use super::{Choice, GroupType, Items, Model, Sharing};
use crate::search::{leave_none_idle, polish, polish_work, spread_weightless, stabilise};
use crate::solver::{Balancing, Session, Source};
use crate::task::{Needs, Runs};
use crate::{Error, Options, Prefer};

impl Model {
    /// The least peak load of at most `count` groups, with [`Sharing::any`] or [`Sharing::line`].
    /// The items have one resource, and perhaps quantities and bundles. Without positions, no group
    /// is idle while another could spare a piece.
    pub fn balanced(items: Items, count: usize, sharing: Sharing) -> Result<Self, Error> {
        Self::balanced_within(items, count, None, sharing)
    }

    /// Like [`Self::balanced`], with at most `max_items` pieces in a group. It fails with
    /// [`Error::NoPlan`] if it can neither fit the bundles within that nor prove that they do not
    /// fit.
    pub fn balanced_within(
        items: Items,
        count: usize,
        max_items: Option<usize>,
        sharing: Sharing,
    ) -> Result<Self, Error> {
        let has_positions = matches!(sharing.shape, Shape::Line { .. });
        let Items { resources, together, category, separate, allowed, penalty, .. } = &items;
        let keeps_apart = category.is_some() || !separate.is_empty();
        if resources.len() != 1 || keeps_apart || allowed.is_some() || penalty.is_some() {
            return Err(Error::Unsupported("balancing takes one resource, quantity and together"));
        } else if has_positions && together.is_some() {
            return Err(Error::Unsupported("together is not for loads with positions"));
        } else if !has_positions && !matches!(sharing.shape, Shape::Any) {
            return Err(Error::Unsupported("balancing is for any items, or those on a line"));
        } else if max_items == Some(0) {
            return Err(Error::invalid("max_items", None, 0, "1 or more"));
        }
        let only = max_items.into_iter().fold(GroupType::default(), GroupType::max_items);
        Self::checked(items, &[only], sharing)?.into_balanced(count)
    }

    pub(super) fn into_balanced(mut self, count: usize) -> Result<Self, Error> {
        if count == 0 {
            return Err(Error::invalid("count", None, 0, "1 or more"));
        }
        self.group_count = Some(count);
        if matches!(self.geometry, Geometry::Any) && self.binding_max_items().is_none() {
            return Lots::new(&self).demand(&self, 0).map(|_| self);
        }
        let lots = Lots::new(&self).in_blocks(&self, count);
        let balancing = self.balancing(&lots, count)?;
        let (plan, is_proved) = balancing.any_plan();
        if plan.count > count {
            let lot_of = Vec::from_iter(lots.of_items());
            let first_row = |group: &[usize]| lots.leaders[lot_of[balancing.order[group[0]]]];
            let mut items = Vec::from_iter(plan.groups().iter().map(first_row));
            items.dedup();
            return Err(match is_proved {
                true => Error::TooFewGroups { needed: plan.count, items },
                false => Error::NoPlan { types: vec![0], items },
            });
        }
        Ok(Self { known_plan: self.binding_max_items().map(|_| plan), ..self })
    }

    /// The limit on a group's pieces, unless it cannot bind.
    pub(super) fn binding_max_items(&self) -> Option<usize> {
        self.types[0].max_items.filter(|&most| most < self.len())
    }

    pub(super) fn balancing(&self, lots: &Lots, count: usize) -> Result<Balancing, Error> {
        let max_items = self.binding_max_items().map(|most| most as u64);
        let pieces = max_items.map(|_| lots.totals(self, |_| 1));
        let columns = [lots.demand(self, 0)?].into_iter().chain(pieces);
        let mut needs = Needs::of(columns.map(|column| lots.expand(column)).collect());
        needs.demand[0].iter_mut().zip(&lots.blocks).for_each(|(it, &pieces)| *it *= pieces as u64);
        let line = if let Geometry::Line(line) = &self.geometry { Some(line) } else { None };
        let position = |lot: usize| line.map_or(0, |line| line.position[lots.leaders[lot]]);
        let demands = needs.demand[0].iter().map(|&demand| Reverse(demand));
        let mut keyed = Vec::from_iter(lots.of_items().map(position).zip(demands).zip(0_usize..));
        keyed.sort_unstable();
        let (positions, order): (Vec<i64>, Vec<usize>) =
            keyed.into_iter().map(|((position, _), item)| (position, item)).unzip();
        let runs = line
            .map_or_else(|| Runs::within(&positions, None, |_| 0), |line| line.runs(&positions));
        let blocks = order.iter().filter_map(|&item| lots.blocks.get(item).copied()).collect();
        let mut balancing = Balancing::new(runs, order, &needs, count, max_items);
        balancing.blocks = blocks;
        Ok(balancing)
    }

    pub(super) fn balance(
        &self,
        lots: &Lots,
        count: usize,
        earlier: Option<&EarlierPlan>,
        options: &Options,
        session: &Session,
    ) -> Result<Found, Error> {
        let mut balancing = self.balancing(lots, count)?;
        balancing.switched_off = options.switched_off;
        balancing.known_plan.clone_from(&self.known_plan);
        session.set_unit(self.rows.resources[0].divisor);
        let earlier =
            earlier.map(|it| it.in_task(self, lots, &balancing.order, |_| Choice::new(0, None)));
        if let Some(earlier) = &earlier {
            let roomy = balancing.task(balancing.demand().iter().sum());
            let mended = earlier.mended(&roomy, &mut session.opening_budget(roomy.len()));
            balancing.offer(mended, Source::Start, session.incumbent());
        }
        let guarantee = balancing.solve(options.method, session);
        let task = balancing.task(session.incumbent().objective());
        let mut plan = session.incumbent().plan().by_item(&task).into_owned();
        let (rng, budget) = (&mut session.rng(0), &mut session.closing_budget());
        if let Some(earlier) = earlier.filter(|_| options.prefer == Some(Prefer::Stable)) {
            let mended = earlier.mended(&task, budget);
            plan = stabilise(&task, &earlier, [&mended, &plan], count as u64, rng, budget);
        } else if let Some(prefer) = options.prefer {
            let secondary = SecondaryObjective::new(self, lots, &balancing.order, prefer);
            let of = |items: &[usize], _| secondary.of(items, Choice::new(0, None));
            let count = Some(count.min(task.len()));
            plan = polish(&task, &plan, count, of, polish_work(&task), rng, budget);
        }
        if matches!(self.geometry, Geometry::Any) {
            leave_none_idle(&mut plan, balancing.demand(), count);
        }
        if !matches!(options.prefer, Some(Prefer::Tight | Prefer::Stable)) {
            spread_weightless(&task, &mut plan, |item| balancing.demand()[item] == 0);
        }
        let mut labels = plan.labels(&balancing.order);
        if !lots.blocks.is_empty() {
            let pieces = |(&label, &pieces)| std::iter::repeat_n(label, pieces);
            labels = labels.iter().zip(&lots.blocks).flat_map(pieces).collect();
        }
        Ok(Found { labels, choices: None, guarantee })
    }
}
