//! Spells types, bounds and paths as one module sees them.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{GenericArgument, Ident, Type, parse_quote};

use super::Emitter;
use super::names::{Declaration, Names, escape, spelling};
use super::nodes::{ident, member, number, path, with_args};
use crate::ir::{AdtId, AdtKind, ModuleId, ParamId, Predicate, TraitId, TraitRef, Ty};
use crate::lower::ownership::Passing;

/// The emitter, as it stands in one Rust module.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub emitter: &'a Emitter<'a>,
    pub module: ModuleId,
    /// The code is in the module of a declaration that stands apart from `module`.
    pub apart: bool,
    /// The generic parameters that have other names here.
    pub renamed: &'a [(ParamId, Ident)],
}

impl<'a> std::ops::Deref for Scope<'a> {
    type Target = Emitter<'a>;

    fn deref(&self) -> &Emitter<'a> {
        self.emitter
    }
}

/// The `<…>` of a declaration, and its `where` clause.
pub(super) struct Generics {
    pub params: Option<TokenStream>,
    pub clause: Option<TokenStream>,
}

impl<'a> Scope<'a> {
    pub fn new(emitter: &'a Emitter<'a>, module: ModuleId) -> Self {
        Self { emitter, module, apart: false, renamed: &[] }
    }

    /// The scope in which `declaration` itself is written.
    pub fn of(self, declaration: Declaration) -> Self {
        Self { apart: self.names.apart.contains_key(&declaration), ..self }
    }

    /// The path from here to the item `name` of `module`. It is relative, so the code may stand anywhere in a crate.
    pub fn item(&self, module: ModuleId, name: &Ident) -> syn::Path {
        if module == self.module && !self.apart {
            return name.clone().into();
        }
        self.through_root(self.names.modules.get(module), name)
    }

    fn through_root(&self, module: Option<&Ident>, name: &Ident) -> syn::Path {
        let up = (self.module != self.program.root || self.apart).then(|| ident("super"));
        let steps = up.into_iter().chain(module.cloned()).chain([name.clone()]);
        syn::Path { leading_colon: None, segments: steps.map(syn::PathSegment::from).collect() }
    }

    /// The path of one of the program's own types, traits or extensions.
    pub fn declared(&self, declaration: Declaration) -> syn::Path {
        match self.names.apart.get(&declaration) {
            Some(module) => self.through_root(Some(module), self.names.of(declaration)),
            None => self.item(declaration.module(self.program), self.names.of(declaration)),
        }
    }

    pub fn adt_path(&self, adt: AdtId) -> syn::Path {
        match &self.program[adt].native {
            Some(native) if self.program[self.program[adt].module].builtin => path(&native.path),
            Some(native) => match syn::parse_str(&native.path) {
                Ok(written) => self.rust_path(written),
                Err(_) => escape(&spelling(&native.path)).into(),
            },
            None => self.declared(Declaration::Adt(adt)),
        }
    }

    /// The path of a constructor. `args` are the type's arguments, if they must be spelled.
    pub fn variant_path(&self, adt: AdtId, variant: usize, args: &[Ty]) -> syn::Path {
        let (declared, lang) = (&self.program[adt], &self.program.lang);
        let name = || Names::variant(declared, variant);
        match declared.kind {
            _ if adt == lang.option || adt == lang.result => with_args(name().into(), self.args(args)),
            AdtKind::Sum => member(with_args(self.adt_path(adt), self.args(args)), name()),
            _ => with_args(self.adt_path(adt), self.args(args)),
        }
    }

    /// Whether the fields of a variant have positions in Rust, and no names.
    pub fn is_positional(&self, adt: AdtId, variant: usize) -> bool {
        let declared = &self.program[adt];
        let unnamed = |field: &crate::ir::Field| field.name.starts_with(|c: char| c.is_ascii_digit());
        match declared.kind {
            AdtKind::Newtype => true,
            AdtKind::Sum => declared.native.is_some() || declared.variants[variant].fields.iter().any(unnamed),
            AdtKind::Struct | AdtKind::Opaque => false,
        }
    }

    /// How Rust names a field of a struct, a variant or a tuple.
    pub fn field_name(&self, ty: &Ty, variant: usize, field: usize) -> syn::Member {
        match ty {
            Ty::Adt(adt, _) if !self.is_positional(*adt, variant) => {
                Names::field(&self.program[*adt], variant, field).into()
            }
            _ => field.into(),
        }
    }

