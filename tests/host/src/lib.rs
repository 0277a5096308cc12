//! A crate that embeds Ori in every way, under the strictest lints. Its tests say what a host can rely on.

#![deny(warnings, missing_docs)]
#![forbid(unsafe_code)]

/// From `ori/values.ori`.
pub mod values {
    ori_runtime::include_built!("values");
}

/// From `ori/faults.ori`, by the build script.
pub mod built {
    ori_runtime::include_built!("faults");
}

/// From `ori/faults.ori`, by a macro.
pub mod included {
    ori_macros::include_ori!("../ori/faults.ori");
}

#[cfg(test)]
mod expressions;
#[cfg(test)]
mod names;
#[cfg(test)]
mod own_impls;
#[cfg(test)]
mod traits;

ori_macros::ori! {
    #cfg(feature: "extra")
    pub @edition () -> str = "extra";

    #cfg(not_feature: "extra")
    pub @edition () -> str = "plain";

    pub @system () -> str = $"{$target_os} {$target_arch} {$target_family}";

    @halve (n: int) -> int = n / 2;

    @test_halve tests @halve () -> void = assert_eq(actual: halve(n: 4), expected: 2);
}
