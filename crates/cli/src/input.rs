//! The options that say how files are read.

use std::error::Error;
use std::io::{self, StdinLock};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use nashnet::io::{CommunityFormat, ErrorKind, Format, Layout, Limits, Loaded, Reader, Setting};
use nashnet::{Cover, Graph};

use crate::data::DataArgs;
use crate::{Result, console};

/// The GRAPH argument, with the options for reading it and the files that go with it.
#[derive(clap::Args)]
pub(crate) struct GraphInput {
    /// The graph, in any format, plain or gzipped; - is standard input
    #[arg(value_name = "GRAPH")]
    pub(crate) path: PathBuf,

    #[command(flatten)]
    pub(crate) options: ReadOptions,

    #[command(flatten)]
    pub(crate) data: DataArgs,
}

impl GraphInput {
    pub(crate) fn read(&self) -> Result<Graph> {
        Ok(self.read_with_layout(false)?.0)
    }

    /// The graph, and how its file was understood. `by_name` numbers the nodes in that order.
    pub(crate) fn read_with_layout(&self, by_name: bool) -> Result<(Graph, Option<Layout>)> {
        let reader = self.data.reader(self.options.reader()).sort_nodes(by_name);
        let loaded =
            loaded(&self.path, |path| reader.graph_file(path), |stdin| reader.graph(stdin))?;
        let layout = loaded.layout().cloned();
        Ok((self.data.complete(loaded.into_value(), &self.path, &reader)?, layout))
    }
}

/// Each method prints the reader's notes, and takes `-` as standard input.
#[derive(Clone, clap::Args)]
pub(crate) struct ReadOptions {
    /// Take each edge as an arc from its first node to its second
    #[arg(long, help_heading = INPUT)]
    directed: bool,

    /// Ignore any direction that the file states
    #[arg(long, conflicts_with = "directed", help_heading = INPUT)]
    undirected: bool,

    /// Take the two columns as the two sides of a bipartite graph
    #[arg(long, help_heading = INPUT)]
    bipartite: bool,

    /// Ignore any weights
    #[arg(long, conflicts_with = "weight_column", help_heading = INPUT)]
    unweighted: bool,

    /// Allow negative weights, as between enemies or in a correlation matrix
    #[arg(long, conflicts_with = "unweighted", help_heading = INPUT)]
    signed: bool,

    /// edgelist, csv, tsv, matrix, adjlist, sif, json, gml, graphml, gexf, pajek, metis, mtx or
    /// neo4j, instead of the one detected
    #[arg(long, help_heading = INPUT)]
    format: Option<Format>,

    /// Like --bipartite, when each column numbers its own nodes; names get L: and R: in front
    #[arg(long, help_heading = DETAILS, hide_short_help = true)]
    separate_sides: bool,

    /// Take the two columns, or a matrix's rows and columns, as the same nodes whatever their names
    #[arg(long, conflicts_with_all = ["bipartite", "separate_sides"], help_heading = DETAILS, hide_short_help = true)]
    one_mode: bool,

    /// The column of an edge's first node, by name or by number from 1
    #[arg(long, value_name = "COLUMN", help_heading = DETAILS, hide_short_help = true)]
    source_column: Option<String>,

    /// The column of an edge's second node
    #[arg(long, value_name = "COLUMN", help_heading = DETAILS, hide_short_help = true)]
    target_column: Option<String>,

    /// The column or edge attribute of weights
    #[arg(long, value_name = "COLUMN", help_heading = DETAILS, hide_short_help = true)]
    weight_column: Option<String>,

    /// The column of times
    #[arg(long, value_name = "COLUMN", help_heading = DETAILS, hide_short_help = true)]
    time_column: Option<String>,

    /// The first row of a table names its columns
    #[arg(long, help_heading = DETAILS, hide_short_help = true)]
    header: bool,

    /// The first row of a table is an edge
    #[arg(long, conflicts_with = "header", help_heading = DETAILS, hide_short_help = true)]
    no_header: bool,

    /// A row that starts like #rust or %20 is a comment
    #[arg(long, help_heading = DETAILS, hide_short_help = true)]
    comments: bool,

    /// A row that starts like #rust or %20 is an edge
    #[arg(long, conflicts_with = "comments", help_heading = DETAILS, hide_short_help = true)]
    no_comments: bool,

    /// Take names and labels as they are written: NA is not missing, and 2.0 is not 2
    #[arg(long, help_heading = DETAILS, hide_short_help = true)]
    literal_names: bool,

