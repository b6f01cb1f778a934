//! What a [`Reader`] reads.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use nashnet_graph::{Cover, Graph};

use crate::communities::groups::Strangers;
use crate::error::{Error, Result};
use crate::events::{self, Events};
use crate::note::Loaded;
use crate::reader::Reader;
use crate::table::records::Records;
use crate::table::typed::Table;
use crate::table::{self, share};
use crate::text::Text;
use crate::{communities, formats};

impl Reader {
    /// Reads a graph from a stream, which needs no buffer.
    pub fn graph(&self, input: impl Read) -> Result<Loaded<Graph>> {
        formats::read(self.text(input)?, self)
    }

    /// Reads a graph from a file.
    pub fn graph_file(&self, path: impl AsRef<Path>) -> Result<Loaded<Graph>> {
        with_file(path.as_ref(), |file| self.graph(file))
    }

    /// Reads a graph from a table in memory: edges or a matrix, as its CSV file would be.
    pub fn table(&self, table: &Table<'_>) -> Result<Loaded<Graph>> {
        table::graph(self.table_text(table)?, Some(table), self)
    }

    /// Reads communities of `graph`. They may overlap and leave nodes out, but a name that the
    /// graph lacks is an error.
    ///
    /// ```
    /// let reader = nashnet_io::Reader::new();
    /// let graph = reader.graph("a b\nb c\nc d\n".as_bytes())?.into_value();
    /// let lines = reader.communities(&graph, "a b c\nd\n".as_bytes())?;
    /// let pairs = reader.communities(&graph, "a,x\nb,x\nc,x\nd,y\n".as_bytes())?;
    /// assert_eq!(lines.value(), pairs.value());
    /// # Ok::<(), nashnet_io::Error>(())
    /// ```
    pub fn communities(&self, graph: &Graph, input: impl Read) -> Result<Loaded<Cover>> {
        communities::read(self.text(input)?, self, graph, Strangers::Refuse)
    }

    /// The same as [`communities`](Self::communities), from a file.
    pub fn communities_file(&self, graph: &Graph, path: impl AsRef<Path>) -> Result<Loaded<Cover>> {
        with_file(path.as_ref(), |file| self.communities(graph, file))
    }

    /// Reads communities that may name nodes which `graph` lacks, as published ground truth does.
    /// Those are left out with a note. A file that names only such nodes is an error.
    pub fn truth(&self, graph: &Graph, input: impl Read) -> Result<Loaded<Cover>> {
        communities::read(self.text(input)?, self, graph, Strangers::Skip)
    }

    /// The same as [`truth`](Self::truth), from a file.
    pub fn truth_file(&self, graph: &Graph, path: impl AsRef<Path>) -> Result<Loaded<Cover>> {
        with_file(path.as_ref(), |file| self.truth(graph, file))
    }

    /// Reads an edge list or table in which each edge has a time. See [`Events`].
    pub fn events(&self, input: impl Read) -> Result<Loaded<Events>> {
        events::read(self.text(input)?, self)
    }

    /// The same as [`events`](Self::events), from a file.
    pub fn events_file(&self, path: impl AsRef<Path>) -> Result<Loaded<Events>> {
        with_file(path.as_ref(), |file| self.events(file))
    }

    /// The same as [`events`](Self::events), from a table in memory.
    pub fn events_table(&self, table: &Table<'_>) -> Result<Loaded<Events>> {
        events::read(self.table_text(table)?, self)
    }

    /// Streams the rows of an edge list or table in constant memory. See [`Records`].
    pub fn records<'a>(&self, input: impl Read + 'a) -> Result<Records<'a>> {
        formats::records(self.text(input)?, self, false)
    }

    /// Streams share `index` of `count`, counted from 0, of the rows of an edge list or table.
    ///
    /// Every row is in exactly one share. A share reads the top of the file, to find the columns,
    /// and then only its own range of bytes. A gzipped or UTF-16 file cannot be cut, so each share
    /// reads all of it and keeps every `count`th line.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("edges.csv");
    /// std::fs::write(&path, "source,target\na,b\nb,c\nc,d\nd,e\n")?;
    /// let mut second_half = nashnet_io::Reader::new().records_share(&path, 1, 2)?;
    /// assert_eq!(second_half.next_record()?.unwrap().source, "c");
    /// # Ok::<(), nashnet_io::Error>(())
    /// ```
    pub fn records_share(
        &self,
        path: impl AsRef<Path>,
        index: usize,
        count: usize,
    ) -> Result<Records<'static>> {
        let path = path.as_ref();
        let share = |file| share::cut(self.records(file)?, path, index as u64, count as u64);
        with_file(path, share)
    }

    fn table_text<'a>(&self, table: &'a Table<'_>) -> Result<Text<'a>> {
        Ok(Text::rendered(Box::new(table.csv()?), table.origin(), self.limits))
    }

    pub(crate) fn text<'a>(&self, input: impl Read + 'a) -> Result<Text<'a>> {
        Text::open(Box::new(input), self)
    }
}

pub(crate) fn with_file<T>(path: &Path, read: impl FnOnce(File) -> Result<T>) -> Result<T> {
    File::open(path).map_err(Error::from).and_then(read).map_err(|error| error.in_file(path))
}

/// Reads a graph from a file in any format, with nothing overridden. See [`Reader`].
pub fn read_graph(path: impl AsRef<Path>) -> Result<Loaded<Graph>> {
    Reader::new().graph_file(path)
}

/// Reads communities of `graph` from a file in any format. See [`Reader::communities`].
pub fn read_communities(graph: &Graph, path: impl AsRef<Path>) -> Result<Loaded<Cover>> {
    Reader::new().communities_file(graph, path)
}
