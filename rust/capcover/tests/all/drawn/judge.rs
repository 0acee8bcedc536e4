//! All that a [`Model`] says of a drawn case, against the oracle. Each check panics on a fault.

use std::time::Duration;

use capcover::{
    Bottleneck, Choice, Error, Method, Model, Omission, Options, Place, Placement, Plan, Prefer,
    UNSERVED,
};

use super::case::{Case, Shape};
use super::draw::{Draw, FEW};
use super::oracle::{Post, beam_serves};

/// The gap at which a solve may stop, where amounts are not whole.
const NOISE: f64 = 1e-6;
/// The most pieces for which each bound on its own is quick.
const SOME: usize = 18;

/// Returns whether the case has a plan.
pub fn small_model(draw: &mut Draw) -> bool {
    let case = Case::draw(draw, FEW - 1, FEW);
    let optimum = case.optimum();
    let Some(judge) = Judge::new(&case, optimum) else { return false };
    judge.each_bound();
    let options = Options::default().threads(1).seed(draw.within(0..=3));
    let plan = judge.solve(&options);
    let objective = plan.as_ref().map(|plan| judge.in_units(plan.objective));
    let allowed = optimum.map(|optimum| optimum + (optimum as f64 * NOISE) as u64);
    assert!(objective.is_some() == optimum.is_some() && objective <= allowed, "{plan:?} {case:?}");
    // A preference takes longer than all the rest.
    if let Some(prefer) = draw.maybe(4, |draw| judge.preference(draw)) {
        let preferred = judge.solve(&options.clone().prefer(prefer));
        assert!(preferred.map(|plan| judge.in_units(plan.objective)) <= objective, "{case:?}");
    }
    judge.solve(&options.clone().time_limit(Duration::ZERO));
    judge.solve(&options.method(draw.one_of(&[Method::Pairs, Method::Table, Method::Ptas])));
    plan.iter().for_each(|plan| judge.bottlenecks(plan));
    let assignment = plan.map_or(vec![0; case.pieces.len()], |plan| plan.assignment);
    let starts = draw.list(4, |draw| judge.changed_assignment(assignment.clone(), draw));
    judge.restart(&starts[0], objective, draw);
    optimum.is_some()
}

/// Returns whether a plan was found.
pub fn large_model(draw: &mut Draw) -> bool {
    let (most_rows, most_pieces) = draw.one_of(&[(SOME, SOME), (SOME, SOME), (40, 60), (40, 400)]);
    let case = Case::draw(draw, most_rows, most_pieces);
    let Some(mut judge) = Judge::new(&case, None) else { return false };
    let options = Options::default().threads(1).time_limit(Duration::from_millis(20));
    let mut bound = 0;
    for options in [options.clone().seed(1).prefer(judge.preference(draw)), options] {
        if let Some(plan) = judge.solve(&options) {
            let objective = judge.in_units(plan.objective);
            bound = bound.max(judge.in_units(plan.lower_bound));
            assert!(bound <= objective, "{case:?}");
            judge.known = Some(objective);
        }
    }
    if case.pieces.len() <= SOME {
        judge.each_bound();
    }
    judge.known.is_some()
}

/// A plan that may break the rules.
#[derive(Debug)]
struct Start {
    assignment: Vec<usize>,
    choices: Vec<Choice>,
    /// If it holds: without its choices, and with them.
    objectives: [Option<u64>; 2],
}

struct Judge<'a> {
    case: &'a Case,
    model: Model,
    /// The objective of the best plan that is known.
    known: Option<u64>,
}

