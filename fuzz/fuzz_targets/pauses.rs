#![no_main]

use rdfpush_fuzz::pauses_change_nothing;

libfuzzer_sys::fuzz_target!(|data: &[u8]| pauses_change_nothing(data));
