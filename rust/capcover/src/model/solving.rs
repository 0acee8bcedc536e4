//! From a model to the algorithms' items and rule, and from what they found to a verified plan.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::checking::Listing;
use super::geometry::Geometry;
use super::lanes::Lanes;
use super::locations::Locations;
use super::lots::Lots;
use super::priced_tower::PricedTower;
use super::secondary::SecondaryObjective;
use super::start::EarlierPlan;
use super::{Choice, Model, Placement, UNSERVED, Violation};
use crate::error::{check_length, check_size};
use crate::lists::Lists;
use crate::paper::{TABLE_LIMIT, at_site};
use crate::search::stabilise;
use crate::solver::{AnyPlan, Covering, NO_PLAN, Session, Source, guarantee, watch};
use crate::task::{Partition, Sectors, Setup, Stretch, Windows};
use crate::{Budget, Error, Group, Method, Options, Plan, Prefer, Progress};

/// Where the objective's amounts are not whole, the search ends at this relative gap.
const NOISE: f64 = 1e-6;
/// What it takes to verify a plan and hand it over, and the same if its equal groups are counted.
const CLOSING_TIME_PER_PIECE: Duration = Duration::from_nanos(250);
const BULK_CLOSING_TIME_PER_PIECE: Duration = Duration::from_nanos(50);

/// What a method found.
pub(super) struct Found {
    /// The group of each copy of each lot, or [`UNSERVED`].
    pub labels: Vec<usize>,
    /// For each group, unless the cheapest type and place will do.
    pub choices: Option<Vec<Choice>>,
    pub guarantee: Option<f64>,
}

impl Model {
    /// Solves the model. The plan is verified before it is returned. It is by piece, and its
    /// objective is in [`Self::cost_units`], or for a peak load in [`Self::resource_units`].
    ///
    /// With limited stock it fails with [`Error::Infeasible`] if it proves that there is no plan,
    /// and with [`Error::NoPlan`] if it finds none.
    pub fn solve(&self, options: &Options) -> Result<Plan<Placement>, Error> {
        self.solve_watched(options, |_| false)
    }

    /// Like [`Self::solve`], with the watcher of [`solve_watched`](crate::solve_watched).
    pub fn solve_watched(
        &self,
        options: &Options,
        should_stop: impl FnMut(Progress) -> bool,
    ) -> Result<Plan<Placement>, Error> {
        options.check()?;
        self.supports(options)?;
        let start = options.start.as_deref();
        start.iter().try_for_each(|it| check_length("start", it.assignment.len(), self.len()))?;
        let earlier = start.map(|start| EarlierPlan::new(self, start));
        let (mut lots, forced) = (Lots::new(self), self.forced_penalties());
        match self.group_count {
            _ if start.is_some() => {}
            None if self.may_use_bulk(options) => lots = lots.in_bulk(self),
            // The scheme, which an epsilon may call on, bounds only the items that it is given.
            Some(count) if options.method == Method::Auto && options.epsilon.is_none() => {
                lots = lots.in_blocks(self, count)
            }
            _ => {}
        }
        let is_quick = lots.is_bulk() && options.merges_equal_groups;
        let per_piece = if is_quick { BULK_CLOSING_TIME_PER_PIECE } else { CLOSING_TIME_PER_PIECE };
        let run = |session: &Session| self.run(&lots, earlier.as_ref(), options, session);
        let closing_time = per_piece * self.len() as u32;
        let (session, found) =
            watch(options, closing_time, self.noise(), forced, should_stop, run)?;
        let Found { labels, choices, guarantee } = found?;
        let mut assignment = lots.by_piece(self, labels, UNSERVED);
        let snapshot = session.incumbent().snapshot();
        let stable = earlier.filter(|_| options.prefer == Some(Prefer::Stable));
        let merges_equal_groups = options.merges_equal_groups && stable.is_none();
        let listing = Listing { threads: session.threads, merges_equal_groups };
        let mut groups = self
            .groups_on(&assignment, choices.as_deref(), listing)
            .map_err(|found| self.failure(found, choices.as_deref(), snapshot.bound >= NO_PLAN))?;
        let objective = self.objective(&assignment, &groups);
        let [promised, lower_bound] =
            [snapshot.objective, snapshot.bound].map(|v| forced + session.reported(v));
        if !(lower_bound..=promised).contains(&objective) {
            return Err(Error::Internal(format!(
                "objective {promised}, bound {lower_bound}, plan {objective}"
            )));
        }
        in_order_of_place(&mut groups, &mut assignment);
        stable.iter().for_each(|earlier| earlier.relabel(&mut groups, &mut assignment));
        let meets_bound = objective == lower_bound;
        let is_faithful = !meets_bound || self.is_faithful(&assignment, &groups);
        let guarantee = guarantee.filter(|_| is_faithful);
        let stopped_by = session.verdict(meets_bound, is_faithful);
        let sources = [snapshot.plan_source, snapshot.bound_source].map(Into::into);
        Ok(Plan { objective, lower_bound, guarantee, stopped_by, assignment, groups, sources })
    }

