//! Structs, sum types and newtypes, and what they derive.

use la_arena::ArenaMap;

use super::Declarer;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    AdtId, AdtKind, Field, Generics, Impl, ImplKind, Literal, NativeType, Predicate, Program, Serde, TraitId, TraitRef,
    Ty, Variant,
};
use crate::resolve::{Def, attribute};
use crate::syntax::ast::{self, Ident, Item, ItemKind, TypeBody};
use crate::types::codes;
use crate::types::context::{Context, TypeScope, identity};

pub(in crate::types) fn is_derivable(cx: &Context<'_>, id: TraitId) -> bool {
    let lang = &cx.program.lang;
    [lang.eq, lang.comparable, lang.hashable, lang.printable, lang.debug, lang.clone, lang.default, lang.value]
        .contains(&id)
}

impl Declarer<'_, '_> {
    pub(super) fn adt_scope(&self, id: AdtId) -> TypeScope {
        let adt = &self.cx.program[id];
        let self_ty = Some(Ty::adt(id, identity(&adt.generics.params)));
        TypeScope { params: adt.generics.params.clone(), self_ty, ..TypeScope::of(adt.module) }
    }

    pub(super) fn adts(&mut self) {
        for &(id, item, written) in &self.cx.input.declarations.adts {
            let mut scope = self.adt_scope(id);
            self.cx.program[id].generics.predicates = self.predicates(&mut scope, &written.generics);
            self.cx.program[id].variants = self.variants(&scope, self.cx.program[id].kind, written);
            self.cx.program[id].native = self.native(&scope, item, written);
            self.builtin_type(id, item);
            self.cx.program[id].repr = self.repr(&scope, item, written);
            self.derives(&scope, id, item, written);
            self.file_written_types(&scope);
        }
        self.reject_endless_structs();
    }

    /// No value can be made of a struct that holds itself, unless a sum type, a collection or a function lies between.
    fn reject_endless_structs(&mut self) {
        let mut visits = ArenaMap::default();
        let errors: Vec<Diagnostic> = self
            .cx
            .program
            .adts
            .iter()
            .filter_map(|(id, _)| endless_field(&self.cx.program, id, &mut visits))
            .collect();
        self.cx.diagnostics.extend(errors);
    }

    fn variants(&mut self, scope: &TypeScope, kind: AdtKind, written: &ast::TypeDef) -> Vec<Variant> {
        let variant = |name: &Ident, docs: &[Name], fields| Variant {
            name: name.name.clone(),
            docs: docs.to_vec(),
            span: name.span,
            fields,
        };
        match &written.body {
            TypeBody::Struct(fields) => {
                let fields = self.fields(scope, fields);
                for field in fields.iter().filter(|field| field.ty == Ty::Never) {
                    let error =
                        Diagnostic::new(codes::BAD_DECLARATION, field.span, "cannot use `Never` as struct field type");
                    self.cx.fail(error.note("no value of the struct could ever be made"));
                }
                vec![variant(&written.name, &[], fields)]
            }
            TypeBody::Sum(variants) => {
                self.reject_duplicates(variants.iter().map(|each| &each.name), "variant");
                variants.iter().map(|each| variant(&each.name, &each.docs, self.fields(scope, &each.fields))).collect()
            }
            TypeBody::Newtype(ast::Type { kind: ast::TypeKind::Path(path), .. }) if kind == AdtKind::Sum => {
                vec![variant(&path.segments[0], &[], Vec::new())]
            }
            TypeBody::Newtype(inner) => {
                let ty = self.cx.lower_complete(scope, inner);
                vec![variant(
                    &written.name,
                    &[],
                    vec![Field { name: "inner".into(), docs: Vec::new(), span: inner.span, ty }],
                )]
            }
            TypeBody::Opaque { .. } => Vec::new(),
        }
    }

