//! Lists of sliding-tile boards, one a line. A line may start with its number, as in Korf's list of
//! 100 fifteen-puzzles, and may end with the length of its shortest solution.

use crate::formats::common::{Answer, FormatSpec, Input, Line, LineCounter, Lines, Parsed, Query};
use crate::formats::common::{ReadContext, number, quoted};
use crate::space::Board;

pub(super) const SPEC: FormatSpec = FormatSpec::new("boards", &[], read);

/// The numbers of tiles, largest first.
const SIZES: [usize; 3] = [25, 16, 9];
const ANSWER_NAMES: [&str; 8] = [
    "optimal", "length", "moves", "cost", "distance", "solution", "actual", "answer",
];

fn fields(line: Line<'_>) -> Vec<&[u8]> {
    let text = line
        .text
        .split(|&byte| byte == b'#')
        .next()
        .unwrap_or_default();
    let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b",;:|\"[]()".contains(byte);
    let words = text.split(is_separator).filter(|field| !field.is_empty());
    // `tiles:1,2,…` is how the command line writes a board.
    let is_prefix = |field: &&[u8]| text.contains(&b':') && field.eq_ignore_ascii_case(b"tiles");
    words.skip_while(is_prefix).collect()
}

/// The board that starts at the field `first`.
fn board(fields: &[&[u8]], first: usize) -> Result<Board, String> {
    let fields = fields.get(first..).unwrap_or_default();
    let size = SIZES
        .into_iter()
        .find(|&size| (size..size + 6).contains(&fields.len()));
    let tile = |field: &&[u8]| {
        let tile = number::whole(field)
            .ok()
            .and_then(|tile| u8::try_from(tile).ok());
        tile.ok_or_else(|| format!("{} is no tile", quoted(field)))
    };
    let tiles = fields[..size.unwrap_or(fields.len())].iter().map(tile);
    Board::new(&tiles.collect::<Result<Vec<u8>, _>>()?).map_err(|error| error.to_string())
}

/// Consumes the titles and the column names, and returns the last such line.
fn skip_header<'a>(lines: &mut Lines<'a>) -> Option<Line<'a>> {
    let is_text = |line| {
        fields(line)
            .iter()
            .filter(|field| number::real(field).is_ok())
            .count()
            < 4
    };
    let mut header = None;
    for _ in 0..4 {
        if lines.peek().is_some_and(is_text) {
            header = lines.next();
        }
    }
    header
}

/// Whether the first rows are boards.
pub(crate) fn has_shape(mut lines: Lines<'_>) -> bool {
    skip_header(&mut lines);
    let fits = |first| {
        lines
            .take(8)
            .all(|line| board(&fields(line), first).is_ok())
    };
    lines.peek().is_some() && (fits(0) || fits(1))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let mut lines = cx.source.lines();
    let header = skip_header(&mut lines);
    let first_line = { lines }.expect("the first board")?;
    // A line with a number before or after its tiles may fit both ways. The reading that fits more
    // lines wins, and the one with numbered lines wins a tie.
    let fitting = |first| {
        lines
            .take_while(|&line| board(&fields(line), first).is_ok())
            .count()
    };
    let is_bare = SIZES.contains(&fields(first_line).len());
    let first = usize::from(!is_bare && fitting(1) >= fitting(0));

    let names = header.map(fields).unwrap_or_default();
    let is_answer = |name: &&[u8]| {
        ANSWER_NAMES
            .iter()
            .any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
    };
    let from_end = names.iter().rev().position(is_answer);
    let (mut queries, mut counter) = (Vec::new(), LineCounter::new(cx.source));
    let mut ignored = None;
    for line in lines {
        let fields = fields(line);
        if fields.is_empty() {
            continue;
        }
        let board = board(&fields, first).map_err(|cause| line.error(cause))?;
        let extra = &fields[first + board.side().pow(2)..];
        let answer = match (from_end, extra) {
            (Some(from_end), _) => extra.iter().rev().nth(from_end),
            (None, [only]) if header.is_none() => Some(only),
            (None, []) => None,
            (None, _) => {
                ignored.get_or_insert(line);
                None
            }
        };
        let length = |field: &&[u8]| {
            number::whole(field).map_err(|error| line.error(error.describe("the length", field)))
        };
        let answer = answer.map(length).transpose()?;
        let answer = answer.map(|length| Answer::exactly(Some(length as f64)));
        let line = counter.number_at(line.offset);
        queries.push(Query::new(line, [board, board.solved()], answer));
    }
    if let Some(line) = ignored {
        cx.warn(line.error("the numbers after the tiles are ignored; none is named `optimal`"));
    }
    Ok(Input::Boards(queries))
}
