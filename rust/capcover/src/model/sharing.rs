//! Which rows may share a group, as the caller gives it.

use crate::Coverage;

/// A row within reach of a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sight {
    pub(super) row: usize,
    pub(super) site: usize,
    pub(super) azimuth: f64,
    pub(super) distance: f64,
}

impl Sight {
    /// `azimuth` is from the site, in degrees. `distance`, in any unit, matters only to
    /// [`Prefer::Tight`](crate::Prefer::Tight).
    pub fn new(row: usize, site: usize, azimuth: f64, distance: f64) -> Self {
        Self { row, site, azimuth, distance }
    }
}

/// How wide an antenna can be and still reach each row of a tower, or each [`Sight`] of a network.
#[derive(Clone, Debug)]
pub struct Beam {
    pub(super) widest: Vec<f64>,
    pub(super) widths: Vec<f64>,
}

impl Beam {
    /// In degrees. Infinity is on the tower itself, and below zero is out of reach.
    pub fn new(widest: impl Into<Vec<f64>>) -> Self {
        Self { widest: widest.into(), widths: Vec::new() }
    }

    /// The widths that it comes in, for [`Prefer::Tight`](crate::Prefer::Tight). Any, by default.
    pub fn widths(self, widths: impl Into<Vec<f64>>) -> Self {
        Self { widths: widths.into(), ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Any,
    Windows { ready: Vec<i64>, deadline: Vec<i64> },
    Sets(Vec<Vec<usize>>),
    Tower { azimuth: Vec<f64>, beams: Vec<Beam> },
    Network { sites: usize, sights: Vec<Sight>, beams: Vec<Beam> },
    Line { position: Vec<f64>, period: Option<f64>, coverage: Coverage },
}

/// Which rows may share a group, whatever its load.
#[derive(Clone, Debug)]
pub struct Sharing {
    pub(super) shape: Shape,
    pub(super) departures: Option<Vec<(i64, i64)>>,
    pub(super) set_costs: Option<Vec<f64>>,
    pub(super) cover: Option<Vec<usize>>,
    pub(super) max_per_site: Option<usize>,
    pub(super) site_costs: Option<Vec<f64>>,
    pub(super) max_per_departure: Option<usize>,
}

impl Sharing {
    fn of(shape: Shape) -> Self {
        let (departures, set_costs, cover, max_per_site, site_costs, max_per_departure) =
            Default::default();
        Self { shape, departures, set_costs, cover, max_per_site, site_costs, max_per_departure }
    }

    /// Any rows: bin packing, or identical machines.
    pub fn any() -> Self {
        Self::of(Shape::Any)
    }

    /// Those whose times overlap, as in a [`ShipmentProblem`](crate::ShipmentProblem).
    pub fn windows(ready: impl Into<Vec<i64>>, deadline: impl Into<Vec<i64>>) -> Self {
        Self::of(Shape::Windows { ready: ready.into(), deadline: deadline.into() })
    }

    /// Those in one set, as in a [`SetCoverProblem`](crate::SetCoverProblem).
    pub fn sets(sets: impl IntoIterator<Item = impl Into<Vec<usize>>>) -> Self {
        Self::of(Shape::Sets(sets.into_iter().map(Into::into).collect()))
    }

    /// Those in one beam, as in an [`AntennaProblem`](crate::AntennaProblem).
    pub fn tower(azimuth: impl Into<Vec<f64>>, beams: impl Into<Vec<Beam>>) -> Self {
        Self::of(Shape::Tower { azimuth: azimuth.into(), beams: beams.into() })
    }

    /// Those in one beam at some site, as in a [`NetworkProblem`](crate::NetworkProblem).
    pub fn network(
        sites: usize,
        sights: impl Into<Vec<Sight>>,
        beams: impl Into<Vec<Beam>>,
    ) -> Self {
        Self::of(Shape::Network { sites, sights: sights.into(), beams: beams.into() })
    }

    /// Those in one stretch, as in a [`LoadProblem`](crate::LoadProblem). Only for balancing.
    pub fn line(position: impl Into<Vec<f64>>, period: Option<f64>, coverage: Coverage) -> Self {
        Self::of(Shape::Line { position: position.into(), period, coverage })
    }

    /// For windows: a shipment leaves only within these (first, last) times.
    pub fn departures(self, times: impl Into<Vec<(i64, i64)>>) -> Self {
        Self { departures: Some(times.into()), ..self }
    }

    /// With [`Self::departures`]: the most groups at each. Those that overlap are one departure.
    pub fn max_per_departure(self, most: usize) -> Self {
        Self { max_per_departure: Some(most), ..self }
    }

    /// For sets: what each adds to the cost of every group in it. To pay just that, give the one
    /// type a cost of 0.
    pub fn set_costs(self, costs: impl Into<Vec<f64>>) -> Self {
        Self { set_costs: Some(costs.into()), ..self }
    }

    /// For sets: as [`SetCoverProblem::with_cover`](crate::SetCoverProblem::with_cover).
    pub fn cover(self, cover: impl Into<Vec<usize>>) -> Self {
        Self { cover: Some(cover.into()), ..self }
    }

    /// For antennas: the most on one site.
    pub fn max_per_site(self, most: usize) -> Self {
        Self { max_per_site: Some(most), ..self }
    }

    /// For antennas: what each site costs, once, if any antenna stands on it.
    pub fn site_costs(self, costs: impl Into<Vec<f64>>) -> Self {
        Self { site_costs: Some(costs.into()), ..self }
    }

    /// How many beams and sites it has.
    pub(super) fn antennas(&self) -> (usize, usize) {
        match &self.shape {
            Shape::Tower { beams, .. } => (beams.len(), 1),
            Shape::Network { sites, beams, .. } => (beams.len(), *sites),
            _ => (0, 0),
        }
    }
}