    fn fields(&mut self, scope: &TypeScope, written: &[ast::Field]) -> Vec<Field> {
        self.reject_duplicates(written.iter().map(|field| &field.name), "field");
        let lower = |field: &ast::Field| Field {
            name: field.name.name.clone(),
            docs: field.docs.clone(),
            span: field.name.span,
            ty: self.cx.lower_complete(scope, &field.ty),
        };
        written.iter().map(lower).collect()
    }

    /// Whether Rust defines the type. `impl` headers ask this before the type's own declaration is read.
    pub(super) fn is_native(&self, id: AdtId) -> bool {
        let declarations = self.cx.input.declarations;
        let is_extern = |at: usize| declarations.externs.contains_key(&declarations.adts[at].1.span);
        self.cx.is_builtin(self.cx.program[id].module)
            || declarations.adts.binary_search_by_key(&id, |(id, ..)| *id).is_ok_and(is_extern)
    }

    fn native(&mut self, scope: &TypeScope, item: &Item, written: &ast::TypeDef) -> Option<NativeType> {
        if let Some(path) = self.rust_binding(scope.module, item) {
            return Some(NativeType {
                path,
                copy: attribute(item, "copy").is_some(),
                sendable: attribute(item, "unsendable").is_none(),
            });
        }
        let TypeBody::Opaque { symbol } = &written.body else { return None };
        let block = self.cx.input.declarations.externs.get(&item.span).map(|block| &block.kind);
        let prefix = match block {
            Some(ItemKind::Extern { abi, from, .. }) if abi.name == "rust" => from.as_ref(),
            _ => {
                let error = Diagnostic::new(codes::BAD_DECLARATION, written.name.span, "this type has no definition");
                self.cx.fail(error.note("only a type in an `extern \"rust\"` block can do without `= …`"));
                None
            }
        };
        let name = symbol.as_ref().unwrap_or(&written.name.name);
        let path = prefix.map_or(name.clone(), |prefix| format!("{prefix}::{name}").into());
        Some(NativeType {
            path,
            copy: false,
            sendable: written.derives.iter().any(|derived| derived.name == "Sendable"),
        })
    }

    fn repr(&mut self, scope: &TypeScope, item: &Item, written: &ast::TypeDef) -> Vec<Name> {
        let unit = self.cx.unit(scope.module);
        let mut words = Vec::new();
        for attribute in item.attributes.iter().filter(|attribute| attribute.name.name == "repr") {
            let args = attribute.args.iter().map(|arg| match &unit.ast.exprs[arg.value].kind {
                ast::ExprKind::Literal(Literal::Int(number)) => number.to_string().into(),
                _ => unit.word(arg.value).cloned().unwrap_or_default(),
            });
            let args: Vec<Name> = args.collect();
            let is_valid = match (&written.body, &args.iter().map(Name::as_str).collect::<Vec<_>>()[..]) {
                (TypeBody::Struct(_), ["c" | "packed"]) => true,
                (TypeBody::Struct(fields), ["transparent"]) => fields.len() == 1,
                (TypeBody::Struct(_), ["aligned", bytes]) => {
                    bytes.parse().is_ok_and(|n: u32| n.is_power_of_two() && n <= 1 << 29)
                }
                _ => false,
            };
            if is_valid {
                words.extend(args);
            } else {
                let note = "a struct takes `\"c\"`, `\"packed\"`, `\"aligned\", N` with a power of two, or `\"transparent\"` if it has one field";
                self.cx.fail(
                    Diagnostic::new(crate::resolve::codes::BAD_ATTRIBUTE, attribute.span, "invalid `#repr`").note(note),
                );
            }
        }
        words
    }

