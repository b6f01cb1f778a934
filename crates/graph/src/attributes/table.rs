//! A graph's table of attributes.

use super::{Attribute, Values};
use crate::{Graph, GraphError};

impl Attribute {
    pub(super) fn check_length(&self, expected: usize) -> Result<(), GraphError> {
        match self.node_count() {
            found if found == expected => Ok(()),
            found => {
                Err(GraphError::AttributeLength { attribute: self.name().into(), expected, found })
            }
        }
    }
}

impl Graph {
    /// The attributes of the nodes, played or merely attached.
    pub fn attributes(&self) -> &[Attribute] {
        &self.data().attributes
    }

    /// The attributes that games take as evidence.
    pub fn played_attributes(&self) -> impl Iterator<Item = &Attribute> + Clone {
        self.attributes().iter().filter(|attribute| attribute.played)
    }

    /// The attribute with this name. The error lists those that there are.
    pub fn attribute(&self, name: &str) -> Result<&Attribute, GraphError> {
        Ok(&self.attributes()[self.attribute_place(name)?])
    }

    /// Adds an attribute with a value for each node. It replaces one of the same name.
    pub fn with_attribute(mut self, attribute: Attribute) -> Result<Self, GraphError> {
        attribute.check_length(self.node_count())?;
        if self.layers().iter().any(|layer| layer.name() == attribute.name()) {
            return Err(GraphError::SharedName { name: attribute.name().into() });
        }
        let attributes = &mut self.data_mut().attributes;
        match attributes.iter_mut().find(|old| old.name == attribute.name) {
            Some(old) => *old = attribute,
            None => attributes.push(attribute),
        }
        Ok(self)
    }

    /// Marks as played every attribute that [describes](Attribute::is_descriptive) the nodes.
    #[must_use]
    pub fn with_all_played(mut self) -> Self {
        for attribute in &mut self.data_mut().attributes {
            attribute.played |= attribute.is_descriptive();
        }
        self
    }

    /// Marks attributes that are attached as played. Categories of one node each are refused.
    pub fn with_played(
        mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, GraphError> {
        for name in names {
            let place = self.attribute_place(name.as_ref())?;
            let attribute = &mut self.data_mut().attributes[place];
            if matches!(attribute.values(), Values::Categories(_)) && attribute.is_identifier() {
                return Err(GraphError::Identifier { name: attribute.name().into() });
            }
            attribute.played = true;
        }
        Ok(self)
    }

    /// Fixes how much a layer or a played attribute counts, which the game would otherwise decide.
    /// The weight must be finite and not negative.
    pub fn with_fixed_weight(mut self, name: &str, weight: f64) -> Result<Self, GraphError> {
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(GraphError::FixedWeight { name: name.into(), weight });
        }
        let data = self.data_mut();
        let layers = data.layers.iter_mut().map(|layer| (&*layer.name, &mut layer.weight));
        let played = data.attributes.iter_mut().filter(|attribute| attribute.played);
        let mut weights: Vec<_> = layers.chain(played.map(|a| (&*a.name, &mut a.weight))).collect();
        match weights.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => *entry.1 = Some(weight),
            None => {
                let known = weights.iter().map(|entry| entry.0.to_owned()).collect();
                let what = "layer or played attribute";
                return Err(GraphError::UnknownName { what, name: name.into(), known });
            }
        }
        Ok(self)
    }

    fn attribute_place(&self, name: &str) -> Result<usize, GraphError> {
        let names = || self.attributes().iter().map(Attribute::name);
        names().position(|own| own == name).ok_or_else(|| {
            let known = names().map(String::from).collect();
            GraphError::UnknownName { what: "attribute", name: name.into(), known }
        })
    }
}
