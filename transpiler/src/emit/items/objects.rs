//! Writes the types of trait objects.
//!
//! Every Ori value can be cloned, so no Ori trait is one that Rust can put behind `dyn`. For each set of traits that
//! is used as a type there is a hidden trait that can be, and a newtype around a counted pointer to it which
//! implements the real traits. Generic code then takes an object like any other value.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Item};

use super::functions::Header;
use super::{derives, parse, traits};
use crate::emit::names::{Namespace, is_camel_case, snake_case, text_of};
use crate::emit::nodes::{allow, ident};
use crate::emit::types::{Scope, pointer};
use crate::ir::{FnId, ParamId, Receiver, TraitId, TraitRef, Ty};
use crate::lower::ownership::Passing;

/// The kinds of object that the output has mentioned so far.
pub(in crate::emit) struct Objects {
    kinds: Vec<Kind>,
    /// The names of the root module's types.
    pub names: Namespace,
}

#[derive(Clone)]
struct Kind {
    traits: Vec<TraitId>,
    send: bool,
    name: Ident,
    hidden: Ident,
}

impl Objects {
    pub fn new(names: Namespace) -> Self {
        Self { kinds: Vec::new(), names }
    }

    /// The names of the objects' types.
    pub fn public_names(&self) -> impl Iterator<Item = &Ident> {
        self.kinds.iter().map(|kind| &kind.name)
    }
}

impl Scope<'_> {
    /// The path of the type of objects that have these traits.
    pub(in crate::emit) fn object_path(&self, traits: &[TraitRef], send: bool) -> syn::Path {
        let traits: Vec<TraitId> = traits.iter().map(|bound| bound.id).collect();
        let objects = &mut *self.objects.borrow_mut();
        let at =
            objects.kinds.iter().position(|kind| kind.traits == traits && kind.send == send).unwrap_or_else(|| {
                let words: String = send
                    .then_some("Send")
                    .into_iter()
                    .chain(traits.iter().map(|id| &*self.program[*id].name))
                    .collect();
                let (name, hidden) =
                    (objects.names.claim(&format!("Any{words}")), objects.names.claim(&format!("Dyn{words}")));
                objects.kinds.push(Kind { traits, send, name, hidden });
                objects.kinds.len() - 1
            });
        self.item(self.program.root, &objects.kinds[at].name)
    }
}

/// The items for every kind of object, those that these items mention included.
pub(super) fn items(scope: Scope) -> Vec<Item> {
    let kinds = (0..).map_while(|at| scope.objects.borrow().kinds.get(at).cloned());
    let write = |kind: Kind| {
        let renamed = distinct_params(scope, &kind);
        parse(Object::new(Scope { renamed: &renamed, ..scope }, &kind).tokens())
    };
    kinds.flat_map(write).collect()
}

/// Names for the parameters of the object's traits, which differ from each other and from those of all its methods.
fn distinct_params(scope: Scope, kind: &Kind) -> Vec<(ParamId, Ident)> {
    let (program, object) = (scope.program, Object::new(scope, kind));
    let mut taken = Namespace::default();
    for &method in object.bounds.iter().flat_map(|bound| &program[bound.id].methods) {
        let own = &program[method].generics.params[scope.inherited_params(method)..];
        own.iter().for_each(|param| taken.reserve(&text_of(&scope.param(*param))));
    }
    let mut name = |param| taken.claim_beside(&text_of(&scope.param(param)), |name| scope.names.is_type(program, name));
    object.params.iter().map(|param| (*param, name(*param))).collect()
}

struct Object<'a> {
    scope: Scope<'a>,
    kind: &'a Kind,
    params: Vec<ParamId>,
    /// The traits and all their supertraits.
    bounds: Vec<TraitRef>,
}

/// What one method adds to the hidden trait, to its blanket `impl`, and to the newtype's `impl` of the real trait.
#[derive(Default)]
struct Forwarding {
    declaration: TokenStream,
    definition: TokenStream,
    method: TokenStream,
}

