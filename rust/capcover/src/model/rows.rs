//! The [`Items`] once they are checked: pieces, bundles, and who may go where.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::costs::Costs;
use super::items::Items;
use super::types::{GridType, GroupType, resources_on_grids};
use crate::error::{MAX_ITEMS, check_each, check_length, check_size};
use crate::lists::Lists;
use crate::task::MUST_SERVE;
use crate::{Demands, Error};

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub len: usize,
    /// By row, without capacities.
    pub resources: Vec<Demands>,
    /// Each row's first piece and then the total, and each piece's row. Empty without quantities.
    first_piece: Vec<usize>,
    row_of: Vec<u32>,
    /// The rows of each bundle, and each row's bundle. Rows without pieces are in none.
    pub bundles: Lists,
    bundle_of: Vec<Option<usize>>,
    category: Vec<Option<usize>>,
    /// Both ways round.
    pub apart: FxHashSet<(usize, usize)>,
    pub separate: Vec<Vec<Option<usize>>>,
    pub allowed: Vec<Option<Vec<usize>>>,
    pub penalty: Vec<u64>,
}

impl Rows {
    /// Also returns the grid of the costs, which those of the sets or the sites share.
    pub fn new(
        items: Items,
        types: &[GroupType],
        of_places: (&str, &[f64]),
    ) -> Result<(Self, Costs), Error> {
        let Items {
            rows,
            resources,
            quantity,
            together,
            category,
            apart,
            separate,
            allowed,
            penalty,
        } = items;
        check_size("items", rows, MAX_ITEMS)?;
        let lengths = [
            ("quantity", quantity.as_ref().map(Vec::len)),
            ("together", together.as_ref().map(Vec::len)),
            ("category", category.as_ref().map(Vec::len)),
            ("allowed", allowed.as_ref().map(Vec::len)),
            ("penalty", penalty.as_ref().map(Vec::len)),
        ];
        for (field, length) in lengths {
            check_length(field, length.unwrap_or(rows), rows)?;
        }
        separate.iter().try_for_each(|labels| check_length("separate", labels.len(), rows))?;
        let count = |row: usize| quantity.as_ref().map_or(1, |quantity| quantity[row]);
        let pieces = (0..rows).map(count).fold(0, usize::saturating_add);
        check_size("items", pieces, MAX_ITEMS)?;
        let (mut first_piece, mut row_of) = (Vec::new(), Vec::new());
        for (row, &count) in quantity.iter().flatten().enumerate() {
            first_piece.push(row_of.len());
            row_of.resize(row_of.len() + count, row as u32);
        }
        first_piece.extend(quantity.as_ref().map(|_| pieces));

        let (allowed, penalty) = (allowed.unwrap_or_default(), penalty.unwrap_or_default());
        for (row, allowed) in allowed.iter().enumerate() {
            if let Some(unknown) =
                allowed.iter().flatten().find(|&&group_type| group_type >= types.len())
            {
                return Err(Error::invalid("allowed", Some(row), unknown, "a type's index"));
            }
        }
        check_each("penalty", &penalty, "a number of 0 or more", |penalty| penalty >= 0.0)?;
        check_each("cost", of_places.1, "a finite number of 0 or more", |c| {
            c >= 0.0 && c.is_finite()
        })?;
        let of_types = Vec::from_iter(types.iter().map(|group_type| group_type.cost));
        let costs = Costs::new(&of_types, of_places, &penalty, pieces)?;

        let mut numbers = FxHashMap::default();
        let mut number = |(row, label): (usize, &Option<usize>)| {
            let next = numbers.len();
            label.filter(|_| count(row) > 0).map(|label| *numbers.entry(label).or_insert(next))
        };
        let bundle_of: Vec<_> = together.iter().flatten().enumerate().map(&mut number).collect();
        let bundled = bundle_of.iter().zip(0..).filter_map(|(bundle, row)| Some(((*bundle)?, row)));
        let checked = Self {
            len: rows,
            resources: resources_on_grids(resources, rows, count, types)?,
            first_piece,
            row_of,
            bundles: Lists::bucketed(numbers.len(), bundled),
            bundle_of,
            category: category.filter(|_| !apart.is_empty()).unwrap_or_default(),
            apart: apart.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect(),
            separate,
            allowed,
            penalty: penalty.into_iter().map(|penalty| costs.on_grid(penalty)).collect(),
        };
        Ok((checked, costs))
    }

    pub fn plain(demands: Demands) -> Self {
        Self { len: demands.len(), resources: vec![demands], ..Self::default() }
    }

    pub fn piece_count(&self) -> usize {
        self.first_piece.last().copied().unwrap_or(self.len)
    }

    pub fn has_quantities(&self) -> bool {
        !self.first_piece.is_empty()
    }

    #[inline]
    pub fn pieces(&self, row: usize) -> Range<usize> {
        if self.has_quantities() {
            self.first_piece[row]..self.first_piece[row + 1]
        } else {
            row..row + 1
        }
    }

    #[inline]
    pub fn row(&self, piece: usize) -> usize {
        self.row_of.get(piece).map_or(piece, |&row| row as usize)
    }

    #[inline]
    pub fn bundle(&self, row: usize) -> Option<usize> {
        self.bundle_of.get(row).copied().flatten()
    }

    /// A row once for each piece of the bundle.
    pub fn bundled(&self, bundle: usize) -> Vec<usize> {
        self.bundles[bundle].iter().flat_map(|&row| self.pieces(row).map(move |_| row)).collect()
    }

    pub fn has_categories(&self) -> bool {
        !self.category.is_empty()
    }

    pub fn category(&self, row: usize) -> Option<usize> {
        self.category.get(row).copied().flatten()
    }

    #[inline]
    pub fn penalty(&self, row: usize) -> Option<u64> {
        self.penalty.get(row).copied().filter(|&penalty| penalty != MUST_SERVE)
    }

    #[inline]
    pub fn allows(&self, group_type: usize, row: usize) -> bool {
        self.allowed
            .get(row)
            .and_then(Option::as_ref)
            .is_none_or(|allowed| allowed.contains(&group_type))
    }

    /// Whether these pieces, given by row, are within the limits of the type with this index.
    pub fn fit(&self, (index, group_type): (usize, &GridType), rows: &[usize]) -> bool {
        let mut limits = self.resources.iter().zip(&group_type.capacity);
        limits.all(|(demands, most)| most.is_none_or(|most| demands.load(rows) <= most.into()))
            && group_type.max_items.is_none_or(|most| rows.len() <= most)
            && rows.iter().all(|&row| self.allows(index, row))
    }

    /// Two of these pieces' rows whose labels differ, or whose categories are apart.
    pub fn conflict(&self, rows: &[usize]) -> Option<(usize, usize)> {
        for labels in &self.separate {
            let mut labelled = rows.iter().copied().filter(|&row| labels[row].is_some());
            if let Some(first) = labelled.next()
                && let Some(other) = labelled.find(|&row| labels[row] != labels[first])
            {
                return Some((first, other));
            }
        }
        let mut seen: Vec<(usize, usize)> = Vec::new();
        for (row, category) in rows.iter().filter_map(|&row| Some((row, self.category(row)?))) {
            if let Some(other) = seen.iter().find(|other| self.apart.contains(&(other.1, category)))
            {
                return Some((other.0, row));
            } else if seen.iter().all(|other| other.1 != category) {
                seen.push((row, category));
            }
        }
        None
    }
}
