//! The graph format of METIS: a line for each node, listing its neighbours. A blank line is a node
//! that has none.

use crate::formats::common::{
    Diagnostic, FormatSpec, Input, Line, Lines, Parsed, ReadContext, rows,
};
use crate::formats::common::{WeightField, number};
use crate::mix;
use crate::space::graph::{ArcList, Csr, Ids, JobPool};
use crate::space::{Direction, Graph};

pub(super) const SPEC: FormatSpec = FormatSpec::new("metis", &["graph", "metis"], read);

const COMMENTS: &[u8] = b"%#";

/// What a node's line holds.
#[derive(Clone, Copy)]
struct NodeLineSyntax {
    /// How many fields at the start hold the node's size and weights, which do not affect paths.
    skipped: u64,
    weight: WeightField,
}

/// The arcs of all lines.
#[derive(Default)]
struct Adjacency {
    lists: Vec<ArcList>,
    entries: u64,
    /// How many lines stand for nodes.
    lines: usize,
    /// The sum over all arcs of hash(arc) − hash(its reverse). It is 0 if every arc has its
    /// reverse.
    asymmetry: u64,
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let mut lines = cx.source.lines().with_comments(COMMENTS);
    let mut header = lines.expect("the line `NODES EDGES`")?;
    let nodes = header.whole("the number of nodes")?;
    let edges = header.whole("the number of edges")?;
    let mut optional = |what, default| match header.end() {
        Ok(()) => Ok(default),
        Err(_) => header.whole(what),
    };
    let code = optional("the format code", 0)?;
    let node_weights = optional("the number of node weights", 1)?;
    header.end()?;
    let [sizes, has_node_weights, weights] = [code / 100, code / 10 % 10, code % 10];
    if sizes.max(has_node_weights).max(weights) > 1 {
        let cause = format!("the format code is up to three digits, each 0 or 1, not {code}");
        return Err(header.error(cause));
    }
    let mut syntax = NodeLineSyntax {
        skipped: sizes.saturating_add(has_node_weights * node_weights.max(1)),
        weight: cx.weight_field(weights == 1),
    };
    let count = cx.check_header(&header, nodes, edges)?;
    let ids = Ids::Consecutive { first: 1, count };

    let adjacency = syntax.read(lines, &ids, Direction::Directed, &mut cx.pool);
    let error = match adjacency {
        // If the last node has no neighbours, its blank line may have been trimmed.
        Ok(all) if all.lines + usize::from(all.entries == 2 * edges) < count => {
            let found = all.lines;
            return Err(lines.error_at_end(format!(
                "the header says {nodes} nodes, but there are lines for {found}: is the file cut short?"
            )));
        }
        Ok(all) if all.entries == 2 * edges && all.asymmetry == 0 => {
            cx.direction = Direction::Undirected;
            return cx.assemble(ids, all.lists).map(Input::Graph);
        }
        Ok(all) if all.entries == 2 * edges => {
            let requested = std::mem::replace(&mut cx.direction, Direction::Directed);
            let graph = cx.assemble(ids.clone(), all.lists)?;
            cx.direction = requested;
            one_way(lines, &graph)
        }
        Ok(Adjacency { entries, .. }) => lines.error_at_end(format!(
            "the header says {edges} edges, each listed at both ends, but there are {entries} \
             neighbours: is the file cut short?"
        )),
        Err(error) => error,
    };
    // The file may still be in GAP's dialect, whose header counts directed arcs and whose code 100
    // is followed by no node sizes.
    syntax.skipped = 0;
    match syntax.read(lines, &ids, cx.direction, &mut cx.pool) {
        Ok(all) if all.entries == edges && all.lines >= count && has_node_weights == 0 => {
            if all.asymmetry != 0 && sizes == 0 {
                cx.warn(header.error("this counts directed arcs, as GAP does, not edges"));
            }
            cx.assemble(ids, all.lists).map(Input::Graph)
        }
        _ => Err(error),
    }
}

/// The lines that stand for nodes: all but comments.
fn node_lines(mut lines: Lines<'_>) -> impl Iterator<Item = Line<'_>> {
    let start = lines;
    std::iter::from_fn(move || lines.next_raw()).filter(move |line| !start.is_comment(line))
}

impl NodeLineSyntax {
    fn read(
        self,
        lines: Lines<'_>,
        ids: &Ids,
        direction: Direction,
        pool: &mut JobPool,
    ) -> Parsed<Adjacency> {
        let chunks = lines.chunks(pool.threads());
        let counts = pool.map(chunks.clone(), |chunk| node_lines(chunk).count());
        let lines = counts.iter().sum();
        let first_node = |sum: &mut usize, count| Some(std::mem::replace(sum, *sum + count));
        let jobs = counts.into_iter().scan(0, first_node).zip(chunks).collect();
        let read = |(first, chunk)| self.read_chunk(first, chunk, ids, direction);
        let mut all = Adjacency {
            lines,
            ..Adjacency::default()
        };
        for part in pool.map(jobs, read) {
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
        let pairs = gaps >> u32::from(self.weight != WeightField::Absent);
        crate::memory::check(pairs as u64 * ArcList::pair_bytes(direction))?;
        let mut list = ArcList::new(pairs, direction);
        let (mut entries, mut asymmetry) = (0, 0u64);
        for (tail, mut line) in (first..).zip(node_lines(chunk)) {
            if tail >= ids.len() {
                if line.text.is_empty() {
                    continue;
                }
                return Err(line.error(format!(
                    "the header says {} nodes, but there are more lines; a blank one is a node too",
                    ids.len()
                )));
            }
            for _ in 0..self.skipped {
                line.real("the node's size or weight")?;
            }
            while !line.text.is_empty() {
                let id = line.whole("a neighbour")?;
                let missing = || line.error(rows::no_such_node(id, ids));
                let (tail, head) = (tail as u32, ids.node(id).ok_or_else(missing)?);
                let weight = line.weight(self.weight)?;
                let salt = mix::mix(weight.digits) ^ u64::from(weight.places);
                let hash = |from, to| mix::mix((u64::from(from) << 32 | u64::from(to)) ^ salt);
                asymmetry = asymmetry.wrapping_add(hash(tail, head).wrapping_sub(hash(head, tail)));
                if weight != number::CLOSED {
                    list.push(tail, head, weight);
                }
                entries += 1;
            }
        }
        Ok(Adjacency {
            lists: vec![list],
            entries,
            lines: 0,
            asymmetry,
        })
    }
}

/// Finds a node whose line and whose neighbours' lines disagree.
fn one_way(lines: Lines<'_>, graph: &Graph) -> Diagnostic {
    let sorted = |arcs: &Csr, node| {
        // A heap sort compiles to far less code than `sort_unstable`, and this path is cold.
        let mut all = std::collections::BinaryHeap::new();
        arcs.for_each_arc(node, |head, cost| all.push((head, cost)));
        all.into_sorted_vec()
    };
    let found = (0..).zip(node_lines(lines)).take(graph.node_count());
    let mut found = found.filter_map(|(node, line)| {
        let back = sorted(graph.backward(), node);
        let mut out = sorted(graph.forward(), node).into_iter();
        let (head, _) = out.find(|arc| back.binary_search(arc).is_err())?;
        let (tail, head) = (graph.id(node), graph.id(head));
        Some(line.error(format!(
            "node {tail} lists node {head}, but {head} does not list {tail} with the same weight"
        )))
    });
    let unlocated = || Diagnostic::of_file("some edge is not listed alike at both of its ends");
    found.next().unwrap_or_else(unlocated)
}
