//! The ways into JSON-LD's compaction. They are pointers, so that a program that never gives a context links none
//! of that code, which keeps the WebAssembly module small.

use std::sync::Arc;

use oxrdf::QuadRef;

use super::jsonld::compaction::{OutputContext, Stream};
use super::pen::Pen;
use super::pretty::WriteCompacted;

pub(super) struct Compaction {
    pub context: Arc<OutputContext>,
    pub admits: fn(&OutputContext, &QuadRef<'_>) -> bool,
    pub open: fn(&Arc<OutputContext>, &Pen) -> Stream,
    pub write: fn(&mut Stream, &mut Pen, &QuadRef<'_>) -> Result<(), String>,
    pub finish: fn(&mut Stream, &mut Pen),
    pub pretty: WriteCompacted,
}

impl Compaction {
    pub fn new(context: OutputContext) -> Arc<Self> {
        Arc::new(Self {
            context: context.into(),
            admits: OutputContext::admits,
            open: Stream::new,
            write: Stream::write,
            finish: Stream::finish,
            pretty: WriteCompacted::new(),
        })
    }
}
