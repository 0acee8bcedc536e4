//! From a model to the algorithms' items and rule, and from what they found to a verified plan.

use super::geometry::{Antennas, Geometry, Sets};
use super::lots::Lots;
use super::priced_tower::{PricedTower, posted};
use super::spots::Spots;
use super::taste::Taste;
use super::{Balance, Choice, Model, Placement, UNSERVED, Violation};
use crate::lists::Lists;
use crate::model::problems::{Solvable, antennas, sets, shipments};
use crate::search::{Style, construct, leave_none_idle, polish, spread_weightless};
use crate::solver::{Covering, NO_PLAN, Session, in_order_of_place, watch};
use crate::task::{Partition, Post, Spot, Stretch};
use crate::{Budget, Error, Method, Options, Plan, Prefer, Progress};

/// Where the objective's amounts are not whole, the search ends at this relative gap.
const NOISE: f64 = 1e-6;

/// What a method found, by item of the lots.
pub(super) struct Found {
    /// Each item's group, or [`UNSERVED`].
    pub labels: Vec<usize>,
    /// For each group, unless the cheapest type and place will do.
    pub choices: Option<Vec<Choice>>,
    pub guarantee: Option<f64>,
}

/// Something to do with a model's covering, whatever its rule.
pub(super) trait Job {
    type Output;

    /// `spots` has the site or set of each of the rule's spots.
    fn run(self, covering: Covering, spots: &[usize]) -> Self::Output;
}

struct Solving<'a> {
    model: &'a Model,
    lots: &'a Lots,
    options: &'a Options,
    session: &'a Session,
}

impl Job for Solving<'_> {
    type Output = Found;

    fn run(self, covering: Covering, spots: &[usize]) -> Found {
        let Self { model, lots, options, session } = self;
        session.set_unit(covering.terms.cost_unit);
        let task = covering.task();
        let has_only_prices = task.is_plain_cover() && !task.is_uniform();
        if let Some(tower) = has_only_prices.then(|| PricedTower::new(model, lots)).flatten() {
            let (board, budget) = (session.board(), &mut session.budget());
            // A fair plan comes first, as the time may run out.
            construct(&task, 0, Style::FULL, budget)
                .into_iter()
                .for_each(|plan| task.offer(plan, board));
            if let Ok((cost, labels)) = tower.cheapest(budget) {
                board.prove(cost.div_ceil(covering.terms.cost_unit));
                let plan = posted(&task, &covering.order, &labels);
                plan.into_iter().for_each(|plan| task.offer(plan, board));
            }
        }
        let guarantee = covering.solve(&task, options.method, session);
        let choice = |post: Post| {
            Choice::new(task.fleet.kinds[post.kind].origin, spots.get(post.spot).copied())
        };
        let mut plan = session.board().plan();
        let is_valid = session.board().objective() < NO_PLAN;
        if let Some(prefer) = options.prefer.filter(|_| is_valid) {
            let taste = Taste::new(model, lots, &covering.order, prefer);
            plan = polish(&task, &plan, None, |items, post| taste.of(items, choice(post)), session);
            if prefer == Prefer::Even {
                spread_weightless(&task, &mut plan, |item| taste.is_weightless(item));
            }
        }
        let is_chosen = !task.fleet.supply.is_empty()
            || model.has_equal_types()
            || options.prefer == Some(Prefer::Tight);
        let choices = is_chosen.then(|| {
            let mut choices = Vec::from_iter(plan.posts.iter().copied().map(choice));
            // A uniform plan need not list its posts.
            choices.resize_with(plan.count, || Choice::new(task.fleet.kinds[0].origin, None));
            model.share_out(&mut choices);
            choices
        });
        Found { labels: plan.labels(&covering.order), choices, guarantee }
    }
}

struct Bounding;

impl Job for Bounding {
    type Output = Vec<(&'static str, Option<u128>)>;

    fn run(self, covering: Covering, _: &[usize]) -> Self::Output {
        let unit = u128::from(covering.terms.cost_unit);
        let bounds = covering.lower_bounds().unwrap_or_default().into_iter();
        bounds
            .map(|(name, bound)| (name, (bound < NO_PLAN).then(|| u128::from(bound) * unit)))
            .collect()
    }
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
        let (lots, forced) = (Lots::new(self), self.forced_penalties());
        let run = |session: &Session| self.run(&lots, options, session);
        let (session, found) = watch(options, self.len(), self.noise(), forced, should_stop, run)?;
        let Found { labels, choices, guarantee } = found?;
        let mut assignment = lots.by_piece(self, labels, UNSERVED);
        let standing = session.board().standing();
        let mut groups = self
            .groups_on(&assignment, choices.as_deref(), session.threads)
            .map_err(|found| self.failure(found, choices.as_deref(), standing.bound >= NO_PLAN))?;
        let objective = self.objective(&assignment, &groups);
        let [promised, lower_bound] =
            [standing.objective(), standing.bound].map(|v| forced + session.reported(v));
        if !(lower_bound..=promised).contains(&objective) {
            return Err(Error::Internal(format!(
                "objective {promised}, bound {lower_bound}, plan {objective}"
            )));
        }
        in_order_of_place(&mut groups, &mut assignment);
        let meets_bound = objective == lower_bound;
        let is_faithful = !meets_bound || self.is_faithful(&assignment, &groups);
        let guarantee = guarantee.filter(|_| is_faithful);
        let stopped_by = session.verdict(meets_bound, is_faithful);
        Ok(Plan { objective, lower_bound, guarantee, stopped_by, assignment, groups })
    }

