#![no_main]

use rdfpush_fuzz::split_changes_nothing;

libfuzzer_sys::fuzz_target!(|data: &[u8]| split_changes_nothing(data));
