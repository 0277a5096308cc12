//! The errors for a wrong type, an unknown name and an unknown member, each with the likeliest repair.

use super::forms::Form;
use super::members::{Members, Rank};
use super::names::Names;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtKind, Expr, ExprKind, FnId, Literal, ModuleId, Owner, Predicate, TraitRef, Ty};
use crate::resolve::Def;
use crate::syntax::ast::Ident;
use crate::types::codes;
use crate::types::context::{Context, Head};
use crate::types::infer::Inference;

/// A suggestion looks at every name in scope, so a flood of errors gets only so many.
const ADVISED_ERRORS: usize = 100;

pub(super) fn mismatch(cx: &Context<'_>, infer: &mut Inference, actual: &Ty, expected: &Ty, span: Span) -> Diagnostic {
    let (actual, expected) = (infer.resolve(actual), infer.resolve(expected));
    let (found, wanted) = (cx.program.show(&actual), cx.program.show(&expected));
    let error = Diagnostic::new(codes::MISMATCH, span, format!("type mismatch: expected `{wanted}`, found `{found}`"));
    let error = error.label(format!("this has the type `{found}`"));
    let lang = cx.program.lang;
    let holds = |outer: &Ty, inner: &Ty| {
        [lang.option, lang.result].iter().any(|id| outer.args_of(*id).is_some_and(|args| args[0] == *inner))
    };
    let mut wraps =
        |outer: &Ty, inner: &Ty| cx.wrapped(outer).is_some_and(|own| infer.probe(|it| it.unify(&own, inner)));
    let (needs_wrapping, needs_unwrapping) = (wraps(&expected, &actual), wraps(&actual, &expected));
    let help = match (&actual, &expected) {
        (Ty::Var(_), _) | (_, Ty::Var(_)) => return error.note("the type would have to contain itself"),
        (_, Ty::Adt(id, _)) if needs_wrapping => {
            let name = &cx.program[*id].name;
            return error
                .note(format!("`{name}` is a type of its own, and no alias"))
                .help(format!("wrap it: `{name}(…)`"));
        }
        _ if needs_unwrapping => "take the value out of the newtype with `.inner`",
        (Ty::Float | Ty::Byte | Ty::Char, Ty::Int) => "convert it with `int(x)`",
        (Ty::Int, Ty::Float) => "convert it with `float(x)`",
        (Ty::Int | Ty::Str | Ty::Char, Ty::Byte) => "a `byte` is 0 to 255: convert with `byte(x)`",
        (Ty::Str, Ty::Int | Ty::Float) => "parse it with `as?`, or convert it with `int(x)` or `float(x)`",
        (_, Ty::Str) if actual.is_scalar() => "convert it with `str(x)`, or write a template",
        (Ty::Adt(id, _), Ty::Int) if *id == lang.range => {
            "for a part of a list or a string, call `.slice(start: a, end: b)`"
        }
        (Ty::Adt(id, args), Ty::List(item)) if *id == lang.range && args[0] == Ty::Int && **item == Ty::Int => {
            "gather the numbers with `.collect()`"
        }
        (Ty::Int, Ty::Bool) => "compare it: `x != 0`",
        (Ty::Str, Ty::Adt(id, _)) if *id == lang.error => "convert it with `.into()`",
        (_, Ty::List(item)) if **item == actual => "wrap it in a list: `[x]`",
        (Ty::Iterator { item, .. }, Ty::List(wanted)) if infer.probe(|it| it.unify(item, wanted)) => {
            "gather the items with `.collect()`"
        }
        (Ty::List(item), Ty::Iterator { item: wanted, .. }) if infer.probe(|it| it.unify(item, wanted)) => {
            "call `.iter()`"
        }
        (Ty::Function { result, .. }, _) if **result == expected => "call the function",
        (Ty::Void, _) => "a block whose last expression ends in `;`, and an `if` without `else`, give `void`",
        (_, Ty::Void) => "end it with `;` to discard the value",
        _ if holds(&actual, &expected) => "take the value out with `??`, `?` or `match`",
        (_, Ty::Adt(id, _)) if holds(&expected, &actual) && *id == lang.option => "wrap it in `Some(…)`",
        _ if holds(&expected, &actual) => "wrap it in `Ok(…)`",
        (_, Ty::Str) if infer.has(cx, &actual, lang.printable) => "write a template: `{x}` between backticks",
        _ => return error,
    };
    error.help(help)
}

/// Gives a mismatch the better repair, if the `value` is a literal that was meant as something else.
pub(super) fn for_literal(cx: &Context<'_>, mut error: Diagnostic, value: &Expr, expected: &Ty) -> Diagnostic {
    let ExprKind::Literal(Literal::Str(text)) = &value.kind else { return error };
    let help = if cx.input.sources.text(value.span) == text.as_str() {
        format!("a bare name before `:` is a string; to use its value as the key, write `[{text}]`")
    } else if *expected == Ty::Char && text.chars().count() == 1 {
        "a character stands between single quotes, as in `'a'`".to_owned()
    } else {
        return error;
    };
    error.helps = vec![help];
    error
}

