//! The keywords of JSON-LD 1.1.

macro_rules! keywords {
    ($($variant:ident = $name:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword {
            $($variant,)+
        }

        impl Keyword {
            pub const COUNT: usize = [$($name),+].len();

            #[inline]
            pub fn parse(text: &str) -> Option<Self> {
                match text {
                    $($name => Some(Self::$variant),)+
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

keywords! {
    Base = "@base",
    Container = "@container",
    Context = "@context",
    Direction = "@direction",
    Graph = "@graph",
    Id = "@id",
    Import = "@import",
    Included = "@included",
    Index = "@index",
    Json = "@json",
    Language = "@language",
    List = "@list",
    Nest = "@nest",
    None = "@none",
    Prefix = "@prefix",
    Propagate = "@propagate",
    Protected = "@protected",
    Reverse = "@reverse",
    Set = "@set",
    Type = "@type",
    Value = "@value",
    Version = "@version",
    Vocab = "@vocab",
}

/// Whether `text` is a keyword, or is kept for a future one.
#[inline]
pub(super) fn has_keyword_form(text: &str) -> bool {
    matches!(text.as_bytes(), [b'@', word @ ..] if !word.is_empty() && word.iter().all(u8::is_ascii_alphabetic))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keywords(u32);

impl Keywords {
    pub const fn of(mut keywords: &[Keyword]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = keywords {
            bits |= 1 << *first as u32;
            keywords = rest;
        }
        Self(bits)
    }

    #[inline]
    pub fn has(self, keyword: Keyword) -> bool {
        self.0 >> keyword as u32 & 1 == 1
    }

    /// Whether `keyword` is new.
    #[inline]
    pub fn insert(&mut self, keyword: Keyword) -> bool {
        let is_new = !self.has(keyword);
        self.0 |= 1 << keyword as u32;
        is_new
    }

    #[inline]
    pub fn has_any(self, keywords: &[Keyword]) -> bool {
        self.0 & Self::of(keywords).0 != 0
    }

    #[inline]
    pub fn is_within(self, keywords: &[Keyword]) -> bool {
        Self::of(keywords).contains(self)
    }

    #[inline]
    pub fn contains(self, others: Self) -> bool {
        others.0 & !self.0 == 0
    }
}
