//! The columns, directions, names and counts of tables.

use starloom::formats::{read_graph_queries, write};
use starloom::space::{GraphError, NodeId};

use crate::*;

#[test]
fn columns_are_chosen_by_evidence() {
    for text in [
        ",a,b,weight\n0,5,6,4\n1,6,8,2\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",5,6,4\n\"2\",6,8,2\n",
        "\"from\" \"to\" \"cost\"\n\"1\" 5 6 4\n\"2\" 6 8 2\n",
        "link_id,left,right,km\n1,5,6,4\n2,6,8,2\n",
        "# id,source,target,weight\n1,5,6,4\n2,6,8,2\n",
        "# Columns: weight src dst\n4 5 6\n2 6 8\n",
        "source,to,from,length\n1,6,5,4\n1,8,6,2\n",
        "destination,v,u,Length_m\nCentre,6,5,4\n,8,6,2\n",
        "start,end,from_stop_id,to_stop_id,dist_km\n1,2,5,6,4\n1,2,6,8,2\n",
        "line,source,target,weight\n#7,5,6,4\n# not, a, real, row\nB,6,8,2\n",
        "source,target,weight\n5,6,4\n#5,8,1\n6,8,2\n",
        "from,to,cost,length\n5,6,,4\n6,8,,2\n",
        "from,to,name,minutes\n5,6,x,4\n6,8,y,2\n",
        "5 6 {'weight': 4, 'via': 'a, b'}\n6 8 {'via': 'c', 'weight': np.float64(2.0)}\n",
        "source,target,note,weight\n5,6,\"one\n\"\"two\"\"\n7,7,7\",4\n6,8,5\" pipe,2\n",
        " source | target | cost\n--------+--------+------\n      5 |      6 |    4\n      6 |      8 |    2\n(2 rows)\n",
        "```\n5,6,4\n6,8,2\n```\n",
        "| from | to | cost |\n|---|---|--:|\n| 5 | 6 | 4 |\n| 6 | 8 | 2 |\n",
        "% asym positive\n5 6 4 1600000000\n6 8 2 1600000500\n",
        "9\n2\n5 6 4\n6 8 2\n",
    ] {
        assert_arcs("a", text, "5>6:4 6>8:2");
    }
    for text in [
        ",0,1\n0,5,6\n1,6,8\n2,9,9\n",
        "# FromNodeId\tToNodeId\tSign\n5\t6\t-1\n6\t8\t1\n9\t9\t1\n",
        "src,dst,timestamp\n5,6,17\n6,8,18\n9,9,19\n",
        "src,dst,time\n5,6,1600000000\n6,8,1600000001\n9,9,1600000002\n",
        "5 6 {}\n6 8 {}\n9 9 {}\n",
    ] {
        assert_arcs("a", text, "5>6:1 6>8:1 9>9:1");
    }
}

#[test]
fn doubt_is_refused_with_the_option_that_settles_it() {
    for (text, option, columns, expected) in [
        (
            "stop1,stop2,line,minutes\n1,2,7,4\n",
            "--columns stop1,stop2,minutes",
            "stop1,stop2,minutes",
            "1>2:4",
        ),
        (
            "u,v,length_m,cost_s\n1,2,7,4\n",
            "--columns u,v",
            "U,v,cost_s",
            "1>2:4",
        ),
        ("1 2 7 4\n", "--columns 1,2,3", "2,1,4", "2>1:4"),
        ("id,friend,since\n1,2,7\n", "--columns", "1,friend", "1>2:1"),
        ("Ash knows Birch\n", "--columns", "1,3", "Ash>Birch:1"),
        (
            "1 2 {'a': 7, 'b': 4}\n",
            "--columns 1,2,a",
            "1,2,b",
            "1>2:4",
        ),
    ] {
        assert_refused(load("a.csv", text), option);
        assert_eq!(
            arcs(&load_columns("a.csv", text, columns).unwrap().input),
            expected
        );
    }
    assert_refused(
        load_columns("a.csv", "u,v\n1,2\n", "u,v,w"),
        "they are `u`, `v`",
    );
    assert_refused(
        load_columns("a.csv", "p,q\nx,y\n", "p,z"),
        "they are `p`, `q`",
    );
    assert_eq!(
        arcs(&load_columns("a.csv", "p,q\nx,y\n", "q,p").unwrap().input),
        "y>x:1"
    );
    let unsure = load("a.csv", "hero,comic\nThor,Annual\nHulk,Annual\n").unwrap();
    assert_warns(&unsure.warnings, "if it is a header");
    assert_refused(load_columns("a.csv", "1,2\n", "1,3"), "numbered 1 to 2");
    assert_refused(load_columns("a.gr", DIMACS, "1,2"), "has no columns");
    let stamped = load("a.txt", "1 2 1600000000\n2 3 1600000500\n").unwrap();
    assert_warns(&stamped.warnings, "`--columns 1,2`");
}

