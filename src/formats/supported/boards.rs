//! Lists of sliding-tile boards, one a line. A line may start with its number, as in Korf's list of
//! 100 fifteen-puzzles, and may end with the length of its shortest solution.

use crate::formats::common::{Answer, FormatSpec, Input, Line, LineCounter, Lines, Parsed, Query};
use crate::formats::common::{
    ReadContext, SPREADSHEET_ERRORS, is_decoration, names, number, parse_field, quoted,
};
use crate::space::Board;

pub(super) const SPEC: FormatSpec = FormatSpec::new("boards", &[], read);

/// The numbers of tiles, largest first.
const SIZES: [usize; 3] = [25, 16, 9];
const LONGEST_LINE: usize = 1 << 12;
const ANSWER_NAMES: [&str; 8] = [
    "optimal", "length", "moves", "cost", "distance", "solution", "actual", "answer",
];

/// A line's fields. Between commas or semicolons one may be empty, but never at the line's end.
fn fields(line: Line<'_>) -> Vec<&[u8]> {
    let is_comment =
        |&at: &usize| !(SPREADSHEET_ERRORS.iter()).any(|code| line.text[at..].starts_with(code));
    let end = memchr::memchr_iter(b'#', line.text).find(is_comment);
    let text = &line.text[..end.unwrap_or(line.text.len())];
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b":|\"[]()".contains(byte);
    let mut fields = Vec::new();
    for cell in text.split(|byte| b",;".contains(byte)) {
        let before = fields.len();
        fields.extend(cell.split(is_gap).filter(|field| !field.is_empty()));
        if fields.len() == before {
            fields.push(&[][..]);
        }
    }
    // `tiles:1,2,…` is how the command line writes a board.
    if text.contains(&b':') && fields[0].eq_ignore_ascii_case(b"tiles") {
        fields.remove(0);
    }
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    // The 8-puzzle is often written without gaps, as in `102345678`.
    let is_packed = |field: &&[u8]| field.len() == 9 && (b'0'..=b'8').all(|it| field.contains(&it));
    let packed = fields.iter().position(is_packed);
    if let Some(index) = packed.filter(|_| fields.len() <= 3)
        && !fields[index + 1..].iter().any(is_packed)
    {
        let tiles = fields[index].chunks(1);
        fields.splice(index..=index, tiles);
    }
    fields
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
        tile.ok_or_else(|| match field {
            [] => "a tile is missing".to_owned(),
            _ => format!("{} is no tile", quoted(field)),
        })
    };
    let tiles = fields[..size.unwrap_or(fields.len())].iter().map(tile);
    Board::new(&tiles.collect::<Result<Vec<u8>, _>>()?).map_err(|error| error.to_string())
}

fn is_answer(name: &&[u8]) -> bool {
    (ANSWER_NAMES.iter()).any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}

/// Consumes the titles and the column names. Returns the line that names the answers, or else the
/// last.
fn skip_header<'a>(lines: &mut Lines<'a>) -> Option<Line<'a>> {
    let is_text = |&line: &Line<'_>| {
        let is_number = |field: &&&[u8]| number::real(field).is_ok();
        fields(line).iter().filter(is_number).count() < 4
    };
    let above = Vec::from_iter({ *lines }.take_while(is_text).take(4));
    lines.by_ref().take(above.len()).for_each(drop);
    let names_answers = |line: &Line<'_>| fields(*line).iter().any(is_answer);
    above
        .iter()
        .copied()
        .rfind(names_answers)
        .or(above.last().copied())
}

/// The lines that are neither empty nor rules, with their fields.
fn rows(lines: Lines<'_>) -> impl Iterator<Item = (Line<'_>, Vec<&[u8]>)> {
    let rows = lines.filter(|line| !is_decoration(line.text));
    (rows.map(|line| (line, fields(line)))).filter(|(_, fields)| !fields.is_empty())
}

/// Whether the first rows are boards.
pub(crate) fn has_shape(mut lines: Lines<'_>) -> bool {
    // Splitting a huge line would take far more memory than the line.
    if lines.take(12).any(|line| line.text.len() > LONGEST_LINE) {
        return false;
    }
    skip_header(&mut lines);
    let fits = |first| {
        rows(lines)
            .take(8)
            .all(|(_, fields)| board(&fields, first).is_ok())
    };
    rows(lines).next().is_some() && (fits(0) || fits(1))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let all = cx.source.lines();
    if let Some(line) = { all }.find(|line| line.text.len() > LONGEST_LINE) {
        return Err(line.error("this line is far too long for a board"));
    }
    let mut lines = all;
    let header = skip_header(&mut lines);
    let Some((_, model)) = rows(lines).next().filter(|(_, fields)| fields.len() > 5) else {
        return Err(all.error_at(
            0,
            "no board starts here or just below: write all its tiles on one line",
        ));
    };
    // A line with a number before or after its tiles may fit both ways. The reading that fits more
    // lines wins, and the one with numbered lines wins a tie.
    let fitting = |first| {
        rows(lines)
            .take_while(|(_, fields)| board(fields, first).is_ok())
            .count()
    };
    let first = usize::from(!SIZES.contains(&model.len()) && fitting(1) >= fitting(0));

    // A header may have one name for all tiles, so a column after them is counted from the end.
    let columns = header.map(fields).unwrap_or_default();
    let named = columns.iter().rposition(is_answer);
    let (mut queries, mut counter) = (Vec::new(), LineCounter::new(cx.source));
    let (mut ignored, mut extras) = (None, None);
    for (line, fields) in rows(lines) {
        let board = board(&fields, first).map_err(|cause| line.error(cause))?;
        let extra = &fields[first + board.side().pow(2)..];
        // If a tile is missing, the number after the tiles may complete another board.
        let usual = *extras.get_or_insert(extra.len());
        if extra.len() != usual {
            return Err(line.error(format!(
                "this line has {} numbers after its tiles, but the first has {usual}",
                extra.len()
            )));
        }
        let answer = match (named, extra) {
            (Some(0), _) if first == 1 && columns.len() > 1 => fields.first(),
            (Some(named), _) => extra.iter().rev().nth(columns.len() - 1 - named),
            (None, [only]) if header.is_none() => Some(only),
            (None, []) => None,
            (None, _) => {
                ignored.get_or_insert(line);
                None
            }
        };
        let length = |field: &&[u8]| parse_field(line, "the length", field, number::whole);
        let answer = answer.map(length).transpose()?;
        let answer = answer.map(|length| Answer::exactly(Some(length as f64)));
        let line = counter.number_at(line.offset);
        names::push_checked(
            &mut queries,
            Query::new(line, [board, board.solved()], answer),
        )?;
    }
    if let Some(line) = ignored {
        cx.warn(line.error("the numbers after the tiles are ignored; none is named `optimal`"));
    }
    Ok(Input::Boards(queries))
}
