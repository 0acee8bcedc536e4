//! A model written out as plain data. Each feature is on in some cases only, so that those which
//! look wide and are not come up too.

use capcover::{Beam, Coverage, Error, GroupType, Items, Model, Sharing, Sight};

use super::draw::Draw;
use super::oracle::members;

#[derive(Clone, Debug)]
pub struct Case {
    pub rows: Vec<Row>,
    /// Each piece's row.
    pub pieces: Vec<usize>,
    pub types: Vec<Type>,
    pub apart: Vec<(usize, usize)>,
    pub shape: Shape,
    /// Whether the peak load is to be least. The one type's stock is then the number of groups.
    pub balances: bool,
    pub max_per_departure: Option<usize>,
    /// Empty, or one for each site.
    pub site_costs: Vec<u64>,
    /// The model gets each cost over ten to this power, and likewise each resource's amounts.
    pub cost_decimals: i32,
    pub decimals: Vec<i32>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub demand: Vec<u64>,
    pub quantity: usize,
    pub bundle: Option<usize>,
    pub category: Option<usize>,
    /// One for each column that separates.
    pub labels: Vec<Option<usize>>,
    pub allowed: Option<Vec<usize>>,
    pub penalty: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Type {
    pub capacity: Vec<Option<u64>>,
    pub max_items: Option<usize>,
    pub cost: u64,
    pub available: Option<usize>,
    pub per_departure: Option<usize>,
    pub beam: usize,
    pub azimuth: Option<f64>,
    pub site: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Any,
    Windows { windows: Vec<(i64, i64)>, departures: Option<Vec<(i64, i64)>> },
    Sets { sets: Vec<Vec<usize>>, costs: Option<Vec<u64>> },
    Antennas { sites: usize, beams: usize, views: Vec<View>, max_per_site: Option<usize> },
    Line { position: Vec<f64>, width: f64 },
}

/// A row from a site, with the widest that each beam can be and reach it; below zero if it cannot.
#[derive(Clone, Debug)]
pub struct View {
    pub row: usize,
    pub site: usize,
    pub azimuth: f64,
    pub widest: Vec<f64>,
}

impl Case {
    /// Of at most so many rows and pieces.
    pub fn draw(draw: &mut Draw, most_rows: usize, most_pieces: usize) -> Self {
        let n = draw.within(0..=most_rows).max(draw.within(0..=most_rows));
        let balances = draw.once_in(8);
        let mut shape = Shape::draw(draw, n, balances);
        let resources = if balances { 1 } else { draw.one_of(&[1, 2, 1, 2, 0, 3]) };
        let sizes = draw.list(resources, |draw| draw.one_of(&[12, 100, 4, 1_000_003]));
        let dearest = draw.one_of(&[9, 2, 700, 1 << 36]);
        let mut types = if balances {
            let available = Some(draw.within(1..=1 + n / 2));
            vec![Type { capacity: vec![None], available, ..Type::default() }]
        } else {
            draw_types(draw, &sizes, dearest, &shape, most_pieces)
        };
        let mut rows = draw_rows(draw, n, &sizes, most_pieces);
        let has_positions = matches!(shape, Shape::Antennas { .. } | Shape::Line { .. });
        if !has_positions && draw.once_in(4) {
            rows.iter_mut().for_each(|row| row.bundle = draw.maybe(3, |d| d.within(0..=n / 3)));
        }
        let apart = if balances { Vec::new() } else { restrict(draw, &mut rows, types.len()) };
        if !balances && draw.once_in(2) {
            let (odds, usual) = (draw.within(1..=3), draw.maybe(3, |d| d.within(0..=dearest)));
            for row in &mut rows {
                row.penalty = draw.maybe(odds, |d| usual.unwrap_or_else(|| d.within(0..=dearest)));
            }
        }
        let pieces = (0..n).flat_map(|row| vec![row; rows[row].quantity]).collect();
        let cost_decimals = draw.one_of(&[0, 0, 2]);
        let decimals = draw.list(resources, |draw| draw.one_of(&[0, 0, 1, 7]));
        for _ in 0..draw.maybe(3, |draw| draw.within(1..=3)).filter(|_| !balances).unwrap_or(0) {
            let (labels, gaps) = (draw.within(1..=2), draw.one_of(&[255, 3]));
            for row in &mut rows {
                row.labels.push(Some(draw.within(0..=labels)).filter(|_| !draw.once_in(gaps)));
            }
        }
        let (mut max_per_departure, mut site_costs) = (None, Vec::new());
        match &mut shape {
            Shape::Antennas { sites, .. } if draw.once_in(2) => {
                site_costs = draw.list(*sites, |draw| draw.any_scale(3 * dearest));
            }
            Shape::Windows { departures, .. } if draw.once_in(2) => {
                // Few of them, or the oracle's states would be too many.
                let (length, count) = (draw.within(1..=3), draw.within(1..=3 + n as i64 / 8));
                let departure = |it: i64| (2 * it * length, (2 * it + 1) * length);
                *departures = Some((0..count).rev().map(departure).collect());
                max_per_departure = draw.maybe(2, |draw| draw.within(1..=1 + n / 2));
                for kind in types.iter_mut().take(2) {
                    kind.per_departure = draw.maybe(2, |draw| draw.within(0..=1 + n / 4));
                }
            }
            _ => {}
        }
        Self {
            rows,
            pieces,
            types,
            apart,
            shape,
            balances,
            max_per_departure,
            site_costs,
            cost_decimals,
            decimals,
        }
    }

