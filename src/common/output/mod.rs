//! Where every layer sends what it finds, and the one place that decides what a fault does.

mod cost;
mod pause;
mod statements;

#[cfg(feature = "html")]
use oxrdf::QuadRef;

#[cfg(feature = "html")]
use crate::Locator;
use crate::common::error::Result;
use crate::common::hint::{Hint, Remedy};
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::{Code, Error, Limit, Position, Severity, Sink};

/// The sink and the settings, for the time of one call.
pub(crate) struct Output<'o> {
    sink: &'o mut dyn Sink,
    pub options: &'o Options,
    pub input: &'o mut InputState,
    /// The text being read, in which offsets are located.
    window: &'o str,
}

impl<'o> Output<'o> {
    pub fn new(sink: &'o mut dyn Sink, options: &'o Options, input: &'o mut InputState) -> Self {
        Self {
            sink,
            options,
            input,
            window: "",
        }
    }

    /// The same output, reading `window`, which starts where the last consumed text ended.
    pub fn over<'w>(&'w mut self, window: &'w str) -> Output<'w> {
        Output {
            sink: self.sink,
            options: self.options,
            input: self.input,
            window,
        }
    }

    /// The same output, under other settings.
    pub fn with_options<'w>(&'w mut self, options: &'w Options) -> Output<'w> {
        Output {
            options,
            ..self.over(self.window)
        }
    }

    /// The offset in the input of an index into the window.
    #[inline]
    pub fn offset(&self, index: usize) -> u64 {
        self.input.lines.start() + index as u64
    }

    /// Sets the position of the statements that follow.
    #[inline]
    pub fn mark(&mut self, offset: u64) {
        self.input.lines.mark(offset);
    }

    #[inline]
    pub fn marked(&self) -> u64 {
        self.input.lines.marked()
    }

