//! The layout of an edge table: which column means what, and how its values are spelled.

use std::ops::Range;

use super::comments::{Stated, Tags};
use super::ends::{Evidence, interaction};
use super::header::{self, Header};
use super::roles::{ENDS, Roles};
use super::row::{BLANKS, Row};
use super::sample::Sample;
use super::{dictionary, profile};
use crate::cell::{is_void, whole_number};
use crate::data::edges::note_unused_layers;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::layout::Layout;
use crate::note::{Notes, Topic};
use crate::number::{self, is_digits, is_number};
use crate::reader::Reader;
use crate::setting::Setting;
use crate::vocabulary;

/// Where a row has the names of its two nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Names {
    /// One in each of two columns.
    Columns,
    /// Between blanks, in two words each.
    TwoWords,
    /// In one column, as `a (pp) b`.
    Interaction,
}

pub(super) struct Columns {
    pub(super) stated: Stated,
    pub(super) delimiter: char,
    pub(super) tags: Tags,
    pub(super) header: Header,
    /// The usual number of fields.
    pub(super) width: usize,
    /// Whether a quoted field in the sample holds a line end.
    pub(super) multiline: bool,
    pub(super) ends: [usize; 2],
    pub(super) names: Names,
    /// Whether the sample has edges. If not, a row with one name is a mistake and no lone node.
    pub(super) has_edges: bool,
    /// Whether any of their names has a space. If not, a lone field with one is a title.
    pub(super) spaced: bool,
    /// For each end, whether its names are whole numbers, so that `2.0` is `2`.
    pub(super) numbered: [bool; 2],
    /// Whether `NA` is a name, as it is among the codes of countries.
    pub(super) keeps_na: bool,
    /// Whether each column numbers its own nodes.
    pub(super) separate_sides: bool,
    pub(super) weight: Option<usize>,
    /// The entry to take when that field is one of NetworkX's dictionaries.
    pub(super) weight_key: Option<String>,
    /// Whether that column holds labels of edges, and not more names of nodes.
    pub(super) labeled: bool,
    /// Whether it holds `+` and `-` for 1 and -1.
    pub(super) signs: bool,
    pub(super) decimal_comma: bool,
    /// Whether the decimal mark was neither chosen nor shown by any weight in the sample.
    pub(super) mark_assumed: bool,
    /// Several fields for a date and its time of day, or for a year, a month and a day.
    pub(super) time: Option<Range<usize>>,
    /// The column that names each edge's layer.
    pub(super) layer: Option<usize>,
    /// Gephi's `Type`.
    pub(super) direction: Option<usize>,
    /// Whether a mutual edge stands among arcs, and so is one each way.
    pub(super) mutual_arcs: bool,
}

