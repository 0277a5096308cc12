//! The tokens of Ori.

use logos::Logos;

/// A token, and the layout around it that decides where a statement ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// No other token stands before it on its line.
    pub opens_line: bool,
    /// It directly follows the token before it.
    pub touches: bool,
    /// The width of the blanks that open its line.
    pub indent: u16,
    pub start: u32,
    pub end: u32,
    /// For an opening bracket, the index of the closing one. Any other token has its own index.
    pub group_end: u32,
}

/// What a token is.
///
/// A word that is a keyword only in some places, such as `by`, `div`, `tests`, `uses`, `where` and `with`, is a `Name`.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub(super) enum Kind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    /// An integer, a float, a duration or a size. The lexer adds any fraction and exponent.
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Str,
    /// A character or a byte.
    #[regex(r"b?'([^'\\\n]|\\[^\n])*'")]
    Char,

    #[token("as")]
    As,
    #[token("break")]
    Break,
    #[token("continue")]
    Continue,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("if")]
    If,
    #[token("impl")]
    Impl,
    #[token("in")]
    In,
    #[token("let")]
    Let,
    #[token("loop")]
    Loop,
    #[token("match")]
    Match,
    #[token("pub")]
    Pub,
    #[token("then")]
    Then,
    #[token("trait")]
    Trait,
    #[token("true")]
    True,
    #[token("type")]
    Type,
    #[token("unsafe")]
    Unsafe,
    #[token("use")]
    Use,
    #[token("while")]
    While,
    #[token("yield")]
    Yield,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("`")]
    OpenTemplate,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    ColonColon,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("..=")]
    DotDotEq,
    #[token("...")]
    Ellipsis,
    #[token("->")]
    Arrow,
    #[token("@")]
    At,
    #[token("$")]
    Dollar,
    #[token("#")]
    Hash,
    #[token("?")]
    Question,
    #[token("??")]
    Coalesce,
    #[token("|>")]
    Pipe,
    #[token("=")]
    Eq,
    #[token("==")]
    EqEq,
    #[token("!=")]
    NotEq,
    #[token("<")]
    Less,
    #[token("<=")]
    LessEq,
    #[token("<<")]
    ShiftLeft,
    /// `>=`, `>>` and `>>=` are several tokens, because each `>` may close type arguments.
    #[token(">")]
    Greater,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("**")]
    StarStar,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("!")]
    Bang,
    #[token("~")]
    Tilde,
    #[token("^")]
    Caret,
    #[token("&")]
    Amp,
    #[token("&&")]
    AmpAmp,
    #[token("|")]
    Bar,
    #[token("||")]
    BarBar,
    /// `+=` and its kin.
    #[regex(r"([-+*/%@&|^]|\*\*|<<|&&|\|\|)=")]
    CompoundEq,

    TemplateText,
    /// The `{` of an interpolation.
    OpenHole,
    /// The text between an interpolation's `:` and its `}`.
    FormatSpec,
    CloseHole,
    CloseTemplate,

    /// Punctuation of another language. The lexer reports it and puts Ori's in its place.
    #[regex("=>|===|!==|/\\*")]
    Foreign,
    /// Source whose fault has been reported.
    Invalid,
    End,
}

impl Kind {
    /// The token that closes the group that this one opens.
    pub fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen => Some(Kind::CloseParen),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            Kind::OpenHole => Some(Kind::CloseHole),
            Kind::OpenTemplate => Some(Kind::CloseTemplate),
            _ => None,
        }
    }

    /// Whether this ends a group or the file.
    pub fn closes(self) -> bool {
        use Kind::*;
        matches!(self, CloseParen | CloseBracket | CloseBrace | CloseHole | CloseTemplate | End)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Kind::Number | Kind::Str | Kind::Char | Kind::True | Kind::False)
    }

    /// Whether this is a name or a keyword. Either can be a member's name or a label.
    pub fn is_word(self) -> bool {
        self == Kind::Name || (Kind::As as u8..=Kind::Yield as u8).contains(&(self as u8))
    }

    /// How a message names a token of this kind that is missing.
    pub fn describe(self) -> &'static str {
        match self {
            Kind::Name => "a name",
            Kind::Str => "a string",
            Kind::In => "`in`",
            Kind::Then => "`then`",
            Kind::Do => "`do`",
            Kind::Impl => "`impl`",
            Kind::OpenParen => "`(`",
            Kind::CloseParen => "`)`",
            Kind::OpenBracket => "`[`",
            Kind::CloseBracket => "`]`",
            Kind::OpenBrace => "`{`",
            Kind::CloseBrace | Kind::CloseHole => "`}`",
            Kind::Comma => "`,`",
            Kind::Colon => "`:`",
            Kind::Dot => "`.`",
            Kind::Arrow => "`->`",
            Kind::At => "`@`",
            Kind::Dollar => "`$`",
            Kind::Eq => "`=`",
            Kind::EqEq => "`==`",
            Kind::Less => "`<`",
            Kind::Greater => "`>`",
            Kind::OpenTemplate | Kind::CloseTemplate => "a backtick",
            Kind::End => "the end of the file",
            _ => "something else",
        }
    }
}
