//! An event of a page that its readers cannot take at once.

use super::rdfa::{Foreign, Tag};
use super::readers::Readers;
use crate::common::error::Result;
use crate::common::output::Output;

pub(super) enum Event {
    Start(HeldTag),
    End,
    Text(String),
    Aside(String),
}

impl Event {
    pub fn start(tag: &dyn Tag) -> Self {
        let attributes = tag
            .attributes()
            .map(|(name, value)| (name.into(), value.into()));
        Self::Start(HeldTag {
            name: tag.name().into(),
            html_name: tag.html_name().into(),
            foreign: tag.foreign(),
            attributes: attributes.collect(),
        })
    }

    /// The bytes that it holds.
    pub fn size(&self) -> usize {
        const OVERHEAD: usize = 96;
        let content = match self {
            Self::Start(tag) => {
                let attributes = tag.attributes.iter();
                let sizes = attributes.map(|(name, value)| name.len() + value.len() + 32);
                2 * tag.name.len() + sizes.sum::<usize>()
            }
            Self::End => 0,
            Self::Text(text) | Self::Aside(text) => text.len(),
        };
        OVERHEAD + content
    }

    pub fn pass_to(&self, readers: &mut Readers, out: &mut Output<'_>) -> Result {
        match self {
            Self::Start(tag) => readers.start(tag, out),
            Self::End => readers.end(out),
            Self::Text(text) => readers.text(text, out),
            Self::Aside(markup) => readers.aside(markup, out),
        }
    }
}

pub(super) struct HeldTag {
    name: Box<str>,
    html_name: Box<str>,
    foreign: Option<Foreign>,
    attributes: Vec<(Box<str>, Box<str>)>,
}

impl Tag for HeldTag {
    fn name(&self) -> &str {
        &self.name
    }

    fn html_name(&self) -> &str {
        &self.html_name
    }

    fn foreign(&self) -> Option<Foreign> {
        self.foreign
    }

    fn attribute(&self, index: usize) -> Option<(&str, &str)> {
        self.attributes
            .get(index)
            .map(|(name, value)| (&**name, &**value))
    }
}
