//! Bytes that a tar must still have.

use crate::common::error::Result;
use crate::files::layer::{Stack, cut_short};

pub(super) fn skip(mut left: u64, below: &mut Stack<'_>) -> Result {
    while left > 0 {
        let length = left.min(below.peek(1)?.len() as u64);
        if length == 0 {
            return Err(cut_short("tar"));
        }
        below.consume(length as usize);
        left -= length;
    }
    Ok(())
}

pub(super) fn take(length: usize, below: &mut Stack<'_>) -> Result<Vec<u8>> {
    let (mut bytes, mut done) = (vec![0; length], 0);
    while done < length {
        match below.read(&mut bytes[done..])? {
            0 => return Err(cut_short("tar")),
            more => done += more,
        }
    }
    Ok(bytes)
}
