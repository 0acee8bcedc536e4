//! Listed sets by row, and the rule that they make.

use super::Model;
use super::lots::Lots;
use crate::Error;
use crate::error::{MAX_MEMBERSHIPS, check_size};
use crate::lists::Lists;
use crate::solver::Covering;
use crate::task::{Listed, Location, Partition, common_set};

#[derive(Clone, Debug)]
pub(super) struct Sets {
    members: Lists,
    /// Each row's sets, ascending.
    pub of_row: Lists,
    /// Empty if all are free.
    pub costs: Vec<u64>,
    cover: Option<Vec<usize>>,
}

impl Sets {
    pub fn new<S: AsRef<[usize]>>(
        sets: impl IntoIterator<Item = S>,
        rows: usize,
    ) -> Result<Self, Error> {
        let mut members = Lists::new();
        for (index, set) in sets.into_iter().enumerate() {
            check_size(
                "set memberships",
                members.flat().len() + set.as_ref().len(),
                MAX_MEMBERSHIPS,
            )?;
            let mut set = set.as_ref().to_vec();
            set.sort_unstable();
            set.dedup();
            if let Some(item) = set.last().filter(|&&item| item >= rows) {
                let shown = format!("{item} in set {index}");
                return Err(Error::invalid("sets", None, shown, "an item's index"));
            }
            members.push(set);
        }

        Ok(Self { of_row: members.transposed(rows), members, costs: Vec::new(), cover: None })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Starts the paper's reduction from these sets.
    pub fn set_cover(&mut self, cover: Vec<usize>) -> Result<(), Error> {
        given_cover(&self.members, self.of_row.len(), &cover)?;
        self.cover = Some(cover);
        Ok(())
    }

    /// The given set if it holds the rows, or without one the cheapest that does.
    pub fn holding(&self, rows: &[usize], given: Option<usize>) -> Option<usize> {
        let holds =
            |set: &usize| rows.iter().all(|&row| self.of_row[row].binary_search(set).is_ok());
        match given {
            Some(set) => Some(set).filter(holds),
            None if self.costs.is_empty() => common_set(&self.of_row, rows),
            None => {
                let fewest =
                    rows.iter().map(|&row| &self.of_row[row]).min_by_key(|sets| sets.len())?;
                fewest.iter().copied().filter(holds).min_by_key(|&set| self.costs[set])
            }
        }
    }

    /// Also returns the set that each of the rule's locations is.
    pub fn covering(&self, model: &Model, lots: &Lots) -> Result<(Covering, Vec<usize>), Error> {
        let common = |lot: usize| {
            let (rows, of_row) = (lots.rows(model, lot), &self.of_row);
            let is_common = move |set: &usize| {
                rows[1..].iter().all(|&row| of_row[row].binary_search(set).is_ok())
            };
            of_row[rows[0]].iter().copied().filter(is_common)
        };
        let by_lot: Lists = (0..lots.len()).map(common).collect();
        check_size(
            "set memberships",
            lots.of_items().map(|lot| by_lot[lot].len()).sum(),
            MAX_MEMBERSHIPS,
        )?;
        let of_item: Lists = lots.of_items().map(|lot| by_lot[lot].iter().copied()).collect();
        let members = of_item.transposed(self.len());
        let locations =
            self.costs.iter().map(|&cost| Location { cost, ..Location::default() }).collect();
        let mut terms = lots.terms(model, Lists::from_iter([model.live_types()]), locations)?;
        let location = |set: usize| terms.fleet.locations.get(set).copied();
        let cost = |set: usize| location(set).map_or(0, |location| location.cost);
        let (rule, order, kept) = Listed::new(&members, &of_item, &terms.sizes(), cost);
        terms.fleet.locations = kept.iter().filter_map(|&set| location(set)).collect();
        let cover = self.cover.as_ref().and_then(|it| given_cover(&members, order.len(), it).ok());
        let given_cover = cover.map(|cover| {
            Partition::labelled(
                order.iter().map(|&item| cover.group_of[item]).collect(),
                cover.count,
            )
        });
        Ok((Covering { given_cover, ..Covering::new(rule, order, terms) }, kept))
    }
}

/// Gives each item to the first of these sets that holds it.
fn given_cover(members: &Lists, items: usize, cover: &[usize]) -> Result<Partition, Error> {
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
    Ok(Partition::labelled(set_of.into_iter().flatten().collect(), size))
}