    /// The character between the fields of a table, or tab or space
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = DETAILS, hide_short_help = true)]
    delimiter: Option<char>,

    /// What stands before the decimals of a weight
    #[arg(long, value_name = "MARK", help_heading = DETAILS, hide_short_help = true)]
    decimal_mark: Option<DecimalMark>,

    /// How to read a date such as 01/02/2024
    #[arg(long, value_name = "ORDER", help_heading = DETAILS, hide_short_help = true)]
    date_order: Option<DateOrder>,

    /// The sheet of a workbook, by name or by number from 1
    #[arg(long, value_name = "SHEET", help_heading = DETAILS, hide_short_help = true)]
    sheet: Option<String>,

    /// The encoding of text that has no byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = DETAILS, hide_short_help = true)]
    encoding: Option<String>,

    /// The attribute that names nodes in GML, GraphML, GEXF, JSON and Pajek, or id
    #[arg(long, value_name = "ATTRIBUTE", help_heading = DETAILS, hide_short_help = true)]
    node_names: Option<String>,

    /// lines, pairs, json, graphml or gexf, for files of communities
    #[arg(long, value_name = "FORMAT", help_heading = DETAILS, hide_short_help = true)]
    community_format: Option<CommunityFormat>,

    /// The column or node attribute that holds the community
    #[arg(long, value_name = "COLUMN", help_heading = DETAILS, hide_short_help = true)]
    community_column: Option<String>,

    /// The longest line or value, in bytes or with K, M or G [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS, hide_short_help = true)]
    max_line: Option<u64>,

    /// The deepest nesting in GML, XML and JSON, up to 1000 [default: 128]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1000))]
    #[arg(help_heading = LIMITS, hide_short_help = true)]
    max_depth: Option<u16>,

    /// The most nodes that a header may declare and the file never mention [default: 2000000]
    #[arg(long, value_name = "N", help_heading = LIMITS, hide_short_help = true)]
    max_unlisted_nodes: Option<usize>,

    /// The most that gzip, Parquet or .xlsx may expand to [default: 64M plus 200 times its size]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS, hide_short_help = true)]
    max_decompressed: Option<u64>,
}

const INPUT: &str = "Input";
const DETAILS: &str = "Input details";
const LIMITS: &str = "Input limits";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum DateOrder {
    #[value(alias = "dmy")]
    DayFirst,
    #[value(alias = "mdy")]
    MonthFirst,
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .ok()
            .filter(|c| !"\"\r\n".contains(*c))
            .ok_or("expected one character, tab or space"),
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    let units = [('K', 10), ('M', 20), ('G', 30), ('T', 40)];
    let text = text.to_ascii_uppercase();
    let scaled = units.iter().find_map(|&(unit, shift)| Some((text.strip_suffix(unit)?, shift)));
    let (number, shift) = scaled.unwrap_or((&text, 0));
    let bytes = number.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes.ok_or("expected a number of bytes, such as 1000 or 2G")
}

/// Calls a setter if its option was given.
trait With: Sized {
    fn with<T>(self, value: Option<T>, set: fn(Self, T) -> Self) -> Self {
        value.into_iter().fold(self, set)
    }
}

impl With for Reader {}
impl With for Limits {}

impl ReadOptions {
    pub(crate) fn reader(&self) -> Reader {
        let line = self.max_line.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        let limits = Limits::new()
            .with(line, Limits::max_line)
            .with(self.max_depth.map(usize::from), Limits::max_depth)
            .with(self.max_unlisted_nodes, Limits::max_unlisted_nodes)
            .with(self.max_decompressed, Limits::max_decompressed);
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        Reader::new()
            .limits(limits)
            .bipartite(self.bipartite)
            .separate_sides(self.separate_sides)
            .one_mode(self.one_mode)
            .unweighted(self.unweighted)
            .signed(self.signed)
            .literal_names(self.literal_names)
            .with(either(self.comments, self.no_comments), Reader::comments)
            .with(either(self.directed, self.undirected), Reader::directed)
            .with(either(self.header, self.no_header), Reader::header)
            .with(self.format, Reader::format)
            .with(self.source_column.as_ref(), Reader::source_column)
            .with(self.target_column.as_ref(), Reader::target_column)
            .with(self.weight_column.as_ref(), Reader::weight_column)
            .with(self.time_column.as_ref(), Reader::time_column)
            .with(self.delimiter, Reader::delimiter)
            .with(self.decimal_mark.map(|mark| mark == DecimalMark::Comma), Reader::decimal_comma)
            .with(self.date_order.map(|order| order == DateOrder::DayFirst), Reader::day_first)
            .with(self.sheet.as_ref(), Reader::sheet)
            .with(self.encoding.as_ref(), Reader::encoding)
            .with(self.node_names.as_ref(), Reader::node_names)
            .with(self.community_format, Reader::community_format)
            .with(self.community_column.as_ref(), Reader::community_column)
    }

