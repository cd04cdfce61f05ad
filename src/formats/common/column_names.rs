//! What the name of a column or an attribute says about its meaning.

use super::fields::is_number;
use super::names::decode;

/// Words that name an arc's tail and head together, the strongest evidence first.
const PAIRS: &str = "source/target src/dst src/tgt u/v from/to tail/head source/destination \
    source/dest src/dest origin/destination origin/dest orig/dest init/term parent/child \
    start/end start/goal start/target";
/// These name the ends only together with one of [`NODE_WORDS`], as in `node1` or `a_node`.
const WEAK_PAIRS: &str = "1/2 a/b f/t o/d i/j";
/// What may stand before or after both words of a pair.
const NODE_WORDS: &str = "id nodeid node vertexid vertex stopid stop stationid station zoneid \
    zone index idx code name nodename label";
/// What two columns may share without being an arc's ends, as `start_time` and `end_time` do.
const OTHER_WORDS: &str = "x y z lat lon lng long latitude longitude time date year type port \
    row col column cost weight length offset";

/// Names that are no pair, but mark a tail or a head on their own.
const TAILS: &str = "source src from tail start origin u node1 id1 sourceid fromid fromnode \
    fromnodeid sourcenode startnode";
const HEADS: &str = "target dst dest destination to head end goal v node2 id2 targetid toid tonode \
    tonodeid targetnode endnode";

/// If several columns have one of these names, the name that is listed first wins.
const WEIGHTS: &str = "weight w cost length distance dist len leng weights wt wgt";
const WEIGHT_PREFIXES: &str = "edge link arc road segment seg shape total";
const UNITS: &str = "m km mi ft meters metres miles feet s sec seconds min minutes h";
/// Names of quantities that can add up along a path, but are not the usual ones for a weight.
const MEASURES: &str = "time traveltime duration fftt freeflowtime value price fare delay latency";
/// A name that is or holds one of these words is that of a time stamp or a sign.
const TIME_STAMPS_AND_SIGNS: &str = "timestamp stamp ts unix unixts unixtime epoch date datetime \
    created createdat updated updatedat modified year sign polarity";
const INDEXES: &str =
    "id index idx unnamed0 level0 eid fid gid ogcfid objectid row edge link no nr";
/// One of these followed by one of [`INDEX_WORDS`] names an index too, as in `road_id`.
const ROW_WORDS: &str = "edge link arc row record road street segment seg way connection relation";
const INDEX_WORDS: &str = "id index idx no nr num number";
/// The types that graph databases write after a name, as in `weight:int`.
const TYPES: &str = "int long float double";
/// Names of numbers that identify or classify an arc.
const LABELS: &str = "key osmid label name type kind class category layer group color colour \
    direction dir dirflag reversed x y lat lon x1 y1 x2 y2";

fn lists(list: &str, key: &str) -> bool {
    list.split(' ').any(|word| word == key)
}

pub(crate) struct ColumnName {
    /// As the file writes it.
    pub(crate) text: String,
    /// In lower case, with only letters and digits, and without a unit in brackets.
    pub(crate) key: String,
}

impl ColumnName {
    pub(crate) fn new(field: &[u8]) -> Self {
        let text = decode(field).into_owned();
        let unit = text
            .find(['(', '['])
            .filter(|&at| at > 0)
            .or_else(|| {
                (text.rfind(':')).filter(|&at| lists(TYPES, &text[at + 1..].to_lowercase()))
            })
            .unwrap_or(text.len());
        let letters = text[..unit]
            .chars()
            .filter(|letter| letter.is_alphanumeric());
        let key = letters.flat_map(char::to_lowercase).collect();
        Self { text, key }
    }

    pub(crate) fn all(fields: &[&[u8]]) -> Vec<Self> {
        fields.iter().map(|field| Self::new(field)).collect()
    }

    /// Whether it is one of these blank-separated keys.
    pub(crate) fn is_one_of(&self, keys: &str) -> bool {
        lists(keys, &self.key)
    }

