//! Refuses a type whose fields have ever larger types by way of an associated type, which only its arguments reveal.

use foldhash::HashSet;

use super::{GROWTH, endless, size};
use crate::base::diagnostic::Diagnostic;
use crate::ir::{AdtId, Ty};
use crate::types::context::Context;
use crate::types::infer::Inference;

/// The types that have been unfolded.
#[derive(Default)]
pub(super) struct Fields {
    seen: HashSet<Ty>,
    /// The types being unfolded, each with its size and how many times in a row it has come back larger.
    open: Vec<(AdtId, usize, usize)>,
}

impl Fields {
    /// Nothing, unless some field has an associated type.
    pub(super) fn needed(cx: &Context<'_>) -> Option<Self> {
        let mut fields = cx.program.adts.values().flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields);
        fields.any(|field| field.ty.contains(&mut |part| matches!(part, Ty::Assoc(_)))).then(Self::default)
    }

    pub(super) fn unfold(&mut self, cx: &Context<'_>, inference: &mut Inference, ty: &Ty) -> Result<(), Diagnostic> {
        if !self.seen.insert(ty.clone()) {
            return Ok(());
        }
        let mut parts = Vec::new();
        ty.any_child(|part| {
            parts.push(part.clone());
            false
        });
        parts.iter().try_for_each(|part| self.unfold(cx, inference, part))?;
        let Ty::Adt(id, args) = ty else { return Ok(()) };
        let (adt, own) = (&cx.program[*id], size(ty));
        let outer = self.open.iter().rfind(|(outer, ..)| outer == id).filter(|(_, earlier, _)| own > *earlier);
        let growth = outer.map_or(0, |(.., growth)| growth + 1);
        if let Some(param) = adt.generics.params.first().filter(|_| growth >= GROWTH) {
            return Err(endless(&cx.program[*param].name, adt.span));
        }
        self.open.push((*id, own, growth));
        for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
            let ty = inference.normalize_now(cx, &field.ty.substitute(&adt.generics.params, args));
            self.unfold(cx, inference, &ty)?;
        }
        self.open.pop();
        Ok(())
    }
}
