//! What happens after a syntax error: the rest of the line is skipped in N-Triples and N-Quads,
//! and the rest of the statement in Turtle and TriG.

use super::grammar::Grammar;
use super::lexer::Lexer;
use super::messages::Place;
use super::seeking::Seeking;
use super::survey::{Finding, Survey};
use super::token::{Lexeme, Token};
use super::{messages, mixups};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::text::scan;
use crate::engine::lalr::Pushed;
use crate::{Code, Format};

impl<G: Grammar> Lexer<G> {
    pub(super) fn taint(&mut self, offset: u64) {
        if !self.skipping_line {
            self.recovery.taint.get_or_insert(offset);
        }
    }

    /// Pushes a token in the prologue, during recovery, near malformed bytes or at the end of the input. `next` is
    /// the byte after it.
    #[cold]
    pub(super) fn push_warily(
        &mut self,
        lexeme: &Lexeme<'_>,
        next: Option<u8>,
        out: &mut Output<'_>,
    ) -> Result {
        if !self.recovery.is_past_prologue {
            self.check_prologue(lexeme, next, out)?;
        }
        let end = lexeme.offset + lexeme.text.len() as u64;
        let tainted = self
            .recovery
            .taint
            .take_if(|taint| *taint < end)
            .is_some_and(|taint| taint >= lexeme.offset);
        if !self.survey(lexeme, out)? {
            return Ok(());
        }
        if tainted && self.recovery.seeking == Seeking::AfterBraces {
            self.resume_outside_graph(lexeme.offset, out)?;
        }
        if self.recovery.is_active() {
            return self.seek(lexeme, next, out);
        }
        if tainted {
            return self.drop_statement(lexeme, out);
        }
        // No document ends in a name or a number, so this one may have been cut.
        let can_end = matches!(lexeme.token, Token::Dot | Token::BraceClose | Token::IriRef)
            || lexeme.token.is_string();
        if self.at_end && next.is_none() && !can_end && self.previous != Token::Eof
            || self.push(lexeme, out)? == Pushed::Unexpected
        {
            return self.unexpected(lexeme, next, out);
        }
        Ok(())
    }

    fn check_prologue(
        &mut self,
        lexeme: &Lexeme<'_>,
        next: Option<u8>,
        out: &mut Output<'_>,
    ) -> Result {
        let Some(mixup) = mixups::other_format(self.previous, lexeme, next) else {
            self.recovery.is_past_prologue =
                !mixups::continues_prologue(self.previous, lexeme.token);
            return Ok(());
        };
        let message = format!(
            "the input looks like {}, not {}",
            mixup.format, self.state.format
        );
        let error = out.error(Code::WrongFormat, lexeme.offset, message);
        Err(error.with_optional_hint(mixup.hint))
    }