impl<'a> Judge<'a> {
    /// `None` if the model is refused, and rightly.
    fn new(case: &'a Case, known: Option<u64>) -> Option<Self> {
        let is_live = |post: &Post| {
            ![case.types[post.0].available, case.types[post.0].per_departure].contains(&Some(0))
        };
        let is_stranded = |&piece: &usize| !case.posts(&case.bundled(&[piece])).iter().any(is_live);
        let stranded = (0..case.pieces.len()).filter(is_stranded);
        let mut stranded = Vec::from_iter(stranded.map(|piece| case.pieces[piece]));
        stranded.dedup();
        let is_hopeless = stranded.iter().any(|&row| case.rows[row].penalty.is_none());
        match case.model() {
            Ok(model) => {
                assert!(!is_hopeless && model.unservable() == stranded, "{case:?}");
                return Some(Self { case, model, known });
            }
            Err(Error::TooFewGroups { .. }) => assert_eq!(known, None, "{case:?}"),
            Err(
                Error::Uncovered(rows)
                | Error::TooHeavy(rows)
                | Error::Unbundled(rows)
                | Error::Infeasible { items: rows, .. },
            ) => assert!(is_hopeless && rows.iter().all(|row| stranded.contains(row)), "{case:?}"),
            Err(error) => panic!("{error} {case:?}"),
        }
        None
    }

    /// An objective of the model's in the case's own units.
    fn in_units(&self, value: u128) -> u64 {
        match self.case.balances {
            true => self.load_in_units(value, 0),
            false => shifted(value, self.model.cost_units().exponent + self.case.cost_decimals),
        }
    }

    fn load_in_units(&self, load: u128, r: usize) -> u64 {
        shifted(load, self.model.resource_units()[r].exponent + self.case.decimals[r])
    }

    fn preference(&self, draw: &mut Draw) -> Prefer {
        match self.case.shape {
            Shape::Windows { .. } if draw.once_in(2) => Prefer::Early,
            Shape::Antennas { .. } | Shape::Line { .. } if draw.once_in(2) => Prefer::Tight,
            Shape::Any if !self.case.balances => {
                draw.one_of(&[Prefer::Even, Prefer::Offcut, Prefer::Patterns])
            }
            _ => Prefer::Even,
        }
    }

    fn check_bound(&self, name: &str, bound: Option<u128>) {
        let (bound, Self { case, known, .. }) = (bound.map(|bound| self.in_units(bound)), self);
        let holds = known.is_none_or(|known| bound.is_some_and(|bound| bound <= known));
        assert!(holds, "the bound {name} is {bound:?}, and a plan has {known:?}: {case:?}");
    }

    fn each_bound(&self) {
        for (name, bound) in self.model.lower_bounds().unwrap() {
            self.check_bound(name, bound);
        }
    }

    fn solve(&self, options: &Options) -> Option<Plan<Placement>> {
        let case = self.case;
        match self.model.solve(options) {
            Ok(plan) => {
                self.check_plan(&plan);
                return Some(plan);
            }
            Err(Error::Infeasible { items, .. }) if !items.is_empty() => {
                self.check_bound("of the solve", None);
            }
            Err(Error::NoPlan { items, .. }) if !items.is_empty() => {
                assert!(case.stock().iter().any(Option::is_some), "{case:?}");
            }
            Err(Error::Unsupported(_)) => {}
            Err(error) => panic!("{error} {options:?} {case:?}"),
        }
        None
    }

    fn check_plan(&self, plan: &Plan<Placement>) {
        let case = self.case;
        let mut groups = Vec::new();
        for (label, group) in plan.groups.iter().enumerate() {
            assert_eq!(group.members, labelled(&plan.assignment, label));
            for (r, load) in self.model.loads(&group.members).enumerate() {
                assert_eq!(self.load_in_units(load, r), case.load(&group.members, r));
            }
            groups.push((group.members.clone(), vec![self.post(&group.members, group.place)]));
        }
        let objective = self.in_units(plan.objective);
        assert_eq!(case.objective(&groups), Some(objective), "{plan:?} {case:?}");
        assert!(self.model.groups(&plan.assignment, None).is_ok(), "{plan:?} {case:?}");
        self.omissions(plan, &groups);
        self.check_bound("of the solve", Some(plan.lower_bound));
        if let Some((ratio, known)) = plan.guarantee.zip(self.known) {
            assert!(objective as f64 <= ratio * known as f64 * (1.0 + NOISE), "{plan:?} {case:?}");
        }
        if case.balances && matches!(case.shape, Shape::Any) {
            let is_one_lot = |group: &[usize]| case.bundled(&group[..1]) == group;
            let is_full = Some(groups.len()) == case.types[0].available;
            assert!(is_full || groups.iter().all(|group| is_one_lot(&group.0)), "{case:?}");
        }
    }

