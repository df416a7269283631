/// Which statements are taken from a web page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extract {
    /// Those in attributes.
    Rdfa,
    /// Those in script elements of type `application/ld+json`.
    JsonLd,
    /// RDFa and JSON-LD.
    #[default]
    Both,
}

impl Extract {
    /// Every choice.
    pub const ALL: &'static [Self] = &[Self::Rdfa, Self::JsonLd, Self::Both];

    /// The name that the command's `--extract` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rdfa => "rdfa",
            Self::JsonLd => "jsonld",
            Self::Both => "rdfa,jsonld",
        }
    }
}