    /// The type of a value that can be stored. A function or an iterator is boxed.
    pub fn ty(&self, ty: &Ty) -> Type {
        let applied = |name: syn::Path, args: Vec<GenericArgument>| {
            let name = with_args(name, args);
            Type::Path(syn::TypePath { attrs: vec![], qself: None, path: name })
        };
        let plain = |name: &str| applied(path(name), Vec::new());
        match ty {
            Ty::Int => plain("i64"),
            Ty::Float => plain("f64"),
            Ty::Bool => plain("bool"),
            Ty::Char => plain("char"),
            Ty::Byte => plain("u8"),
            Ty::Str => plain("ori::Str"),
            Ty::Never => plain("ori::Never"),
            Ty::List(item) => applied(path("ori::List"), vec![self.arg(item)]),
            Ty::Map(key, value) => applied(path("ori::Map"), vec![self.arg(key), self.arg(value)]),
            Ty::Tuple(parts) => {
                let elems = parts.iter().map(|part| self.ty(part)).collect();
                Type::Tuple(syn::TypeTuple { attrs: vec![], paren_token: Default::default(), elems })
            }
            Ty::Adt(adt, args) => applied(self.adt_path(*adt), self.args(args)),
            Ty::Function { .. } => {
                let (pointer, bound) = (path(self.function_box(ty)), self.callable_bound(ty));
                parse_quote!(#pointer<dyn #bound>)
            }
            Ty::Iterator { item, .. } => applied(path(iterator_box(ty)), vec![self.arg(item)]),
            Ty::Object { traits, send } => {
                let args = traits.iter().flat_map(|bound| self.args(&bound.args)).collect();
                applied(self.object_path(traits, *send), args)
            }
            Ty::Param(param) => applied(self.param(*param).into(), Vec::new()),
            Ty::Assoc(projection) => {
                let (base, name) = (self.ty(&projection.base), self.names.assoc_type(&projection.name));
                let owner = self.trait_path(&projection.owner);
                parse_quote!(<#base as #owner>::#name)
            }
            Ty::Void | Ty::ConstInt(_) | Ty::ConstBool(_) | Ty::Var(_) | Ty::Opaque(..) | Ty::Error => parse_quote!(()),
        }
    }

    /// The pointer that holds a function of the type `ty`.
    pub fn function_box(&self, ty: &Ty) -> &'static str {
        match self.ownership.unshared.contains(ty) {
            true if self.names.all_types.contains("Box") => "std::boxed::Box",
            true => "Box",
            false => pointer(matches!(ty, Ty::Function { send: true, .. })),
        }
    }

    pub fn param(&self, param: ParamId) -> Ident {
        let renamed = self.renamed.iter().find(|(other, _)| *other == param);
        renamed.map_or_else(|| self.names.param(self.program, param), |(_, name)| name.clone())
    }

    pub fn arg(&self, ty: &Ty) -> GenericArgument {
        match ty {
            Ty::ConstInt(value) if *value >= 0 => GenericArgument::Const(number(value)),
            Ty::ConstInt(value) => GenericArgument::Const(parse_quote!({ #value })),
            Ty::ConstBool(value) => GenericArgument::Const(parse_quote!(#value)),
            _ => GenericArgument::Type(self.ty(ty)),
        }
    }

    pub fn args(&self, types: &[Ty]) -> Vec<GenericArgument> {
        types.iter().map(|ty| self.arg(ty)).collect()
    }

    /// The types of the `params` of a `function` type, with a `&` on those that are lent.
    pub fn argument_types(&self, function: &Ty, params: &[Ty]) -> Vec<Type> {
        let spelled = |(at, param)| match self.ty(param) {
            ty if self.ownership.arguments.lends(function, at) => parse_quote!(&#ty),
            ty => ty,
        };
        params.iter().enumerate().map(spelled).collect()
    }

    /// `Fn(A) -> R` or `Iterator<Item = T>`, with `Send + Sync` if the type asks for them.
    fn callable_bound(&self, ty: &Ty) -> TokenStream {
        let threads = |send: &bool| send.then(|| quote!(+ Send + Sync));
        match ty {
            Ty::Function { params, result, send } => {
                let (params, threads) = (self.argument_types(ty, params), threads(send));
                let result = (**result != Ty::Void).then(|| self.ty(result)).into_iter();
                quote!(Fn(#(#params),*) #(-> #result)* #threads)
            }
            Ty::Iterator { item, double_ended, send } => {
                let (item, threads) = (self.ty(item), threads(send));
                let name = ident(if *double_ended { "DoubleEndedIterator" } else { "Iterator" });
                quote!(#name<Item = #item> #threads)
            }
            _ => TokenStream::new(),
        }
    }

    /// The type of a parameter, or with `Kept` of an unboxed result.
    pub fn passed(&self, ty: &Ty, passing: Passing) -> TokenStream {
        let bound = || self.callable_bound(ty);
        let send = matches!(ty, Ty::Function { send: true, .. });
        let (prefix, inner) = match passing {
            Passing::Owned => (quote!(), quote::ToTokens::into_token_stream(self.ty(ty))),
            Passing::Cell => {
                let ty = self.ty(ty);
                (quote!(), quote!(ori::Shared<#ty>))
            }
            Passing::Borrowed => (quote!(&), quote::ToTokens::into_token_stream(self.ty(ty))),
            Passing::Mutable => (quote!(&mut), quote::ToTokens::into_token_stream(self.ty(ty))),
            Passing::Callback => (quote!(impl), bound()),
            Passing::Kept => (quote!(impl), bound().into_iter().chain(quote!(+ Clone + 'static)).collect()),
            Passing::CallbackRef | Passing::CallbackDyn => {
                let (keyword, bound) =
                    (if passing == Passing::CallbackRef { quote!(impl) } else { quote!(dyn) }, bound());
                (quote!(&), if send { quote!((#keyword #bound)) } else { quote!(#keyword #bound) })
            }
        };
        quote!(#prefix #inner)
    }

    /// A trait's name alone.
    pub fn trait_name(&self, id: TraitId) -> syn::Path {
        match &self.program[id].native {
            Some(native) => path(native),
            None if self.names.traits.contains_idx(id) => self.declared(Declaration::Trait(id)),
            None => path(&format!("ori::{}", self.program[id].name)),
        }
    }

    pub fn trait_path(&self, bound: &TraitRef) -> syn::Path {
        with_args(self.trait_name(bound.id), self.args(&bound.args))
    }

    /// A trait as a bound. `Clone` gives nothing, since every type is.
    pub fn bound(&self, bound: &TraitRef, assoc: &[(crate::base::Name, Ty)]) -> Option<TokenStream> {
        let lang = &self.program.lang;
        if bound.id == lang.clone || bound.id == lang.drop {
            return None;
        }
        if bound.id == lang.sendable || bound.id == lang.value {
            return self.program.concurrency.atomic.then(|| quote!(Send + Sync));
        }
        let fixed = assoc.iter().map(|(name, ty)| {
            let (name, ty) = (self.names.assoc_type(name), self.ty(ty));
            parse_quote!(#name = #ty)
        });
        let name = with_args(self.trait_name(bound.id), self.args(&bound.args).into_iter().chain(fixed).collect());
        Some(quote!(#name))
    }

    /// What every Ori type is, and then `more`.
    pub fn value_bounds(&self, send: bool, more: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let mut bounds: Vec<TokenStream> = Vec::new();
        for bound in more.into_iter().chain([quote!(Clone)]).chain(send.then(|| quote!(Send + Sync))) {
            if bounds.iter().all(|known| known.to_string() != bound.to_string()) {
                bounds.push(bound);
            }
        }
        quote!(#(#bounds +)* 'static)
    }

    /// The same for the traits `bounds`, less what one of the program's own implies.
    pub fn bounds_of<'b>(
        &self,
        send: bool,
        bounds: impl Iterator<Item = (&'b TraitRef, &'b [(crate::base::Name, Ty)])>,
    ) -> TokenStream {
        let (mut is_value, mut spelled) = (false, Vec::new());
        for (bound, assoc) in bounds {
            is_value |= !self.program[self.program[bound.id].module].builtin;
            spelled.extend(self.bound(bound, assoc));
        }
        if is_value && !send { quote!(#(#spelled)+*) } else { self.value_bounds(send, spelled) }
    }

    /// Declares `params`. A predicate on one of them stands beside it, and any other in the `where` clause.
    pub fn generics(&self, params: &[ParamId], predicates: &[Predicate]) -> Generics {
        let bound = |predicate: &Predicate| self.bound(&predicate.bound, &predicate.assoc);
        let declare = |param: &ParamId| {
            let name = self.param(*param);
            if let Some(ty) = &self.program[*param].const_type {
                let ty = self.ty(ty);
                return quote!(const #name: #ty);
            }
            let own = predicates.iter().filter(|predicate| predicate.ty == Ty::Param(*param));
            let bounds = self.bounds_of(self.program[*param].send, own.map(|own| (&own.bound, &own.assoc[..])));
            quote!(#name: #bounds)
        };
        let declared = params.iter().map(declare);
        let others: Vec<TokenStream> = (predicates.iter())
            .filter(|predicate| !matches!(predicate.ty, Ty::Param(param) if params.contains(&param)))
            .filter_map(|predicate| bound(predicate).map(|bound| (self.ty(&predicate.ty), bound)))
            .map(|(ty, bound)| quote!(#ty: #bound))
            .collect();
        Generics {
            params: (!params.is_empty()).then(|| quote!(<#(#declared),*>)),
            clause: (!others.is_empty()).then(|| quote!(where #(#others),*)),
        }
    }
}

/// The counted pointer of a boxed function or a trait object.
pub(super) fn pointer(send: bool) -> &'static str {
    if send { "Arc" } else { "Rc" }
}

/// The runtime's box for an iterator of the type `ty`.
pub(super) fn iterator_box(ty: &Ty) -> &'static str {
    match ty {
        Ty::Iterator { double_ended: true, send: true, .. } => "ori::SendDoubleEndedIter",
        Ty::Iterator { double_ended: true, .. } => "ori::DoubleEndedIter",
        Ty::Iterator { send: true, .. } => "ori::SendIter",
        _ => "ori::Iter",
    }
}
