//! The rows of an edge list, one at a time.

use nashnet_graph::Side;

use super::columns::{Columns, Names, is_arc};
use super::comments::tag;
use super::dictionary;
use super::ends::interaction;
use super::part::Part;
use super::row::{BLANKS, Row};
use super::tally::Tally;
use crate::cell::{is_na, is_void, whole_number};
use crate::error::{Error, Result, shown};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Note, Notes};
use crate::number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::{Text, is_comment};
use crate::vocabulary::{self, key};

/// The edges of an edge list or table as they are written: no names are numbered, and no repeats
/// are merged. A row that names only one node is left out, with a note.
///
/// ```
/// let file = "source,target,weight\na,b,2\nb,c,3\nc,d,4\n";
/// let mut records = nashnet_io::Reader::new().records(file.as_bytes())?;
/// let first = records.next_record()?.unwrap();
/// assert_eq!((first.source, first.target, first.weight), ("a", "b", 2.0));
/// # Ok::<(), nashnet_io::Error>(())
/// ```
pub struct Records<'a> {
    pub(super) text: Text<'a>,
    pub(super) columns: Columns,
    pub(super) tally: Tally,
    pub(super) part: Part,
    pub(super) options: Reader,
    pub(super) row: Row,
    /// The row's names, where they are not simply two of its fields.
    respelled: [Option<String>; 2],
    weight: f64,
    directed: Option<bool>,
    /// Whether the row is a mutual edge whose second arc is still to come.
    pending: bool,
    /// Whether that arc is the current record.
    reversed: bool,
    notes: Notes,
}

/// One row of [`Records`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The name of the first node.
    pub source: &'a str,
    /// The name of the second node.
    pub target: &'a str,
    /// Finite, and negative only if the reader is signed; 1 if the row has none.
    pub weight: f64,
    /// What the row's `Type` column says, if it has one.
    pub directed: Option<bool>,
    /// The number of the line, counted from 1 at the start of the stream or of the share.
    pub line: u64,
}