impl<'a> Object<'a> {
    fn new(scope: Scope<'a>, kind: &'a Kind) -> Self {
        let (program, lang) = (scope.emitter.program, &scope.program.lang);
        let own = |id: &TraitId| &program[*id].generics.params[1..];
        let mut bounds: Vec<TraitRef> = kind
            .traits
            .iter()
            .map(|id| TraitRef { id: *id, args: own(id).iter().map(|param| Ty::Param(*param)).collect() })
            .collect();
        let mut done = 0;
        while let Some(bound) = bounds.get(done).cloned() {
            for parent in &program[bound.id].supertraits {
                let parent = parent.map(|arg| arg.substitute(own(&bound.id), &bound.args));
                bounds.extend((!bounds.contains(&parent)).then_some(parent));
            }
            done += 1;
        }
        bounds.retain(|bound| ![lang.clone, lang.drop, lang.sendable, lang.value].contains(&bound.id));
        Self { scope, kind, params: kind.traits.iter().flat_map(own).copied().collect(), bounds }
    }

    fn tokens(&self) -> TokenStream {
        let (scope, Kind { name, hidden, send, .. }) = (self.scope, self.kind);
        let (pointer, threads) = (ident(pointer(*send)), send.then(|| quote!(+ Send + Sync)));
        let predicates: Vec<_> = (self.kind.traits.iter())
            .flat_map(|id| &scope.program[*id].generics.predicates)
            .filter(|predicate| matches!(predicate.ty, Ty::Param(param) if self.params.contains(&param)))
            .cloned()
            .collect();
        let declared = scope.generics(&self.params, &predicates).params;
        let names: Vec<Ident> = self.params.iter().map(|param| scope.param(*param)).collect();
        let args = (!names.is_empty()).then(|| quote!(<#(#names),*>));
        let bare = (!names.is_empty()).then(|| quote!(<#(#names: Clone + 'static),*>));
        let named = self.bounds.iter().filter(|bound| self.kind.traits.contains(&bound.id));
        let value_bounds = scope.bounds_of(*send, named.map(|bound| (bound, &[][..])));
        let inner: Vec<_> = declared.iter().flat_map(|params| params.clone().into_iter().skip(1)).collect();
        let blanket =
            if inner.is_empty() { quote!(<Held: #value_bounds>) } else { quote!(<Held: #value_bounds, #(#inner)*) };
        let head = |bound: TokenStream| quote!(impl #declared #bound for #name #args);

        let (mut declarations, mut definitions, mut impls) = (Vec::new(), Vec::new(), Vec::new());
        let (mut changes, mut hidden_names) = (false, Namespace::with(&["dyn_duplicate"]));
        for bound in &self.bounds {
            // A blanket `impl` is then that of each value that the object can hold too, and Rust allows no second one.
            if scope.program.blanket_for_object(&self.kind.traits, *send, bound.id).is_some() {
                continue;
            }
            let methods = &scope.program[bound.id].methods;
            changes |= methods.iter().any(|method| scope.program[*method].receiver == Receiver::Mutable);
            let forwardings: Vec<Forwarding> =
                methods.iter().map(|method| self.forwarding(bound, *method, &mut hidden_names)).collect();
            let (path, bodies) = (scope.trait_path(bound), forwardings.iter().map(|forwarding| &forwarding.method));
            let start = head(quote!(#path));
            impls.push(quote!(#start { #(#bodies)* }));
            declarations
                .push(forwardings.iter().map(|forwarding| forwarding.declaration.clone()).collect::<TokenStream>());
            definitions.extend(forwardings.into_iter().map(|forwarding| forwarding.definition));
        }
        let has = |id: TraitId| self.bounds.iter().any(|bound| bound.id == id);
        if has(scope.program.lang.printable) {
            impls.push(derives::printable_companions(&head, !has(scope.program.lang.formattable)));
        }
        let held = quote!(#pointer<dyn #hidden #args #threads>);
        let unique = changes.then(|| {
            declarations.push(quote!(fn dyn_duplicate(&self) -> #held;));
            definitions.push(quote!(fn dyn_duplicate(&self) -> #held { #pointer::new(self.clone()) }));
            quote! {
                fn unique(object: &mut Self) -> &mut (dyn #hidden #args #threads + 'static) {
                    if #pointer::get_mut(&mut object.0).is_none() {
                        object.0 = #hidden::dyn_duplicate(&*object.0);
                    }
                    #pointer::get_mut(&mut object.0).expect("the copy has one owner")
                }
            }
        });
        // The object has its own traits, so without a bound that it lacks this would overlap Rust's `From<T> for T`.
        let conversion = scope.layout.adds_rust_traits().then(|| {
            let inner = if inner.is_empty() { quote!(>) } else { quote!(, #(#inner)*) };
            quote! {
                impl<Held: std::marker::Unpin + #value_bounds #inner std::convert::From<Held> for #name #args {
                    fn from(value: Held) -> Self { Self::new(value) }
                }
                /// This never holds, which keeps the object itself out of the conversion above.
                impl #bare std::marker::Unpin for #name #args where for<'never> Self: Copy {}
            }
        });
        let words: Vec<String> = self.kind.traits.iter().map(|id| format!("`{}`", scope.program[*id].name)).collect();
        let doc = format!(" A value of any type that has {}.", words.join(" and "));
        let unread = allow(declarations.iter().all(TokenStream::is_empty).then_some("dead_code"));
        let unstyled = allow((!is_camel_case(name)).then_some("non_camel_case_types"));
        quote! {
            #[doc = #doc]
            #[derive(Clone)]
            #unread #unstyled
            pub struct #name #bare(#held);
            impl #declared #name #args {
                pub fn new(value: impl #value_bounds) -> Self {
                    Self(#pointer::new(value))
                }
                #unique
            }
            #(#impls)*
            #conversion
            #unstyled trait #hidden #bare { #(#declarations)* }
            impl #blanket #hidden #args for Held { #(#definitions)* }
        }
    }

    fn forwarding(&self, bound: &TraitRef, id: FnId, hidden_names: &mut Namespace) -> Forwarding {
        let (scope, hidden) = (self.scope, &self.kind.hidden);
        let Some(name) = traits::method_name(scope, id) else { return Forwarding::default() };
        let (function, declared) = (&scope.program[id], &scope.program[bound.id].generics.params);
        let resolve = |ty: &Ty| ty.substitute(&declared[1..], &bound.args);
        let passings: Vec<Passing> = scope.ownership.signatures[id]
            .params
            .iter()
            .map(|passing| if *passing == Passing::Kept { Passing::Owned } else { *passing })
            .collect();
        let header = Header { passings: &passings, unboxed_result: false, ..Header::declared(scope, id, name.clone()) };
        let signature = header.signature(scope, id, &resolve);

        let needs_self = |ty: &Ty| ty.contains(&mut |part| *part == Ty::Param(declared[0]));
        let types = function.params.iter().skip(1).map(|param| &param.ty).chain([&function.result]);
        if !header.method || function.generics.params.len() > declared.len() || types.into_iter().any(needs_self) {
            let message = format!("`{}` cannot be called on a trait object", function.name);
            let method = quote!(#[allow(unused_variables)] #signature { unreachable!(#message) });
            return Forwarding { method, ..Forwarding::default() };
        }

        let arguments = header.arguments();
        let (lent, receiver, object) = match passings[0] {
            Passing::Mutable => (Passing::Mutable, quote!(self), quote!(Self::unique(self))),
            Passing::Borrowed => (Passing::Borrowed, quote!(self), quote!(&*self.0)),
            _ => (Passing::Borrowed, quote!(self.clone()), quote!(&*self.0)),
        };
        let inner = hidden_names.claim(&format!("dyn_{}", snake_case(function.name.trim_matches('_'))));
        let hidden_passings: Vec<Passing> = std::iter::once(lent).chain(passings[1..].iter().copied()).collect();
        let hidden_header = Header { name: inner.clone(), passings: &hidden_passings, ..header };
        let (lints, hidden_signature) =
            (allow(hidden_header.lints(scope, id)), hidden_header.signature(scope, id, &resolve));
        let path = scope.trait_path(bound);
        Forwarding {
            declaration: quote!(#lints #hidden_signature;),
            definition: quote!(#lints #hidden_signature { <Held as #path>::#name(#receiver #(, #arguments)*) }),
            method: quote!(#lints #signature { #hidden::#inner(#object #(, #arguments)*) }),
        }
    }
}
