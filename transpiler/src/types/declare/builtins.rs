//! Reads what the library declares of a built-in: its identity, its effects, and how its template takes each argument.

use super::Declarer;
use crate::base::Name;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Access, AdtId, Builtin, Definition, Effects, FnId, Intrinsic, IntrinsicType, ModuleId, Receiver};
use crate::resolve::attribute;
use crate::syntax::ast::Item;
use crate::types::codes;

impl Declarer<'_, '_> {
    /// The Rust path or the template in `#rust("…")`.
    pub(super) fn rust_binding(&self, module: ModuleId, item: &Item) -> Option<Name> {
        let binding = attribute(item, "rust").filter(|_| self.cx.is_builtin(module))?;
        self.cx.unit(module).word(binding.args.first()?.value).cloned()
    }

    /// Records the function `id`, whose parameters are known, if it is built in.
    pub(super) fn builtin(&mut self, id: FnId, item: &Item) {
        let function = &self.cx.program[id];
        let (Definition::Native(template), Some(binding)) = (&function.definition, attribute(item, "rust")) else {
            return;
        };
        let (module, unit) = (function.module, self.cx.unit(function.module));
        let access: Vec<Access> = function.params.iter().map(|param| access(template, &param.name)).collect();
        let words = binding.args[1..].iter().map(|arg| Effects::named(unit.word(arg.value)?));
        let effects = words.collect::<Option<Effects>>().filter(|_| binding.args.len() > 1).unwrap_or_else(|| {
            let error = Diagnostic::new(codes::BAD_DECLARATION, binding.span, "a built-in must declare its effects");
            self.cx.fail(
                error.help(
                    "after the template, write `pure` or some of `panics`, `asserts`, `io`, `closes` and `tasks`",
                ),
            );
            Effects::NONE
        });
        let intrinsic = self.identity(module, item, Intrinsic::named);
        if access.first() == Some(&Access::Writes) && self.cx.program[id].receiver == Receiver::Value {
            self.cx.program[id].receiver = Receiver::Mutable;
        }
        self.cx.program.builtins.declare(id, Builtin { intrinsic, effects, access });
    }

    /// Records the type `id`, if it is one that some pass treats specially.
    pub(super) fn builtin_type(&mut self, id: AdtId, item: &Item) {
        if let Some(intrinsic) = self.identity(self.cx.program[id].module, item, IntrinsicType::named) {
            self.cx.program.builtins.declare_type(id, intrinsic);
        }
    }

    fn identity<T>(&mut self, module: ModuleId, item: &Item, named: fn(&str) -> Option<T>) -> Option<T> {
        let written = attribute(item, "intrinsic").filter(|_| self.cx.is_builtin(module))?;
        let found = written.args.first().and_then(|arg| named(self.cx.unit(module).word(arg.value)?));
        if found.is_none() {
            self.cx.fail(Diagnostic::new(codes::BAD_DECLARATION, written.span, "the translator has no such intrinsic"));
        }
        found
    }
}

/// How `template` takes the parameter `name`: as `&mut $name`, as `&$name` or as `$name`.
fn access(template: &str, name: &str) -> Access {
    let is_whole = |after: &str| !after.starts_with(|next: char| next.is_alphanumeric() || next == '_');
    let hole = template.match_indices('$').find(|(at, _)| template[at + 1..].strip_prefix(name).is_some_and(is_whole));
    match hole.map_or("", |(at, _)| template[..at].trim_end()) {
        before if before.ends_with("&mut") => Access::Writes,
        before if before.ends_with('&') && !before.ends_with("&&") => Access::Reads,
        _ => Access::Consumes,
    }
}
