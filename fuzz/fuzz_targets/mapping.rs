#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| qgraph_fuzz::mapping(bytes));
