//! The graph format of METIS: a line for each node, listing its neighbours. A blank line is a node
//! that has none.

use super::error::{Fault, Parsed};
use super::reader::Reader;
use super::rows;
use super::text::{Line, Lines};
use crate::mix;
use crate::space::graph::{ArcList, Crew, Csr, Ids};
use crate::space::{Direction, Graph};

const COMMENTS: &[u8] = b"%#";

/// What a node's line holds.
#[derive(Clone, Copy)]
struct Layout {
    /// The node's size and weights come first. They say nothing about paths.
    skipped: u64,
    weighted: bool,
}

/// The arcs of all lines.
struct Adjacency {
    lists: Vec<ArcList>,
    entries: u64,
    /// Sums a hash of each arc less that of its reverse, so it is 0 if each has one.
    asymmetry: u64,
}

pub(super) fn read(reader: &mut Reader<'_>) -> Parsed<Graph> {
    let mut lines = reader.source.lines().with_comments(COMMENTS);
    let mut header = lines.expect("the line `NODES EDGES`")?;
    let nodes = header.whole("the number of nodes")?;
    let edges = header.whole("the number of edges")?;
    let mut optional = |what, default| {
        header
            .end()
            .map_or_else(|_| header.whole(what), |()| Ok(default))
    };
    let code = optional("the format code", 0)?;
    let node_weights = optional("the number of node weights", 1)?;
    header.end()?;
    let [sizes, has_node_weights, weights] = [code / 100, code / 10 % 10, code % 10];
    if sizes.max(has_node_weights).max(weights) > 1 {
        return Err(header.fault(format!(
            "the format code is up to three digits, each 0 or 1, not {code}"
        )));
    }
    let layout = Layout {
        skipped: sizes.saturating_add(has_node_weights * node_weights.max(1)),
        weighted: weights == 1,
    };
    let count = reader.check_header(&header, nodes, edges)?;
    let ids = Ids::Consecutive { first: 1, count };

    let adjacency = layout.read(lines, &ids, Direction::Directed, &mut reader.crew);
    let fault = match adjacency {
        Ok(all) if all.entries == 2 * edges && all.asymmetry == 0 => {
            return reader.assemble(ids, Direction::Undirected, all.lists);
        }
        Ok(all) if all.entries == 2 * edges => one_way(
            lines,
            &reader.assemble(ids.clone(), Direction::Directed, all.lists)?,
        ),
        Ok(Adjacency { entries, .. }) => lines.fault_at_end(format!(
            "the header says {edges} edges, each listed at both ends, but there are {entries} \
             neighbours: is the file cut short?"
        )),
        Err(fault) => fault,
    };
    // GAP's dialect counts directed arcs, and writes the code 100 without any sizes.
    let (gap, direction) = (
        Layout {
            skipped: 0,
            ..layout
        },
        reader.direction(),
    );
    match gap.read(lines, &ids, direction, &mut reader.crew) {
        Ok(all) if all.entries == edges && has_node_weights == 0 => {
            if all.asymmetry != 0 && sizes == 0 {
                reader.warn(header.fault("this counts directed arcs, as GAP does, not edges"));
            }
            reader.assemble(ids, direction, all.lists)
        }
        _ => Err(fault),
    }
}

/// The lines that stand for nodes: all but comments.
fn node_lines(mut lines: Lines<'_>) -> impl Iterator<Item = Line<'_>> {
    let start = lines;
    std::iter::from_fn(move || lines.next_raw()).filter(move |line| !start.is_comment(line))
}

impl Layout {
    fn read(
        self,
        lines: Lines<'_>,
        ids: &Ids,
        direction: Direction,
        crew: &mut Crew,
    ) -> Parsed<Adjacency> {
        let chunks = lines.chunks(crew.threads());
        let counts = crew.map(chunks.clone(), |chunk| node_lines(chunk).count());
        let firsts = counts
            .iter()
            .scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count)));
        let parts = crew.map(firsts.zip(chunks).collect(), |(first, chunk)| {
            self.read_chunk(first, chunk, ids, direction)
        });
        let mut all = Adjacency {
            lists: Vec::new(),
            entries: 0,
            asymmetry: 0,
        };
        for part in parts {
            let part = part?;
            all.lists.extend(part.lists);
            all.entries += part.entries;
            all.asymmetry = all.asymmetry.wrapping_add(part.asymmetry);
        }
        Ok(all)
    }

    fn read_chunk(
        self,
        first: usize,
        chunk: Lines<'_>,
        ids: &Ids,
        direction: Direction,
    ) -> Parsed<Adjacency> {
        let gaps = chunk.rest().iter().filter(|&&byte| byte <= b' ').count();
        let pairs = gaps >> u32::from(self.weighted);
        crate::memory::check(pairs as u64 * ArcList::pair_bytes(direction))?;
        let mut list = ArcList::new(pairs, direction);
        let (mut entries, mut asymmetry) = (0, 0u64);
        for (tail, mut line) in (first..).zip(node_lines(chunk)) {
            if tail >= ids.len() {
                if line.text.is_empty() {
                    continue;
                }
                return Err(line.fault(format!(
                    "the header says {} nodes, but there are more lines; a blank one is a node too",
                    ids.len()
                )));
            }
            for _ in 0..self.skipped {
                line.real("the node's size or weight")?;
            }
            while !line.text.is_empty() {
                let id = line.whole("a neighbour")?;
                let missing = || line.fault(rows::no_such_node(id, ids));
                let (tail, head) = (tail as u32, ids.node(id).ok_or_else(missing)?);
                let weight = line.weight_if(self.weighted)?;
                let salt = mix::mix(weight.digits) ^ u64::from(weight.places);
                let hash = |from, to| mix::mix((u64::from(from) << 32 | u64::from(to)) ^ salt);
                asymmetry = asymmetry.wrapping_add(hash(tail, head).wrapping_sub(hash(head, tail)));
                list.push(tail, head, weight);
                entries += 1;
            }
        }
        Ok(Adjacency {
            lists: vec![list],
            entries,
            asymmetry,
        })
    }
}

/// Finds a node whose line and whose neighbours' lines disagree.
fn one_way(lines: Lines<'_>, graph: &Graph) -> Fault {
    let sorted = |arcs: &Csr, node| {
        let mut all = Vec::new();
        arcs.for_each_arc(node, |head, cost| all.push((head, cost)));
        all.sort_unstable();
        all
    };
    let found = (0..).zip(node_lines(lines)).take(graph.node_count());
    let mut found = found.filter_map(|(node, line)| {
        let back = sorted(graph.backward(), node);
        let mut out = sorted(graph.forward(), node).into_iter();
        let (head, _) = out.find(|arc| back.binary_search(arc).is_err())?;
        let (tail, head) = (graph.id(node), graph.id(head));
        Some(line.fault(format!(
            "node {tail} lists node {head}, but {head} does not list {tail} with the same weight"
        )))
    });
    let unlocated = || Fault::of_file("some edge is not listed alike at both of its ends");
    found.next().unwrap_or_else(unlocated)
}