/// `reported` is how many diagnostics the body has so far.
pub(super) fn unknown_name(
    cx: &Context<'_>,
    module: ModuleId,
    names: &Names<'_>,
    name: &Ident,
    is_called: bool,
    reported: usize,
) -> Diagnostic {
    let (scopes, text) = (cx.input.scopes, name.name.as_str());
    let error = Diagnostic::new(codes::UNKNOWN_NAME, name.span, format!("unknown identifier `{text}`"));
    if let Some(declared) = names.ended(text) {
        return error.label("not in scope here").also(declared, "this binding ends with its block");
    }
    if reported + cx.diagnostics.len() > ADVISED_ERRORS {
        return error;
    }
    let help = match (text, scopes.type_name(module, text)) {
        (_, Some(Def::Adt(id))) if cx.program[id].kind == AdtKind::Struct => {
            format!("`{text}` is a struct: write `{text} {{ … }}`")
        }
        (_, Some(Def::Module(_))) => format!("`{text}` is a module: name one of its items, as in `{text}.item`"),
        (_, Some(_)) => format!("`{text}` names a type or a trait, not a value"),
        _ if Form::named(text).is_some() => format!("`{text}` is built in, and can only be called"),
        ("self", _) if is_called => "`self(…)` stands only in the `step` of `recurse`".into(),
        ("self", _) => "only a method that declares `self` has one".into(),
        ("println" | "puts" | "printf", _) => "Ori writes `print(msg: …)`, which ends the line".into(),
        ("run", _) if is_called => "Ori writes a sequence as a block: `{ first; second }`".into(),
        ("try", _) if is_called => "`try` takes a block: `try { let value = step()?; Ok(value) }`".into(),
        ("null" | "nil" | "undefined", _) => "Ori writes a missing value as `None`".into(),
        _ if names.initializing.iter().any(|(own, _)| own.name == text) => {
            "a binding is not in scope in its own `let`".into()
        }
        _ => match crate::library::std_module_with(text) {
            Some(module) => format!("import it: `use std.{module} {{ {text} }}`"),
            None => {
                let variants =
                    scopes.modules[module].variants.keys().chain(scopes.core.variants.keys()).map(|name| name.as_str());
                let known = names.all().chain(scopes.names(module, |scope| &scope.values)).chain(variants);
                return error.label("not in scope here").suggest(text, known.chain(["true", "false"]));
            }
        },
    };
    error.help(help)
}

