#![no_main]

use rdfpush_fuzz::any_grammar_round_trip;

libfuzzer_sys::fuzz_target!(|data: &[u8]| any_grammar_round_trip(data));
