//! A short run of the `check` fuzz target from a fixed seed, without libFuzzer. `RUNS` and `SEED` make others.

#[path = "../../fuzz/fuzz_targets/mutator.rs"]
mod mutator;
#[path = "../../fuzz/fuzz_targets/translation.rs"]
mod translation;

use ori2rs::project::native::parallel_map;
use ori2rs_tests::{cases, is_ori};

#[test]
fn changed_programs_get_an_error_or_rust() {
    let number = |name: &str, default: u32| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, runs) = (number("SEED", 0), number("RUNS", 400));
    let files: Vec<_> = cases("programs").into_iter().filter(|case| is_ori(case)).collect();
    let accepted = parallel_map(&(first..first + runs).collect::<Vec<_>>(), |&seed| {
        let file = &files[seed as usize % files.len()];
        let Some(changed) = mutator::mutate(&std::fs::read(file).unwrap(), seed) else { return false };
        std::panic::catch_unwind(|| translation::try_bytes(&changed)).unwrap_or_else(|_| {
            panic!("{} fails as SEED={seed} changes it:\n{}", file.display(), String::from_utf8_lossy(&changed))
        })
    });
    assert!(accepted.contains(&true) || runs < 100, "no changed program got as far as Rust");
}
