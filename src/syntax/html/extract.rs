use std::ops::BitOr;

/// Which statements are taken from a web page. `|` combines two choices.
///
/// ```
/// use rdfpush::Extract;
///
/// let extract = Extract::JsonLd | Extract::Microdata;
/// assert_eq!(Extract::from_name("microdata,jsonld"), Some(extract));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extract {
    /// Those in the attributes of RDFa.
    Rdfa,
    /// Those in script elements of type `application/ld+json`.
    JsonLd,
    /// RDFa and JSON-LD.
    #[default]
    Both,
    /// Those in `itemscope`, `itemprop` and the other attributes of Microdata.
    Microdata,
    /// RDFa and Microdata.
    RdfaAndMicrodata,
    /// JSON-LD and Microdata.
    JsonLdAndMicrodata,
    /// RDFa, JSON-LD and Microdata.
    All,
}

impl Extract {
    /// Every choice.
    pub const ALL: &'static [Self] = &[
        Self::Rdfa,
        Self::JsonLd,
        Self::Both,
        Self::Microdata,
        Self::RdfaAndMicrodata,
        Self::JsonLdAndMicrodata,
        Self::All,
    ];

    /// The name that the command's `--extract` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rdfa => "rdfa",
            Self::JsonLd => "jsonld",
            Self::Both => "rdfa,jsonld",
            Self::Microdata => "microdata",
            Self::RdfaAndMicrodata => "rdfa,microdata",
            Self::JsonLdAndMicrodata => "jsonld,microdata",
            Self::All => "rdfa,jsonld,microdata",
        }
    }

    /// Reads a list of `rdfa`, `jsonld` and `microdata`, in any order, with commas between them.
    pub fn from_name(list: &str) -> Option<Self> {
        let mut kinds = list
            .split(',')
            .map(|name| Self::ALL.iter().copied().find(|it| it.name() == name));
        let first = kinds.next()??;
        kinds.try_fold(first, |all, kind| Some(all | kind?))
    }

    pub(super) fn has(self, kind: Self) -> bool {
        self.bits() & kind.bits() != 0
    }

    /// The variants are in the order that gives each of the three kinds a bit.
    fn bits(self) -> usize {
        self as usize + 1
    }
}

impl BitOr for Extract {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::ALL[(self.bits() | other.bits()) - 1]
    }
}
