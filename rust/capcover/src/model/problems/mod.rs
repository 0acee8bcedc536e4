//! The five problems of the paper (section 2). Each is a [`Model`] with one resource and one type,
//! whose groups have the one sort of place that the problem knows.

mod antennas;
mod load;
mod network;
mod sets;
mod shipments;

pub use antennas::AntennaProblem;
pub use load::LoadProblem;
pub use network::{Link, NetworkProblem};
pub use sets::SetCoverProblem;
pub use shipments::ShipmentProblem;

use crate::{
    Demands, Departure, Error, Group, Model, Options, Place, Placement, Plan, Progress, Sector,
    Span, Violation,
};

/// One of the five problems. No other type can implement it.
#[allow(private_bounds, reason = "the trait is sealed")]
pub trait Problem: Wrapper {
    /// Where a group stands.
    type Place: PartialOrd + Send + FromPlace;

    /// The demands and limits.
    fn demands(&self) -> &Demands {
        &self.model().rows.resources[0]
    }

    /// Where these items can stand together, whatever their load. `None` if they cannot, or if
    /// there are none or an index is out of range.
    fn place(&self, members: &[usize]) -> Option<Self::Place> {
        let model = self.model();
        (*members.iter().max()? < model.len()).then_some(())?;
        model.geometry.place(&model.types[0], members, None).and_then(FromPlace::from_place)
    }

    /// Each lower bound that the default solver uses, computed on its own and by name, so that
    /// they can be checked and compared. Meant for small problems.
    fn lower_bounds(&self) -> Vec<(&'static str, u128)> {
        let bounds = self.model().lower_bounds().unwrap_or_default();
        bounds.into_iter().filter_map(|(name, bound)| Some((name, bound?))).collect()
    }
}

trait Wrapper: Sync {
    fn model(&self) -> &Model;
}

trait FromPlace: Sized {
    fn from_place(place: Place) -> Option<Self>;
}

macro_rules! from_place {
    ($($variant:ident => $place:ty),*) => {$(
        impl FromPlace for $place {
            fn from_place(place: Place) -> Option<Self> {
                if let Place::$variant(place) = place { Some(place) } else { None }
            }
        }
    )*};
}
from_place!(Sector => Sector, Departure => Departure, Set => usize, Span => Span);

fn narrowed<P: FromPlace>(groups: Vec<Group<Placement>>) -> Vec<Group<P>> {
    let narrow = |Group { members, load, place, times }: Group<Placement>| {
        Some(Group { members, load, place: P::from_place(place.at)?, times })
    };
    groups.into_iter().filter_map(narrow).collect()
}

/// Solves a problem. The plan is verified before it is returned.
///
/// ```
/// use capcover::{Demands, Options, ShipmentProblem, solve};
///
/// let weights = Demands::whole(&[6, 6, 4], Some(10))?;
/// let problem = ShipmentProblem::new(&[1, 1, 2], &[1, 2, 2], weights)?;
/// let plan = solve(&problem, &Options::default())?;
/// assert_eq!(plan.assignment, [0, 1, 1]);
/// assert!(plan.is_optimal());
/// # Ok::<(), capcover::Error>(())
/// ```
pub fn solve<P: Problem>(problem: &P, options: &Options) -> Result<Plan<P::Place>, Error> {
    solve_watched(problem, options, |_| false)
}

/// Like [`solve`], but calls `should_stop` on this thread about 100 times a second. Once it returns
/// true, the solve ends with the best plan so far.
pub fn solve_watched<P: Problem>(
    problem: &P,
    options: &Options,
    should_stop: impl FnMut(Progress) -> bool,
) -> Result<Plan<P::Place>, Error> {
    if options.prefer.is_some() {
        return Err(Error::Unsupported("prefer is for a Model"));
    }
    let Plan { objective, lower_bound, guarantee, stopped_by, assignment, groups, sources } =
        problem.model().solve_watched(options, should_stop)?;
    let groups = narrowed(groups);
    Ok(Plan { objective, lower_bound, guarantee, stopped_by, assignment, groups, sources })
}

/// A rule that an assignment breaks. Groups are named by the assignment's labels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant's text covers its fields")]
pub enum Fault {
    /// The assignment has `given` entries for `expected` items.
    WrongLength { given: usize, expected: usize },
    /// The group's `load`, in grid units, is above the capacity.
    Overloaded { group: usize, load: u128 },
    /// The group has more `items` than one may.
    TooManyItems { group: usize, items: usize },
    /// No one antenna, departure, set or interval serves all of the group.
    CannotShare { group: usize },
    /// More groups are `used` than a load problem has `allowed`.
    TooManyGroups { used: usize, allowed: usize },
}

/// The rules that an assignment of items to group labels breaks: none for a valid plan.
pub fn verify<P: Problem>(problem: &P, assignment: &[usize]) -> Vec<Fault> {
    groups(problem, assignment).err().unwrap_or_default()
}

/// The groups of a valid assignment by ascending label, or else the rules that it breaks.
pub fn groups<P: Problem>(
    problem: &P,
    assignment: &[usize],
) -> Result<Vec<Group<P::Place>>, Vec<Fault>> {
    let fault = |violation| match violation {
        Violation::WrongLength { given, expected } => Some(Fault::WrongLength { given, expected }),
        Violation::Overloaded { group, load, .. } => Some(Fault::Overloaded { group, load }),
        Violation::TooManyItems { group, items } => Some(Fault::TooManyItems { group, items }),
        Violation::CannotShare { group } => Some(Fault::CannotShare { group }),
        Violation::TooManyGroups { used, allowed } => Some(Fault::TooManyGroups { used, allowed }),
        // The others break rules that these problems do not have.
        _ => None,
    };
    let checked = problem.model().groups(assignment, None);
    checked.map(narrowed).map_err(|found| found.into_iter().filter_map(fault).collect())
}
