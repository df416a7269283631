//! Pausing. A layer asks [`pauses`](Output::pauses) between two tokens, and if so returns with its
//! work kept. The layers around it see [`is_paused`](Output::is_paused), and return too.

#[cfg(feature = "jsonld")]
use oxrdf::QuadRef;

use super::Output;
#[cfg(feature = "jsonld")]
use crate::common::meter::Totals;

impl Output<'_> {
    /// Takes work from the call's budget. A unit is about what it takes to read one byte.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.input.meter.requests.budget -= work as i64;
    }

    #[inline]
    pub fn is_budget_spent(&self) -> bool {
        self.input.meter.requests.budget < 0
    }

    /// Whether to pause here. If so, the caller must be able to go on in `Syntax::proceed`.
    #[inline]
    pub fn pauses(&mut self) -> bool {
        if !self.is_budget_spent() {
            return false;
        }
        let meter = &mut self.input.meter;
        meter.is_paused |= meter.may_pause;
        meter.may_pause
    }

    #[inline]
    pub fn is_paused(&self) -> bool {
        self.input.meter.is_paused
    }

    /// Has the layers around the caller pause, whatever is left of the budget.
    #[cfg(feature = "html")]
    pub fn force_pause(&mut self) {
        self.input.meter.requests.budget = -1;
        self.input.meter.is_paused = true;
    }

    /// For work that is small, and whose caller could not go on in its middle.
    pub fn without_pausing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let could_pause = std::mem::replace(&mut self.input.meter.may_pause, false);
        let result = work(self);
        self.input.meter.may_pause = could_pause;
        result
    }

    /// Does `work` with no sink. It takes from the budget, but is counted in `totals` of its own, so
    /// that the result is the same whether it is done or not.
    #[cfg(feature = "jsonld")]
    pub fn silently<T>(
        &mut self,
        totals: &mut Totals,
        work: impl FnOnce(&mut Output<'_>) -> T,
    ) -> T {
        let halt = self.input.meter.halt.take();
        std::mem::swap(totals, &mut self.input.meter.totals);
        let mut nowhere = |_: QuadRef<'_>| ();
        let result = work(&mut Output::new(&mut nowhere, self.options, self.input));
        std::mem::swap(totals, &mut self.input.meter.totals);
        self.input.meter.halt = halt;
        result
    }
}
