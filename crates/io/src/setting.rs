//! The options that a note or an error may point to.

use std::fmt;

use crate::format::{CommunityFormat, Format};

/// An option of the [`Reader`](crate::Reader) or its [`Limits`](crate::Limits) that would change how
/// a file is read.
///
/// It displays as the method to call. A front end gives it a name of its own with
/// [`Error::worded`](crate::Error::worded) and [`Note::worded`](crate::Note::worded).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Reader::format`](crate::Reader::format) with this format.
    Format(Format),
    /// [`Reader::community_format`](crate::Reader::community_format) with this format.
    CommunityFormat(CommunityFormat),
    /// [`Reader::directed`](crate::Reader::directed) with this value.
    Directed(bool),
    /// [`Reader::header`](crate::Reader::header) with this value.
    Header(bool),
    /// [`Reader::comments`](crate::Reader::comments) with this value.
    Comments(bool),
    /// [`Reader::separate_sides`](crate::Reader::separate_sides).
    SeparateSides,
    /// [`Reader::one_mode`](crate::Reader::one_mode).
    OneMode,
    /// [`Reader::unweighted`](crate::Reader::unweighted).
    Unweighted,
    /// [`Reader::signed`](crate::Reader::signed).
    Signed,
    /// [`Reader::literal_names`](crate::Reader::literal_names).
    LiteralNames,
    /// [`Reader::delimiter`](crate::Reader::delimiter).
    Delimiter,
    /// [`Reader::decimal_comma`](crate::Reader::decimal_comma).
    DecimalComma,
    /// [`Reader::day_first`](crate::Reader::day_first).
    DayFirst,
    /// [`Reader::source_column`](crate::Reader::source_column).
    SourceColumn,
    /// [`Reader::target_column`](crate::Reader::target_column).
    TargetColumn,
    /// [`Reader::weight_column`](crate::Reader::weight_column).
    WeightColumn,
    /// [`Reader::time_column`](crate::Reader::time_column).
    TimeColumn,
    /// [`Reader::layer_column`](crate::Reader::layer_column).
    LayerColumn,
    /// [`Reader::node_column`](crate::Reader::node_column).
    NodeColumn,
    /// [`Reader::community_column`](crate::Reader::community_column).
    CommunityColumn,
    /// [`Reader::node_names`](crate::Reader::node_names).
    NodeNames,
    /// [`Reader::encoding`](crate::Reader::encoding).
    Encoding,
    /// [`Limits::max_line`](crate::Limits::max_line).
    MaxLine,
    /// [`Limits::max_depth`](crate::Limits::max_depth).
    MaxDepth,
    /// [`Limits::max_unlisted_nodes`](crate::Limits::max_unlisted_nodes).
    MaxUnlistedNodes,
    /// [`Limits::max_decompressed`](crate::Limits::max_decompressed).
    MaxDecompressed,
    /// [`Reader::sheet`](crate::Reader::sheet).
    Sheet,
}

impl Setting {
    /// The name of the method that sets it, such as `weight_column`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Format(_) => "format",
            Self::CommunityFormat(_) => "community_format",
            Self::Directed(_) => "directed",
            Self::Header(_) => "header",
            Self::Comments(_) => "comments",
            Self::SeparateSides => "separate_sides",
            Self::OneMode => "one_mode",
            Self::Unweighted => "unweighted",
            Self::Signed => "signed",
            Self::LiteralNames => "literal_names",
            Self::Delimiter => "delimiter",
            Self::DecimalComma => "decimal_comma",
            Self::DayFirst => "day_first",
            Self::SourceColumn => "source_column",
            Self::TargetColumn => "target_column",
            Self::WeightColumn => "weight_column",
            Self::TimeColumn => "time_column",
            Self::LayerColumn => "layer_column",
            Self::NodeColumn => "node_column",
            Self::CommunityColumn => "community_column",
            Self::NodeNames => "node_names",
            Self::Encoding => "encoding",
            Self::Sheet => "sheet",
            Self::MaxLine => "max_line",
            Self::MaxDepth => "max_depth",
            Self::MaxUnlistedNodes => "max_unlisted_nodes",
            Self::MaxDecompressed => "max_decompressed",
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name();
        match self {
            Self::Format(format) => write!(f, "Reader::{name}(Format::{format:?})"),
            Self::CommunityFormat(format) => {
                write!(f, "Reader::{name}(CommunityFormat::{format:?})")
            }
            Self::Directed(value) | Self::Header(value) | Self::Comments(value) => {
                write!(f, "Reader::{name}({value})")
            }
            Self::MaxLine | Self::MaxDepth | Self::MaxUnlistedNodes | Self::MaxDecompressed => {
                write!(f, "Limits::{name}")
            }
            _ => write!(f, "Reader::{name}"),
        }
    }
}

/// The settings that a message ends with, each group with what it would do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Advice(Vec<(Vec<Setting>, &'static str)>);

impl Advice {
    pub(crate) fn add(&mut self, settings: &[Setting], effect: &'static str) {
        self.0.push((settings.to_vec(), effect));
    }

    pub(crate) fn settings(&self) -> impl Iterator<Item = Setting> {
        self.0.iter().flat_map(|group| &group.0).copied()
    }

    /// The message, followed by the advice.
    pub(crate) fn after(&self, mut message: String, name: impl Fn(Setting) -> String) -> String {
        for (settings, effect) in &self.0 {
            let names: Vec<_> = settings.iter().copied().map(&name).collect();
            message += &format!("; {} {effect}", names.join(" or "));
        }
        message
    }
}
