//! Reads from a built-in's template how it takes each argument.

use super::Passing;
use crate::ir::{Function, Ty};

/// The passing of each parameter of a built-in function.
pub(crate) fn passings(function: &Function, template: &str) -> Vec<Passing> {
    let keeps_functions = function.result.contains(&mut |ty| matches!(ty, Ty::Iterator { .. } | Ty::Function { .. }));
    (function.params.iter())
        .map(|param| {
            let before = text_before(template, &param.name).unwrap_or_default().trim_end();
            match param.ty {
                _ if before.ends_with("&mut") => Passing::Mutable,
                _ if before.ends_with('&') && !before.ends_with("&&") => Passing::Borrowed,
                Ty::Function { .. } if !keeps_functions && !param.task => Passing::Callback,
                Ty::Function { .. } | Ty::Iterator { .. } => Passing::Kept,
                _ => Passing::Owned,
            }
        })
        .collect()
}

fn text_before<'a>(template: &'a str, name: &str) -> Option<&'a str> {
    template.match_indices('$').map(|(at, _)| at).find_map(|at| {
        let after = template[at + 1..].strip_prefix(name)?;
        (!after.starts_with(|next: char| next.is_alphanumeric() || next == '_')).then(|| &template[..at])
    })
}