    /// Each lower bound that the default solver uses, computed on its own and by name, so that they
    /// can be checked. `None` is a proof that there is no plan. Meant for small problems.
    pub fn lower_bounds(&self) -> Result<Vec<(&'static str, Option<u128>)>, Error> {
        let (lots, forced) = (Lots::new(self), self.forced_penalties());
        Ok(match &self.balance {
            Some(balance) => {
                let bounds = crate::Problem::lower_bounds(&balance.problem).into_iter();
                bounds.map(|(name, bound)| (name, Some(bound))).collect()
            }
            None if lots.item_count() == 0 => Vec::new(),
            None => {
                let tower = PricedTower::new(self, &lots);
                let cover = tower.and_then(|tower| tower.cheapest(&mut Budget::unlimited()).ok());
                let bounds = self.with_covering(&lots, Method::Auto, Bounding)?.into_iter();
                let bounds = bounds.chain(cover.map(|it| ("priced_cover", Some(it.0.into()))));
                bounds.map(|(name, bound)| (name, bound.map(|bound| bound + forced))).collect()
            }
        })
    }

    /// Those of the pieces that nothing can serve.
    fn forced_penalties(&self) -> u128 {
        let penalty =
            |&row: &usize| u128::from(self.rows.penalty[row]) * self.rows.pieces(row).len() as u128;
        self.unservable.iter().map(penalty).sum()
    }

    fn noise(&self) -> f64 {
        let units =
            if self.balance.is_some() { self.resource_units()[0] } else { self.cost_units() };
        if units.exponent < 0 || !units.lossless { NOISE } else { 0.0 }
    }

    fn supports(&self, options: &Options) -> Result<(), Error> {
        let has_sectors = matches!(self.geometry, Geometry::Sectors(_))
            || self.balance.as_ref().is_some_and(|balance| balance.has_positions);
        if options.prefer == Some(Prefer::Early) && !matches!(self.geometry, Geometry::Windows(_)) {
            return Err(Error::Unsupported("early departures are for shipments"));
        } else if options.prefer == Some(Prefer::Tight) && !has_sectors {
            return Err(Error::Unsupported("tight beams are for antennas"));
        } else if let Some(balance) = &self.balance {
            return options.supports(true, || balance.problem.supports_table());
        }
        options.supports(false, || match &self.geometry {
            Geometry::Sectors(antennas) => {
                let seen = (0..self.len())
                    .flat_map(|piece| &antennas.bearings[self.types[0].beam][self.row(piece)]);
                antennas::check_table_sizes(antennas.sites, seen)
            }
            _ => Err(Error::Unsupported(Method::TABLE_IS_FOR_ANTENNAS)),
        })?;
        let (kind, rows) = (&self.types[0], &self.rows);
        let limits = kind.capacity.iter().flatten().count();
        let has_set_costs =
            matches!(&self.geometry, Geometry::Sets(sets) if !sets.costs.is_empty());
        let is_in_paper = self.types.len() == 1
            && kind.cost > 0
            && limits + usize::from(kind.max_items.is_some() && rows.bundles.len() > 0) <= 1
            && (kind.available, kind.aim, self.geometry.max_per_site()) == (None, None, None)
            && !(has_set_costs || rows.has_categories())
            && (0..rows.len).all(|row| rows.penalty(row).is_none());
        if options.method != Method::Auto && !is_in_paper {
            return Err(Error::Unsupported(
                "the paper's methods take one resource and one type, and no stock, costs of sets, \
                 penalties or categories; use the method auto",
            ));
        }
        Ok(())
    }

    fn run(&self, lots: &Lots, options: &Options, session: &Session) -> Result<Found, Error> {
        if let Some(balance) = &self.balance {
            return Ok(self.balance(balance, lots, options, session));
        } else if lots.item_count() == 0 && self.live_types().len() != 1 {
            session.board().offer(0, Partition::unplaced(0));
            return Ok(Found { labels: Vec::new(), choices: None, guarantee: None });
        } else if let Some(found) = self.cover_alone(lots, options, session)? {
            return Ok(found);
        }
        self.with_covering(lots, options.method, Solving { model: self, lots, options, session })
    }