    /// Whether it names a column that numbers or identifies the rows.
    pub(crate) fn is_index(&self) -> bool {
        let is_of_rows =
            |word| (self.key.strip_suffix(word)).is_some_and(|it| lists(ROW_WORDS, it));
        self.key.is_empty() || self.is_one_of(INDEXES) || INDEX_WORDS.split(' ').any(is_of_rows)
    }

    pub(crate) fn is_time_stamp_or_sign(&self) -> bool {
        let has = |list| self.words().any(|word| lists(list, &word));
        has(TIME_STAMPS_AND_SIGNS) && !has(WEIGHTS)
            || self.is_one_of(TIME_STAMPS_AND_SIGNS)
            || self.key.contains("timestamp")
    }

    /// The words of `event_date` or `eventDate`, in lower case.
    fn words(&self) -> impl Iterator<Item = String> {
        let is_one_word = |left: &u8, right: &u8| {
            left.is_ascii_alphabetic()
                && right.is_ascii_alphabetic()
                && !(left.is_ascii_lowercase() && right.is_ascii_uppercase())
        };
        let words = self.text.as_bytes().chunk_by(is_one_word);
        words.map(|word| String::from_utf8_lossy(word).to_lowercase())
    }

    /// Whether numbers under this name could be weights.
    pub(crate) fn may_be_weight(&self) -> bool {
        let is_id = self.text.to_lowercase().ends_with("_id")
            || self.text.ends_with("Id")
            || self.text.ends_with("ID");
        !(self.is_index() || is_id || self.is_time_stamp_or_sign() || self.is_one_of(LABELS))
    }

    /// Whether it names a quantity that can add up along a path.
    pub(crate) fn is_measure(&self) -> bool {
        let with_unit = |measure: &str| {
            self.key
                .strip_prefix(measure)
                .is_some_and(|unit| lists(UNITS, unit))
        };
        self.is_one_of(MEASURES)
            || self.key.len() > 1 && self.is_one_of(UNITS)
            || MEASURES.split(' ').any(with_unit)
    }

    /// How surely it names the weight, lower being surer. A plain name outranks one with a prefix or
    /// a unit, as in `edge_length_m`.
    pub(crate) fn weight_rank(&self) -> Option<(bool, usize)> {
        if let Some(rank) = WEIGHTS.split(' ').position(|word| word == self.key) {
            return Some((false, rank));
        }
        let is_affixed = |word: &str| {
            let Some((prefix, unit)) = self.key.split_once(word).filter(|_| word.len() > 2) else {
                return false;
            };
            let unit = unit.strip_prefix("in").unwrap_or(unit);
            (prefix.is_empty() || lists(WEIGHT_PREFIXES, prefix))
                && (unit.is_empty() || lists(UNITS, unit))
        };
        Some((true, WEIGHTS.split(' ').position(is_affixed)?))
    }

    /// Whether a value looks like this name, as `n7` looks like `n1` and `c` like `a`.
    pub(crate) fn resembles(&self, value: &[u8]) -> bool {
        let other = Self::new(value);
        let stem = |key: &'_ str| {
            key.trim_end_matches(|letter: char| letter.is_ascii_digit())
                .to_owned()
        };
        let is_short = |key: &str| (1..=2).contains(&key.len());
        !self.key.is_empty()
            && !is_number(value)
            && (stem(&self.key) == stem(&other.key) || is_short(&self.key) && is_short(&other.key))
    }
}

/// The first column that has one of these blank-separated keys. An earlier key wins.
pub(crate) fn position(names: &[ColumnName], keys: &str) -> Option<usize> {
    (keys.split(' ')).find_map(|key| names.iter().position(|name| name.key == key))
}

