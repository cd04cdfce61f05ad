//! Searches a `petgraph` graph in two ways. Run it with `--features petgraph`.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use starloom::space::{Graph, NodeId};
use starloom::{ResumableSearch, Searcher};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut trails = UnGraph::<&str, f64>::default();
    let [inn, lake, hut, ridge, peak] =
        ["inn", "lake", "hut", "ridge", "peak"].map(|name| trails.add_node(name));
    trails.extend_with_edges([
        (inn, lake, 2.5),
        (inn, hut, 4.2),
        (lake, hut, 1.1),
        (lake, ridge, 5.0),
        (hut, ridge, 2.4),
        (ridge, peak, 0.7),
    ]);

    // A copy takes time once. Then every engine can search it, and much faster.
    let graph = Graph::from_petgraph(&trails, |trail| *trail.weight())?;
    let id = |node: NodeIndex| NodeId(node.index() as u64);
    let found = Searcher::default().solve_graph(&graph, id(inn), id(peak))?;
    let names = Vec::from_iter(
        found
            .path
            .iter()
            .map(|id| trails[NodeIndex::new(id.0 as usize)]),
    );
    println!("{} km: {}", found.cost.ok_or("no way")?, names.join(", "));

    // Closures need no copy, and can name the edges.
    let onwards = |&node: &NodeIndex| {
        trails
            .edges(node)
            .map(|it| (it.target(), *it.weight(), it.id()))
    };
    let mut shelter = ResumableSearch::new([inn, hut]);
    shelter.settle_all(onwards)?;
    for place in trails.node_indices() {
        let path = shelter.path_to(&place).ok_or("no way")?;
        let (name, nearest) = (trails[place], trails[path.states[0]]);
        println!(
            "{name}: {:.1} km from the {nearest}, by {:?}",
            path.cost, path.arcs
        );
    }
    Ok(())
}