    pub(crate) fn graph(&self, path: &Path) -> Result<Graph> {
        let reader = self.reader();
        load(path, |path| reader.graph_file(path), |stdin| reader.graph(stdin))
    }

    /// Communities that name only nodes of the graph.
    pub(crate) fn communities(&self, graph: &Graph, path: &Path) -> Result<Cover> {
        let reader = self.reader();
        load(
            path,
            |path| reader.communities_file(graph, path),
            |stdin| reader.communities(graph, stdin),
        )
    }

    /// Communities and a truth. `--community-column` is looked for in whichever of the two has it.
    pub(crate) fn communities_and_truth(
        &self,
        graph: &Graph,
        found: &Path,
        truth: &Path,
    ) -> Result<(Cover, Cover)> {
        let plain = Self { community_column: None, ..self.clone() };
        let lacks_column = |result: &Result<Cover>, path: &Path| {
            let error =
                result.as_ref().err().and_then(|error| error.downcast_ref::<nashnet::io::Error>());
            let refused =
                error.is_some_and(|error| matches!(error.kind(), ErrorKind::InvalidOption(_)));
            refused && self.community_column.is_some() && path.is_file()
        };
        let (first, second) = (self.communities(graph, found), self.truth(graph, truth));
        match (lacks_column(&first, found), lacks_column(&second, truth)) {
            (true, false) => Ok((plain.communities(graph, found)?, second?)),
            (false, true) => Ok((first?, plain.truth(graph, truth)?)),
            _ => Ok((first?, second?)),
        }
    }

    /// Communities in which names that the graph lacks are skipped.
    pub(crate) fn truth(&self, graph: &Graph, path: &Path) -> Result<Cover> {
        let reader = self.reader();
        load(path, |path| reader.truth_file(graph, path), |stdin| reader.truth(graph, stdin))
    }
}

type Attempt<T> = Result<Loaded<T>, nashnet::io::Error>;

pub(crate) fn load<T>(
    path: &Path,
    from_file: impl FnOnce(&Path) -> Attempt<T>,
    from_stdin: impl FnOnce(StdinLock<'static>) -> Attempt<T>,
) -> Result<T> {
    loaded(path, from_file, from_stdin).map(Loaded::into_value)
}

fn loaded<T>(
    path: &Path,
    from_file: impl FnOnce(&Path) -> Attempt<T>,
    from_stdin: impl FnOnce(StdinLock<'static>) -> Attempt<T>,
) -> Result<Loaded<T>> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    let (name, loaded) = if path != Path::new("-") {
        (path.display().to_string(), from_file(path)?)
    } else if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        return Err("only one file can be -, standard input".into());
    } else {
        let name = "standard input";
        (name.into(), from_stdin(io::stdin().lock()).map_err(|error| error.in_file(name))?)
    };
    for note in loaded.notes() {
        console::note(format_args!("{name}: {}", note.worded(flag)));
    }
    Ok(loaded)
}

/// The option that makes a setting of the reader.
pub(crate) fn flag(setting: Setting) -> String {
    match setting {
        Setting::Format(format) => format!("--format {format}"),
        Setting::CommunityFormat(format) => format!("--community-format {format}"),
        Setting::Directed(false) => "--undirected".into(),
        Setting::Header(false) | Setting::Comments(false) => format!("--no-{}", setting.name()),
        Setting::DecimalComma => "--decimal-mark".into(),
        Setting::DayFirst => "--date-order".into(),
        _ => format!("--{}", setting.name().replace('_', "-")),
    }
}

/// An error's message, with options where the reader names its settings.
pub(crate) fn worded(error: &(dyn Error + 'static)) -> String {
    #[cfg(feature = "cluster")]
    if let Some(nashnet::distributed::Error::File(error)) = error.downcast_ref() {
        return error.worded(flag);
    }
    match error.downcast_ref::<nashnet::io::Error>() {
        Some(error) => error.worded(flag),
        None => error.to_string(),
    }
}
