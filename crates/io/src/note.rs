use std::fmt;

use crate::layout::Layout;
use crate::setting::{Advice, Setting};

/// What was read, with notes on how.
#[derive(Clone, Debug)]
pub struct Loaded<T> {
    value: T,
    notes: Vec<Note>,
    layout: Option<Layout>,
}

impl<T> Loaded<T> {
    pub(crate) fn new(value: T, notes: Notes, layout: Option<Layout>) -> Self {
        Self { value, notes: notes.0, layout }
    }

    /// Adds the notes that only the finished value can give.
    pub(crate) fn noting(mut self, look: impl FnOnce(&T, &mut Notes)) -> Self {
        let mut notes = Notes(self.notes);
        look(&self.value, &mut notes);
        self.notes = notes.0;
        self
    }

    /// Goes on from what was read, perhaps with more notes.
    pub(crate) fn then(
        self,
        next: impl FnOnce(T, &mut Notes) -> crate::error::Result<T>,
    ) -> crate::error::Result<Self> {
        let mut notes = Notes(self.notes);
        Ok(Self::new(next(self.value, &mut notes)?, notes, self.layout))
    }

    /// How the file was understood. Graphs and events have a layout, and communities have none.
    pub fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    /// What was read.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// What was assumed, merged or left out. Show these to the person whose file it is.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// What was read, without the notes.
    pub fn into_value(self) -> T {
        self.value
    }

    /// What was read, and the notes.
    pub fn into_parts(self) -> (T, Vec<Note>) {
        (self.value, self.notes)
    }
}

/// One thing that a reader assumed or did. It displays as a sentence, which names any
/// [`Setting`] that changes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    topic: Topic,
    message: String,
    advice: Advice,
}

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// The text is not UTF-8, and does not say what it is.
    Encoding,
    /// The content fits more than one format.
    Format,
    /// A row was, or was not, taken as a header.
    Header,
    /// The meaning of a column or an attribute was guessed.
    Columns,
    /// Some weights are missing, or their spelling is ambiguous.
    Weights,
    /// Times were converted.
    Times,
    /// The direction of edges is not simply what the file states.
    Direction,
    /// The sides of a bipartite graph were found or kept apart.
    Sides,
    /// Repeated edges were added up.
    Repeats,
    /// Every pair came in both directions, and counts once.
    Mirrored,
    /// Where node names came from, or which were merged.
    Names,
    /// Part of the file was left out, or it was empty.
    Skipped,
}

impl Note {
    /// What the note is about.
    pub fn topic(&self) -> Topic {
        self.topic
    }

    /// The settings that choose another reading.
    pub fn settings(&self) -> impl Iterator<Item = Setting> {
        self.advice.settings()
    }

    /// The sentence, with each of the [`settings`](Self::settings) under the name that a front end
    /// has for it.
    pub fn worded(&self, name: impl Fn(Setting) -> String) -> String {
        self.advice.after(self.message.clone(), name)
    }

    /// The same note, about one part of the file.
    pub(crate) fn within(self, part: &str) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }

    /// Adds what any one of some settings would do.
    pub(crate) fn advise(&mut self, settings: &[Setting], effect: &'static str) -> &mut Self {
        self.advice.add(settings, effect);
        self
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| setting.to_string()))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(pub(crate) Vec<Note>);

impl Notes {
    pub(crate) fn add(&mut self, topic: Topic, message: impl Into<String>) -> &mut Note {
        self.0.push_mut(Note { topic, message: message.into(), advice: Advice::default() })
    }

    pub(crate) fn append(&mut self, other: Notes) {
        self.0.extend(other.0);
    }
}

/// "1 edge" or "2 edges".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
