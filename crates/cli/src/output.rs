//! The options that say where and how results are written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use nashnet::io::output::{OutputFile, is_stream, without_gz};
use nashnet::io::{CommunityFormat, ErrorKind, Writer};
use nashnet::{Cover, Graph};

use crate::{Result, console};

/// `-o` and `--output-format`, for a command whose result is communities.
#[derive(clap::Args)]
pub(crate) struct CommunityOutput {
    /// Write the communities to a file, in the format of its extension [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub(crate) output: Option<PathBuf>,

    /// lines, csv, json, graphml or gexf, whatever the extension
    #[arg(long, value_name = "FORMAT", help_heading = "Output")]
    output_format: Option<CommunityFormat>,
}

impl CommunityOutput {
    /// Call this before long work, so that a bad path is found early.
    pub(crate) fn open(&self) -> Result<CommunitySink> {
        let path = self.output.as_deref();
        let format = self.output_format.or_else(|| path.map(community_format));
        Ok(CommunitySink { sink: Sink::open(path)?, format: format.unwrap_or_default() })
    }
}

/// The extensions that promise a format, and not just text.
const FORMATS: [&str; 14] = [
    "bz2", "gexf", "gml", "graphml", "html", "json", "mtx", "net", "paj", "png", "svg", "xlsx",
    "xz", "zip",
];

/// The format that a file's name asks for.
pub(crate) fn community_format(path: &Path) -> CommunityFormat {
    let format = CommunityFormat::for_path(without_gz(path));
    if format == CommunityFormat::Lines {
        note_if_misnamed(path, "one community a line");
    }
    format
}

/// Warns when plain text goes to a file whose extension promises something else.
pub(crate) fn note_if_misnamed(path: &Path, content: &str) {
    if FORMATS.iter().any(|format| has_extension(&without_gz(path), format)) {
        console::note(format_args!("{} gets {content}, despite its extension", path.display()));
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub(crate) struct CommunitySink {
    sink: Sink,
    pub(crate) format: CommunityFormat,
}

impl CommunitySink {
    /// A `remark`, such as "cancelled", is written where the format allows one.
    pub(crate) fn write(self, graph: &Graph, cover: &Cover, remark: Option<&str>) -> Result<()> {
        let writer = remark.into_iter().fold(Writer::new().format(self.format), Writer::remark);
        self.sink.write(|out| writer.communities(graph, cover, out))
    }
}

/// Where every subcommand writes: standard output, a stream, or a file that is replaced only once
/// it is whole. A name that ends in `.gz` is gzipped, and a closed pipe is no error.
pub(crate) enum Sink {
    Stdout,
    /// Held open, since a named pipe cannot be opened twice.
    Stream(OutputFile),
    /// Started only when it is written, so that a killed run leaves no temporary file.
    File(PathBuf),
}

impl Sink {
    /// Checks that the path can be written. No path, or `-`, is standard output.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::Stdout);
        };
        let trial = OutputFile::create(path)?;
        Ok(if is_stream(path) { Self::Stream(trial) } else { Self::File(path.into()) })
    }

    pub(crate) fn write(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let file = match self {
            Self::Stdout => return console::print(write),
            Self::Stream(file) => file,
            Self::File(path) => OutputFile::create(&path)?,
        };
        file.fill(write).or_else(|error| match error.kind() {
            ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            _ => Err(error.into()),
        })
    }
}

/// Whether the path is a file that is replaced, as opposed to `-` or another stream.
pub(crate) fn is_file(path: &Path) -> bool {
    path != Path::new("-") && !is_stream(path)
}

pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    nashnet::io::output::create_folder(folder)
        .map_err(|error| format!("{}: {error}", folder.display()).into())
}

/// The name of a level's file in the folder of `detect --levels`.
pub(crate) fn level_name(level: usize) -> String {
    format!("level-{level}.txt")
}

pub(crate) fn is_level_name(name: &str) -> bool {
    crate::paths::is_numbered(name, "level-", ".txt")
}
