//! The rows that make the LP pay for its sites. With y(s) for the opening of site s,
//!
//! ```text
//! Σ copies(i, g)·x(g) over the groups at s ≤ need(i)·y(s)     for each item i
//! ```
//!
//! so a site that serves all of one item is paid in full. One row for all of a site's groups would
//! let each antenna pay only its share. There are many such *links* and few bind, so each joins the
//! LP once it is broken.

use std::collections::BTreeMap;

use super::model::TreeTask;
use super::node::{Link, Node};
use crate::bounds::simplex::Slack;

const LEAST_VIOLATION: f64 = 0.01;
/// In one round. A site that is paid for some of its items is paid for most.
const LINKS_PER_SITE: usize = 10;

/// Adds the links that the LP breaks most. Says whether it added any.
pub(super) fn add_broken_links(model: &TreeTask, node: &mut Node) -> bool {
    let mut served = BTreeMap::<(usize, usize), f64>::new();
    for column in node.support() {
        let site = model.subproblems[column.subproblem].site;
        let Some(site) = site.filter(|&it| node.sites[it].is_open.is_none()) else { continue };
        for &(item, copies) in column.pattern.iter() {
            let part = column.amount * copies as f64 / node.items[item].need as f64;
            *served.entry((site, item)).or_default() += part;
        }
    }
    node.links.iter().for_each(|link| _ = served.remove(&(link.site, link.item)));
    let opening = |site: usize| node.sites[site].opening.unwrap_or(0.0);
    let mut broken = Vec::from_iter(served);
    broken.retain(|&((site, _), part)| part > opening(site) + LEAST_VIOLATION);
    broken.sort_by(|(a, a_part), (b, b_part)| a.0.cmp(&b.0).then(b_part.total_cmp(a_part)));
    let worst =
        broken.chunk_by(|(a, _), (b, _)| a.0 == b.0).flat_map(|it| it.iter().take(LINKS_PER_SITE));
    node.links.extend(worst.map(|&((site, item), _)| Link { site, item, slack: Slack::Surplus }));
    !broken.is_empty()
}