    /// Does `work` in another place of the input, whose window is empty at first.
    #[cfg(feature = "html")]
    pub fn elsewhere<T>(
        &mut self,
        lines: &mut crate::common::text::Lines,
        work: impl FnOnce(&mut Output<'_>) -> T,
    ) -> T {
        std::mem::swap(lines, &mut self.input.lines);
        let result = work(&mut self.over(""));
        std::mem::swap(lines, &mut self.input.lines);
        result
    }

    /// Does `work`, and sets `has_stated` if that gives a statement.
    #[cfg(feature = "html")]
    pub fn noting<T>(
        &mut self,
        has_stated: &mut bool,
        work: impl FnOnce(&mut Output<'_>) -> T,
    ) -> T {
        let sink = &mut Noting(self.sink, has_stated);
        work(&mut Output {
            sink,
            options: self.options,
            input: self.input,
            window: self.window,
        })
    }

    #[cold]
    pub fn warn_of(&mut self, warning: Error) {
        self.report(warning.with_severity(Severity::Warning));
    }

    pub fn wants_lints(&self) -> bool {
        self.sink.wants_lints()
    }

    pub fn prefix(&mut self, name: &str, iri: &str) {
        if self.input.meter.halt.is_none() {
            self.sink.prefix(name, iri);
        }
    }

    /// Gives a warning or a skipped fault to the sink, which may [halt](Self::halt) the parse.
    fn report(&mut self, diagnostic: Error) {
        let (size, position) = (diagnostic.size(), diagnostic.position());
        if let Err(error) = self.charge_at(size, position.byte()) {
            return self.halt(error);
        }
        self.report_for_free(diagnostic);
    }

    fn report_for_free(&mut self, diagnostic: Error) {
        let position = diagnostic.position();
        let totals = &mut self.input.meter.totals;
        if diagnostic.severity() == Severity::Warning {
            totals.warnings += 1;
        } else {
            totals.skipped += 1;
        }
        if self.sink.try_diagnostic(diagnostic).is_break() {
            self.halt(Error::stopped(position, None));
        }
    }

    pub fn position(&mut self, offset: u64) -> Position {
        self.input.lines.locate(self.window, offset)
    }

    /// A part of a document counts its own lines, and none of them is the first.
    pub fn is_on_first_line(&self, position: Position) -> bool {
        position.line() == 1 && !self.input.is_part
    }

    #[cold]
    pub fn error(&mut self, code: Code, offset: u64, message: impl Into<String>) -> Error {
        Error::new(code, self.position(offset), message)
    }

    #[cold]
    pub fn fail<T>(&mut self, code: Code, offset: u64, message: impl Into<String>) -> Result<T> {
        Err(self.error(code, offset, message))
    }

    /// A harmless departure, read in every mode.
    #[cold]
    pub fn warn(&mut self, code: Code, offset: u64, message: impl Into<String>) {
        let warning = self
            .error(code, offset, message)
            .with_severity(Severity::Warning);
        self.report(warning);
    }

    #[cfg(feature = "jsonld")]
    #[cold]
    pub fn spec_error(
        &mut self,
        code: Code,
        spec_code: &'static str,
        offset: u64,
        cause: &str,
    ) -> Error {
        self.error(code, offset, format!("{spec_code}: {cause}"))
            .with_spec_code(spec_code)
    }

    /// Warns with a message that names an option.
    #[cfg(feature = "jsonld")]
    #[cold]
    pub fn warn_from_template(&mut self, code: Code, offset: u64, template: &'static str) {
        let warning = Error::from_template(code, self.position(offset), template.into());
        self.report(warning.with_severity(Severity::Warning));
    }

    /// A fault that the syntax's spec has dropped in every mode.
    #[cfg(feature = "jsonld")]
    #[cold]
    pub fn drop_with_warning(&mut self, error: Error, loss: &str) {
        let hint = error.ways();
        self.report(error.mended(loss).with_optional_hint(hint));
    }

    /// A fault with no clear meaning. On `Ok` the caller drops the part that is wrong.
    #[cold]
    pub fn skip(&mut self, error: Error) -> Result {
        if error.code() == Code::LimitExceeded {
            return Err(error);
        }
        if !self.options.skip_errors {
            return Err(error.also_hint("`skip-errors` drops this part and goes on"));
        }
        self.report(error.with_severity(Severity::Skipped));
        self.check_halt()
    }

    /// A fault with a clear meaning. On `true` the caller applies `remedy`, and on `false` it
    /// drops the part that is wrong.
    #[cold]
    pub fn mend(&mut self, error: Error, remedy: &str) -> Result<bool> {
        match self.mend_or_fail(error, remedy) {
            Ok(()) => Ok(true),
            Err(error) => self.skip(error).map(|()| false),
        }
    }

    /// A fault with a clear meaning, and no part that could be dropped.
    #[cold]
    pub fn mend_or_fail(&mut self, error: Error, remedy: &str) -> Result {
        if !self.options.lenient {
            return Err(error.also_hint(Hint::from("with `lenient`, ").text(remedy.into())));
        }
        self.report(error.mended(remedy));
        Ok(())
    }

    /// Fails if `value`, a measure of `what`, is over `limit`.
    #[inline]
    pub fn check_limit(&mut self, limit: Limit, value: usize, offset: u64, what: &str) -> Result {
        if value > self.options.limit(limit) {
            return Err(self.limit_exceeded(limit, offset, what));
        }
        Ok(())
    }

    /// Fails if `added`, the bytes that `what` has added before `offset`, is over the limits.
    pub fn check_expansion(&mut self, added: u64, offset: u64, what: &str) -> Result {
        if added > self.options.expansion(offset) {
            let allowance = self.options.limit(Limit::ExpansionAllowance);
            let what = format!(
                "{what}, past the {allowance} bytes of {} and for each byte of input,",
                Limit::ExpansionAllowance.name()
            );
            return Err(self.limit_exceeded(Limit::ExpansionRatio, offset, &what));
        }
        Ok(())
    }

    /// Fails if `size`, the bytes held for what is open, is over [`Options::held_size`].
    #[inline]
    pub fn check_held(&mut self, size: usize) -> Result {
        if size > self.options.held_size {
            let what = "the text of the names and IRIs in scope";
            return Err(self.limit_exceeded(Limit::TokenSize, self.marked(), what));
        }
        Ok(())
    }

    #[cold]
    pub fn limit_exceeded(&mut self, limit: Limit, offset: u64, what: &str) -> Error {
        let (name, value) = (limit.name(), self.options.limit(limit));
        let message = format!("{what} is over the limit {name} ({value})");
        let hint =
            Hint::from("if you trust the input, raise it with ").remedy(Remedy::new(name, None));
        self.error(Code::LimitExceeded, offset, message)
            .with_hint(hint)
    }
}

#[cfg(feature = "html")]
struct Noting<'a>(&'a mut dyn Sink, &'a mut bool);

#[cfg(feature = "html")]
impl Sink for Noting<'_> {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> std::ops::ControlFlow<()> {
        *self.1 = true;
        self.0.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.0.prefix(name, iri);
    }

    fn try_diagnostic(&mut self, diagnostic: Error) -> std::ops::ControlFlow<()> {
        self.0.try_diagnostic(diagnostic)
    }
}