impl Columns {
    /// With `timed`, a column of times must be found.
    pub(super) fn decide(
        mut sample: Sample,
        options: &Reader,
        timed: bool,
        notes: &mut Notes,
    ) -> Result<Self> {
        let header = header::cut(&mut sample, options, notes);
        let keys = header.names.as_ref().map(Row::keys).unwrap_or_default();
        let (rows, width) = (&sample.rows[..], sample.width());
        let mut roles = Roles {
            sample: &sample,
            header: header.names.as_ref(),
            evidence: Evidence { rows, keys: &keys },
            width: header.names.as_ref().map_or(width, Row::len),
            taken: Vec::new(),
            notes,
        };
        let dictionaries = [2, 4].into_iter().any(|c| roles.all(c, |field| field.starts_with('{')));
        let layer = roles.chosen(options.wanted.layer_column.as_deref())?;
        let pooled = layer.is_none() && !timed && roles.leading_layer(options);
        let Found { ends, names, mut weight, time } =
            find(&mut roles, options, timed, dictionaries)?;
        if layer.is_none()
            && !timed
            && let Some(column) = roles.named(vocabulary::layer)
        {
            note_unused_layers(roles.header.map_or("", |header| header.get(column)), roles.notes);
        }
        let direction = roles.named(vocabulary::direction);
        let types =
            || direction.into_iter().flat_map(|c| profile::values(rows, c)).filter_map(is_arc);
        let time = time.or_else(|| roles.unnamed_time(timed, ends)).map(|c| roles.whole_time(c));
        if timed && time.is_none() && !rows.is_empty() {
            let error = Error::mismatch("a column of times", "none").at(rows[0].line);
            return Err(error.advise(&[Setting::TimeColumn], "chooses one"));
        }
        if weight.is_none() && !options.unweighted {
            let after = if names == Names::TwoWords {
                Some(4)
            } else {
                (ends[1] == 1
                    || (ends == [1, 2] && (!keys.is_empty() || layer == Some(0) || pooled)))
                    .then_some(ends[1] + 1)
            };
            weight = roles.unnamed_weight(after, dictionaries);
        }
        let weight = weight.filter(|_| !options.unweighted);
        let weights = || weight.into_iter().flat_map(|column| profile::values(rows, column));
        let weight_key = (dictionaries && weight.is_some())
            .then(|| dictionary::weight_key(weights(), sample.whole, options, roles.notes))
            .transpose()?;
        let shown_mark = weights().filter(|v| is_number(v)).find_map(number::uses_decimal_comma);
        let shown_mark = options.decimal_comma.or(shown_mark);
        let commas = sample.delimiter != ',' && !dictionaries && weights().any(|v| v.contains(','));
        let edges = || rows.iter().filter(|row| ends.iter().all(|&end| !row.get(end).is_empty()));
        let is_whole = |name| is_void(name) || whole_number(name).is_some();
        let numbers = ends.map(|column| {
            let mut names = edges().map(|row| row.get(column));
            names.clone().any(|name| !is_void(name)) && names.all(is_whole)
        });
        let stated_apart = options.separate_sides || sample.stated.bipartite;
        let separate_sides =
            stated_apart || (numbers == [true; 2] && numbered_apart(&mut roles, ends, options));
        let is_code = |name: &str| name.len() == 2 && name.bytes().all(|b| b.is_ascii_uppercase());
        let codes =
            |column| roles.all(column, is_code) && !rows.iter().any(|row| row.is_quoted(column));
        let linked = |first, second| profile::overlap(rows, first, second) > 0.0;
        let nodes_beyond = weight.is_some_and(|c| ends.iter().any(|&end| linked(end, c)));
        let labeled = weight.is_some_and(|c| roles.all(c, |value| !is_number(value)))
            && (!keys.is_empty()
                || (linked(ends[0], ends[1]) && !nodes_beyond && weights().count() == rows.len()));
        let mut tags = sample.tags.clone();
        // Below a header that is not itself a comment, a full row is data.
        if header.names.is_some() && !header.commented && sample.delimiter != BLANKS {
            tags.all_data.get_or_insert(true);
        }
        Ok(Self {
            stated: sample.stated,
            delimiter: sample.delimiter,
            tags,
            width,
            multiline: rows.iter().flat_map(Row::fields).any(|field| field.contains('\n')),
            ends,
            names,
            // One pair above a column of numbers is a header, as in METIS.
            has_edges: edges().count() > usize::from(numbers[0] && rows.len() > 2),
            spaced: edges().any(|row| ends.iter().any(|&end| row.get(end).contains(' '))),
            numbered: numbers
                .map(|numbers| numbers && names == Names::Columns && !options.literal_names),
            keeps_na: options.literal_names || ends.into_iter().any(codes),
            separate_sides,
            weight,
            weight_key,
            labeled,
            signs: weight.is_some_and(|column| roles.holds_signs(column)),
            decimal_comma: shown_mark.unwrap_or(commas),
            mark_assumed: shown_mark.is_none(),
            time,
            layer,
            direction: direction.filter(|_| types().next().is_some()),
            mutual_arcs: options.directed.is_none() && types().any(|directed| directed),
            header,
        })
    }

    /// Whether a row has more to give than its ends and its weight.
    pub(super) fn has_annotations(&self, options: &Reader) -> bool {
        let named = self.header.names.as_ref().map_or(0, Row::len);
        self.layer.is_some() || (options.wanted.edge_attributes && named > 2)
    }

    /// The decision as its user sees it.
    pub(super) fn layout(&self) -> Layout {
        let name = |column: usize| match self.header.names.as_ref().map_or("", |h| h.get(column)) {
            "" => (column + 1).to_string(),
            name => name.into(),
        };
        let format = match self.delimiter {
            '\t' => Format::Tsv,
            ',' | ';' => Format::Csv,
            _ => Format::EdgeList,
        };
        let named = self.header.names.as_ref().map_or(self.width, Row::len);
        let weight = self.weight.filter(|&column| column < named).map(name);
        Layout {
            delimiter: Some(self.delimiter),
            header_line: self.header.names.as_ref().map(|header| header.line),
            source: Some(name(self.ends[0])),
            target: Some(name(self.ends[1])),
            weight: self.weight_key.clone().or(weight),
            time: self.time.as_ref().map(|columns| name(columns.start)),
            ..Layout::of(format)
        }
    }
}

