//! The limit on output. [`meter`](crate::common::meter) says what may be counted towards it.

use super::Output;
use crate::common::error::Result;
use crate::common::meter::LONG_TERM;
use crate::{Error, Limit};

impl Output<'_> {
    /// Counts bytes that were given to the sink, or that were built and may never be.
    #[inline]
    pub fn charge(&mut self, size: usize) -> Result {
        self.charge_at(size, self.marked())
    }

    /// Counts a term that was built, if it is long enough to matter.
    #[inline]
    pub fn charge_term(&mut self, length: usize) -> Result {
        if length > LONG_TERM {
            return self.charge(length);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn charge_at(&mut self, size: usize, offset: u64) -> Result {
        self.spend(size);
        let totals = &mut self.input.meter.totals;
        totals.output += size as u64;
        if size > LONG_TERM || totals.output > totals.output_checked {
            return self.check_output(size, offset);
        }
        Ok(())
    }

    #[cold]
    fn check_output(&mut self, size: usize, offset: u64) -> Result {
        self.check_halt()?;
        let totals = &mut self.input.meter.totals;
        if size > LONG_TERM {
            totals.largest = totals.largest.max(size as u64);
        }
        // The offset may lie before a huge literal, which is built, given, and perhaps reified.
        let allowed = self
            .options
            .output(offset)
            .saturating_add(4 * totals.largest);
        totals.output_checked = allowed;
        if totals.output <= allowed {
            return Ok(());
        }
        let allowance = Limit::OutputAllowance;
        let what = format!(
            "the output, past the {} bytes of {} and for each byte of input,",
            self.options.limit(allowance),
            allowance.name()
        );
        Err(self.limit_exceeded(Limit::OutputRatio, offset, &what))
    }

    /// Ends the parse from a place that can return no error. The layers pause as soon as they can,
    /// and nothing reaches the sink until then.
    #[cold]
    pub(super) fn halt(&mut self, error: Error) {
        let meter = &mut self.input.meter;
        meter.halt.get_or_insert(error);
        meter.totals.output_checked = 0;
        meter.requests.budget = -1;
    }

    pub(super) fn check_halt(&self) -> Result {
        match &self.input.meter.halt {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }
}
