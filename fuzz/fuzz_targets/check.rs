//! Any bytes give an error, or a checked program that can be emitted.

#![no_main]

mod mutator;
mod translation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    translation::try_bytes(bytes);
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let Some(mutated) = mutator::mutate(&data[..size], seed) else {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    };
    let size = mutated.len().min(max_size);
    data[..size].copy_from_slice(&mutated[..size]);
    size
});