    fn derives(&mut self, scope: &TypeScope, id: AdtId, item: &Item, written: &ast::TypeDef) {
        let unit = self.cx.unit(scope.module);
        let args = item
            .attributes
            .iter()
            .filter(|attribute| attribute.name.name == "derive")
            .flat_map(|attribute| &attribute.args);
        let in_attributes =
            args.map(|arg| (unit.word(arg.value).map_or("", Name::as_str), unit.ast.exprs[arg.value].span));
        let is_opaque = self.cx.program[id].kind == AdtKind::Opaque;
        let lang = self.cx.program.lang;
        for (name, span) in in_attributes.chain(written.derives.iter().map(|name| (name.name.as_str(), name.span))) {
            match self.cx.input.scopes.core.types.get(name).map(|entry| entry.def) {
                Some(Def::Trait(derived)) if derived == lang.sendable && is_opaque => {}
                Some(Def::Trait(derived)) if is_derivable(self.cx, derived) => {
                    self.derive(id, derived, span);
                    if derived == lang.value {
                        self.derive(id, lang.clone, span);
                    }
                }
                _ if let Some(derived) = Serde::ALL.into_iter().find(|derived| derived.name() == name) => {
                    self.cx.program.interface.serde.push((id, derived));
                }
                _ => {
                    let error = Diagnostic::new(codes::BAD_DERIVE, span, format!("trait cannot be derived: `{name}`"));
                    let error =
                        error.note("Eq, Comparable, Hashable, Printable, Debug, Clone, Default, Value, Serialize and Deserialize can be");
                    let error = match name {
                        "PartialEq" => error.help("did you mean `Eq`?"),
                        "Ord" | "PartialOrd" => error.help("did you mean `Comparable`?"),
                        "Hash" => error.help("did you mean `Hashable`?"),
                        "Display" => error.help("did you mean `Printable`?"),
                        _ => error.suggest(
                            name,
                            ["Eq", "Comparable", "Hashable", "Printable", "Debug", "Clone", "Default", "Value"],
                        ),
                    };
                    self.cx.lost.derives.extend((!error.helps.is_empty()).then_some(id));
                    self.cx.fail(error);
                }
            }
        }
    }

    fn derive(&mut self, id: AdtId, derived: TraitId, span: Span) {
        let adt = &self.cx.program[id];
        if adt.derives.contains(&derived) {
            return;
        }
        let params = adt.generics.params.clone();
        let types = params.iter().filter(|param| self.cx.program[**param].const_type.is_none());
        let mut predicates: Vec<_> =
            types.map(|param| Predicate::new(Ty::Param(*param), TraitRef::plain(derived))).collect();
        predicates.extend(adt.generics.predicates.iter().cloned());
        let (module, self_ty) = (adt.module, Ty::adt(id, identity(&params)));
        self.cx.program[id].derives.push(derived);
        self.cx.add_impl(Impl {
            module,
            span,
            generics: Generics { params, predicates },
            self_ty,
            kind: ImplKind::Derived(derived),
            assoc_types: Vec::new(),
            methods: Vec::new(),
        });
    }
}

/// The error for the first field through which a search from `id` meets a struct that it is still inside.
fn endless_field(program: &Program, id: AdtId, is_open: &mut ArenaMap<AdtId, bool>) -> Option<Diagnostic> {
    if is_open.contains_idx(id) || program[id].kind == AdtKind::Sum {
        return None;
    }
    is_open.insert(id, true);
    let error = program[id].variants.iter().flat_map(|variant| &variant.fields).find_map(|field| {
        let mut parts = vec![&field.ty];
        while let Some(part) = parts.pop() {
            match part {
                Ty::Tuple(inner) => parts.extend(inner.iter()),
                Ty::Adt(inner, _) if is_open.get(*inner) == Some(&true) => {
                    let error = Diagnostic::new(
                        codes::CYCLE,
                        field.span,
                        format!("the recursive type `{}` has infinite size", program[*inner].name),
                    );
                    return Some(error.label("each value would hold another").help("put it in an `Option` or a list"));
                }
                Ty::Adt(inner, _) if let Some(error) = endless_field(program, *inner, is_open) => return Some(error),
                _ => {}
            }
        }
        None
    });
    is_open.insert(id, false);
    error
}