    /// Reports N3's `=` in the place of a predicate, and tells whether it was read.
    fn same_as(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Result<bool> {
        let message = format!("\"=\" is N3, and {} does not have it", self.state.format);
        let error = out.error(Code::InvalidToken, lexeme.offset, message);
        if !out.mend(error, "it is read as owl:sameAs")? {
            return Ok(false);
        }
        let predicate = Lexeme {
            text: "<http://www.w3.org/2002/07/owl#sameAs>",
            ..Lexeme::implied(Token::IriRef, lexeme.offset)
        };
        Ok(self.push(&predicate, out)? == Pushed::Accepted)
    }

    /// The line of a `;` that may have been meant to end its statement, as `lexeme` has no place
    /// in the first triple after it.
    fn doubtful_semicolon(&self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Option<u64> {
        let state = &self.state;
        let is_in_first_triple = state.scope.follows_semicolon && state.outer_scopes.is_empty();
        if !is_in_first_triple || !(lexeme.token.starts_term() || lexeme.token.starts_directive()) {
            return None;
        }
        let line = state.semicolon.line(|offset| out.position(offset));
        let own_line = out.position(lexeme.offset).line();
        // After a whole triple on a line of its own, it is that triple's end that is missing.
        let follows_whole_line =
            state.scope.pending && out.position(out.marked()).line() < own_line;
        (line < own_line && !follows_whole_line).then_some(line)
    }

    #[cold]
    pub(super) fn unexpected(
        &mut self,
        lexeme: &Lexeme<'_>,
        next: Option<u8>,
        out: &mut Output<'_>,
    ) -> Result {
        let expected = self.act(lexeme, out, |stacks, actions| stacks.expected(actions));
        if lexeme.text == "=" && expected.iter().any(|terminal| terminal == "\"a\"") {
            if self.same_as(lexeme, out)? {
                return Ok(());
            }
            return self.drop_statement(lexeme, out);
        }
        let error = messages::unexpected(
            lexeme,
            &expected,
            self.state.format,
            Place {
                is_first: self.previous == Token::Eof,
                is_cut: self.at_end && next.is_none(),
            },
            out,
        );
        let format = self.state.format;
        if error.code() == Code::UnexpectedToken
            && let Some(line) = self.doubtful_semicolon(lexeme, out)
        {
            let hint = format!("the \";\" on line {line} may be meant as \".\"");
            out.skip(error.with_hint_at_line(hint))?;
        } else if error.code() != Code::WrongFormat {
            let hint = messages::other_reading(lexeme, &expected, format, out);
            let hint = hint.filter(|_| !self.recovery.was_surveyed);
            out.skip(error.with_optional_hint(hint))?;
        } else if out.input.format == Some(Format::NQuads) && lexeme.token.starts_directive() {
            // While the syntax is only being tried, the fault must come at once.
            if out.options.skip_errors {
                out.skip(messages::directive_in_quads(&error))?;
            }
            self.recovery.survey = Some(Survey::new(error));
            self.recovery.was_surveyed = true;
        } else {
            return Err(error);
        }
        self.drop_statement(lexeme, out)
    }

    /// Shows a token to the survey, if one is under way, and tells whether to read it too.
    fn survey(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Result<bool> {
        let Some(survey) = &mut self.recovery.survey else {
            return Ok(true);
        };
        let skips = out.options.skip_errors;
        let is_read = skips && !survey.is_dropping;
        survey.is_dropping &= lexeme.token != Token::Eol;
        match survey.see(lexeme) {
            None => {}
            Some(Finding::FourTerms | Finding::NoSign) if skips => {
                self.skipping_line = survey.is_dropping;
                self.recovery.survey = None;
            }
            Some(Finding::FourTerms) => out.skip(messages::directive_in_quads(&survey.as_trig))?,
            Some(_) => return Err(survey.as_trig.clone()),
        }
        Ok(is_read)
    }

    fn drop_statement(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Result {
        // With no dot after a string, a directive's keyword was taken for a language tag.
        let was_tag = |tag| self.previous == Token::LangDir && self.state.arena.text.ends_with(tag);
        let (after_prefix, after_base) = (was_tag("prefix"), was_tag("base"));
        self.act(lexeme, out, |stacks, actions| {
            if after_base {
                actions.unset_base();
            }
            stacks.drop_statement(actions)
        })?;
        self.recovery.after_prefix = after_prefix;
        if G::LINES {
            let goes_on = lexeme.token != Token::Eol;
            match &mut self.recovery.survey {
                Some(survey) => survey.is_dropping = goes_on,
                None => self.skipping_line = goes_on,
            }
            return Ok(());
        }
        self.recovery.seeking = Seeking::StatementEnd;
        self.seek(lexeme, None, out)
    }

    /// Looks at a skipped token for a place to resume.
    fn seek(&mut self, lexeme: &Lexeme<'_>, next: Option<u8>, out: &mut Output<'_>) -> Result {
        if self.recovery.seeking == Seeking::AfterBraces {
            use Token::{BracketClose, Comma, Dot, ParenClose, Semicolon};
            if !matches!(
                lexeme.token,
                Dot | Semicolon | Comma | BracketClose | ParenClose
            ) {
                self.resume_outside_graph(lexeme.offset, out)?;
                return self.push_warily(lexeme, next, out);
            }
            self.recovery.seeking = Seeking::StatementEnd;
        }
        let seeking = self.recovery.seeking;
        // A lost directive would change the meaning of what follows.
        if lexeme.token.starts_directive()
            && seeking == Seeking::StatementEnd
            && !self.state.in_graph()
        {
            self.recovery.seeking = Seeking::Nothing;
            let _ = self.push(lexeme, out)?;
            return Ok(());
        }
        self.forget_redeclared(lexeme, out);
        self.recovery.seeking = match (punctuation(lexeme, next, self.state.format), seeking) {
            (Some(b'{'), Seeking::GraphEnd(open)) => Seeking::GraphEnd(open + 1),
            (Some(b'{'), _) => Seeking::GraphEnd(1),
            (Some(b'}'), Seeking::GraphEnd(1)) => Seeking::AfterBraces,
            (Some(b'}'), Seeking::GraphEnd(open)) => Seeking::GraphEnd(open - 1),
            (Some(b'}'), _) if self.state.in_graph() => {
                return self.resume_outside_graph(lexeme.offset, out);
            }
            // No statement has begun, so there is no end to wait for.
            (Some(b'}'), _) if matches!(self.previous, Token::Dot | Token::BraceClose) => {
                Seeking::Nothing
            }
            (Some(b'.'), Seeking::StatementEnd) => Seeking::Nothing,
            _ => seeking,
        };
        Ok(())
    }

    fn resume_outside_graph(&mut self, offset: u64, out: &mut Output<'_>) -> Result {
        self.recovery.seeking = Seeking::Nothing;
        if self.state.in_graph() {
            let _ = self.push(&Lexeme::implied(Token::BraceClose, offset), out)?;
        }
        Ok(())
    }

    /// A directive that is misplaced or misspelt is skipped, but what it was to replace must go.
    fn forget_redeclared(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) {
        let is = |keyword| {
            lexeme
                .text
                .trim_start_matches('@')
                .eq_ignore_ascii_case(keyword)
        };
        if is("base") {
            self.act(lexeme, out, |_, actions| actions.unset_base());
        } else if self.recovery.after_prefix && lexeme.token == Token::PnameNs {
            self.act(lexeme, out, |_, actions| actions.unbind_prefix());
        }
        self.recovery.after_prefix =
            is("prefix") || matches!(lexeme.token, Token::LangDir | Token::Invalid);
    }

    pub(super) fn finish(&mut self, out: &mut Output<'_>) -> Result {
        if let Some(survey) = self.recovery.survey.take_if(|_| !out.options.skip_errors) {
            return Err(survey.as_trig);
        }
        let end = Lexeme::implied(
            if G::LINES { Token::Eol } else { Token::Eof },
            out.offset(0),
        );
        if matches!(self.recovery.seeking, Seeking::GraphEnd(_)) {
            let message =
                "a \"{\" in a skipped statement is not closed, so all after it was skipped";
            let error = out.error(Code::Truncated, end.offset, message);
            return out.skip(error);
        }
        if self.recovery.is_active() || self.push(&end, out)? == Pushed::Accepted {
            return Ok(());
        }
        self.unexpected(&end, None, out)
    }
}

/// The brace or the statement's last dot that a skipped token stands for, if any.
fn punctuation(lexeme: &Lexeme<'_>, next: Option<u8>, format: Format) -> Option<u8> {
    let text = lexeme.text.trim_ascii_end();
    match lexeme.token {
        // An unclosed token has swallowed the punctuation in the rest of its line.
        Token::UnclosedIri if format == Format::TriG && text.rfind('{') > text.rfind('}') => {
            Some(b'{')
        }
        Token::UnclosedString | Token::UnclosedIri => match text.bytes().last() {
            Some(b'}') if text.matches('}').count() > text.matches('{').count() => Some(b'}'),
            last => last.filter(|&last| last == b'.'),
        },
        Token::BraceOpen | Token::BraceClose => text.bytes().last(),
        Token::Dot => {
            let in_word = next.is_some_and(|next| !scan::is_space(next) && !b"#}<".contains(&next));
            (!lexeme.escaped && !in_word).then_some(b'.')
        }
        _ => None,
    }
}
