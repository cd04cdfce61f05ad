//! Tables and grids as other programs and people write them.

use starloom::formats::read_graph_queries;

use crate::*;

#[test]
fn printed_tables_are_read() {
    for text in [
        "  from to weight\n1    5  6      4\n2    6  8      2\n",
        " source │ target │ cost\n────────┼────────┼─────\n 5 │ 6 │ 4\n 6 │ 8 │ 2\n(2 Zeilen)\n",
        "┌───┬───┬───┐\n│ u │ v │ w │\n├───┼───┼───┤\n│ 5 │ 6 │ 4 │\n│ 6 │ 8 │ 2 │\n└───┴───┴───┘\n",
        "| u | v | w |\n| 5 | 6 | 4 |\n| 6 | 8 | 2 |\n+---+\n2 rows in set (0.01 sec)\n",
        "u|v|w\n5|6|4\n6|8|2\n(2 rows)\nTime: 0.4 ms\n",
        ":START_ID,:END_ID,lanes:int,weight:int\n5,6,1,4\n6,8,1,2\n",
        ",0,1,2\n0,5,6,4\n1,6,8,2\n",
        "u,v,cost_per_year\n5,6,4\n6,8,2\n",
    ] {
        assert_arcs("a", text, "5>6:4 6>8:2");
    }
}

#[test]
fn an_index_a_date_or_a_sign_is_neither_node_nor_weight() {
    for text in [
        "road_id,junction,neighbour\n10,5,6\n11,6,8\n",
        "rownum,person,friend\n1,5,6\n2,6,8\n",
        ",0,1\n0,5,6\n1,6,8\n",
        "u,v,eventDate\n5,6,20200105\n6,8,20200107\n",
        "u,v,created_on\n5,6,20200105\n6,8,20200107\n",
        "u,v,timestamp_ms\n5,6,100\n6,8,200\n",
        "u,v,edge_sign\n5,6,1\n6,8,-1\n",
        "9\n5 6\n6 8\n",
    ] {
        assert_arcs("a", text, "5>6:1 6>8:1");
    }
}

#[test]
fn other_spellings_of_direction_are_honoured() {
    for text in [
        "u,v,direction\n0,0,backward\n1,2,both\n2,3,forward\n",
        "u,v,dir\n0,0,both\n1,2,Two-way\n2,3,One-way\n",
    ] {
        assert_arcs("a.csv", text, "0>0:1 1>2:1 2>1:1 2>3:1");
    }
    assert_arcs("a", "%bip unweighted\n1 1\n2 1\n", "1>3:1 2>3:1");
    assert_arcs("a", "p tdp 2 1\n1 2\n", "1>2:1 2>1:1");
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_refused(load("a", "1 -> 2\n2 -> 3\n"), "--columns");
    let late = format!("{}2 3 {{'length': 4}}\n", "1 2 {}\n".repeat(70));
    assert_fails(load("a", &late), Some(71), "has `length` but no `weight`");
    assert!(load_with("a", &late, |options| options.ignore_weights = true).is_ok());
    assert_refused(load("a", "4\n0 1 1\n1 2 4\n"), "the format is `ippolito`");
    let as_costs = |text| load_with("a", text, |options| options.format = Some(Format::CostGrid));
    assert_fails(as_costs("#DIV/0!,2\n3,4\n"), Some(1), "`#DIV/0!`");
    assert_fails(as_costs("1 2 3 4\n# 2 x 4\n"), Some(2), "`x`");
    let padded = as_costs("# Costs of level 2\n1,2\n,\n3,4\n").unwrap();
    assert_eq!(padded.summary, "cost-grid, 2 by 2 cells, 4 moves");
}

#[test]
fn a_maze_may_have_a_heading_and_any_extension() {
    let maze = "####\n#SE#\n####\n";
    for (name, heading, warnings) in [
        ("a", "4 3\n", 0),
        ("a", "Level 1\n", 1),
        ("a.map", "", 0),
        ("a.csv", "", 0),
    ] {
        let loaded = load(name, format!("{heading}{maze}")).unwrap();
        assert_eq!(loaded.summary, "maze, 4 by 3 cells, 4 moves");
        assert_eq!(loaded.warnings.len(), warnings);
    }
    assert_fails(
        load("a", format!("4 4\n{maze}")),
        Some(1),
        "there are 4 by 3",
    );
    let spaced = load("a", "S   #\n# # #\n#   E\n").unwrap();
    assert_warns(&spaced.warnings, "taken as a gap");
    let corridor = load("a", "####\n    \n####\n").unwrap();
    assert_eq!(corridor.summary, "maze, 4 by 3 cells, 4 moves");
}

#[test]
fn a_board_that_lacks_a_tile_is_not_completed_by_its_length() {
    let boards = |text: &str| load_with("a", text, |options| options.format = Some(Format::Boards));
    let first = "1,1,0,2,3,4,5,6,7,8,1\n";
    for (row, cause) in [
        ("2,,0,2,3,4,5,6,7,8,1", "a tile is missing"),
        ("2,#REF!,0,2,3,4,5,6,7,8,1", "`#REF!` is no tile"),
        ("2 0 2 3 4 5 6 7 8 1", "has 0 numbers after its tiles"),
    ] {
        assert_fails(boards(&format!("{first}{row}\n")), Some(2), cause);
    }
    assert_refused(boards("1 0 2\n3 4 5\n6 7 8\n"), "on one line");
    for (name, text) in [
        ("a", "102345678 1\n312045678 1\n"),
        (
            "a.csv",
            "id,board,optimal\n-,-,steps\n7,\"1 0 2 3 4 5 6 7 8\",1\n",
        ),
        ("a", "```\nmoves,board\n1,1 0 2 3 4 5 6 7 8\n```\n"),
    ] {
        let Input::Boards(rows) = load(name, text).unwrap().input else {
            panic!("{text} holds no boards");
        };
        assert_eq!(rows[0].from.tiles(), [1, 0, 2, 3, 4, 5, 6, 7, 8], "{text}");
        assert_eq!(rows[0].answer.unwrap().length, Some(1.0), "{text}");
    }
}

#[test]
fn a_published_answer_is_called_a_distance() {
    let (folder, loaded) = (Folder::new(), load("a.gr", DIMACS).unwrap());
    let queries =
        |text| read_graph_queries(folder.save("q.csv", text), graph_of(&loaded.input), None);
    for text in ["from,to,\n1,2,5\n", "from,to,expected_cost\n1,2,5\n"] {
        assert_eq!(
            queries(text).unwrap().rows[0].answer.unwrap().length,
            Some(5.0)
        );
    }
    assert_refused(queries("from,to,cost\n1,2,x\n"), "the distance must be");
}

#[test]
fn a_name_that_only_looks_right_is_explained() {
    let loaded = load("a.csv", "from,to\nKöln,Bonn\n").unwrap();
    let error = graph_of(&loaded.input).find("Ko\u{308}ln").unwrap_err();
    assert!(error.to_string().contains("accents"), "{error}");
}
