//! The model as the algorithms see it. A *lot* is a bundle, or a free row that can be served. A
//! bundle is one item, and a row is one for each of its pieces.

use rustc_hash::FxHashMap;

use super::Model;
use super::lanes::Lanes;
use crate::Error;
use crate::bounds::{MAX_COLUMN_TYPES, MAX_LP_ITEMS};
use crate::error::{MAX_MEMBERSHIPS, check_size};
use crate::lists::Lists;
use crate::numbers::MAX_LOAD;
use crate::solver::has_high_multiplicity;
use crate::task::{Fleet, Location, MUST_SERVE, Needs, TaskType, Terms};

/// About how many blocks of each size, within a factor of e, there are for each group.
const BLOCKS_PER_GROUP: f64 = 4.0;

#[derive(Clone)]
pub(super) struct Lots {
    /// Each lot's first row.
    pub leaders: Vec<usize>,
    /// How many equal things each lot is.
    pub copies: Vec<usize>,
    /// In bulk or in blocks, how many items list them. Otherwise it is empty, and each is an item.
    listed: Vec<usize>,
    /// How many pieces each item is, if they are [blocks](Self::in_blocks).
    pub blocks: Vec<usize>,
    /// Whether rows, lots and items are all the same.
    pub are_rows: bool,
}

impl Lots {
    pub fn new(model: &Model) -> Self {
        let rows = &model.rows;
        let leads = |&row: &usize| {
            !rows.pieces(row).is_empty()
                && rows.bundle(row).is_none_or(|bundle| rows.bundles[bundle][0] == row)
                && model.unservable.binary_search(&row).is_err()
        };
        let mut leaders = Vec::with_capacity(rows.len);
        leaders.extend((0..rows.len).filter(leads));
        let count =
            |&row: &usize| if rows.bundle(row).is_some() { 1 } else { rows.pieces(row).len() };
        let are_rows = leaders.len() == rows.len && !rows.has_quantities();
        let (listed, blocks) = Default::default();
        Self { copies: leaders.iter().map(count).collect(), leaders, listed, blocks, are_rows }
    }

    /// Where quantities are large, lists each lot just once more than a group can hold it. The task
    /// then has the same groups and the same limits that bind, and its items stand for the rest.
    pub fn in_bulk(mut self, model: &Model) -> Self {
        let pieces = self.pieces();
        if !has_high_multiplicity(pieces, self.len())
            || (self.len() > MAX_COLUMN_TYPES && pieces <= MAX_LP_ITEMS)
        {
            return self;
        }
        let most = |row: usize, group_type: &super::GridType| {
            let limits = model.rows.resources.iter().zip(&group_type.capacity);
            let each = limits.filter_map(|(demands, &most)| most?.checked_div(demands.units[row]));
            each.map(|most| most as usize).chain(group_type.max_items).fold(pieces, usize::min)
        };
        let listed = |(&row, &copies): (&usize, &usize)| {
            copies.min(
                model.types.iter().map(|group_type| most(row, group_type)).fold(0, usize::max) + 1,
            )
        };
        self.listed = self.leaders.iter().zip(&self.copies).map(listed).collect();
        if self.listed == self.copies {
            self.listed.clear();
        }
        self
    }

    /// For balancing very many pieces over `count` groups, cuts each lot into *blocks* that stay whole.
    /// Each is a fixed part of what is left of its lot, as in 64, 32, 16, 8, 4, 2, 1, 1 but slower, so the
    /// smaller ones can always level out the larger.
    pub fn in_blocks(self, model: &Model, count: usize) -> Self {
        let pieces = self.pieces();
        if pieces <= MAX_LP_ITEMS
            || !has_high_multiplicity(pieces, self.len())
            || model.binding_max_items().is_some()
        {
            return self;
        }
        let demand = self.totals(model, |row| model.rows.resources[0].units[row]);
        let load = |lot: usize| demand[lot] as f64 * self.copies[lot] as f64;
        let total = (0..self.len()).map(load).sum::<f64>().max(1.0);
        let (mut listed, mut blocks) = (Vec::new(), Vec::new());
        for (lot, &copies) in self.copies.iter().enumerate() {
            let share = (load(lot) / total).max(copies as f64 / pieces as f64);
            let parts = ((BLOCKS_PER_GROUP * count as f64 * share) as usize).max(2);
            let (mut left, before) = (copies, blocks.len());
            while left > 0 {
                blocks.push((left / parts).max(1));
                left -= (left / parts).max(1);
            }
            listed.push(blocks.len() - before);
        }
        if 2 * blocks.len() < pieces { Self { listed, blocks, ..self } } else { self }
    }

    pub fn is_bulk(&self) -> bool {
        !self.listed.is_empty() && self.blocks.is_empty()
    }

