//! Files as people save them give the same as clean ones.

use crate::*;

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let (front, back) = text.as_bytes().split_at(text.len() / 2);
    let legacy = text.replace("a comment", "K\0ln").into_bytes();
    let legacy = legacy
        .iter()
        .map(|&byte| if byte == 0 { 0xf6 } else { byte });
    vec![
        ("byte-order mark", marked.clone().into()),
        (
            "UTF-16",
            utf_16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("big-endian UTF-16", utf_16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf_16(text, u16::to_le_bytes)),
        ("Latin-1", legacy.collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR CR LF", text.replace('\n', "\r\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
        ("no last line end", text.trim_end().into()),
        ("outer blank lines", format!("\n \n{text}\n\t\n").into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("indented", text.replace('\n', "\n  ").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("wide gaps", text.replace([' ', '\t'], "   ").into()),
        ("upper case", text.to_uppercase().into()),
        ("lower case", text.to_lowercase().into()),
        ("exponent", text.replace("1000\n", "1e3\n").into()),
        ("gzip", gzip(text.as_bytes())),
        (
            "two gzip members",
            [gzip(front), gzip(back), vec![0; 9]].concat(),
        ),
    ]
}

#[test]
fn every_reader_takes_every_form() {
    for (name, text) in SAMPLES {
        let clean = contents(&load(name, text).unwrap().input);
        let mut forms = forms(text);
        if name != "a.graph" {
            forms.push(("blank lines", text.replace('\n', "\n\n").into()));
        }
        for (form, bytes) in forms {
            for name in [name.to_owned(), name.to_uppercase() + ".GZ"] {
                let loaded = load(&name, &bytes).unwrap_or_else(|error| panic!("{form}: {error}"));
                assert_eq!(contents(&loaded.input), clean, "{name}, {form}");
            }
        }
    }
}

#[test]
fn spreadsheets_may_arrange_a_table_as_they_like() {
    for text in [
        "1,2,0.5\n2,3,1000\n",
        "Roads from A to B\n\nSource,Target,Weight\n1,2,0.5\n2,3,1000\n",
        "sep=;\nfrom;to;cost\n1;2;0,5\n2;3;1000\n;;\n",
        "\"src\", \"dst\", \"Length (km)\"\n\"1\", \"2\", \"0,5\"\n2, 3, 1000\n",
        "weight,name,target,source,\n0.5,\"Main St, north\",2,1,\n1000,,3,2,\n",
        "\tsource\ttarget\tweight\n0\t1\t2\t0.5\n1\t2\t3\t1000\n",
        "a|b|c\n1|2|0.5\n2|3|1000\n",
        "u v w\n1 2 0.5 # short, and flat\n2 3 1000\n",
    ] {
        let loaded = load("a.csv", text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(arcs(&loaded.input), "1>2:0.5 2>3:1000", "{text}");
    }
    let settled = load("a.csv", "1;2;1,250\n2;3;0,5\n").unwrap();
    assert_eq!(arcs(&settled.input), "1>2:1.25 2>3:0.5");
}

#[test]
fn what_a_table_leaves_open_is_said() {
    let warnings = |text| load("a.csv", text).unwrap().warnings;
    assert_warns(
        &warnings("from,to,minutes\n1,2,5\n"),
        "`minutes` is taken as the weight",
    );
    assert_warns(&warnings("from,to,kind\n1,2,road\n"), "ignored: `kind`");
    assert_warns(&warnings("1;2;1.500\n"), "not to group thousands");
    assert_warns(&warnings("My roads\n1,2\n"), "heading: `My roads`");
    assert_fails(
        load("a.csv", "1;2;7\n2;3;1,250\n"),
        Some(2),
        "may group thousands",
    );
    assert_fails(
        load("a.csv", "1;2;1.250\n2;3;0,5\n"),
        Some(2),
        "may group thousands",
    );
}
