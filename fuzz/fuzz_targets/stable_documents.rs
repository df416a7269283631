#![no_main]

use rdfpush_fuzz::text_is_stable;

libfuzzer_sys::fuzz_target!(|data: &[u8]| text_is_stable(data));