    /// The quick way for a tower of one type whose limits cannot bind.
    fn cover_alone(
        &self,
        lots: &Lots,
        options: &Options,
        session: &Session,
    ) -> Result<Option<Found>, Error> {
        let (Geometry::Sectors(antennas), [kind]) = (&self.geometry, &self.types[..]) else {
            return Ok(None);
        };
        let is_plain = (antennas.sites, antennas.max_per_site, kind.aim) == (1, None, None);
        if !(is_plain && lots.are_rows && options.prefer.is_none()) {
            return Ok(None);
        }
        let terms = lots.terms(self, Lists::from_iter([[0]]), Vec::new(), std::iter::empty())?;
        session.set_unit(terms.cost_unit);
        let finish = antennas::cover_alone(
            antennas.bearings[kind.beam].flat(),
            &terms,
            options.method,
            session,
        );
        Ok(finish.map(|finish| Found {
            labels: session.board().plan().group_of,
            choices: None,
            guarantee: finish.guarantee,
        }))
    }

    pub(super) fn with_covering<J: Job>(
        &self,
        lots: &Lots,
        method: Method,
        job: J,
    ) -> Result<J::Output, Error> {
        let terms = |spots| {
            lots.terms(self, Lists::from_iter([self.live_types()]), spots, std::iter::empty())
        };
        Ok(match &self.geometry {
            Geometry::Any => {
                let windows = vec![Stretch::default(); lots.item_count()];
                job.run(shipments::covering(&windows, terms(Vec::new())?), &[])
            }
            Geometry::Windows(windows) if lots.are_rows => {
                job.run(shipments::covering(windows, terms(Vec::new())?), &[])
            }
            Geometry::Windows(windows) => {
                let common =
                    |lot| Stretch::common(lots.rows(self, lot).iter().map(|&row| windows[row]));
                let windows = lots.expand((0..lots.len()).map(common).collect());
                job.run(shipments::covering(&windows, terms(Vec::new())?), &[])
            }
            Geometry::Sets(family) => {
                let (members, of_item) = self.sets_by_item(family, lots)?;
                let cover = family
                    .cover
                    .as_ref()
                    .and_then(|c| sets::given_cover(&members, of_item.len(), c).ok());
                let spots =
                    family.costs.iter().map(|&cost| Spot { cost, ..Spot::default() }).collect();
                let (covering, kept) =
                    sets::covering(&members, &of_item, cover.as_ref(), terms(spots)?);
                job.run(covering, &kept)
            }
            Geometry::Sectors(all @ Antennas { sites, max_per_site, .. }) => {
                let Spots { bearings, site_of, spots, offers } = Spots::new(self, all, lots)?;
                let site_stock =
                    max_per_site.iter().flat_map(|&most| std::iter::repeat_n(most, *sites));
                let terms = lots.terms(self, offers, spots, site_stock)?;
                job.run(antennas::covering(&bearings, site_of.len(), terms, method), &site_of)
            }
        })
    }

    /// Each set's items, and each item's sets.
    fn sets_by_item(&self, family: &Sets, lots: &Lots) -> Result<(Lists, Lists), Error> {
        let common = |lot: usize| {
            let (rows, of_row) = (lots.rows(self, lot), &family.of_row);
            let is_common = move |set: &usize| {
                rows[1..].iter().all(|&row| of_row[row].binary_search(set).is_ok())
            };
            of_row[rows[0]].iter().copied().filter(is_common)
        };
        let by_lot: Lists = (0..lots.len()).map(common).collect();
        let size = lots.of_items().map(|lot| by_lot[lot].len()).sum();
        crate::error::check_size("set memberships", size, crate::MAX_MEMBERSHIPS)?;
        let of_item: Lists = lots.of_items().map(|lot| by_lot[lot].iter().copied()).collect();
        Ok((of_item.transposed(family.members.len()), of_item))
    }

    fn balance(
        &self,
        balance: &Balance,
        lots: &Lots,
        options: &Options,
        session: &Session,
    ) -> Found {
        let (balancing, demands) =
            (balance.problem.balancing(), crate::Problem::demands(&balance.problem));
        session.set_unit(demands.divisor);
        let guarantee = balancing.solve(options.method, session);
        let (mut plan, task) =
            (session.board().plan(), balancing.task(session.board().objective()));
        if let Some(prefer) = options.prefer {
            let taste = Taste::new(self, lots, &balancing.order, prefer);
            let of = |items: &[usize], _| taste.of(items, Choice::new(0, None));
            plan = polish(&task, &plan, Some(balance.count.min(task.len())), of, session);
        }
        if !balance.has_positions {
            leave_none_idle(&mut plan, balancing.demand(), balance.count);
        }
        if options.prefer != Some(Prefer::Tight) {
            spread_weightless(&task, &mut plan, |item| balancing.demand()[item] == 0);
        }
        Found { labels: plan.labels(&balancing.order), choices: None, guarantee }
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
        let mut used = vec![0; self.types.len()];
        choices.into_iter().flatten().for_each(|choice| used[choice.group_type] += 1);
        let is_short = |&kind: &usize| {
            self.types[kind].available.is_some_and(|available| used[kind] >= available)
        };
        let types = (0..self.types.len()).filter(is_short).collect();
        if is_proved { Error::Infeasible { types, items } } else { Error::NoPlan { types, items } }
    }
}