    /// How many pieces of its lot an item is at once.
    pub fn block(&self, item: usize) -> usize {
        self.blocks.get(item).copied().unwrap_or(1)
    }

    /// How many items each lot is.
    fn items(&self) -> &[usize] {
        if self.listed.is_empty() { &self.copies } else { &self.listed }
    }

    pub fn len(&self) -> usize {
        self.leaders.len()
    }

    /// With each bundle as one.
    pub fn pieces(&self) -> usize {
        self.copies.iter().sum()
    }

    pub fn item_count(&self) -> usize {
        self.items().iter().sum()
    }

    /// Each item's lot.
    pub fn of_items(&self) -> impl Iterator<Item = usize> + Clone {
        self.items().iter().enumerate().flat_map(|(lot, &copies)| std::iter::repeat_n(lot, copies))
    }

    /// A column by lot as one by item.
    pub fn expand<T: Copy>(&self, column: Vec<T>) -> Vec<T> {
        if self.are_rows || column.is_empty() {
            column
        } else {
            self.of_items().map(|lot| column[lot]).collect()
        }
    }

    pub fn rows<'a>(&'a self, model: &'a Model, lot: usize) -> &'a [usize] {
        let leader = &self.leaders[lot];
        model.rows.bundle(*leader).map_or(std::slice::from_ref(leader), |b| &model.rows.bundles[b])
    }

    /// For one item of each lot, the sum over its pieces of an amount by row. Saturates.
    pub fn totals(&self, model: &Model, amount: impl Fn(usize) -> u64) -> Vec<u64> {
        let of_row = |&row: &usize| amount(row).saturating_mul(model.rows.pieces(row).len() as u64);
        let total = |&leader: &usize| match model.rows.bundle(leader) {
            Some(bundle) => {
                model.rows.bundles[bundle].iter().map(of_row).fold(0, u64::saturating_add)
            }
            None => amount(leader),
        };
        self.leaders.iter().map(total).collect()
    }

    /// By lot. Where a type has no limit, a group's load has to be able to hold the total.
    pub fn demand(&self, model: &Model, resource: usize) -> Result<Vec<u64>, Error> {
        let demand = self.totals(model, |row| model.rows.resources[resource].units[row]);
        let each = demand.iter().zip(&self.copies);
        let size: u128 = each.map(|(&demand, &copies)| u128::from(demand) * copies as u128).sum();
        let is_open = |group_type: &super::GridType| {
            group_type.capacity[resource].is_none_or(|c| c > MAX_LOAD)
        };
        if size > MAX_LOAD.into() && model.types.iter().any(is_open) {
            return Err(Error::TooLarge {
                what: "units of demand in all",
                size,
                limit: MAX_LOAD.into(),
            });
        }
        Ok(demand)
    }

    /// The items' terms, where locations offer these lists of types.
    pub fn terms(
        &self,
        model: &Model,
        offers: Lists,
        locations: Vec<Location>,
    ) -> Result<Terms, Error> {
        let (rows, types) = (&model.rows, &model.types);
        let is_limited =
            |&r: &usize| types.iter().any(|group_type| group_type.capacity[r].is_some());
        let limited: Vec<usize> = (0..rows.resources.len()).filter(is_limited).collect();
        let mut demand: Vec<Vec<u64>> =
            limited.iter().map(|&r| self.demand(model, r)).collect::<Result<_, _>>()?;
        let is_counted = types.iter().any(|group_type| group_type.max_items.is_some());
        demand.extend(is_counted.then(|| self.totals(model, |_| 1)));
        let penalty =
            (!rows.penalty.is_empty()).then(|| self.totals(model, |row| rows.penalty[row]));
        debug_assert_eq!(MUST_SERVE, u64::MAX, "a bundle with a needed piece saturates to it");
        let (class, classes) = self.numbered(!rows.allowed.is_empty(), |lot| {
            let refuses =
                |group_type| !self.rows(model, lot).iter().all(|&row| rows.allows(group_type, row));
            (0..types.len()).map(refuses).collect::<Vec<bool>>()
        });
        let (category, conflicts) = self.categories(model)?;
        let even_shares = |(&copies, &items): (&usize, &usize)| {
            (0..items).map(move |item| (copies + item) / items)
        };
        let needs = Needs {
            demand: demand.into_iter().map(|demand| self.expand(demand)).collect(),
            quantity: self.copies.iter().zip(&self.listed).flat_map(even_shares).collect(),
            penalty: self.expand(penalty.unwrap_or_default()),
            class: self.expand(class),
            category: self.expand(category),
            conflicts,
        };
        let local = model.locally_stocked(self);
        let local_stocks = local.len() * model.geometry.places().0;
        check_size("pairs of a type and a departure", local_stocks, MAX_MEMBERSHIPS)?;
        let group_type = |(origin, group_type): (usize, &super::GridType)| {
            let capacity = limited.iter().map(|&resource| group_type.capacity[resource]);
            let count = is_counted.then_some(group_type.max_items.map(|most| most as u64));
            let refuses = Vec::from_iter(classes.iter().map(|refuses| refuses[origin]));
            TaskType {
                capacity: capacity.chain(count).map(|most| most.unwrap_or(MAX_LOAD)).collect(),
                cost: group_type.cost,
                facility: Some(local_stocks + origin),
                local_stock: local.binary_search(&origin).ok(),
                refuses: if refuses.contains(&true) { refuses } else { Vec::new() },
                origin,
            }
        };
        let facilities = model.facilities(self);
        let types = types.iter().enumerate().map(group_type).collect();
        Ok(Terms::new(
            self.item_count(),
            needs,
            Fleet { types, offers, locations, facilities, local_stocks },
        ))
    }