    /// A shortage is named only where there is one, and always where it alone keeps a row out.
    fn omissions(&self, plan: &Plan<Placement>, groups: &[(Vec<usize>, Vec<Post>)]) {
        let (case, stock) = (self.case, self.case.stock());
        let is_spent = |post: &Post, side: usize| {
            let index = case.limits_of(*post)[side];
            let drawn = groups.iter().filter(|group| case.limits_of(group.1[0])[side] == index);
            stock[index].is_some_and(|size| drawn.count() >= size)
        };
        let lacks_type = |post: &Post| is_spent(post, 0) || is_spent(post, 2);
        let lacks_room = |post: &Post| is_spent(post, 1);
        let of_site = |post: &Post| {
            let is_built = groups.iter().any(|group| group.1[0].1 == post.1);
            case.site_costs.get(post.1).filter(|_| !is_built).unwrap_or(&0)
        };
        let mut left_out = labelled(&plan.assignment, UNSERVED);
        left_out.dedup_by_key(|piece| case.pieces[*piece]);
        let omissions = self.model.omissions(&plan.assignment, &plan.groups);
        assert_eq!(omissions.len(), left_out.len());
        for (piece, (row, omission)) in left_out.into_iter().zip(omissions) {
            let pieces = case.bundled(&[piece]);
            let posts = case.posts(&pieces);
            let pays = |post: &&Post| {
                Some(case.value(&pieces, **post) + of_site(post)) < case.penalties(&pieces)
            };
            let holds = match omission {
                Omission::OutOfStock => posts.iter().any(lacks_type),
                Omission::SiteFull | Omission::DepartureFull => posts.iter().any(lacks_room),
                Omission::TooCostly => {
                    !posts.iter().filter(pays).any(|p| lacks_type(p) || lacks_room(p))
                }
                _ => self.model.unservable().contains(&row),
            };
            assert!(
                holds && row == case.pieces[piece],
                "{omission:?} for {row}: {plan:?} {case:?}"
            );
        }
    }

    /// Panics unless the departure or the beam, just as it is reported, serves the group.
    fn post(&self, group: &[usize], Placement { at, group_type, .. }: Placement) -> Post {
        let case = self.case;
        let rows = Vec::from_iter(group.iter().map(|&piece| case.pieces[piece]));
        let (spot, serves) = match at {
            Place::Set(set) => (set, true),
            Place::Departure(times) => {
                let spot = times.index.unwrap_or(0);
                (
                    spot,
                    [times.earliest, times.latest]
                        .iter()
                        .all(|&it| case.can_leave(&rows, it, spot)),
                )
            }
            Place::Sector(sector) => {
                let seen = case.bearings(&rows, (group_type, sector.site)).unwrap();
                let serves = |width: f64| beam_serves(sector.azimuth, width, &seen);
                let is_aim = |aim: f64| aim == sector.azimuth;
                let is_aimed = case.types[group_type].azimuth.is_none_or(is_aim);
                (sector.site, is_aimed && serves(sector.span) && serves(sector.widest))
            }
            _ => (0, true),
        };
        assert!(serves, "{at:?} for {rows:?} {case:?}");
        (group_type, spot)
    }

