//! The sections that Infomap's multilayer format adds to Pajek's.

use crate::error::{Error, Result};

/// The edge attribute under which a link's layer is kept.
pub(crate) const LAYER: &str = "layer";

/// The layer of the links that join two nodes across two layers.
const BETWEEN: &str = "between layers";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    /// `layer node layer node weight`
    Any,
    /// `layer node node weight`
    Intra,
    /// `layer node layer weight`
    Inter,
}

pub(crate) struct Link<'a> {
    pub(crate) layer: &'a str,
    pub(crate) ends: [&'a str; 2],
    pub(crate) weight: Option<&'a str>,
}

impl Links {
    /// The section with this lowercase heading.
    pub(crate) fn named(heading: &str) -> Option<Self> {
        match heading {
            "multilayer" | "multiplex" => Some(Self::Any),
            "intra" => Some(Self::Intra),
            "inter" => Some(Self::Inter),
            _ => None,
        }
    }

    /// The link on a line, or `None` if it joins a node to itself in another layer. A node is one
    /// player in all layers, so such a link says nothing.
    pub(crate) fn read<'a>(
        self,
        fields: impl Iterator<Item = &'a str>,
    ) -> Result<Option<Link<'a>>> {
        let fields: Vec<_> = fields.take_while(|field| !field.starts_with('#')).take(6).collect();
        let (layers, ends, weight) = match (self, &fields[..]) {
            (Self::Any, &[first, from, second, to, ref weight @ ..]) if weight.len() < 2 => {
                ([first, second], [from, to], weight)
            }
            (Self::Intra, &[layer, from, to, ref weight @ ..]) if weight.len() < 2 => {
                ([layer; 2], [from, to], weight)
            }
            (Self::Inter, [_, _, _] | [_, _, _, _]) => return Ok(None),
            _ => {
                let expected = match self {
                    Self::Any => "a layer, a node, a layer, a node and perhaps a weight",
                    Self::Intra => "a layer, two nodes and perhaps a weight",
                    Self::Inter => "a layer, a node, a layer and perhaps a weight",
                };
                return Err(Error::expected(expected, &fields.join(" ")));
            }
        };
        let within = layers[0] == layers[1];
        let layer = if within { layers[0] } else { BETWEEN };
        Ok((within || ends[0] != ends[1]).then(|| Link {
            layer,
            ends,
            weight: weight.first().copied(),
        }))
    }
}
