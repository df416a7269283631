//! Inputs that are empty or start with zeros. A download that fails leaves such a file, and it must
//! not pass for a dump with no statements.

use super::layer::{Stack, fault, warning};
use super::names::{Origin, extension};
use super::tar::{BLOCK, is_header};
use crate::Code;
use crate::common::error::Result;

/// The sizes of a tar with no members, as the usual tools write it.
const EMPTY_TAR_SIZES: [u64; 3] = [1024, 5120, 10240];

const HINT: &str = "a download or a copy may have failed";

/// Fails unless the name allows an input with no bytes. `is_decompressed` says that they are what
/// is left under a compression.
pub(super) fn check_empty(origin: &Origin, is_decompressed: bool) -> Result {
    let message = match origin.packed_extension() {
        Some(extension) if !is_decompressed => {
            format!("the input is empty, which no .{extension} file is")
        }
        _ if origin.is_named_tar() => "the compressed data is empty, and is no tar archive".into(),
        _ => return Ok(()),
    };
    Err(fault(Code::Truncated, message).with_hint(HINT))
}

/// Takes the zeros at the start of an input, and fails unless they are an empty tar. It tells
/// whether another tar follows.
pub(super) fn skip_empty_tar(
    origin: &Origin,
    is_decompressed: bool,
    stack: &mut Stack<'_>,
) -> Result<bool> {
    let count = stack.skip_zeros()?;
    let rest = stack.peek(BLOCK)?;
    let packed = origin.packed_extension();
    let lacks_compression = !is_decompressed && packed.as_ref().is_some_and(|last| last != "tar");
    let is_named_otherwise = !origin.is_named_tar() && !extension(&origin.name).is_empty();
    let may_be_tar = !lacks_compression && !is_named_otherwise && count % BLOCK as u64 == 0;
    if may_be_tar && is_header(rest) {
        return Ok(true);
    }
    // The compression's checksum shows that the zeros were meant.
    if may_be_tar && rest.is_empty() && is_decompressed && origin.is_named_tar() {
        return Ok(false);
    }
    if may_be_tar && rest.is_empty() && EMPTY_TAR_SIZES.contains(&count) {
        let message = "the input is all zeros, which is read as a tar archive with no members";
        let warning = warning(Code::EmptyInput, message).with_hint(HINT);
        stack.notes.warnings.push(warning);
        return Ok(false);
    }
    let message = if rest.is_empty() {
        "the input is all zeros".into()
    } else {
        format!("the input starts with {count} bytes of zeros")
    };
    let code = match packed {
        Some(_) => Code::CorruptArchive,
        None => Code::WrongFormat,
    };
    Err(fault(code, message).with_hint(HINT))
}