    /// Numbers the lots' distinct keys, and lists them.
    pub fn numbered<K: Clone + Ord>(
        &self,
        is_used: bool,
        key: impl Fn(usize) -> K,
    ) -> (Vec<u32>, Vec<K>) {
        let keys: Vec<K> = (0..if is_used { self.len() } else { 0 }).map(key).collect();
        let mut distinct = keys.clone();
        distinct.sort_unstable();
        distinct.dedup();
        (
            keys.iter().map(|key| distinct.partition_point(|other| other < key) as u32).collect(),
            distinct,
        )
    }

    /// A lot's label in each of these columns.
    pub fn labels(
        &self,
        model: &Model,
        lot: usize,
        columns: &[&[Option<usize>]],
    ) -> Vec<Option<usize>> {
        columns.iter().map(|it| self.rows(model, lot).iter().find_map(|&row| it[row])).collect()
    }

    /// A bundle may hold several of the caller's categories, so each mix is a category of its own. So is
    /// each set of the labels that no lane keeps separate.
    fn categories(&self, model: &Model) -> Result<(Vec<u32>, Lists<u32>), Error> {
        let mut conflicts_of: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        model.rows.apart.iter().for_each(|&(a, b)| conflicts_of.entry(a).or_default().push(b));
        let columns = Lanes::new(model).others;
        let (category, mixes) =
            self.numbered(model.rows.has_categories() || !columns.is_empty(), |lot| {
                let held = self.rows(model, lot).iter().filter_map(|&row| model.rows.category(row));
                let mut mix: Vec<usize> =
                    held.filter(|category| conflicts_of.contains_key(category)).collect();
                mix.sort_unstable();
                mix.dedup();
                (mix, self.labels(model, lot, &columns))
            });
        let labelled = if columns.is_empty() { 0 } else { mixes.len() };
        check_size(
            "pairs of labels, where some rows have none",
            labelled * labelled,
            MAX_MEMBERSHIPS,
        )?;
        let mut mixes_with: FxHashMap<usize, Vec<u32>> = FxHashMap::default();
        for ((mix, _), number) in mixes.iter().zip(0..) {
            mix.iter().for_each(|&category| mixes_with.entry(category).or_default().push(number));
        }
        let conflicts = |(mix, labels): &(Vec<usize>, Vec<Option<usize>>)| {
            let hostile = mix.iter().flat_map(|category| &conflicts_of[category]);
            let mut conflicts: Vec<u32> =
                hostile.filter_map(|other| mixes_with.get(other)).flatten().copied().collect();
            let differs = |&other: &u32| {
                labels
                    .iter()
                    .zip(&mixes[other as usize].1)
                    .any(|(a, b)| a.and(*b).is_some() && a != b)
            };
            conflicts.extend((0..labelled as u32).filter(differs));
            conflicts.sort_unstable();
            conflicts.dedup();
            conflicts
        };
        Ok((category, mixes.iter().map(conflicts).collect()))
    }

    /// Each piece's label, from each copy's. Pieces in no lot get `otherwise`.
    pub fn by_piece(&self, model: &Model, labels: Vec<usize>, otherwise: usize) -> Vec<usize> {
        if labels.len() == model.len() {
            return labels;
        }
        let (mut by_piece, mut rest) = (vec![otherwise; model.len()], &labels[..]);
        for (lot, &copies) in self.copies.iter().enumerate() {
            let (own, later) = rest.split_at(copies);
            for &row in self.rows(model, lot) {
                let pieces = &mut by_piece[model.rows.pieces(row)];
                if copies == 1 { pieces.fill(own[0]) } else { pieces.copy_from_slice(own) }
            }
            rest = later;
        }
        by_piece
    }
}
