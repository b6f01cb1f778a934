//! Matrix Market (Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats").

use nashnet_graph::{Graph, GraphBuilder, Side};

use crate::assemble::{Assembly, Direction, PREFIXED, prefix};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Loaded, Notes, Topic, counted};
use crate::number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::{Text, content, starts_with, trim};

pub(super) fn is_banner(line: &str) -> bool {
    let rest = trim(line).strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    rest.is_some_and(|rest| starts_with(rest, "matrixmarket"))
}

/// Whether text with no banner starts with a size line: the numbers of rows, columns and entries.
pub(super) fn starts_with_sizes(head: &str, whole: bool) -> bool {
    let head = if whole { head } else { head.rsplit_once('\n').map_or("", |lines| lines.0) };
    let mut lines = content(head).map(|line| {
        let fields: Option<Vec<f64>> =
            line.split_ascii_whitespace().take(4).map(|field| field.parse().ok()).collect();
        fields.unwrap_or_default()
    });
    let [rows, columns, entries] = lines.next().unwrap_or_default()[..] else { return false };
    let (mut count, mut width, mut heaviest) = (0.0, None, 0.0_f64);
    let within = |index: f64, size| index.fract() == 0.0 && (1.0..=size).contains(&index);
    for line in lines {
        let fits = matches!(line[..], [row, column] | [row, column, _] if within(row, rows) && within(column, columns));
        if !fits || *width.get_or_insert(line.len()) != line.len() {
            return false;
        }
        (count, heaviest) =
            (count + 1.0, heaviest.max(line.get(2).map_or(0.0, |value| value.abs())));
    }
    // As an edge, the line would be a self-loop or far heavier than any other.
    let stands_out = rows == columns || entries > 10.0 * heaviest;
    let counts = if whole {
        entries == count
    } else {
        entries > count && entries <= rows * columns && entries > heaviest
    };
    count > 2.0 && counts && (stands_out || (whole && count > 5.0 && entries > heaviest))
}

#[derive(Clone, Copy, Default)]
struct Banner {
    /// Whether the file has none, and so states neither its direction nor whether it has values.
    assumed: bool,
    array: bool,
    /// The numbers in one value: none in a pattern, two if it is complex.
    parts: usize,
    /// Whether only one triangle is stored.
    symmetric: bool,
    /// Whether that triangle lacks the diagonal.
    skew: bool,
}

impl Banner {
    fn new(line: &str, options: &Reader) -> Result<Self> {
        let line = line.to_ascii_lowercase();
        let mut words = line.trim_start_matches(['%', ' ']).split_whitespace().skip(1);
        let mut choice = |choices: &[&str]| {
            let word = words.next().unwrap_or_default();
            let position = choices.iter().position(|&choice| choice == word);
            position.ok_or_else(|| Error::expected(choices.join(" or "), word))
        };
        choice(&["matrix"])?;
        let array = choice(&["coordinate", "array"])? == 1;
        let field =
            choice(&["pattern", "complex", "real", "integer", "double", "unsigned-integer"])?;
        let symmetry = choice(&["general", "skew-symmetric", "symmetric", "hermitian"])?;
        let parts = [0, 2].get(field).copied().unwrap_or(1);
        if array && parts == 0 {
            return Err(Error::mismatch("an array of numbers", "a pattern"));
        }
        if parts == 2 && !options.unweighted {
            let error = Error::unsupported("a complex matrix holds no valid weights");
            return Err(error.advise(&[Setting::Unweighted], "reads where its entries are"));
        }
        if symmetry == 1 && !options.unweighted && !options.signed {
            let error =
                Error::unsupported("half the weights of a skew-symmetric matrix are negative");
            return Err(error.advise(&[Setting::Signed], "allows that"));
        }
        Ok(Self { assumed: false, array, parts, symmetric: symmetry > 0, skew: symmetry == 1 })
    }
}

struct Matrix {
    banner: Banner,
    rows: usize,
    columns: usize,
    /// The number of entries that the header promises, and the number read.
    expected: u64,
    found: u64,
    /// The next row and column of an array.
    cursor: [u32; 2],
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
    surplus: usize,
}

impl Matrix {
    fn new(banner: Banner, sizes: &str) -> Result<Self> {
        let mut fields = sizes.split_ascii_whitespace();
        let (rows, columns) =
            (number::node_count(fields.next())?, number::node_count(fields.next())?);
        if banner.symmetric && rows != columns {
            return Err(Error::expected("as many rows as columns in a symmetric matrix", sizes));
        }
        let n = rows as u64;
        let expected = match banner {
            Banner { array: false, .. } => {
                number::count(fields.next(), "the number of entries")? as u64
            }
            Banner { skew: true, .. } => n * n.saturating_sub(1) / 2,
            Banner { symmetric: true, .. } => n * (n + 1) / 2,
            _ => n * columns as u64,
        };
        if let Some(field) = fields.next() {
            return Err(Error::expected("the end of the line of sizes", field));
        }
        let (cursor, ends, weights) = ([u32::from(banner.skew), 0], Vec::new(), Vec::new());
        Ok(Self { banner, rows, columns, expected, found: 0, cursor, ends, weights, surplus: 0 })
    }

