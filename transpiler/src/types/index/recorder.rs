//! Notes names and types as the checker meets them.

use super::Symbol;
use crate::base::diagnostic::Span;
use crate::ir::{AdtId, AdtKind, ModuleId, TraitRef, Ty};
use crate::resolve::Def;
use crate::syntax::ast::{self, ExprKind, Ident};
use crate::types::context::{Context, TypeScope, replace_vars};
use crate::types::infer::Inference;

/// The notes of one pass over a body, or of the whole program.
#[derive(Default)]
pub(in crate::types) struct Recorder {
    pub(in crate::types) is_on: bool,
    /// The checker makes up names too. Those are weeded out at the end, since the source has other text in their place.
    pub(super) names: Vec<(Ident, Symbol)>,
    pub(super) types: Vec<(Span, Ty)>,
}

impl Recorder {
    pub(in crate::types) fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    pub(in crate::types) fn name(&mut self, name: &Ident, symbol: Symbol) {
        if self.is_on {
            self.names.push((name.clone(), symbol));
        }
    }

    pub(in crate::types) fn ty(&mut self, span: Span, ty: &Ty) {
        if self.is_on {
            self.types.push((span, ty.clone()));
        }
    }

    /// Takes over the notes of the last pass over a body, with what inference has made of their types.
    pub(in crate::types) fn absorb(&mut self, pass: Recorder, infer: &mut Inference) {
        self.names.extend(pass.names);
        // A type that only the index has must not count against the limit on size.
        let overflowed = infer.overflowed;
        self.types.extend(pass.types.iter().map(|(span, ty)| (*span, replace_vars(&infer.resolve(ty), &Ty::Error))));
        infer.overflowed = overflowed;
    }
}

impl Context<'_> {
    /// The symbol of a variant, or of the struct or newtype whose only one it is.
    pub(in crate::types) fn variant_symbol(&self, id: AdtId, variant: usize) -> Symbol {
        if self.program[id].kind == AdtKind::Sum { Symbol::Variant(id, variant) } else { Symbol::Type(id) }
    }

    pub(in crate::types) fn index_def(&mut self, name: &Ident, def: Option<Def>) {
        let symbol = match def {
            Some(Def::Function(id)) => Symbol::Function(id),
            Some(Def::Adt(id)) => Symbol::Type(id),
            Some(Def::Trait(id)) => Symbol::Trait(id),
            Some(Def::Module(id)) => Symbol::Module(id),
            Some(Def::Capset(at)) => Symbol::Capset(self.input.declarations.capsets[at].1.span),
            Some(Def::Broken) | None => return,
        };
        self.index.name(name, symbol);
    }

    /// Notes the modules, types, traits and generic parameters that a path names.
    pub(in crate::types) fn index_path(&mut self, scope: &TypeScope, segments: &[Ident]) {
        let Some(first) = segments.first().filter(|first| self.index.is_on && first.name != "Self") else { return };
        if let Some(param) = self.generic_param(scope, &first.name) {
            return self.index.name(first, Symbol::GenericParam(param));
        }
        for (position, name) in segments.iter().enumerate() {
            self.index_def(name, self.type_name(scope, &segments[..=position]));
        }
    }

    /// Notes the names of capabilities, or others that stand alone for a type or a trait.
    pub(in crate::types) fn index_type_names(&mut self, module: ModuleId, names: &[Ident]) {
        if self.index.is_on {
            names.iter().for_each(|name| self.index_def(name, self.input.scopes.type_name(module, &name.name)));
        }
    }

    /// Notes an associated type of `bound` or of one of its supertraits.
    pub(in crate::types) fn index_assoc_type(&mut self, bound: &TraitRef, name: &Ident) {
        if self.index.is_on
            && let Some(owner) = self.assoc_owner(&Ty::Error, bound, &name.name)
            && let Some(position) = self.program[owner.id].assoc_types.iter().position(|it| it.name == name.name)
        {
            self.index.name(name, Symbol::AssocType(owner.id, position));
        }
    }

    /// Notes a constant that is used during translation. The local ones are the business of their body.
    pub(in crate::types) fn index_constant(&mut self, scope: &TypeScope, name: &Ident) {
        match self.generic_param(scope, &name.name) {
            Some(param) => self.index.name(name, Symbol::GenericParam(param)),
            None if scope.constants.iter().any(|(local, _)| *local == name.name) => {}
            None => self.index_def(name, self.input.scopes.value(scope.module, &name.name)),
        }
    }

    /// Notes the names in an expression that is evaluated, and never checked.
    pub(in crate::types) fn index_evaluated(&mut self, scope: &TypeScope, expr: ast::ExprId) {
        let mut open = Vec::from_iter(self.index.is_on.then_some(expr));
        while let Some(expr) = open.pop().map(|id| &self.unit(scope.module).ast.exprs[id]) {
            match &expr.kind {
                ExprKind::Name(name) => self.index_constant(scope, &Ident { name: name.clone(), span: expr.span }),
                ExprKind::Unary(_, operand) => open.push(*operand),
                ExprKind::Binary(_, left, right) => open.extend([*left, *right]),
                ExprKind::If { condition, then, otherwise } => open.extend(otherwise.iter().chain([condition, then])),
                ExprKind::Call(callee, args) => open.extend(args.iter().map(|arg| arg.value).chain([*callee])),
                ExprKind::Template(parts) => open.extend(parts.iter().filter_map(|part| match part {
                    ast::TemplatePart::Value(value, _) => Some(*value),
                    ast::TemplatePart::Text(_) => None,
                })),
                _ => {}
            }
        }
    }
}