    pub fn model(&self) -> Result<Model, Error> {
        let money = |cost: u64| cost as f64 / 10f64.powi(self.cost_decimals);
        let real = |amount: u64, r: usize| amount as f64 / 10f64.powi(self.decimals[r]);
        let mut items = Items::new(self.rows.len());
        for (r, &decimals) in self.decimals.iter().enumerate() {
            items = match decimals {
                0 => items.whole(self.column(|row| row.demand[r])),
                _ => items.real(self.column(|row| real(row.demand[r], r))),
            };
        }
        let any = |has: fn(&Row) -> bool| self.rows.iter().any(has);
        if any(|row| row.quantity != 1) {
            items = items.quantity(self.column(|row| row.quantity));
        }
        if any(|row| row.bundle.is_some()) {
            items = items.together(self.column(|row| row.bundle));
        }
        if any(|row| row.category.is_some()) {
            items = items.categories(self.column(|row| row.category), self.apart.clone());
        }
        for column in 0..self.rows.first().map_or(0, |row| row.labels.len()) {
            items = items.separate(self.column(|row| row.labels[column]));
        }
        if any(|row| row.allowed.is_some()) {
            items = items.allowed(self.column(|row| row.allowed.clone()));
        }
        if any(|row| row.penalty.is_some()) {
            items = items.penalty(self.column(|row| row.penalty.map_or(f64::INFINITY, money)));
        }
        let mut sharing = self.shape.sharing(self.rows.len(), money);
        sharing = with(sharing, self.max_per_departure, Sharing::max_per_departure);
        if !self.site_costs.is_empty() {
            sharing =
                sharing.site_costs(Vec::from_iter(self.site_costs.iter().copied().map(money)));
        }
        if let Some(count) = self.types[0].available.filter(|_| self.balances) {
            return Model::balanced(items, count, sharing);
        }
        let group_type = |kind: &Type| {
            let mut made = GroupType::default().cost(money(kind.cost)).beam(kind.beam);
            for (r, &most) in kind.capacity.iter().enumerate() {
                made = with(made, most, |made, most| match self.decimals[r] {
                    0 => made.capacity(r, most),
                    _ => made.capacity(r, real(most, r)),
                });
            }
            made = with(made, kind.max_items, GroupType::max_items);
            made = with(made, kind.available, GroupType::available);
            made = with(made, kind.per_departure, GroupType::per_departure);
            with(with(made, kind.azimuth, GroupType::azimuth), kind.site, GroupType::site)
        };
        Model::cheapest(items, &Vec::from_iter(self.types.iter().map(group_type)), sharing)
    }

