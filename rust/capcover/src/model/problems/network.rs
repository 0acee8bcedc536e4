//! Antennas at several sites: the paper's closing extension.

use super::{Problem, Wrapper};
use crate::{Beam, Demands, Error, Model, Sector, Sharing, Sight};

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
pub struct NetworkProblem(Model);

impl NetworkProblem {
    /// `links` holds each pair of a customer and a site in reach once, in any order.
    pub fn new(sites: usize, links: &[Link], demands: Demands) -> Result<Self, Error> {
        for &Link { customer, width, .. } in links {
            if customer >= demands.len() {
                return Err(Error::invalid("customer", None, customer, "a customer's index"));
            } else if width.is_nan() || width < 0.0 {
                return Err(Error::invalid(
                    "width",
                    Some(customer),
                    width,
                    "a number of 0 or more",
                ));
            }
        }
        let sights = Vec::from_iter(
            links.iter().map(|it| Sight::new(it.customer, it.site, it.azimuth, 0.0)),
        );
        let beam = Beam::new(Vec::from_iter(links.iter().map(|link| link.width)));
        Model::plain(demands, Sharing::network(sites, sights, [beam])).map(Self)
    }
}

impl Problem for NetworkProblem {
    type Place = Sector;
}

impl Wrapper for NetworkProblem {
    fn model(&self) -> &Model {
        &self.0
    }
}