    fn line(&mut self, line: &str, options: &Reader) -> Result<()> {
        let weighted = !options.unweighted;
        if self.banner.assumed && self.found == 0 {
            self.banner.parts = usize::from(line.split_ascii_whitespace().nth(2).is_some());
        }
        let Banner { array, parts, .. } = self.banner;
        let mut fields = line.split_ascii_whitespace().peekable();
        while fields.peek().is_some() {
            if self.found == self.expected {
                return Err(Error::mismatch(self.promised(), "more"));
            }
            self.found += 1;
            let mut next = || fields.next().unwrap_or_default();
            let ends = if array {
                self.advance()
            } else {
                [
                    number::index(next(), self.rows, "a row")?,
                    number::index(next(), self.columns, "a column")?,
                ]
            };
            let (mut weight, mut zero) = (1.0, true);
            for _ in 0..parts {
                let field = next();
                // Fortran writes 1.5D+03.
                let value = number::parse(field, false)
                    .or_else(|| field.replace(['d', 'D'], "e").parse().ok());
                weight = value.ok_or_else(|| Error::expected("the value of an entry", field))?;
                zero &= weight == 0.0;
                if weighted {
                    weight = number::checked_weight(Some(weight), field, options.signed)?;
                }
            }
            if !(array && zero) {
                self.ends.push(ends);
                self.weights.extend((weighted && parts > 0).then_some(weight));
            }
            if !array && let Some(field) = fields.next() {
                if parts > 0 {
                    return Err(Error::expected("the end of the entry", field));
                }
                self.surplus += 1;
                break;
            }
        }
        Ok(())
    }

    /// An array goes down each column in turn, in a symmetric one from the diagonal.
    fn advance(&mut self) -> [u32; 2] {
        let [row, column] = self.cursor;
        let top = if self.banner.symmetric { column + 1 + u32::from(self.banner.skew) } else { 0 };
        self.cursor =
            if (row as usize) + 1 < self.rows { [row + 1, column] } else { [top, column + 1] };
        [row, column]
    }

    fn promised(&self) -> String {
        format!("the {} entries that the header states", self.expected)
    }

    fn into_graph(self, options: &Reader, mut notes: Notes) -> Result<Loaded<Graph>> {
        if self.found < self.expected {
            return Err(Error::mismatch(self.promised(), self.found));
        }
        let sided = self.rows != self.columns || (options.separate_sides && !self.banner.symmetric);
        let nodes = if sided { self.rows + self.columns } else { self.rows };
        options
            .limits
            .check_unlisted(nodes.saturating_sub((self.found as usize).saturating_mul(2)))?;
        let mut builder = GraphBuilder::new();
        if sided {
            notes.add(Topic::Sides, PREFIXED);
            for (side, count) in [(Side::Left, self.rows), (Side::Right, self.columns)] {
                for number in 1..=count {
                    let node = builder.add_node(&format!("{}{number}", prefix(side)))?;
                    builder.set_side(node, side)?;
                }
            }
        } else {
            (1..=nodes as u64)
                .try_for_each(|number| builder.add_numbered_node(number).map(drop))?;
        }
        if self.surplus > 0 {
            let entries = counted(self.surplus, "line");
            notes.add(
                Topic::Weights,
                format!("the header says pattern, so the values on {entries} were not read"),
            );
        }
        let opposed = self.banner.skew && !options.unweighted;
        let (kind, shift) = match (sided, self.banner.symmetric && !opposed) {
            (true, _) => (Direction::Unstated, self.rows as u32),
            _ if self.banner.assumed => (Direction::Unstated, 0),
            (_, symmetric) => (Direction::stated(Some(!symmetric)), 0),
        };
        let (mut assembly, mut weights) =
            (Assembly::new(builder, options), self.weights.into_iter());
        for [row, column] in self.ends {
            let weight = weights.next().unwrap_or(1.0);
            assembly.add(row, column + shift, weight, kind)?;
            if opposed {
                assembly.add(column, row, -weight, kind)?;
            }
        }
        drop(weights);
        assembly.finish(Layout::of(Format::MatrixMarket), notes)
    }
}

pub(super) fn read(mut text: Text<'_>, options: &Reader) -> Result<Loaded<Graph>> {
    let (mut banner, mut matrix) = (None, None::<(u64, Matrix)>);
    while let Some((number, line)) = text.next_line()? {
        let line = trim(line);
        let result = match (banner, &mut matrix) {
            (None, _) if is_banner(line) => {
                Banner::new(line, options).map(|new| banner = Some(new))
            }
            _ if line.is_empty() || line.starts_with(['%', '#']) => Ok(()),
            (_, None) => {
                let banner = *banner.get_or_insert(Banner { assumed: true, ..Banner::default() });
                Matrix::new(banner, line).map(|new| matrix = Some((number, new)))
            }
            (_, Some((_, matrix))) => matrix.line(line, options),
        };
        result.map_err(|error| doubted(error.at(number), banner))?;
    }
    let (line, matrix) = matrix.ok_or_else(|| Error::expected("the sizes of the matrix", ""))?;
    let mut notes = text.notes();
    if matrix.banner.assumed && options.format.is_none() {
        let message =
            format!("line {line} was read as the size line of Matrix Market with no banner");
        notes.add(Topic::Format, message).advise(AS_EDGES, "reads it as an edge");
    }
    matrix.into_graph(options, notes).map_err(|error| doubted(error.at(line), banner))
}

const AS_EDGES: &[Setting] = &[Setting::Format(Format::EdgeList)];

fn doubted(error: Error, banner: Option<Banner>) -> Error {
    match banner.is_some_and(|banner| banner.assumed) {
        true => error.advise(AS_EDGES, "is right if this is not Matrix Market"),
        false => error,
    }
}
