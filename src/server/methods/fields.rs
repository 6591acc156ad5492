//! Descriptions of parameters and result fields, and those that many methods share.

pub(in crate::server) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    pub required: bool,
    pub summary: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::server) enum Kind {
    /// As a parameter, looked up when the request is admitted.
    Handle,
    Text,
    /// The first word is the default.
    Choice(&'static [&'static str]),
    Flag,
    Count,
    Integer,
    Number,
    Decimal,
    Point,
    Permutation,
    List(&'static Kind),
    Object,
    RequestId,
}

pub(super) const POINTS: Kind = Kind::List(&Kind::Point);
pub(super) const POINT_LISTS: Kind = Kind::List(&POINTS);
pub(super) const PERMUTATIONS: Kind = Kind::List(&Kind::Permutation);
pub(super) const TEXTS: Kind = Kind::List(&Kind::Text);

pub(super) const fn always(name: &'static str, kind: Kind, summary: &'static str) -> Field {
    Field {
        name,
        kind,
        required: true,
        summary,
    }
}

pub(super) const fn maybe(name: &'static str, kind: Kind, summary: &'static str) -> Field {
    Field {
        name,
        kind,
        required: false,
        summary,
    }
}

impl Kind {
    pub fn described(self) -> String {
        match self {
            Self::Handle => "a handle (a string)",
            Self::Text => "a string",
            Self::Choice(words) => return format!("one of {}", words.join(", ")),
            Self::Flag => "true or false",
            Self::Count => "a whole number that is not negative",
            Self::Integer => "a whole number",
            Self::Number => "a number",
            Self::Decimal => "a decimal string",
            Self::Point => "a point",
            Self::Permutation => "a permutation",
            Self::List(_) => "an array",
            Self::Object => "an object",
            Self::RequestId => "a request's id",
        }
        .into()
    }
}

pub(super) const HANDLE: &[Field] = &[always("handle", Kind::Handle, "The group.")];

pub(super) const FORMAT: &[Field] = &[maybe(
    "format",
    Kind::Choice(&["array", "cycles", "packed"]),
    "How the reply writes permutations.",
)];

pub(super) const CONTROL: &[Field] = &[
    maybe(
        "random_seed",
        Kind::Count,
        "Seeds all randomness; 0 by default.",
    ),
    maybe(
        "time_limit",
        Kind::Number,
        "Seconds after which the request fails.",
    ),
    maybe(
        "progress",
        Kind::Flag,
        "Whether to send request.progress notifications.",
    ),
];

/// What `Call::query` reads.
pub(super) const QUERY: &[Field] = &[
    maybe(
        "certainty",
        Kind::Choice(&["proven", "probable"]),
        "How sure the answer must be.",
    ),
    maybe(
        "error_bound",
        Kind::Number,
        "The chance of error allowed to a probable answer.",
    ),
    maybe(
        "order",
        Kind::Decimal,
        "The group's order, stated by the caller.",
    ),
    maybe(
        "order_bound",
        Kind::Decimal,
        "An upper bound on the order, stated by the caller.",
    ),
    maybe(
        "known_base",
        POINTS,
        "A base of the group, stated by the caller.",
    ),
];

/// What `Reply::evidence` writes.
pub(super) const EVIDENCE: &[Field] = &[
    always(
        "proven",
        Kind::Flag,
        "Whether the answer is certain, given what rests_on lists.",
    ),
    always("methods", TEXTS, "The proof methods used."),
    maybe(
        "rests_on",
        TEXTS,
        "The caller's statements that the proof relies on.",
    ),
];

/// What `Call::run` may add for a computing method.
pub(super) const WARNING: &[Field] = &[maybe(
    "warning",
    Kind::Text,
    "Why a proven order could not be stored.",
)];

/// What `Call::register` writes.
pub(super) const NEW_HANDLE: &[Field] = &[
    always("handle", Kind::Handle, "A new handle."),
    always("degree", Kind::Count, "The number of points."),
];