#[test]
fn each_row_has_its_own_direction() {
    for text in [
        "from_node_id,to_node_id,directed,length\n1,2,FALSE,4\n2,3,TRUE,5\n",
        "Source,Target,Type,Weight\n1,2,Undirected,4\n2,3,Directed,5\n",
        "source,target,oneway,length\n1,2,no,4\n3,2,-1,5\n",
        "source,target,bidirectional,length\n1,2,1,4\n2,3,0,5\n",
        "id,source,target,cost,reverse_cost\n1,1,2,4,4\n2,3,2,-1,5\n3,1,3,-1,-1\n",
    ] {
        assert_arcs("a.csv", text, "1>2:4 2>1:4 2>3:5");
    }
    assert_refused(load("a.csv", "u,v,cost,reverse_cost\n1,2,4,\n"), "missing");
    let osmnx = "u,v,key,oneway,length\n1,2,0,False,4\n2,1,0,False,4\n";
    assert_arcs("a.csv", osmnx, "1>2:4 2>1:4");
    let costs = "source,target,cost,reverse_cost,km\n1,2,4,6,9\n2,3,5,-1,8\n";
    assert_arcs("a.csv", costs, "1>2:4 2>1:6 2>3:5");
    let by_length = load_columns("a.csv", costs, "source,target,km").unwrap();
    assert_eq!(arcs(&by_length.input), "1>2:9 2>1:9 2>3:8");
    assert_eq!(
        by_length.summary,
        "edge-list, 3 nodes, 3 arcs, directions from `reverse_cost`, weights from `km`"
    );
    assert_fails(
        load("a.csv", "u,v,directed\n1,2,1\n2,3,maybe\n"),
        Some(3),
        "`maybe`",
    );
}

#[test]
fn stated_counts_are_checked() {
    let bipartite = load("out.a", "% bip unweighted\n% 2 3 2\n1 1\n2 2\n").unwrap();
    assert_eq!(arcs(&bipartite.input), "1>4:1 2>5:1");
    assert_warns(&bipartite.warnings, "named k + 3");
    assert_arcs("out.a", "% bip unweighted\n1 1\n2 1\n", "1>3:1 2>3:1");
    assert_refused(
        load("out.a", "% asym unweighted\n% 3 4 4\n1 2\n3 4\n"),
        "says 3 edges, but there are 2",
    );
    assert_refused(
        load("a.graph", "7 4\n2 3\n1\n1\n"),
        "says 7 nodes, but there are lines for 3",
    );
    assert_refused(
        load("a.txt", "3\n3\n0 1 5\n1 2 5\n"),
        "says 3 arcs, but there are 2",
    );
    let more = load("a.txt", "# Nodes: 3 Edges: 2\n0 1\n1 1\n1 2\n").unwrap();
    assert_warns(&more.warnings, "the header says 2 edges, but there are 3");
}

