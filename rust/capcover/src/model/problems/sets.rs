//! Capacitated set cover over listed sets (section 4 of the paper).

use super::{Problem, Solvable, known};
use crate::error::{MAX_MEMBERSHIPS, check_items, check_size};
use crate::lists::Lists;
use crate::solver::{Covering, Finish, Session};
use crate::task::{Listed, Partition, Terms, common_set};
use crate::{Demands, Error, Method, Stopped};

/// Items and listed sets. A group is part of one set, and a set may be used many times.
/// A group's place is the index of the first set that holds it.
///
/// ```
/// use capcover::{Demands, Options, SetCoverProblem, solve};
///
/// let demands = Demands::whole(&[4, 4, 6, 6], Some(10))?;
/// let problem = SetCoverProblem::new([vec![0, 1, 2], vec![1, 3]], demands)?;
/// assert_eq!(solve(&problem, &Options::default())?.assignment, [0, 1, 0, 1]);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SetCoverProblem {
    members: Lists,
    /// Each item's sets, ascending.
    sets: Lists,
    cover: Option<Cover>,
    demands: Demands,
}

impl SetCoverProblem {
    /// Each set lists item indices, in any order.
    pub fn new<S: AsRef<[usize]>>(
        sets: impl IntoIterator<Item = S>,
        demands: Demands,
    ) -> Result<Self, Error> {
        let members = checked_sets(sets, demands.len())?;
        let sets = members.transposed(demands.len());
        check_items(demands.len(), Error::Uncovered, |item| sets[item].is_empty())?;
        demands.check_each_fits()?;
        Ok(Self { members, sets, cover: None, demands })
    }

    /// Starts the paper's reduction from these sets in place of the greedy cover. Each item goes
    /// to the first of them that holds it.
    pub fn with_cover(self, cover: &[usize]) -> Result<Self, Error> {
        Ok(Self { cover: Some(given_cover(&self.members, self.demands.len(), cover)?), ..self })
    }

    fn covering(&self) -> Covering {
        covering(&self.members, &self.sets, self.cover.as_ref(), Terms::of(&self.demands)).0
    }
}

/// Each item's set in a cover, and the size of that cover.
pub(crate) type Cover = (Vec<usize>, usize);

/// Gives each item to the first of these sets that holds it.
pub(crate) fn given_cover(members: &Lists, items: usize, cover: &[usize]) -> Result<Cover, Error> {
    let mut set_of = vec![None; items];
    let mut size = 0;
    for &set in cover {
        if set >= members.len() {
            return Err(Error::invalid("cover", None, set, "a set's index"));
        }
        let mut is_used = false;
        for &item in &members[set] {
            is_used |= *set_of[item].get_or_insert(size) == size;
        }
        size += usize::from(is_used);
    }
    if let Some(item) = set_of.iter().position(Option::is_none) {
        let reason = "no set of the cover holds it".into();
        return Err(Error::Invalid { field: "cover", item: Some(item), reason });
    }
    Ok((set_of.into_iter().flatten().collect(), size))
}

/// Each set's items, ascending and distinct.
pub(crate) fn checked_sets<S: AsRef<[usize]>>(
    sets: impl IntoIterator<Item = S>,
    items: usize,
) -> Result<Lists, Error> {
    let mut members = Lists::new();
    for (index, set) in sets.into_iter().enumerate() {
        check_size("set memberships", members.flat().len() + set.as_ref().len(), MAX_MEMBERSHIPS)?;
        let mut set = set.as_ref().to_vec();
        set.sort_unstable();
        set.dedup();
        if let Some(item) = set.last().filter(|&&item| item >= items) {
            let shown = format!("{item} in set {index}");
            return Err(Error::invalid("sets", None, shown, "an item's index"));
        }
        members.push(set);
    }
    Ok(members)
}

/// Also returns the input index of each of the rule's sets. The terms' spots are by that index.
pub(crate) fn covering(
    members: &Lists,
    sets: &Lists,
    cover: Option<&Cover>,
    mut terms: Terms,
) -> (Covering, Vec<usize>) {
    let cost = |set: usize| terms.fleet.spots.get(set).map_or(0, |spot| spot.cost);
    let (rule, order, kept) = Listed::new(members, sets, &terms.sizes(), cost);
    terms.fleet.spots =
        kept.iter().filter_map(|&set| terms.fleet.spots.get(set).copied()).collect();
    let given_cover = cover.map(|(set_of, size)| {
        Partition::labelled(order.iter().map(|&item| set_of[item]).collect(), *size)
    });
    (Covering { given_cover, ..Covering::new(rule, order, terms) }, kept)
}

impl Problem for SetCoverProblem {
    type Place = usize;

    fn demands(&self) -> &Demands {
        &self.demands
    }

    fn place(&self, members: &[usize]) -> Option<usize> {
        common_set(&self.sets, known(members, &self.demands)?)
    }
}

impl Solvable for SetCoverProblem {
    fn run(&self, method: Method, session: &Session) -> Finish {
        self.covering().run(method, session)
    }

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        self.covering().lower_bounds()
    }
}