/// A row, which may name only one node.
pub(crate) enum Entry<'a> {
    Edge(Record<'a>),
    Node { name: &'a str, side: Side, line: u64 },
}

impl<'a> Records<'a> {
    pub(super) fn new(
        mut text: Text<'a>,
        columns: Columns,
        options: &Reader,
        notes: Notes,
    ) -> Result<Self> {
        text.skip_to(columns.header.body)?;
        let (tally, part, row, respelled, weight, directed, pending, reversed) = Default::default();
        let options = options.clone();
        Ok(Self {
            text,
            columns,
            tally,
            part,
            options,
            row,
            respelled,
            weight,
            directed,
            pending,
            reversed,
            notes,
        })
    }

    /// Whether the comments at the top say that the graph is directed.
    pub fn directed(&self) -> Option<bool> {
        self.columns.stated.directed
    }

    /// Whether [`directed`](Self::directed) holds even if every arc is mirrored. It does for
    /// KONECT, while SNAP calls its undirected graphs directed too.
    pub fn direction_is_trusted(&self) -> bool {
        self.columns.stated.konect
    }

    /// The direction that the [`Reader`] was given, which overrides the file's.
    pub fn forced_direction(&self) -> Option<bool> {
        self.options.directed
    }

    /// Whether the two columns are the sides of a bipartite graph, by the file or by an option.
    pub fn bipartite(&self) -> bool {
        self.options.bipartite || self.separate_sides()
    }

    /// Whether each column numbers its own nodes, by the file or by an option.
    pub fn separate_sides(&self) -> bool {
        self.columns.separate_sides
    }

    /// Which column means what. It has no first edge.
    pub fn layout(&self) -> Layout {
        self.columns.layout()
    }

    /// The next edge, or `None` at the end.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        self.tally.dropped = true;
        while self.advance()? {
            if !self.name(0).is_empty() && !self.name(1).is_empty() {
                return Ok(Some(self.record()));
            }
        }
        Ok(None)
    }

    #[inline]
    pub(crate) fn next_entry(&mut self) -> Result<Option<Entry<'_>>> {
        Ok(self.advance()?.then(|| match self.record() {
            Record { source: name, target: "", line, .. } => {
                Entry::Node { name, side: Side::Left, line }
            }
            Record { source: "", target: name, line, .. } => {
                Entry::Node { name, side: Side::Right, line }
            }
            record => Entry::Edge(record),
        }))
    }

    /// What was assumed so far.
    pub fn notes(&self) -> Vec<Note> {
        self.all_notes().0
    }

    pub(crate) fn all_notes(&self) -> Notes {
        let mut notes = self.text.notes();
        notes.append(self.notes.clone());
        self.tally.report(self.columns.decimal_comma, &mut notes);
        notes
    }

    /// The time of the last record, as it is written.
    pub(crate) fn time(&self, out: &mut String) {
        out.clear();
        let columns = self.columns.time.clone().unwrap_or_default();
        // A year and a month stand for its first day.
        let monthly = columns.len() == 2 && number::is_digits(self.row.get(columns.start));
        for field in columns.map(|column| self.row.get(column)).chain(monthly.then_some("1")) {
            out.extend([field, " "]);
        }
        out.truncate(out.trim_end().len());
    }

    /// The name at one end of the row, which is empty if it is missing.
    #[inline]
    fn name(&self, end: usize) -> &str {
        self.respelled[end].as_deref().unwrap_or_else(|| self.row.get(self.columns.ends[end]))
    }

    #[inline]
    fn record(&self) -> Record<'_> {
        let (source, target) =
            (self.name(self.reversed.into()), self.name((!self.reversed).into()));
        Record { source, target, weight: self.weight, directed: self.directed, line: self.row.line }
    }

    /// Moves to the next row that names a node.
    fn advance(&mut self) -> Result<bool> {
        self.reversed = std::mem::take(&mut self.pending);
        let mut read = || {
            while !self.reversed {
                if !self.next_row()? {
                    return Ok(false);
                }
                match self.read_names()? {
                    [true, true] => return self.read_values().map(|()| true),
                    [false, false] => {}
                    _ => break,
                }
            }
            Ok(true)
        };
        read().map_err(|error: Error| self.part.locate(error.at(self.row.line)))
    }

    fn next_row(&mut self) -> Result<bool> {
        let Columns { delimiter, ref header, ref tags, width, .. } = self.columns;
        while let Some((number, line)) = self.text.next_line()? {
            if is_comment(line) {
                let split = tag(line).is_some() && self.row.start(number, line, delimiter).is_ok();
                let named = header.names.as_ref().map_or(width, Row::len);
                let full = self.row.len() == width
                    || (tags.all_data.is_some() && (2..=named).contains(&self.row.len()));
                if !split || !full || !self.part.holds(number) {
                    continue;
                }
                let is_data = tags.is_data(&self.row);
                if tags.all_data.is_none() && tags.fits(&self.row) {
                    let count =
                        if is_data { &mut self.tally.tagged } else { &mut self.tally.comments };
                    count.add(self.row.get(0), number);
                }
                if !is_data {
                    continue;
                }
            } else {
                self.row.start(number, line, delimiter)?;
            }
            self.row.finish(&mut self.text, delimiter)?;
            // Files that were joined repeat their header. One of numbers may be an edge.
            let is_header = |header: &Row| {
                let names = header.fields().filter(|name| !name.is_empty());
                (self.row.get(0).is_empty() || names.clone().next() == Some(self.row.get(0)))
                    && names.eq(self.row.fields().filter(|name| !name.is_empty()))
                    && !header.fields().all(number::is_digits)
            };
            if self.row.len() > 0
                && self.part.holds(number)
                && (self.text.origin.has_names() || !header.names.as_ref().is_some_and(is_header))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Settles the row's two names, and tells which of them it has.
    fn read_names(&mut self) -> Result<[bool; 2]> {
        let (row, columns) = (&self.row, &self.columns);
        let is_plain = |end: usize| {
            let name = row.get(columns.ends[end]);
            if columns.numbered[end] {
                number::is_digits(name)
            } else {
                !(name.is_empty() || is_na(name))
            }
        };
        if columns.names == Names::Columns && is_plain(0) && is_plain(1) {
            self.respelled = [None, None];
            return Ok([true; 2]);
        }
        for (end, column) in columns.ends.into_iter().enumerate() {
            let name = row.get(column);
            let missing = || is_na(name) && !(columns.keeps_na || row.is_quoted(column));
            self.respelled[end] = match columns.names {
                Names::TwoWords if row.get(column + 1).is_empty() => None,
                Names::TwoWords => Some(format!("{name} {}", row.get(column + 1))),
                Names::Interaction => {
                    let ends = interaction(name)
                        .ok_or_else(|| Error::expected("node (relation) node", name))?;
                    Some(ends[end].into())
                }

                Names::Columns
                    if missing()
                        || (columns.numbered[end] && is_void(name) && !name.is_empty()) =>
                {
                    self.tally.missing.add(name, row.line);
                    Some(String::new())
                }
                Names::Columns if self.text.origin.has_names() && row.is_quoted(column) => None,
                Names::Columns if columns.numbered[end] => {
                    let whole = whole_number(name).filter(|whole| whole != name);
                    whole.inspect(|_| self.tally.floats.add(name, row.line)).map(String::from)
                }
                Names::Columns => None,
            };
        }
        let present = [!self.name(0).is_empty(), !self.name(1).is_empty()];
        if present != [true; 2] {
            self.check_lone(present)?;
        }
        Ok(present)
    }

    /// Refuses a row with one name that looks like a slip: in a table that has no edges, or with
    /// another separator, or a footer among numbers.
    #[cold]
    fn check_lone(&mut self, present: [bool; 2]) -> Result<()> {
        let (row, columns, end) = (&self.row, &self.columns, usize::from(present[1]));
        let name = self.name(end).to_owned();
        let marked = self.respelled.iter().any(|name| name.as_deref() == Some(""));
        let alone = row.len() == 1 && !row.is_quoted(0);
        let slip = !columns.has_edges
            || (name.is_empty() && !marked)
            || (alone && name.contains([',', ';', '\t', '|']))
            || (alone && !columns.spaced && name.contains(' '))
            || (columns.numbered[end] && !name.is_empty() && !may_be_among_numbers(&name, alone));
        if slip {
            let found =
                row.fields().take(8).collect::<Vec<_>>().join(&columns.delimiter.to_string());
            let error = Error::expected("the names of two nodes", &found);
            return Err(if alone {
                error.advise(&[Setting::Delimiter], "sets what separates them")
            } else {
                error
            });
        }
        if !name.is_empty() {
            self.tally.lone.add(&name, row.line);
        }
        Ok(())
    }

    /// Checks the number of fields, and reads the weight and the direction.
    fn read_values(&mut self) -> Result<()> {
        let (row, columns) = (&self.row, &self.columns);
        let named = columns.header.names.as_ref().map(Row::len);
        let most = named.unwrap_or(columns.width.max(3));
        let most =
            columns.time.as_ref().map_or(most, |time| most.max(columns.width.min(time.end + 2)));
        // Between blanks, a missing field moves the others into the wrong columns.
        let short = columns.delimiter == BLANKS && columns.width > 3 && row.len() < columns.width;
        if row.len() > most || short {
            let usual = named.unwrap_or(columns.width);
            return Err(self.misaligned(&format!("{usual} fields"), row.len()));
        }
        let mut field = columns.weight.map_or("", |column| row.get(column));
        if field.starts_with('{') {
            field = dictionary::entry(field, columns.weight_key.as_deref().unwrap_or("weight"))?;
        }
        let value = match field {
            "" => None,
            "+" if columns.signs => Some(1.0),
            "-" if columns.signs => Some(-1.0),
            _ => number::parse(field, columns.decimal_comma),
        };
        if value.is_some() {
            self.weight = number::checked_weight(value, field, self.options.signed)?;
            self.tally.weighted += 1;
            let doubtful =
                columns.mark_assumed && (columns.delimiter == ';' || field.contains(','));
            if doubtful && self.tally.doubtful_weight.is_none() && number::is_ambiguous(field) {
                self.tally.doubtful_weight = Some(field.into());
            }
        } else if is_void(field) {
            self.weight = 1.0;
            self.tally.unweighted += 1;
        } else {
            let error = Error::expected("a weight that is a finite number", field);
            return Err(match named {
                _ if columns.labeled => error.advise(&[Setting::Unweighted], "ignores that column"),
                None if !columns.numbered[0] => self.misaligned("a weight", shown(field)),
                _ => error,
            });
        }
        let kind = columns.direction.map_or("", |column| row.get(column));
        self.directed = match Some(kind).filter(|kind| !kind.is_empty()).and_then(is_arc) {
            None if !kind.is_empty() => {
                return Err(Error::expected("Directed or Undirected", kind));
            }
            Some(false) if columns.mutual_arcs && kind.eq_ignore_ascii_case("mutual") => {
                self.pending = self.name(0) != self.name(1);
                Some(true)
            }
            directed => directed,
        };
        Ok(())
    }

    /// The error for a row with more or other fields than an edge has.
    #[cold]
    fn misaligned(&self, expected: &str, found: impl ToString) -> Error {
        let held = if self.columns.delimiter == BLANKS { "a space" } else { "the delimiter" };
        let error =
            Error::mismatch(format!("{expected} (a name that holds {held} needs quotes)"), found);
        match self.columns.header.names {
            Some(_) => error,
            None => error.advise(
                &[Setting::Format(Format::AdjList)],
                "reads a node and its neighbors on each line",
            ),
        }
    }
}

/// Whether a lone name in a column of numbers is a node, and neither a footer nor a broken edge.
fn may_be_among_numbers(name: &str, alone: bool) -> bool {
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_footer = vocabulary::is_margin(&key(name)) || matches!(&*key(name), "end" | "eof");
    whole_number(name).is_some() || (alone && is_word && !is_footer)
}
