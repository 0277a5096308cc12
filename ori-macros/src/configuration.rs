//! Follows the crate's configuration, which a macro cannot read.
//!
//! Ori that depends on some part of it expands to a `cfg_select!` with a new invocation in each arm, which is told that
//! part as `#![configured("key", "value")]`. rustc keeps one of them, and so it goes on until nothing is left to ask.

use std::collections::BTreeMap;

use ori2rs::base::Condition;
use ori2rs::driver::{Options, Outcome};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

const FEATURE: &str = "feature:";

const SYSTEMS: &str = "linux macos windows android ios freebsd netbsd openbsd dragonfly illumos solaris aix haiku hurd \
    fuchsia redox tvos watchos visionos nto vxworks espidf hermit uefi emscripten wasi unknown none";

const ARCHITECTURES: &str = "x86_64 aarch64 x86 arm arm64ec wasm32 wasm64 riscv32 riscv64 powerpc powerpc64 s390x mips \
    mips64 mips32r6 mips64r6 sparc sparc64 loongarch64 m68k csky hexagon xtensa";

/// What an invocation has been told so far.
#[derive(Default)]
pub struct Configuration(BTreeMap<String, String>);

impl Configuration {
    pub fn learn(&mut self, key: String, value: String, options: &mut Options) {
        match &*key {
            "test" => options.config.tests = value == "true",
            "debug_assertions" => options.config.release = value != "true",
            "target_os" => options.platform.os = value.as_str().into(),
            "target_arch" => options.platform.arch = value.as_str().into(),
            "target_family" => options.platform.family = value.as_str().into(),
            _ => {
                options.config.features.extend(key.strip_prefix(FEATURE).filter(|_| value == "true").map(String::from))
            }
        }
        self.0.insert(key, value);
    }

    /// The invocations of the macro `name` that find out more, if the outcome rests on a guess.
    pub fn question(&self, outcome: &Outcome, name: &str, input: &TokenStream) -> Option<TokenStream> {
        let tests = (!outcome.analysis.tests.is_empty()).then(|| "test".to_owned());
        let key = outcome.conditions.iter().filter_map(key).chain(tests).find(|key| !self.0.contains_key(key))?;
        let word = |word: &str| Ident::new(word, Span::call_site());
        let among = |values: &'static str| {
            let key = word(&key);
            values.split(' ').map(|value| (quote!(#key = #value), value)).collect::<Vec<_>>()
        };
        let (answers, otherwise) = match &*key {
            "target_os" => (among(SYSTEMS), None),
            "target_arch" => (among(ARCHITECTURES), None),
            "target_family" => (among("unix windows wasm"), Some("")),
            _ if let Some(feature) = key.strip_prefix(FEATURE) => {
                (vec![(quote!(feature = #feature), "true")], Some("false"))
            }
            flag => (vec![(quote::ToTokens::into_token_stream(word(flag)), "true")], Some("false")),
        };
        let name = word(name);
        let invoke = |value: &str| quote!(::ori_macros::#name! { #![configured(#key, #value)] #input });
        let refusal = format!("this Ori depends on `{key}`, whose value the macros do not know; use a build script");
        let otherwise = otherwise.map_or_else(|| quote!(::core::compile_error! { #refusal }), invoke);
        let (conditions, arms): (Vec<_>, Vec<_>) = answers.into_iter().map(|(it, value)| (it, invoke(value))).unzip();
        Some(quote!(::core::cfg_select! { #(#conditions => { #arms })* _ => { #otherwise } }))
    }
}

fn key(condition: &Condition) -> Option<String> {
    Some(match condition {
        Condition::Release => "debug_assertions".into(),
        Condition::Feature(name) => format!("{FEATURE}{name}"),
        Condition::Os => "target_os".into(),
        Condition::Arch => "target_arch".into(),
        Condition::Family => "target_family".into(),
        _ => return None,
    })
}