impl Members<'_, '_> {
    pub(super) fn unknown_method(&mut self, ty: &Ty, name: &Ident) -> Diagnostic {
        let (shown, text, lang) = (self.infer.show(self.cx, ty), &name.name, self.cx.program.lang);
        let error = Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, format!("`{shown}` has no method `{text}`"));
        if let Ty::Iterator { item, double_ended: false, .. } = ty
            && self.can_call(&Ty::iterator((**item).clone(), true), text, true)
        {
            let error = error.label(format!("`{text}` requires a DoubleEndedIterator"));
            return error.help("gather the items first: `.collect().iter()`");
        }
        let extensions = Head::matching(ty).filter_map(|head| self.cx.own_methods.get(&(head, text.clone()))).flatten();
        let elsewhere = extensions
            .map(|id| &self.cx.program[*id])
            .find(|method| !self.cx.is_builtin(method.module) && method.module != self.module);
        if let Some(hidden) = elsewhere {
            return error
                .also(hidden.span, "this one is not imported")
                .help(format!("import it: `extension \"./…\" {{ {}.{text} }}`", self.short_name(ty)));
        }
        if !self.candidates(ty, text, false).is_empty() {
            return error.help(format!("it takes no `self`: call it as `{shown}.{text}(…)`"));
        } else if self.field_of(ty, text, name.span).is_some() {
            return error.help("it is a field: leave out the brackets");
        } else if let Some(items) = self.items_of(ty)
            && self.can_call(&items, text, true)
        {
            return error.help(format!("iterators have it: `.iter().{text}(…)`"));
        } else if let Some([inner, ..]) = ty.args_of(lang.option).or(ty.args_of(lang.result))
            && self.can_call(inner, text, true)
        {
            return error.help("take the value out first, with `??`, `?` or `match`");
        } else if self.cx.wrapped(ty).is_some_and(|inner| self.can_call(&inner, text, true)) {
            return error.help(format!("the value inside the newtype has it: `.inner.{text}(…)`"));
        } else if matches!(ty, Ty::Iterator { .. }) && text == "len" {
            return error.help("go through it and count: `.count()`");
        }
        let known = self.callable_names(ty, text, &[true]);
        self.with_missing_trait(error, ty, text).suggest(text, known.iter().map(Name::as_str))
    }

    fn with_missing_trait(&mut self, error: Diagnostic, ty: &Ty, name: &Name) -> Diagnostic {
        let Some(id) = self.cx.trait_methods.get(name).and_then(|all| self.owning_trait(*all.last()?)) else {
            return error;
        };
        let (shown, missing) = (self.infer.show(self.cx, ty), &self.cx.program[id].name);
        let error = error.label(format!("`{shown}` does not implement `{missing}`"));
        crate::types::unmet::advise(self.cx, error, &Predicate::new(self.infer.resolve(ty), TraitRef::plain(id)))
    }

    /// The names like `written` that a call on `ty` could have, with `self` or without as `receivers` says.
    fn callable_names(&mut self, ty: &Ty, written: &str, receivers: &[bool]) -> Vec<Name> {
        let all = self.cx.own_methods.keys().map(|(_, name)| name).chain(self.cx.trait_methods.keys());
        let near = all.filter(|name| name.len().abs_diff(written.len()) <= 1 + written.len() / 3);
        near.filter(|name| receivers.iter().any(|has_self| self.can_call(ty, name, *has_self))).cloned().collect()
    }

    /// Whether `ty` has such a method, and meets its bounds. Help must not lead to the next error.
    fn can_call(&mut self, ty: &Ty, name: &Name, has_self: bool) -> bool {
        let ty = self.infer.shallow(ty);
        if matches!(ty, Ty::Var(_)) {
            return false;
        }
        let found = self.candidates(&ty, name, has_self);
        found.into_iter().any(|(rank, id)| rank != Rank::Unmet && self.meets_bounds(id, &ty))
            || self.generalized(&ty).is_some_and(|general| self.can_call(&general, name, has_self))
    }

    fn meets_bounds(&mut self, id: FnId, ty: &Ty) -> bool {
        let (cx, generics) = (self.cx, &self.cx.program[id].generics);
        self.infer.probe(|infer| {
            let mut args = match cx.program[id].owner {
                Owner::Impl(block) => infer.fit(cx, block, ty, &[]).unwrap_or_default(),
                _ => vec![ty.clone()],
            };
            args.extend(infer.fresh_for_each(generics.params.len().saturating_sub(args.len())));
            generics.predicates.iter().all(|bound| {
                let bound =
                    bound.map(|ty| infer.normalize(cx, &ty.substitute(&generics.params, &args), Span::default()));
                infer.may_hold(cx, bound)
            })
        })
    }

    /// The type of `.iter()` on a collection.
    fn items_of(&mut self, ty: &Ty) -> Option<Ty> {
        let id = self.builtin_method(ty, "iter")?;
        let (function, known) = (&self.cx.program[id], self.target(id, ty).known);
        Some(function.result.substitute(&function.generics.params, &known))
    }

    /// The one word by which an import names `ty`.
    fn short_name(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Adt(id, _) => self.cx.program[*id].name.to_string(),
            Ty::List(_) => "List".into(),
            Ty::Map(..) => "Map".into(),
            Ty::Tuple(_) => "Tuple".into(),
            Ty::Iterator { .. } => "Iterator".into(),
            _ => self.infer.show(self.cx, ty),
        }
    }

    pub(super) fn unknown_associated(&mut self, ty: &Ty, name: &Ident) -> Diagnostic {
        let shown = match ty {
            Ty::Adt(id, _) => self.cx.program[*id].name.to_string(),
            _ => self.infer.show(self.cx, ty),
        };
        let kind = if name.name.starts_with(char::is_uppercase) { "variant" } else { "function" };
        let error =
            Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, format!("`{shown}` has no {kind} `{}`", name.name));
        let mut known = self.callable_names(ty, &name.name, &[false, true]);
        if let Ty::Adt(id, _) = ty {
            known.extend(self.cx.program[*id].variants.iter().map(|variant| variant.name.clone()));
        }
        self.with_missing_trait(error, ty, &name.name).suggest(&name.name, known.iter().map(Name::as_str))
    }

    pub(super) fn unknown_field(&mut self, ty: &Ty, name: &Ident) -> Diagnostic {
        let error = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            name.span,
            format!("`{}` has no field `{}`", self.infer.show(self.cx, ty), name.name),
        );
        match ty {
            _ if self.can_call(ty, &name.name, true) => {
                error.help(format!("it is a method: call it, as in `.{}()`", name.name))
            }
            Ty::Map(key, _) if self.infer.shallow(key) == Ty::Str => {
                error.help(format!("this is a map: write `[\"{}\"]`", name.name))
            }
            Ty::Adt(id, _) if self.cx.program[*id].kind == AdtKind::Sum => {
                error.help("take a sum type apart with `match`")
            }
            Ty::Adt(id, _) => error.suggest(
                &name.name,
                self.cx.program[*id]
                    .variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .map(|field| field.name.as_str()),
            ),
            _ => error,
        }
    }
}