    /// From any start there is a plan at once that is no worse, and in the end one as good as ever.
    fn restart(&self, start: &Start, objective: Option<u64>, draw: &mut Draw) {
        let choices = Some(&start.choices[..]).filter(|_| draw.once_in(2));
        let mut options = Options::default().threads(1).start(start.assignment.clone(), choices);
        if draw.once_in(2) {
            options = options.prefer(Prefer::Stable);
        }
        let solved = |options| self.solve(&options).map(|plan| self.in_units(plan.objective));
        let at_once = solved(options.clone().time_limit(Duration::ZERO));
        let given = start.objectives[usize::from(choices.is_some())];
        assert!(
            given.is_none() || (at_once.is_some() && at_once <= given),
            "{start:?} {:?}",
            self.case
        );
        let allowed = objective.map(|it| it + (it as f64 * NOISE) as u64);
        let found = solved(options);
        assert!(
            found.is_some() == allowed.is_some() && found <= allowed,
            "{start:?} {:?}",
            self.case
        );
    }

    /// The model's check agrees with the oracle's, with types and places given and without.
    fn changed_assignment(&self, mut assignment: Vec<usize>, draw: &mut Draw) -> Start {
        let Self { case, model, .. } = self;
        for _ in 0..draw.within(0..=2).min(assignment.len()) {
            let piece = draw.within(0..=assignment.len() - 1);
            assignment[piece] = draw.within(0..=4_usize).checked_sub(1).unwrap_or(UNSERVED);
        }
        let mut posts = Vec::new();
        let (mut free, mut chosen) = (Vec::new(), Vec::new());
        for label in 0..FEW {
            let group = labelled(&assignment, label);
            let valid = if group.is_empty() { Vec::new() } else { case.posts(&group) };
            posts.push(match valid.is_empty() || draw.once_in(8) {
                true => (draw.within(0..=case.types.len() - 1), draw.within(0..=case.spots() - 1)),
                false => draw.one_of(&valid),
            });
            if !group.is_empty() {
                chosen.push((group.clone(), vec![posts[label]]));
                free.push((group, valid));
            }
        }
        let objective = |choices| {
            let groups = model.groups(&assignment, choices).ok()?;
            Some(self.in_units(model.objective(&assignment, &groups)))
        };
        let choices = Vec::from_iter(posts.iter().map(|post| Choice::new(post.0, Some(post.1))));
        let given = objective(Some(&choices));
        assert_eq!(given, case.objective(&chosen), "{assignment:?} {posts:?} {case:?}");

        let (found, least, stock) = (objective(None), case.objective(&free), case.stock());
        let agrees = match stock.iter().any(Option::is_some) {
            false => found == least,
            true => found.is_some() == least.is_some() && found >= least,
        };
        assert!(agrees, "{found:?} for {least:?}: {assignment:?} {case:?}");
        Start { assignment, choices, objectives: [found, given] }
    }

    /// A reason is a proof, so there is none for a bound above the optimum.
    fn bottlenecks(&self, plan: &Plan<Placement>) {
        let Self { case, model, known } = self;
        if let Some(Bottleneck::Apart(rows)) = model.bottleneck(plan.lower_bound) {
            let piece = |row: &usize| case.pieces.iter().position(|own| own == row).unwrap();
            let pieces = Vec::from_iter(rows.iter().map(piece));
            let can_share = |a: usize, b: usize| a < b && !case.posts(&[a, b]).is_empty();
            assert!(!pieces.iter().any(|&a| pieces.iter().any(|&b| can_share(a, b))), "{case:?}");
            assert_eq!(Some(rows.len() as u64 * case.types[0].cost), *known, "{case:?}");
        }
        assert_eq!(model.bottleneck(plan.objective + 1), None, "{case:?}");
    }
}

fn labelled(assignment: &[usize], label: usize) -> Vec<usize> {
    (0..assignment.len()).filter(|&piece| assignment[piece] == label).collect()
}

/// `value` × 10^`digits`, rounded up.
fn shifted(value: u128, digits: i32) -> u64 {
    let power = 10u128.pow(digits.unsigned_abs());
    (if digits < 0 { value.div_ceil(power) } else { value * power }).try_into().unwrap()
}