    /// Each lower bound that the default solver uses, computed on its own and by name, so that they
    /// can be checked. `None` is a proof that there is no plan. Meant for small problems.
    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, Option<u128>)>, Error> {
        let (lots, forced) = (Lots::new(self), self.forced_penalties());
        let (bounds, unit) = match self.group_count {
            Some(count) => {
                (self.balancing(&lots, count)?.lower_bounds(), self.rows.resources[0].divisor)
            }
            None if lots.item_count() == 0 => return Ok(Vec::new()),
            None => {
                let (covering, _) = self.covering(&lots)?;
                (covering.lower_bounds(), covering.terms.cost_unit)
            }
        };
        let reported = |(name, bound): (_, u64)| {
            (name, (bound < NO_PLAN).then(|| forced + u128::from(bound) * u128::from(unit)))
        };
        let cover =
            PricedTower::new(self, &lots).and_then(|it| it.cheapest(&mut Budget::unlimited()).ok());
        let cover = cover.map(|(cost, _)| ("priced_cover", Some(forced + u128::from(cost))));
        Ok(bounds.unwrap_or_default().into_iter().map(reported).chain(cover).collect())
    }

    /// The paper's methods work piece by piece, and so do a start and evening out pieces that weigh
    /// nothing.
    fn may_use_bulk(&self, options: &Options) -> bool {
        let is_weightless = |row: usize| self.rows.resources.iter().all(|it| it.units[row] == 0);
        let spreads = options.prefer == Some(Prefer::Even) && (0..self.rows.len).any(is_weightless);
        options.method == Method::Auto && !spreads && options.start.is_none()
    }

    /// Those of the pieces that nothing can serve.
    fn forced_penalties(&self) -> u128 {
        let penalty =
            |&row: &usize| u128::from(self.rows.penalty[row]) * self.rows.pieces(row).len() as u128;
        self.unservable.iter().map(penalty).sum()
    }

    fn noise(&self) -> f64 {
        let units =
            if self.group_count.is_some() { self.resource_units()[0] } else { self.cost_units() };
        if !self.is_plain && (units.exponent < 0 || !units.lossless) { NOISE } else { 0.0 }
    }

    fn supports(&self, options: &Options) -> Result<(), Error> {
        let has_sectors = matches!(self.geometry, Geometry::Sectors(_) | Geometry::Line(_));
        if options.prefer == Some(Prefer::Early) && !matches!(self.geometry, Geometry::Windows(..))
        {
            return Err(Error::Unsupported("early departures are for shipments"));
        } else if options.prefer == Some(Prefer::Tight) && !has_sectors {
            return Err(Error::Unsupported("tight beams are for antennas"));
        } else if matches!(options.prefer, Some(Prefer::Offcut | Prefer::Patterns))
            && !(matches!(self.geometry, Geometry::Any) && self.group_count.is_none())
        {
            return Err(Error::Unsupported("offcuts and patterns are for packing and cutting"));
        } else if options.method == Method::Ptas
            && self.group_count.and(self.binding_max_items()).is_some()
        {
            return Err(Error::Unsupported("the ptas method takes no max_items"));
        } else if self.group_count.is_some() {
            return options.supports(true, || Ok(()));
        }
        options.supports(false, || {
            let Geometry::Sectors(antennas) = &self.geometry else {
                return Err(Error::Unsupported("the table method is for antennas"));
            };
            let (bearings, mut customers) =
                (&antennas.bearings[self.types[0].beam], vec![0; antennas.sites]);
            (0..self.len())
                .flat_map(|piece| &bearings[self.row(piece)])
                .for_each(|it| customers[it.site] += 1);
            let most = customers.into_iter().max().unwrap_or(0);
            check_size("customers of one site for the table method", most, TABLE_LIMIT)
        })?;
        let (group_type, rows) = (&self.types[0], &self.rows);
        let limits = group_type.capacity.iter().flatten().count();

        let is_in_paper = self.types.len() == 1
            && group_type.cost > 0
            && limits + usize::from(group_type.max_items.is_some() && rows.bundles.len() > 0) <= 1
            && (group_type.available, group_type.per_departure, group_type.aim)
                == (None, None, None)
            && self.geometry.places().1.is_none()
            && !(self.geometry.has_costs() || rows.has_categories())
            && Lanes::new(self).others.is_empty()
            && (0..rows.len).all(|row| rows.penalty(row).is_none());
        if options.method != Method::Auto && !is_in_paper {
            return Err(Error::Unsupported(
                "the paper's methods take one resource and one type, and no stock, costs of sets or sites, \
                 penalties or categories; use the method auto",
            ));
        }
        Ok(())
    }

    fn run(
        &self,
        lots: &Lots,
        earlier: Option<&EarlierPlan>,
        options: &Options,
        session: &Session,
    ) -> Result<Found, Error> {
        if let Some(count) = self.group_count {
            return self.balance(lots, count, earlier, options, session);
        } else if lots.item_count() == 0 && self.live_types().len() != 1 {
            session.incumbent().offer(0, Partition::unplaced(0), Source::FirstFit);
            return Ok(Found { labels: Vec::new(), choices: None, guarantee: None });
        } else if let Some(found) = self.cover_alone(lots, options, session)? {
            return Ok(found);
        }
        let (mut covering, locations) = self.covering(lots)?;
        if self.may_use_bulk(options) {
            covering.notice_bulk();
        }
        session.set_unit(covering.terms.cost_unit);
        let task = covering.task().without(options.switched_off);
        // The solver does not keep track of a uniform plan's locations, until a preference chooses
        // them.
        let is_placed_by_choice = matches!(options.prefer, Some(Prefer::Tight | Prefer::Stable));
        let choice = |Setup { location, group_type }| {
            let location =
                locations.get(location).filter(|_| is_placed_by_choice || !task.is_uniform());
            Choice::new(task.fleet.types[group_type].origin, location.copied())
        };
        let start = earlier.map(|earlier| {
            let in_task = earlier.in_task(self, lots, &covering.order, choice);
            let mended = in_task.mended(&task, &mut session.opening_budget(task.len()));
            task.offer(mended.clone(), Source::Start, session.incumbent());
            (earlier, in_task, mended)
        });
        let has_only_prices = task.is_plain_cover() && !task.is_uniform();
        if has_only_prices
            && task.is_on(Source::PricedCover)
            && let Some(tower) = PricedTower::new(self, lots)
        {
            tower.solve(&covering, &task, session);
        }
        let guarantee = covering.solve(&task, options.method, session);
        let (mut best, mut old_types) = (session.incumbent().plan(), Vec::new());
        match (options.prefer.filter(|_| session.incumbent().objective() < NO_PLAN), start) {
            (Some(Prefer::Stable), Some((earlier, in_task, mended))) => {
                let (rng, budget) = (&mut session.rng(0), &mut session.closing_budget());
                let (found, cost) = (best.by_item(&task), session.incumbent().objective());
                let plan = stabilise(&task, &in_task, [&mended, &found], cost, rng, budget);
                old_types
                    .extend(in_task.continued(&plan).into_iter().map(|it| earlier.group_type(it)));
                best = AnyPlan::from(plan).into();
            }
            (Some(prefer), _) => {
                let secondary = SecondaryObjective::new(self, lots, &covering.order, prefer);
                best = secondary.improve(&task, &best, choice, session).into();
            }
            _ => {}
        }
        let is_chosen = !task.fleet.facilities.is_empty()
            || self.types.iter().any(|it| it.available.or(it.per_departure).is_some())
            || is_placed_by_choice;
        let choices = is_chosen.then(|| {
            let mut choices = match &*best {
                AnyPlan::ByCount(plan) => Vec::from_iter(plan.setups().map(choice)),
                AnyPlan::ByItem(plan) => (0..plan.count).map(|it| choice(plan.setup(it))).collect(),
            };
            self.share_out(&mut choices, &old_types);
            choices
        });
        Ok(Found { labels: covering.labels(&task, &best), choices, guarantee })
    }

    /// The quick way for a tower of one type whose limits cannot bind. The exact cover alone needs
    /// none of the rule's indexes, which would double its time.
    fn cover_alone(
        &self,
        lots: &Lots,
        options: &Options,
        session: &Session,
    ) -> Result<Option<Found>, Error> {
        let (Geometry::Sectors(antennas), [group_type]) = (&self.geometry, &self.types[..]) else {
            return Ok(None);
        };
        let is_plain = (antennas.sites, antennas.max_per_site, group_type.aim) == (1, None, None);
        if !(is_plain && lots.are_rows && options.prefer.is_none()) || self.geometry.has_costs() {
            return Ok(None);
        }
        let terms = lots.terms(self, Lists::from_iter([[0]]), Vec::new())?;
        if !(terms.is_uniform() && terms.needs.is_weightless()) {
            return Ok(None);
        }
        let bearings = antennas.bearings[group_type.beam].flat().iter().zip(0..);
        let customers = bearings.map(|(it, item)| it.of(item)).collect();
        let mut plan = Partition::unplaced(lots.len());
        if at_site(customers, options.method, &mut plan, &mut session.budget()).is_err() {
            return Ok(None);
        }
        let (labels, incumbent) = (plan.group_of.clone(), session.incumbent());
        session.set_unit(terms.cost_unit);
        incumbent.prove(plan.count as u64, Source::Paper);
        incumbent.offer(plan.count as u64, plan, Source::Paper);
        let guarantee = Some(guarantee(1.0, terms.is_limited, options.method, false));
        Ok(Some(Found { labels, choices: None, guarantee }))
    }

    /// Also returns the site, set or departure that each of the rule's locations is.
    fn covering(&self, lots: &Lots) -> Result<(Covering, Vec<usize>), Error> {
        let mut windows = match &self.geometry {
            Geometry::Sets(sets) => return sets.covering(self, lots),
            Geometry::Sectors(antennas) => {
                let Locations { bearings, site_of, locations, offers } =
                    Locations::new(self, antennas, lots)?;
                let terms = lots.terms(self, offers, locations)?;
                let (rule, order) = Sectors::new(&bearings, site_of.len(), &terms.sizes());
                return Ok((Covering::new(rule, order, terms), site_of));
            }
            Geometry::Windows(windows, timetable) => {
                let common =
                    |lot| Stretch::common(lots.rows(self, lot).iter().map(|&row| windows[row]));
                let windows = Vec::from_iter((0..lots.len()).map(common));
                let is_full = timetable.max_groups.is_some_and(|most| most < lots.pieces());
                if is_full || !self.locally_stocked(lots).is_empty() {
                    return timetable.covering(self, lots, &windows);
                }
                windows
            }
            // Items that may all share are orders with the same window.
            Geometry::Any | Geometry::Line(_) => vec![Stretch::default(); lots.len()],
        };
        Lanes::new(self).place(self, lots, &mut windows);
        let terms = lots.terms(self, Lists::from_iter([self.live_types()]), Vec::new())?;
        let (rule, order) = Windows::new(&lots.expand(windows), &terms.sizes());
        Ok((Covering::new(rule, order, terms), Vec::new()))
    }

    /// The error for a plan that failed its check.
    fn failure(
        &self,
        violations: Vec<Violation>,
        choices: Option<&[Choice]>,
        is_proved: bool,
    ) -> Error {
        let mut items = Vec::new();
        for violation in violations {
            match violation {
                Violation::Unassigned { piece } if choices.is_some() => items.push(self.row(piece)),
                other => return Error::Internal(format!("{other:?}")),
            }
        }
        items.dedup();
        let (mut used, mut used_at) = (vec![0; self.types.len()], FxHashMap::default());
        for &Choice { group_type, location } in choices.into_iter().flatten() {
            used[group_type] += 1;
            *used_at.entry((group_type, location)).or_insert(0) += 1;
        }
        let is_spent = |used: usize, limit: Option<usize>| limit.is_some_and(|most| used >= most);
        let in_all = (0..used.len()).filter(|&it| is_spent(used[it], self.types[it].available));
        let at_departures =
            used_at.iter().filter(|(at, used)| is_spent(**used, self.types[at.0].per_departure));
        let mut types = Vec::from_iter(in_all.chain(at_departures.map(|(at, _)| at.0)));
        types.sort_unstable();
        types.dedup();
        if is_proved { Error::Infeasible { types, items } } else { Error::NoPlan { types, items } }
    }
}

/// Sorts the groups, whose labels run from 0 without gaps, and renumbers the assignment to match.
fn in_order_of_place(groups: &mut [Group<Placement>], assignment: &mut [usize]) {
    if groups.is_sorted_by_key(|group| group.place) {
        return;
    }
    groups.sort_by(|a, b| a.place.partial_cmp(&b.place).unwrap_or(std::cmp::Ordering::Equal));
    let mut rank = vec![0; groups.iter().map(|group| group.times).sum()];
    let labels = groups.iter().flat_map(|group| (assignment[group.members[0]]..).take(group.times));
    labels.enumerate().for_each(|(index, label)| rank[label] = index);
    assignment.iter_mut().for_each(|group| *group = rank.get(*group).copied().unwrap_or(*group));
}
