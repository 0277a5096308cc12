//! Writes what `#derive` asks for: Ori's traits, and Rust's own where the fields allow them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Item;

use super::adts::is_reversed;
use super::parse;
use crate::emit::nodes::{ident, number};
use crate::emit::types::Scope;
use crate::ir::{AdtId, AdtKind, ImplId, ImplKind, TraitId, Ty};

/// The `#[derive(…)]` of a declared type.
pub(super) fn attribute(scope: Scope, id: AdtId) -> TokenStream {
    let lang = &scope.program.lang;
    let derives = |bound: TraitId| scope.program[id].derives.contains(&bound);
    let exact = |bound: TraitId| has_std(scope, id, bound, &mut Vec::new());
    let is_ordered = !is_reversed(scope, id);
    let all = [
        ("Clone", true),
        ("Copy", scope.ownership.types.derives_copy(id)),
        ("Debug", exact(lang.debug)),
        ("Default", derives(lang.default) && scope.program[id].kind != AdtKind::Sum),
        ("PartialEq", derives(lang.eq)),
        ("Eq", exact(lang.eq)),
        ("Hash", exact(lang.eq) && exact(lang.hashable)),
        ("PartialOrd", is_ordered && derives(lang.comparable)),
        ("Ord", exact(lang.eq) && exact(lang.comparable)),
    ];
    let names = all.into_iter().filter(|(_, wanted)| *wanted).map(|(name, _)| ident(name));
    quote!(#[derive(#(#names),*)])
}

/// Whether the type derives `bound`, and all its fields have Rust's `Debug`, `Eq`, `Hash` or `Ord` for it.
pub(super) fn has_std(scope: Scope, id: AdtId, bound: TraitId, open: &mut Vec<AdtId>) -> bool {
    let (adt, lang) = (&scope.program[id], &scope.program.lang);
    if open.contains(&id) {
        return true;
    }
    open.push(id);
    let collections_have_it = bound == lang.debug || bound == lang.eq && !scope.layout.host_implements();
    let mut lacks = |ty: &Ty| match ty {
        Ty::Float => bound != lang.debug,
        Ty::Map(..) => !collections_have_it,
        Ty::Function { .. } | Ty::Iterator { .. } | Ty::Object { .. } | Ty::Assoc(_) => true,
        Ty::Adt(held, _) if [lang.option, lang.result, lang.duration, lang.size].contains(held) => false,
        Ty::Adt(held, _) if scope.program[*held].native.is_some() => {
            let is_fixed = *held == lang.fixed_list && !scope.layout.host_implements();
            !collections_have_it || !is_fixed && ![lang.set, lang.error].contains(held)
        }
        Ty::Adt(held, _) => {
            !has_std(scope, *held, bound, open)
                || ![lang.debug, lang.eq].contains(&bound) && !has_std(scope, *held, lang.eq, &mut Vec::new())
        }
        _ => false,
    };
    adt.derives.contains(&bound)
        && (bound != lang.comparable || !is_reversed(scope, id))
        && !adt.variants.iter().flat_map(|variant| &variant.fields).any(|field| field.ty.contains(&mut lacks))
}

/// The `impl` of a derived trait, if Rust's `derive` does not write it.
pub(super) fn block(scope: Scope, id: ImplId, bound: TraitId) -> Vec<Item> {
    let (block, lang) = (&scope.program[id], &scope.program.lang);
    let Ty::Adt(adt, _) = block.self_ty else { return Vec::new() };
    let deriver = Deriver { scope, adt, ty: &block.self_ty };
    let method = match bound {
        _ if scope.program[adt].native.is_some() => return Vec::new(),
        _ if bound == lang.comparable => deriver.compare(),
        _ if bound == lang.hashable => deriver.hash(),
        _ if bound == lang.printable => deriver.printable(),
        _ if bound == lang.debug => deriver.debug(),
        _ if bound == lang.default && scope.program[adt].kind == AdtKind::Sum => deriver.default(),
        _ => return Vec::new(),
    };
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, clause, name, ty) =
        (&generics.params, &generics.clause, scope.trait_name(bound), scope.ty(&block.self_ty));
    let mut items = parse(quote!(impl #params #name for #ty #clause { #method }));
    if bound == lang.printable || (bound == lang.comparable && is_reversed(scope, adt)) {
        items.extend(companions(scope, id, bound));
    }
    items
}

/// What Rust needs beside an `impl` of `Printable` or `Comparable`.
pub(super) fn companions(scope: Scope, id: ImplId, bound: TraitId) -> Vec<Item> {
    let (block, lang) = (&scope.program[id], &scope.program.lang);
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, clause, ty) = (&generics.params, &generics.clause, scope.ty(&block.self_ty));
    let head = |name: TokenStream| quote!(impl #params #name for #ty #clause);
    let formats_itself = || {
        scope.program.impls.values().any(|other| {
            matches!(&other.kind, ImplKind::Trait(own) if own.id == lang.formattable)
                && matches!((&other.self_ty, &block.self_ty), (Ty::Adt(a, _), Ty::Adt(b, _)) if a == b)
        })
    };
    parse(match bound {
        _ if bound == lang.printable => printable_companions(&head, !formats_itself()),
        _ if bound == lang.comparable => {
            let head = head(quote!(PartialOrd));
            quote!(#head {
                fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                    Some(ori::Comparable::compare(self, other).into())
                }
            })
        }
        _ => TokenStream::new(),
    })
}