/// The columns of an arc's tail and head.
pub(crate) fn ends(names: &[ColumnName]) -> Option<[usize; 2]> {
    let pair = |pairs: &str, is_shared: &dyn Fn(&str) -> bool| {
        pairs
            .split(' ')
            .filter_map(|pair| pair.split_once('/'))
            .find_map(|words| matching_pair(names, words, is_shared))
    };
    let is_node_word = |shared: &str| lists(NODE_WORDS, shared);
    let lone = || Some([position(names, TAILS)?, position(names, HEADS)?]);
    let is_other_word = |shared: &str| {
        OTHER_WORDS
            .split(' ')
            .any(|word| word == shared || word.len() > 2 && shared.ends_with(word))
    };
    pair(PAIRS, &|shared| shared.is_empty() || is_node_word(shared))
        .or_else(|| pair(WEAK_PAIRS, &is_node_word))
        .or_else(lone)
        .or_else(|| {
            pair(
                "source/target src/dst from/to origin/destination start/end",
                &|shared| !is_other_word(shared),
            )
        })
        .or_else(|| {
            // Neighbours such as `V1,V2`, `stop_a,stop_b` or `A,B`.
            let is_pair = |pair: &[ColumnName]| {
                let stems = |(one, other)| {
                    pair[0]
                        .key
                        .strip_suffix(one)
                        .zip(pair[1].key.strip_suffix(other))
                };
                let is_shared = |(one, other): (&str, &str)| {
                    one == other && (!is_other_word(one) || one == "x" && names.len() <= 3)
                };
                // pandas numbers its columns from 0, so a bare `1,2` is no pair.
                pair[0].key != "1"
                    && [('1', '2'), ('a', 'b'), ('i', 'j')]
                        .into_iter()
                        .filter_map(stems)
                        .any(is_shared)
            };
            names
                .windows(2)
                .position(is_pair)
                .map(|tail| [tail, tail + 1])
        })
}

/// Two columns whose names hold these words and are otherwise the same. Of several such pairs, the
/// one whose shared part comes first in [`NODE_WORDS`] wins.
fn matching_pair(
    names: &[ColumnName],
    (tail, head): (&str, &str),
    is_shared: &dyn Fn(&str) -> bool,
) -> Option<[usize; 2]> {
    let mut best = None;
    // No real header is so wide, and the search is quadratic.
    let names = &names[..names.len().min(1 << 10)];
    for (column, name) in names.iter().enumerate() {
        let after = name
            .key
            .strip_prefix(tail)
            .map(|shared| (shared, [head, shared]));
        let before = name
            .key
            .strip_suffix(tail)
            .map(|shared| (shared, [shared, head]));
        for (shared, parts) in after
            .into_iter()
            .chain(before)
            .filter(|&(shared, _)| is_shared(shared))
        {
            let partner = parts.concat();
            let rank = NODE_WORDS.split(' ').position(|word| word == shared);
            if let Some(other) = names.iter().position(|name| name.key == partner)
                && best.is_none_or(|(best, _)| rank < best)
            {
                best = Some((rank, [column, other]));
            }
        }
    }
    best.map(|(_, ends)| ends)
}

/// Whether a line with these fields is a header even if nothing below it is a number.
pub(crate) fn cannot_be_nodes(names: &[ColumnName]) -> bool {
    let has = |key| position(names, key).is_some();
    has("from") && has("to")
        || has("source")
            && has("target")
            && !names.iter().any(|name| is_number(name.text.as_bytes()))
}

/// Whether names that mark no tail and head still say that a column is an index, a time or a sign.
pub(crate) fn has_known_role(names: &[ColumnName]) -> bool {
    names.len() > 2 && (names[0].is_index() || names[2].is_time_stamp_or_sign())
}

/// Whether the words of a comment, such as `from here to` or `edge list of`, are no column names.
pub(crate) fn is_prose(names: &[ColumnName]) -> bool {
    match ends(names) {
        Some([tail, head]) => {
            let is_odd = |name: &ColumnName| !name.is_index() && name.weight_rank().is_none();
            tail.abs_diff(head) != 1 || names[..tail.min(head)].iter().any(is_odd)
        }
        None => names.first().is_some_and(|first| {
            first.is_index() && first.key != "id" && !first.text.contains('_')
        }),
    }
}