    fn column<T>(&self, cell: impl Fn(&Row) -> T) -> Vec<T> {
        self.rows.iter().map(cell).collect()
    }
}

/// Sets an option of a builder, if there is a value for it.
pub fn with<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

fn draw_rows(draw: &mut Draw, n: usize, sizes: &[u64], most_pieces: usize) -> Vec<Row> {
    let (has_quantities, shrink) = (draw.once_in(3), draw.one_of(&[1, 2, 2, 4]));
    let mut spare = most_pieces - n;
    let mut rows: Vec<Row> = Vec::new();
    for _ in 0..n {
        let quantity = if has_quantities { draw.any_scale(spare as u64 + 1) as usize } else { 1 };
        spare = spare + 1 - quantity;
        let demand = match rows.last().filter(|_| draw.once_in(4)) {
            Some(twin) => twin.demand.clone(),
            None => sizes.iter().map(|size| draw.demand(size / shrink)).collect(),
        };
        rows.push(Row { demand, quantity, ..Row::default() });
    }
    rows
}

/// Perhaps gives rows their allowed types and categories, and returns those that are apart.
fn restrict(draw: &mut Draw, rows: &mut [Row], types: usize) -> Vec<(usize, usize)> {
    if draw.once_in(4) {
        let some_types = |draw: &mut Draw| members(draw.within(1..=(1 << types) - 1)).collect();
        rows.iter_mut().for_each(|row| row.allowed = draw.maybe(2, some_types));
    }
    let pairs = draw.maybe(4, |draw| draw.within(1..=3)).unwrap_or(0);
    for row in rows.iter_mut().filter(|_| pairs > 0) {
        row.category = draw.within(0..=4_usize).checked_sub(1);
    }
    draw.list(pairs, |draw| (draw.within(0..=3), draw.within(0..=3)))
}

fn draw_types(
    draw: &mut Draw,
    sizes: &[u64],
    dearest: u64,
    shape: &Shape,
    most_pieces: usize,
) -> Vec<Type> {
    let (stock_odds, has_counts) = (draw.one_of(&[255, 2, 1]), draw.once_in(3));
    let mut types: Vec<Type> = Vec::new();
    for _ in 0..draw.within(1..=4) {
        let mut limit = |&size: &u64| match draw.within(0..=7) {
            0..=3 => Some(size),
            4..=6 => Some(draw.demand(size)),
            _ => None,
        };
        let mut kind = Type { capacity: sizes.iter().map(&mut limit).collect(), ..Type::default() };
        kind.max_items = draw.maybe(2, |draw| draw.within(1..=4)).filter(|_| has_counts);
        kind.cost = draw.within(0..=dearest);
        if let Shape::Antennas { sites, beams, .. } = *shape {
            kind.beam = draw.within(0..=beams - 1);
            kind.azimuth = draw.maybe(4, |draw| draw.bearing(15).0);
            kind.site = draw.maybe(6, |draw| draw.within(0..=sites - 1));
        }
        if let Some(last) = types.last().filter(|_| draw.once_in(4)) {
            kind = Type { cost: last.cost + draw.within(0..=1), ..last.clone() };
        }
        kind.available = draw.maybe(stock_odds, |draw| draw.within(0..=most_pieces / 2));
        types.push(kind);
    }
    types
}

impl Shape {
    fn draw(draw: &mut Draw, n: usize, balances: bool) -> Self {
        let span = draw.within(0..=n as i64);
        let stretch = |draw: &mut Draw| {
            let first = draw.within(-1..=span);
            (first, first + draw.within(0..=4))
        };
        match draw.within(0..=if balances { 1 } else { 5 }) {
            0 => Self::Any,
            1 if balances => {
                let position = draw.list(n, |draw| draw.within(0..=span) as f64);
                Self::Line { position, width: draw.within(0..=span) as f64 }
            }
            1 | 2 => {
                let departures = draw.maybe(3, |draw| draw.list(1 + n / 2, stretch));
                Self::Windows { windows: draw.list(n, stretch), departures }
            }
            3 => {
                let mut sets = vec![Vec::new(); draw.within(1..=7)];
                for row in 0..n {
                    let own = draw.within(1..=1 << sets.len()) % (1 << sets.len());
                    members(own).for_each(|set| sets[set].push(row));
                }
                let costs = draw.maybe(2, |draw| draw.list(sets.len(), |d| d.within(0..=9)));
                Self::Sets { sets, costs }
            }
            _ => Self::antennas(draw, n),
        }
    }

    fn antennas(draw: &mut Draw, n: usize) -> Self {
        let (sites, beams) = (draw.one_of(&[1, 1, 2, 3]), draw.within(1..=3));
        let (spread, least) = (draw.one_of(&[360.0, 90.0]), draw.one_of(&[0.0, 30.0, 90.0]));
        // Beams of one width each, by falling reach.
        let catalogue = draw.maybe(3, |draw| draw.list(beams, |draw| draw.bearing(15).0));
        let mut views = Vec::new();
        for row in 0..n {
            for site in members(draw.within(1..=(1 << sites) - 1)) {
                let azimuth = draw.bearing(15).0 % spread - 45.0;
                let mut widest = draw.list(beams, |draw| match draw.once_in(12) {
                    true => -1.0,
                    false => draw.bearing(15).1.max(least),
                });
                if let Some(widths) = &catalogue {
                    widest = widths[..=draw.within(0..=beams - 1)].to_vec();
                    widest.resize(beams, -1.0);
                }
                views.push(View { row, site, azimuth, widest });
            }
        }
        let max_per_site = draw.maybe(3, |draw| draw.within(1..=1 + n / 2));
        Self::Antennas { sites, beams, views, max_per_site }
    }

    fn sharing(&self, rows: usize, money: impl Fn(u64) -> f64) -> Sharing {
        match self.clone() {
            Self::Any => Sharing::any(),
            Self::Line { position, width } => Sharing::line(position, None, Coverage::Width(width)),
            Self::Windows { windows, departures } => {
                let (ready, deadline): (Vec<i64>, Vec<i64>) = windows.into_iter().unzip();
                with(Sharing::windows(ready, deadline), departures, Sharing::departures)
            }
            Self::Sets { sets, costs } => {
                let costs = costs.map(|costs| Vec::from_iter(costs.into_iter().map(money)));
                with(Sharing::sets(sets), costs, Sharing::set_costs)
            }
            Self::Antennas { sites, beams, views, max_per_site } => {
                let beam = |beam| Beam::new(Vec::from_iter(views.iter().map(|v| v.widest[beam])));
                let beams = Vec::from_iter((0..beams).map(beam));
                let sight = |v: &View| Sight::new(v.row, v.site, v.azimuth, v.site as f64);
                let sharing = match sites {
                    1 => Sharing::tower(Vec::from_iter((0..rows).map(|r| views[r].azimuth)), beams),
                    _ => Sharing::network(sites, Vec::from_iter(views.iter().map(sight)), beams),
                };
                with(sharing, max_per_site, Sharing::max_per_site)
            }
        }
    }
}