#[test]
fn nodes_may_have_names() {
    for (text, expected) in [
        ("Ash Birch 4\nBirch Cedar 5\n", "Ash>Birch:4 Birch>Cedar:5"),
        ("Ash Birch 0,5\n", "Ash>Birch:0.5"),
        ("u v\nv w\n", "u>v:1 v>w:1"),
        ("a,b\nc,d\n", "a>b:1 c>d:1"),
        ("node1 node2\nnode3 node4\n", "node1>node2:1 node3>node4:1"),
        ("Person1,Person2\nAnn,Bob\n", "Ann>Bob:1"),
        ("source,target\nsource,sink\n", "source>sink:1"),
        (
            "Flights\nCity A\tCity B\tkm\nNew York\tSt. Louis, MO\t4\n",
            "New York>St. Louis, MO:4",
        ),
        ("from,to\n\"6\"\" pipe\",Köln\n", "6\" pipe>Köln:1"),
        ("(0, 0) (0, 1) {}\n", "(0, 0)>(0, 1):1"),
        ("u,v\n-1.0,2\n2,-1\n", "-1>2:1 2>-1:1"),
        ("source,target\n#rust,#go\n", "#rust>#go:1"),
    ] {
        assert_arcs("a", text, expected);
    }
    let legacy = load("a.csv", b"from,to\nK\xf6ln,Bonn\n").unwrap();
    assert_eq!(arcs(&legacy.input), "Köln>Bonn:1");
    assert_warns(&legacy.warnings, "Windows-1252");
}

#[test]
fn text_among_numbers_is_suspect() {
    let table = |row: &str| load("a.csv", format!("from,to\n1,2\n2,3\n3,4\n{row}\n"));
    assert_warns(&table("4,5a").unwrap().warnings, "`5a` is not");
    assert_fails(table("NA,1"), Some(5), "a node is missing");
    assert_fails(table("from,to"), Some(5), "the header is repeated");
    assert_fails(table("\"1,000\",2"), Some(5), "without separators");
    assert_fails(
        load("a", "x,y\n0.5,1.5\n"),
        Some(2),
        "whole number or a name",
    );
    assert_fails(load("a", "0.5 1.5\n"), Some(1), "whole number or a name");
}

#[test]
fn names_serve_in_queries_coordinates_and_output() {
    let folder = Folder::new();
    let path = folder.save(
        "a.csv",
        "from,to,cost\nOld Town,Pier,4\nPier,\"Mill, east\",5\n",
    );
    let nodes = folder.save(
        "n.csv",
        "lat,lon,name\n1.5,2,Pier\n3,4,Old Town\n5,6,\"Mill, east\"\n7,8,Moor\n",
    );
    let loaded = read(&path, &options(|options| options.coords = Some(nodes))).unwrap();
    let graph = graph_of(&loaded.input);
    let pier = graph.find("Pier").unwrap();
    assert_eq!((pier, graph.position(pier)), (NodeId(2), Some([2.0, 1.5])));
    assert_warns(&loaded.warnings, "not in the graph are ignored: 1");
    let (name, nearest) = ("old twon".to_owned(), Some("Old Town".to_owned()));
    assert_eq!(
        graph.find(&name),
        Err(GraphError::NoSuchName { name, nearest })
    );

    let queries = |text| read_graph_queries(folder.save("q.csv", text), graph, None);
    let trips = queries("origin,destination,trips\nOld Town,Pier,120\n")
        .unwrap()
        .rows;
    assert_eq!((trips[0].to, trips[0].answer), (pier, None));
    let answered = queries("Old Town,Pier,4\n").unwrap().rows;
    assert_eq!(answered[0].answer.unwrap().length, Some(4.0));
    assert_fails(
        queries("from,to\nPeir,Pier\n"),
        Some(2),
        "nearest name is `Pier`",
    );

    for name in ["b.csv", "b.tsv", "b.wel"] {
        write(folder.path(name), &loaded.input, None).unwrap();
        assert_eq!(
            arcs(&read_as(&folder.path(name), None).unwrap().input),
            arcs(&loaded.input)
        );
    }
    let numbered = write(folder.path("b.gr"), &loaded.input, None).unwrap();
    assert_warns(&numbered.warnings, "names are left out");
}

#[test]
fn quoted_line_breaks_may_lie_between_chunks() {
    let note = "7,7,7,x\n".repeat(50);
    let rows: String = (0..1000)
        .map(|tail| format!("{tail},{},2,\"{note}\"\n", tail + 1))
        .collect();
    for threads in [1, 3] {
        let loaded = load_with("a.csv", format!("u,v,w,note\n{rows}"), |options| {
            options.threads = threads
        });
        assert_eq!(graph_of(&loaded.unwrap().input).arc_count(), 1000);
    }
    assert_fails(
        load("a.csv", "u,v,note\n1,2,x\n2,3,\"open\n3,4,x\n"),
        Some(3),
        "never closed",
    );
}
