//! The house style: what space goes before each token. The grammar has accepted the tokens, so
//! nothing is checked here. No rule looks ahead or at the length of a line, so that an edit moves
//! only its own lines.

use super::page::{Page, Space};
use crate::syntax::turtle::token::Token;

#[derive(Default)]
pub(super) struct Layout {
    pub page: Page,
    block: Block,
    outer_blocks: Vec<Block>,
    /// The latest token, and the one before it.
    previous: [Option<Token>; 2],
    previous_starts_line: bool,
    /// The first token of the latest directive, statement or graph.
    opening: Option<Token>,
}

/// The document, or what is between two brackets.
#[derive(Clone, Copy, Default)]
struct Block {
    kind: Kind,
    /// The indentation of its statements, predicates or items.
    level: usize,
    /// The indentation of the part being written, at which a bracket in it will close.
    current_level: usize,
    next: Part,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    /// The document or a graph.
    #[default]
    Statements,
    /// A blank node or an annotation.
    Properties,
    Collection,
    /// A triple term or a reified triple.
    Triple,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Subject,
    Verb,
    Object,
    Punctuation,
}

impl Block {
    /// The indentation of a line that starts with this part.
    fn level_of(&self, part: Part) -> usize {
        match (self.kind, part) {
            (Kind::Statements, Part::Verb | Part::Punctuation) => self.level + 1,
            (Kind::Statements, Part::Object) => self.level + 2,
            (Kind::Properties, Part::Object) => self.level + 1,
            _ => self.level,
        }
    }

    fn is_between_statements(&self) -> bool {
        self.kind == Kind::Statements && self.next == Part::Subject
    }
}

/// The kind of block that a token opens.
fn opened_by(token: Token) -> Option<Kind> {
    match token {
        Token::BraceOpen => Some(Kind::Statements),
        Token::BracketOpen | Token::AnnotationOpen => Some(Kind::Properties),
        Token::ParenOpen => Some(Kind::Collection),
        Token::ReifiedOpen | Token::TripleOpen => Some(Kind::Triple),
        _ => None,
    }
}

fn closes(token: Token) -> bool {
    matches!(
        token,
        Token::BraceClose
            | Token::BracketClose
            | Token::AnnotationClose
            | Token::ParenClose
            | Token::ReifiedClose
            | Token::TripleClose
    )
}

impl Layout {
    /// Takes a piece of the space and comments between two tokens.
    pub fn gap(&mut self, text: &str) {
        self.page.gap(text, self.block.level_of(self.block.next));
    }

    pub fn token(&mut self, token: Token, text: &str) {
        let space = self.space_before(token);
        if closes(token) {
            self.block = self.outer_blocks.pop().unwrap_or_default();
            self.previous_starts_line = self.page.token(text, space, self.block.current_level);
        } else {
            let level = match token {
                Token::Comma => self.block.level_of(Part::Object),
                Token::BraceOpen => self.block.level,
                _ => self.block.level_of(self.block.next),
            };
            self.previous_starts_line = self.page.token(text, space, level);
            let is_verb = self.block.next == Part::Verb;
            if self.previous_starts_line || is_verb || token == Token::BraceOpen {
                self.block.current_level = level;
            }
            self.advance(token);
        }
        self.previous = [Some(token), self.previous[0]];
    }

    fn space_before(&self, token: Token) -> Space {
        let [Some(previous), before_previous] = self.previous else {
            return Space::LineOrBlank;
        };
        let is_first = opened_by(previous).is_some();
        let is_in_literal = matches!(token, Token::LangDir | Token::Carets);
        if is_in_literal || previous == Token::Carets || token == Token::Comma {
            return Space::None;
        }
        match self.block.kind {
            Kind::Triple => return Space::Single,
            _ if closes(token) && is_first => return Space::None,
            _ if closes(token) => return Space::Line,
            _ if is_first && !self.page.has_comment() => return Space::Line,
            _ if is_first => return Space::LineOrBlank,
            Kind::Collection => return Space::LineOrBlank,
            Kind::Statements | Kind::Properties => {}
        }
        if self.block.is_between_statements() {
            let follows_directive = self.opening.is_some_and(Token::starts_directive);
            return if follows_directive && token.starts_directive() {
                Space::LineOrBlank
            } else {
                Space::Blank
            };
        }
        match (previous, token) {
            (_, Token::Semicolon) => Space::Single,
            // A comment has pushed the separator to a new line, where it should not stand alone.
            (Token::Semicolon | Token::Comma, _) if self.previous_starts_line => Space::Single,
            (Token::Comma, Token::BracketOpen) if before_previous == Some(Token::BracketClose) => {
                Space::Single
            }
            (Token::Semicolon, Token::Dot) => Space::Line,
            (Token::Semicolon | Token::Comma, _) => Space::LineOrBlank,
            _ => Space::Single,
        }
    }

    /// Moves past a token that is no closing bracket.
    fn advance(&mut self, token: Token) {
        if self.block.is_between_statements() {
            self.opening = Some(token);
        }
        // These directives have no dot.
        let ends_directive = match self.opening {
            Some(Token::SparqlPrefix | Token::SparqlBase) => token == Token::IriRef,
            Some(Token::SparqlVersion) => token.is_string(),
            _ => false,
        };
        self.block.next = match (token, self.block.next) {
            _ if ends_directive => Part::Subject,
            (Token::Dot | Token::BraceOpen, _) => Part::Subject,
            (Token::Semicolon, _) | (_, Part::Subject) => Part::Verb,
            (Token::Comma, _) | (_, Part::Verb) => Part::Object,
            _ => Part::Punctuation,
        };
        if let Some(kind) = opened_by(token) {
            let level = self.block.current_level + 1;
            self.outer_blocks.push(self.block);
            self.block = Block {
                kind,
                level,
                current_level: level,
                next: match kind {
                    Kind::Properties => Part::Verb,
                    _ => Part::Subject,
                },
            };
        }
    }
}
