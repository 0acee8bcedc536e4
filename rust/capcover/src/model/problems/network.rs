//! Antennas at several sites: the paper's closing extension.

use super::antennas::{bearing, check_table_sizes, covering};
use super::{Problem, Sector, Solvable, known};
use crate::error::{MAX_ITEMS, MAX_MEMBERSHIPS, check_items, check_size};
use crate::lists::Lists;
use crate::solver::{Finish, Session};
use crate::task::{Bearing, Hull, Terms};
use crate::{Demands, Error, Method, Stopped};

/// A customer within reach of a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The customer's index.
    pub customer: usize,
    /// The site's index.
    pub site: usize,
    /// From the site to the customer, in degrees.
    pub azimuth: f64,
    /// The widest beam that reaches the customer from there; infinity on the tower itself.
    pub width: f64,
}

/// Customers and several sites: the fewest antennas in all, each customer at any site in reach.
///
/// ```
/// use capcover::{Demands, Link, NetworkProblem, Options, solve};
///
/// let link = |customer, site, azimuth| Link { customer, site, azimuth, width: 60.0 };
/// let links = [link(0, 0, 10.0), link(1, 0, 170.0), link(0, 1, 250.0), link(1, 1, 290.0)];
/// let plan = solve(&NetworkProblem::new(2, &links, Demands::none(2)?)?, &Options::default())?;
/// assert_eq!((plan.objective, plan.groups[0].place.site), (1, 1));
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NetworkProblem {
    bearings: Lists<Bearing>,
    sites: usize,
    demands: Demands,
}

impl NetworkProblem {
    /// `links` holds each pair of a customer and a site in reach once, in any order.
    pub fn new(sites: usize, links: &[Link], demands: Demands) -> Result<Self, Error> {
        check_size("sites", sites, MAX_ITEMS)?;
        check_size("customer-site pairs in reach", links.len(), MAX_MEMBERSHIPS)?;
        for link in links {
            let item = Some(link.customer);
            if link.customer >= demands.len() {
                return Err(Error::invalid("customer", None, link.customer, "a customer's index"));
            } else if link.site >= sites {
                return Err(Error::invalid("site", item, link.site, "a site's index"));
            } else if !link.azimuth.is_finite() {
                return Err(Error::invalid("azimuth", item, link.azimuth, "a finite number"));
            } else if link.width.is_nan() || link.width < 0.0 {
                return Err(Error::invalid("width", item, link.width, "a number of 0 or more"));
            }
        }
        let seen =
            links.iter().map(|link| (link.customer, bearing(link.site, link.azimuth, link.width)));
        let mut bearings = Lists::bucketed(demands.len(), seen);
        bearings.sort_each();
        for (item, bearings) in bearings.iter().enumerate() {
            if let Some(pair) = bearings.windows(2).find(|pair| pair[0].site == pair[1].site) {
                return Err(Error::invalid("site", Some(item), pair[0].site, "linked only once"));
            }
        }
        check_items(demands.len(), Error::Uncovered, |item| bearings[item].is_empty())?;
        demands.check_each_fits()?;
        Ok(Self { bearings, sites, demands })
    }
}

impl Problem for NetworkProblem {
    type Place = Sector;

    fn demands(&self) -> &Demands {
        &self.demands
    }

    fn place(&self, members: &[usize]) -> Option<Sector> {
        Hull::at_best_site(&self.bearings, known(members, &self.demands)?).map(Hull::sector)
    }
}

impl Solvable for NetworkProblem {
    fn run(&self, method: Method, session: &Session) -> Finish {
        covering(&self.bearings, self.sites, Terms::of(&self.demands), method).run(method, session)
    }

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        covering(&self.bearings, self.sites, Terms::of(&self.demands), Method::Auto).lower_bounds()
    }

    fn supports_table(&self) -> Result<(), Error> {
        check_table_sizes(self.sites, self.bearings.flat())
    }
}
