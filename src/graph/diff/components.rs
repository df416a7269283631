//! Finds which blank nodes are connected, by sorting alone, so that their number has no bound.
//!
//! This is the method of Kiveris and others, "Connected Components in MapReduce and Beyond". Two steps
//! take turns, each of which moves links towards lesser labels, until every component is a star
//! around its least label. A link is a record of two labels with a space between them.

use crate::common::error::Result;
use crate::graph::spill::{Merge, Resources, Sorter};

/// The label that a record starts with, and what follows its space.
pub(super) fn split_label(record: &[u8]) -> (&[u8], &[u8]) {
    let end = memchr::memchr(b' ', record).expect("a space follows the label");
    (&record[..end], &record[end + 1..])
}

pub(super) fn link(links: &mut Sorter, a: &[u8], b: &[u8]) -> Result {
    links.push(&[a, b" ", b])?;
    links.push(&[b, b" ", a])
}

/// Gives a link from each node to the least of its component, but none from that one itself.
pub(super) fn roots(mut links: Sorter, resources: &Resources) -> Result<Merge> {
    loop {
        let mut downward = Sorter::new(resources);
        let mut is_done = true;
        // The large-star step: a node's greater neighbours move to the least that it knows.
        for_each(links.finish()?, |node, neighbour, least| {
            is_done &= least > node || neighbour == least;
            if neighbour > node {
                downward.push(&[neighbour, b" ", least.min(node)])?;
            }
            Ok(())
        })?;
        if is_done {
            return downward.finish();
        }
        // The small-star step: a node and its lesser neighbours move to the least of them.
        links = Sorter::new(resources);
        for_each(downward.finish()?, |node, neighbour, least| {
            link(
                &mut links,
                if neighbour == least { node } else { neighbour },
                least,
            )
        })?;
    }
}

/// Calls `visit` for each link, with its node, its neighbour, and the node's least neighbour.
fn for_each(mut links: Merge, mut visit: impl FnMut(&[u8], &[u8], &[u8]) -> Result) -> Result {
    let (mut current, mut least) = (None::<Vec<u8>>, Vec::new());
    while let Some(record) = links.record() {
        let (node, neighbour) = split_label(record);
        if current.as_deref() != Some(node) {
            node.clone_into(current.get_or_insert_default());
            neighbour.clone_into(&mut least);
        }
        visit(node, neighbour, &least)?;
        links.advance()?;
    }
    Ok(())
}
