//! GML: nested lists of keys and values (Himsolt, "GML: A portable Graph File Format").

use super::attributes::Early;
use super::document::Document;
use super::entities::decode;
use crate::assemble::Direction;
use crate::data::Kind;
use crate::error::{Error, Result, shown};
use crate::note::Topic;
use crate::number::is_number;
use crate::text::Text;

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Open,
    Close,
    Word,
    Quoted,
    /// Blanks, or a comment.
    Space,
}

/// The token at the start of some text and its length, unless it may go on past the end.
fn token(text: &str) -> Option<(Token, usize)> {
    let bytes = text.as_bytes();
    let blank = |byte: &u8| *byte <= b' ';
    Some(match bytes.first()? {
        b'[' => (Token::Open, 1),
        b']' => (Token::Close, 1),
        b'"' => (Token::Quoted, memchr::memchr(b'"', &bytes[1..])? + 2),
        b'#' => (Token::Space, memchr::memchr(b'\n', bytes)?),
        byte if blank(byte) => (Token::Space, bytes.iter().take_while(|b| blank(b)).count()),
        _ => (Token::Word, bytes.iter().position(|b| blank(b) || matches!(b, b'[' | b']' | b'"'))?),
    })
}

fn is_key(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether the text is keys and values up to `graph [`.
pub(super) fn resembles(mut head: &str) -> bool {
    let tokens = std::iter::from_fn(|| {
        let (kind, length) = token(head)?;
        let word;
        (word, head) = head.split_at(length);
        Some((kind, word))
    });
    let mut tokens = tokens.filter(|token| token.0 != Token::Space).take(1000);
    let mut depth = 0;
    while let Some((kind, key)) = tokens.next() {
        if kind == Token::Close && depth > 0 {
            depth -= 1;
            continue;
        }
        match tokens.next().filter(|_| kind == Token::Word && is_key(key)) {
            Some((Token::Open, _)) if depth == 0 && key.eq_ignore_ascii_case("graph") => {
                return true;
            }
            Some((Token::Open, _)) => depth += 1,
            Some((Token::Quoted, _)) => {}
            Some((Token::Word, value)) if is_number(value) => {}
            _ => break,
        }
    }
    false
}

/// One step through a list.
#[derive(PartialEq)]
enum Entry {
    Value,
    List,
    End,
}

struct Parser<'a, 'b> {
    text: &'a mut Text<'b>,
    key: String,
    value: String,
    /// The line of the last key.
    line: u64,
    depth: usize,
    /// Whether the value stood in quotes.
    quoted: bool,
}

impl Parser<'_, '_> {
    /// The next token that is not a space, with its text in `value`.
    fn token(&mut self) -> Result<Option<Token>> {
        loop {
            let rest = self.text.rest();
            let found = token(rest);
            let length = found.map_or(rest.len(), |found| found.1);
            self.text.limits.check_line(length)?;
            let Some((kind, _)) = found else {
                if self.text.ahead(2 * length + 1)?.len() > length {
                    continue;
                }
                let unclosed = || Error::mismatch("a closing quote", "the end of the file");
                return if length == 0 { Ok(None) } else { Err(unclosed()) };
            };
            let word = &rest[..length];
            let lines =
                if kind == Token::Word { 0 } else { word.bytes().filter(|&b| b == b'\n').count() };
            match kind {
                Token::Space => {}
                Token::Quoted => (*decode(&word[1..length - 1])).clone_into(&mut self.value),
                _ => word.clone_into(&mut self.value),
            }
            self.text.skip(length, lines);
            if kind != Token::Space {
                return Ok(Some(kind));
            }
        }
    }

    fn entry(&mut self) -> Result<Entry> {
        match self.token()? {
            Some(Token::Word) if is_key(&self.value) => {}
            Some(Token::Close) if self.depth > 0 => {
                self.depth -= 1;
                return Ok(Entry::End);
            }
            None if self.depth == 0 => return Ok(Entry::End),
            None => return Err(Error::mismatch("]", "the end of the file")),
            Some(_) => return Err(Error::expected("a key", &self.value)),
        }
        std::mem::swap(&mut self.key, &mut self.value);
        self.line = self.text.line();
        match self.token()? {
            Some(Token::Open) => {
                self.depth += 1;
                self.text.limits.check_depth(self.depth).map(|()| Entry::List)
            }
            Some(kind @ (Token::Word | Token::Quoted)) => {
                self.quoted = kind == Token::Quoted;
                Ok(Entry::Value)
            }
            _ => Err(Error::mismatch(format!("a value for {}", shown(&self.key)), "none")),
        }
    }

    fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    /// Reads to the end of the list that has just opened.
    fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            self.entry()?;
        }
        Ok(())
    }

    /// Moves to the next value of this list, if there is one. With `open`, which follows the lists
    /// within, theirs count too, under keys such as `graphics.x`.
    fn next_value(&mut self, open: &mut Option<Vec<String>>) -> Result<bool> {
        loop {
            match (self.entry()?, &mut *open) {
                (Entry::List, None) => self.skip()?,
                (Entry::List, Some(open)) => open.push(self.key.clone()),
                (Entry::End, Some(open)) if !open.is_empty() => _ = open.pop(),
                (Entry::Value, Some(open)) if !open.is_empty() => {
                    self.key = format!("{}.{}", open.join("."), self.key);
                    return Ok(true);
                }
                (entry, _) => return Ok(entry == Entry::Value),
            }
        }
    }

    fn flag(&self) -> Result<bool> {
        match &*self.value.to_ascii_lowercase() {
            "0" | "false" => Ok(false),
            "1" | "true" => Ok(true),
            _ => Err(Error::expected("0 or 1", &self.value)),
        }
    }

    fn file(&mut self, document: &mut Document<'_>) -> Result<()> {
        let mut graphs = 0;
        document.weights.in_value = true;
        loop {
            match self.entry()? {
                Entry::List => {
                    graphs += usize::from(self.is("graph"));
                    if self.is("graph") && graphs == 1 {
                        self.graph(document)
                    } else {
                        self.skip()
                    }?;
                }
                // To igraph the weight is `weight`, and `value` is an attribute like any other.
                Entry::Value if self.is("creator") && self.value.starts_with("igraph") => {
                    document.weights.in_value = false;
                }
                Entry::Value => {}
                Entry::End if graphs == 0 => return Err(Error::mismatch("graph [ ... ]", "none")),
                Entry::End => break,
            }
        }
        if graphs > 1 {
            document.notes.add(Topic::Skipped, format!("read the first of {graphs} graphs"));
        }
        Ok(())
    }

    fn graph(&mut self, document: &mut Document<'_>) -> Result<()> {
        loop {
            match self.entry()? {
                Entry::List if self.is("node") => self.node(document)?,
                Entry::List if self.is("edge") => self.edge(document)?,
                Entry::List => self.skip()?,
                Entry::Value if self.is("directed") => document.directed = Some(self.flag()?),
                Entry::Value if self.is("node") || self.is("edge") => {
                    return Err(Error::expected("[", &self.value));
                }
                Entry::Value => {}
                Entry::End => return Ok(()),
            }
        }
    }

    fn node(&mut self, document: &mut Document<'_>) -> Result<()> {
        let (line, mut node, mut early) = (self.line, None, Early::default());
        let mut open = document.options.wanted.node_attributes.then(Vec::new);
        while self.next_value(&mut open)? {
            if self.quoted {
                document.declare_kind(false, &self.key, Kind::Text);
            }
            match node {
                None if self.is("id") => node = Some(document.node(&self.value)?),
                Some(_) if self.is("id") => return Err(Error::mismatch("one id", "a second")),
                Some(_) => _ = document.columns.set(node, &self.key, &self.value),
                None => early.offer(&mut document.columns, &self.key, &self.value),
            }
        }
        // The specification lets a node that no edge names go without an id.
        let label = early.get(&document.columns, "label").map(String::from);
        let node = match node {
            Some(node) => node,
            None => document
                .node(&label.unwrap_or_else(|| format!("unnamed {}", document.ids.node_count())))
                .map_err(|error| error.at(line))?,
        };
        early.give(&mut document.columns, node);
        Ok(())
    }

    fn edge(&mut self, document: &mut Document<'_>) -> Result<()> {
        let (line, mut ends, mut directed) = (self.line, [None; 2], None);
        let mut open = document.options.wanted.edge_attributes.then(Vec::new);
        while self.next_value(&mut open)? {
            if self.quoted {
                document.declare_kind(true, &self.key, Kind::Text);
            }
            if open.as_ref().is_some_and(|open| !open.is_empty()) {
                let edge = Some(document.edge_count() as u32);
                document.of_edges.set(edge, &self.key, &self.value);
            } else if let Some(end) = ["source", "target"].iter().position(|key| self.is(key)) {
                if ends[end].replace(document.mention(&self.value, self.line)?).is_some() {
                    return Err(Error::mismatch(format!("one {}", self.key), "a second"));
                }
            } else if self.is("directed") {
                directed = Some(self.flag()?);
            } else {
                document.edge_attribute(
                    Some(document.edge_count()),
                    &self.key,
                    &self.value,
                    self.line,
                );
            }
        }
        let [Some(from), Some(to)] = ends else {
            return Err(
                Error::mismatch("an edge with a source and a target", "one without").at(line)
            );
        };
        document.edge(from, to, Direction::stated(directed));
        Ok(())
    }
}

pub(super) fn read(text: &mut Text<'_>, document: &mut Document<'_>) -> Result<()> {
    let (key, value) = (String::new(), String::new());
    let mut parser = Parser { text, key, value, line: 1, depth: 0, quoted: false };
    parser.file(document).map_err(|error| error.at(parser.text.line()))
}