/// `Display`, and `Formattable` if the type `pads` its text. `head` gives the start of an `impl` of a trait.
pub(super) fn printable_companions(head: &dyn Fn(TokenStream) -> TokenStream, pads: bool) -> TokenStream {
    let formattable = pads.then(|| head(quote!(ori::Formattable))).into_iter();
    let display = head(quote!(std::fmt::Display));
    quote! {
        #(#formattable {
            fn format(&self, spec: ori::FormatSpec) -> ori::Str {
                spec.pad(self)
            }
        })*
        #display {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&ori::Printable::to_str(self))
            }
        }
    }
}

/// What a type that is held in cells tells the runtime: which of its values needs none.
pub(super) fn link(scope: Scope, id: AdtId) -> Vec<Item> {
    if !scope.ownership.types.is_linked(id) || scope.program[id].native.is_some() {
        return Vec::new();
    }
    let adt = &scope.program[id];
    let bounds = scope.generics(
        &adt.generics.params,
        if super::adts::has_bounds(scope, id) { &adt.generics.predicates } else { &[] },
    );
    let (params, clause) = (bounds.params, bounds.clause);
    let ty = scope.ty(&Ty::adt(id, adt.generics.params.iter().map(|param| Ty::Param(*param))));
    let is_bare = adt.kind == AdtKind::Sum && scope.hidden_fields(id).is_empty();
    let end = adt.variants.iter().position(|variant| is_bare && variant.fields.is_empty()).map(|variant| {
        let end = scope.variant_path(id, variant, &[]);
        quote! {
            const END: Option<&'static Self> = Some(&#end);
            fn is_end(&self) -> bool { matches!(self, #end) }
        }
    });
    parse(quote!(impl #params ori::Link for #ty #clause { #end }))
}

struct Deriver<'a> {
    scope: Scope<'a>,
    adt: AdtId,
    ty: &'a Ty,
}

impl Deriver<'_> {
    fn is_sum(&self) -> bool {
        self.scope.program[self.adt].kind == AdtKind::Sum
    }

    /// A pattern for a variant, and a reference to each of its fields. Those of a struct are reached through `owner`.
    fn open(&self, variant: usize, owner: &str, prefix: &str) -> (TokenStream, Vec<TokenStream>) {
        let (scope, owner) = (self.scope, ident(owner));
        let members: Vec<_> = (0..scope.program[self.adt].variants[variant].fields.len())
            .map(|at| scope.field_name(self.ty, variant, at))
            .collect();
        if !self.is_sum() {
            return (TokenStream::new(), members.iter().map(|member| quote!(&#owner.#member)).collect());
        }
        let names: Vec<_> = (0..members.len()).map(|at| format_ident!("{prefix}{at}")).collect();
        let path = scope.variant_path(self.adt, variant, &[]);
        let rest = (!scope.hidden_fields(self.adt).is_empty()).then(|| quote!(..));
        let pattern = match () {
            () if names.is_empty() && rest.is_none() => quote!(#path),
            () if scope.is_positional(self.adt, variant) => quote!(#path(#(#names,)* #rest)),
            () => quote!(#path { #(#members: #names,)* #rest }),
        };
        (pattern, names.iter().map(|name| quote!(#name)).collect())
    }

    /// `each` of the one variant of a struct, or a `match` with `each` for every variant.
    fn per_variant(&self, each: impl Fn(usize, &[TokenStream]) -> TokenStream) -> TokenStream {
        if !self.is_sum() {
            return each(0, &self.open(0, "self", "").1);
        }
        let arms = (0..self.scope.program[self.adt].variants.len()).map(|variant| {
            let (pattern, fields) = self.open(variant, "self", "field");
            let value = each(variant, &fields);
            quote!(#pattern => #value,)
        });
        quote!(match self { #(#arms)* })
    }

    fn name(&self, variant: usize) -> &str {
        let adt = &self.scope.program[self.adt];
        if self.is_sum() { &adt.variants[variant].name } else { &adt.name }
    }

    fn printable(&self) -> TokenStream {
        let body = self.per_variant(|variant, fields| {
            let name = self.name(variant);
            quote!(ori::write_variant(out, #name, &[#(#fields),*]))
        });
        quote!(fn write_to(&self, out: &mut ori::Str) { #body })
    }

    fn debug(&self) -> TokenStream {
        let adt = &self.scope.program[self.adt];
        let body = self.per_variant(|variant, fields| {
            let (name, labels) = (self.name(variant), adt.variants[variant].fields.iter().map(|field| &*field.name));
            match adt.kind {
                AdtKind::Struct => quote!(ori::debug_struct(out, #name, &[#((#labels, #fields)),*])),
                _ => quote!(ori::debug_variant(out, #name, &[#(#fields),*])),
            }
        });
        quote!(fn write_debug(&self, out: &mut ori::Str) { #body })
    }

    fn hash(&self) -> TokenStream {
        let body = self.per_variant(|variant, fields| {
            let position = self.is_sum().then(|| number(format!("{variant}_i64"))).map(|position| quote!(#position));
            let mut parts: Vec<TokenStream> = position.into_iter().chain(fields.iter().cloned()).collect();
            // The runtime hashes tuples of up to twelve parts.
            while parts.len() > 12 {
                parts = parts.chunks(12).map(|chunk| quote!((#(#chunk,)*))).collect();
            }
            match self.scope.program[self.adt].kind {
                AdtKind::Newtype => quote!(ori::Hashable::hash(#(#parts)*)),
                _ => quote!(ori::Hashable::hash(&(#(#parts,)*))),
            }
        });
        quote!(fn hash(&self) -> i64 { #body })
    }

    fn compare(&self) -> TokenStream {
        let chain = |ours: &[TokenStream], theirs: &[TokenStream]| {
            let mut steps = ours.iter().zip(theirs).map(|(a, b)| quote!(ori::Comparable::compare(#a, #b)));
            steps.next().map(|first| quote!(#first #(.then_with(|| #steps))*))
        };
        let variants = &self.scope.program[self.adt].variants;
        let arms: Vec<(TokenStream, TokenStream)> = (0..variants.len())
            .filter_map(|variant| {
                let ((left, ours), (right, theirs)) =
                    (self.open(variant, "self", "left"), self.open(variant, "other", "right"));
                Some((quote!((#left, #right)), chain(&ours, &theirs)?))
            })
            .collect();
        // Rust's derived order is that of the variants.
        let by_variant = quote!(PartialOrd::partial_cmp(self, other).map_or(ori::Ordering::Equal, ori::Ordering::from));
        let body = match &arms[..] {
            [] => by_variant,
            [(_, only)] if !self.is_sum() => only.clone(),
            _ => {
                let (patterns, values): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
                let others = (variants.len() > 1).then(|| quote!(_ => #by_variant,));
                quote!(match (self, other) { #(#patterns => #values,)* #others })
            }
        };
        quote!(fn compare(&self, other: &Self) -> ori::Ordering { #body })
    }

    /// The default of a sum type is its first variant.
    fn default(&self) -> TokenStream {
        let fields = (0..self.scope.program[self.adt].variants[0].fields.len())
            .map(|at| (at, crate::emit::nodes::call_path("Default::default", [])));
        let value = self.scope.construct(self.adt, self.ty, 0, &[], fields.collect());
        quote!(fn default() -> Self { #value })
    }
}