/// The columns that options and names give, and those of the nodes in any case.
struct Found {
    ends: [usize; 2],
    names: Names,
    weight: Option<usize>,
    time: Option<usize>,
}

fn find(roles: &mut Roles<'_>, options: &Reader, timed: bool, dictionaries: bool) -> Result<Found> {
    let chosen = [
        roles.chosen(options.source_column.as_deref())?,
        roles.chosen(options.target_column.as_deref())?,
    ];
    let mut weight = roles.chosen(options.weight_column.as_deref().filter(|_| !dictionaries))?;
    let mut time = roles.chosen(options.time_column.as_deref())?;
    let (mut ends, start) = roles.named_ends(chosen);
    let mut names = Names::Columns;
    if ends == [None; 2] {
        let free: Vec<_> = roles.unclaimed().collect();
        let is_name = |c| matches!(roles.key(c), "name" | "sharedname");
        let joined = |&c: &usize| is_name(c) && roles.all(c, |name| interaction(name).is_some());
        let bare = roles.header.is_none() && roles.sample.delimiter == BLANKS;
        if let Some(column) = free.iter().copied().find(joined) {
            (ends, names) = ([roles.take(Some(column)); 2], Names::Interaction);
        } else if bare && options.delimiter.is_none() && roles.evidence.has_two_word_names() {
            (ends, names) = ([Some(0), Some(2)], Names::TwoWords);
            roles.taken.extend(0..4);
            let message = "each name was read as two words with a space between them";
            roles.notes.add(Topic::Columns, message).advise(ENDS, "takes single words");
        } else if roles.evidence.describes_nodes(&free) {
            let error = Error::ambiguous("this looks like a table of nodes, and not of edges");
            return Err(error.advise(ENDS, "reads edges from it"));
        } else if time.is_none() {
            time = roles.leading_time(timed);
        }
    }
    // A column called "value" or "date" may be all there is to name the second node.
    let open = ends.iter().filter(|end| end.is_none()).count();
    if weight.is_none() && roles.unclaimed().count() > open {
        weight = roles.named_weight(options);
    }
    if time.is_none() && roles.unclaimed().count() > open {
        time = roles.named(vocabulary::time);
        if let Some(column) = time {
            roles.whole_time(column);
        }
    }
    Ok(Found { ends: roles.ends(ends), names, weight, time: time.or(start) })
}

/// Whether two columns of numbers are headed as different kinds of node, such as users and movies,
/// and use the same numbers.
fn numbered_apart(roles: &mut Roles<'_>, ends: [usize; 2], options: &Reader) -> bool {
    let [first, second] = ends.map(|column| roles.key(column));
    let kinds = vocabulary::differ_in_kind(first, second);
    let ends_of_one = vocabulary::names_both_ends(roles.evidence.keys)
        || roles.evidence.are_twins(ends[0], ends[1])
        || [first, second]
            .iter()
            .any(|key| key.len() < 3 || is_digits(key) || key.contains("friend"));
    let clash = profile::overlap(&roles.sample.rows, ends[0], ends[1]) > 0.0;
    let open = !(options.one_mode || ends_of_one || kinds == Some(false));
    let titles = format!("{} and {}", roles.title(ends[0]), roles.title(ends[1]));
    if open && clash && kinds == Some(true) {
        let message = format!("{titles} were read as two kinds of node");
        roles
            .notes
            .add(Topic::Sides, message)
            .advise(&[Setting::OneMode], "takes equal numbers as one node");
        return true;
    }
    if open && !options.bipartite && (clash || !roles.sample.whole) {
        let message = format!("a number that stands in both {titles} was read as one node");
        roles.notes.add(Topic::Sides, message).advise(&[Setting::SeparateSides], "makes it two");
    }
    false
}

/// Whether a value of Gephi's `Type` column says that its edge is directed.
pub(super) fn is_arc(value: &str) -> Option<bool> {
    let value = value.trim_end_matches('.');
    let is = |word| value.eq_ignore_ascii_case(word);
    (is("directed") || is("undirected") || is("mutual")).then(|| is("directed"))
}
