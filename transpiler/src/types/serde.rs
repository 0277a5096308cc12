//! Checks that the fields of a type which derives `Serialize` or `Deserialize` have that trait.

use super::codes;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Program, Serde, Ty};

pub(crate) fn check(program: &Program) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for &(id, wanted) in &program.interface.serde {
        let (adt, name) = (&program[id], wanted.name());
        let message = || format!("`{}` cannot derive `{name}`", adt.name);
        if adt.native.is_some() {
            errors.push(Diagnostic::new(codes::BAD_DERIVE, adt.span, message()).label("Rust defines this type"));
        }
        for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
            let mut reason = None;
            field.ty.contains(&mut |part| {
                reason = obstacle(program, part, wanted);
                reason.is_some()
            });
            errors.extend(reason.map(|reason| Diagnostic::new(codes::BAD_DERIVE, field.span, message()).label(reason)));
        }
    }
    errors
}

/// Why `ty` lacks the trait, whatever its parts are.
fn obstacle(program: &Program, ty: &Ty, wanted: Serde) -> Option<String> {
    const LONGEST_TUPLE: usize = 16;
    let lang = &program.lang;
    let key = match ty {
        Ty::Map(key, _) => Some(&**key),
        _ => ty.args_of(lang.set).and_then(<[Ty]>::first),
    };
    if key.is_some_and(|key| key.contains(&mut |part| matches!(part, Ty::Param(_)))) {
        return Some(format!("the keys of `{}` are generic, which is unsupported here", program.show(ty)));
    }
    let of_runtime = [lang.option, lang.result, lang.set, lang.fixed_list, lang.duration, lang.size, lang.error];
    let has_it = match ty {
        Ty::Adt(adt, _) => of_runtime.contains(adt) || program.interface.derives(*adt, wanted),
        Ty::Tuple(parts) => parts.len() <= LONGEST_TUPLE,
        Ty::Function { .. } | Ty::Iterator { .. } | Ty::Object { .. } | Ty::Assoc(_) | Ty::Never => false,
        _ => true,
    };
    (!has_it).then(|| format!("`{}` does not have `{}`", program.show(ty), wanted.name()))
}
