//! Writes a call of a built-in function by filling in its template.

use foldhash::HashMap;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};

use super::inference::Unknowns;
use super::{Expected, Slot, Writer};
use crate::base::diagnostic::Span;
use crate::emit::foreign::is_primitive;
use crate::emit::nodes::{self, call, named, path, with_args};
use crate::emit::templates::{expr_hole, hole};
use crate::emit::types::Scope;
use crate::ir::{ExprId, ExprKind, FnId, Intrinsic, Literal, Piece, Receiver, Ty};
use crate::lower::facts::is_callable;
use crate::lower::ownership::Passing;

/// Where a hole stands in its template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    /// Before a `.`, where Rust borrows by itself.
    Receiver,
    /// Directly in the brackets of a call, whose signature may tell its type.
    Argument,
    Other,
}

impl Writer<'_> {
    pub(super) fn native(&mut self, expr: ExprId, callee: FnId, types: &[Ty], args: &[ExprId], slot: &Slot) -> Expr {
        let function = &self.program[callee];
        if let Some(printed) = self.print(callee, args) {
            return printed;
        }
        if let Some(plain) = self.plainly(callee, args) {
            return plain;
        }
        let Some(template) = self.scope.templates.get(self.program, callee) else {
            return self.broken("a built-in has no template");
        };
        let mut survey = Survey::default();
        survey.visit_expr(&template);

        let params = &function.generics.params;
        let mut type_holes: HashMap<String, Ty> =
            params.iter().zip(types).map(|(param, ty)| (self.program[*param].name.to_string(), ty.clone())).collect();
        if let crate::ir::Owner::Impl(block) = function.owner {
            type_holes.insert("Self".into(), self.program[block].self_ty.substitute(params, types));
        }
        let mut unknowns = Unknowns::new(params);
        let mut spelled = Unknowns::new(params);
        for param in params.iter().filter(|param| survey.names.contains(&self.program[**param].name.to_string())) {
            spelled.learn(&Ty::Param(*param));
        }
        if let (crate::ir::Owner::Impl(block), true) = (function.owner, survey.names.iter().any(|name| name == "Self"))
        {
            spelled.learn(&self.program[block].self_ty);
        }
        let is_open = !spelled.after(function.params.iter().map(|param| &param.ty)).is_empty();

        let mut values = HashMap::default();
        let passings = &self.scope.emitter.ownership.signatures[callee].params;
        for (at, ((&arg, param), &passing)) in args.iter().zip(&function.params).zip(passings).enumerate() {
            let position = survey.positions.get(&*param.name).copied().unwrap_or(Position::Other);
            // The runtime's function may be more generic than the declaration, unless the argument is a closure.
            // Its first argument then chooses the type.
            let expected = match unknowns.expected(&param.ty) {
                _ if position != Position::Argument => Expected::Free,
                expected if matches!(param.ty, Ty::Function { .. }) => expected,
                _ if at == 0 && !survey.exact.contains(&param.name.to_string()) => Expected::Free,
                // A key that is a string can be borrowed as more than one type.
                _ if passing == Passing::Borrowed && self.body[arg].ty == Ty::Str => Expected::Free,
                Expected::Exact => Expected::Inferred,
                expected => expected,
            };
            let slot = Slot::new(&param.ty.substitute(params, types), expected);
            let value = match (passing, position) {
                (Passing::Borrowed, _)
                    if is_callable(&param.ty) && self.is_unboxed(arg) && !self.types.is_place(self.body, arg) =>
                {
                    nodes::reference(self.value(arg, &Slot::new(&slot.ty, Expected::Free).unboxed(true)), false)
                }
                (Passing::Borrowed, Position::Receiver) if !self.is_unboxed(arg) || is_callable(&param.ty) => {
                    let place = self.place(arg, Expected::Free);
                    if place.layers.cell { place.exact() } else { place.expr }
                }
                (Passing::Borrowed, _) if is_callable(&param.ty) => self.place(arg, Expected::Free).borrowed(),
                (Passing::Mutable, Position::Receiver) => self.place_mut(arg).expr,
                _ => self.argument(arg, passing, &slot, false),
            };
            values.insert(param.name.to_string(), value);
        }

        let mut filled = Expr::clone(&template);
        Filler { scope: self.scope, values, types: type_holes, span: self.body[expr].span }.visit_expr_mut(&mut filled);
        if is_open && !slot.is_known() && !is_callable(&function.result) && function.result != Ty::Never {
            let identity = with_args(path("std::convert::identity"), vec![self.scope.arg(&self.body[expr].ty)]);
            return call(named(identity), [filled]);
        }
        filled
    }

    /// The calls that have a plainer spelling than their template, for the type of their argument.
    fn plainly(&mut self, callee: FnId, args: &[ExprId]) -> Option<Expr> {
        if let &[list, item] = args
            && let Some(array) = self.rust_array(list)
        {
            return Some(nodes::method(array, "contains", [self.place(item, Expected::Inferred).borrowed()]));
        }
        let &[only] = args else { return None };
        match (self.program.builtins.intrinsic(callee)?, &self.body[only].ty) {
            (Intrinsic::DropEarly, ty) if self.types.is_copy(ty) => {
                Some(nodes::assign(syn::parse_quote!(_), self.free(only)))
            }
            (Intrinsic::Items, _) => self.rust_range(only, true),
            (Intrinsic::Length, Ty::List(_) | Ty::Map(..) | Ty::Str)
                if self.program[callee].receiver == Receiver::None =>
            {
                Some(nodes::method(self.place(only, Expected::Free).expr, "length", []))
            }
            _ => None,
        }
    }

    /// `print` of a literal or a template builds no string of its own.
    fn print(&mut self, callee: FnId, args: &[ExprId]) -> Option<Expr> {
        let [message] = args else { return None };
        if self.program.builtins.intrinsic(callee) != Some(Intrinsic::Print) {
            return None;
        }
        match &self.body[*message].kind {
            ExprKind::Template(pieces) => Some(self.template("ori::println", None, pieces)),
            ExprKind::Literal(Literal::Str(text)) => {
                Some(self.template("ori::println", None, &[Piece::Text(text.clone())]))
            }
            _ => None,
        }
    }
}

/// `$name`, `&$name` or `&mut $name`, perhaps in brackets.
fn operand_hole(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Paren(inner) => operand_hole(&inner.expr),
        Expr::Reference(inner) => expr_hole(&inner.expr),
        _ => expr_hole(expr),
    }
}

/// Whether `function` is one such as `f64::sqrt`, whose owner is the type of its first argument.
fn is_of_primitive(function: &Expr) -> bool {
    let Expr::Path(function) = function else { return false };
    let mut steps = function.path.segments.iter().map(|step| &step.ident);
    steps.next().is_some_and(is_primitive) && steps.all(|name| name != "from")
}

/// The path with which the text of a function's name starts.
fn leading_path(function: &mut Expr) -> Option<&mut syn::Path> {
    let Expr::Path(function) = function else { return None };
    match function.qself.as_mut().map(|owner| &mut *owner.ty) {
        None => Some(&mut function.path),
        Some(syn::Type::Path(ty)) => Some(&mut ty.path),
        Some(_) => None,
    }
}

/// The holes of a template.
#[derive(Default)]
struct Survey {
    positions: HashMap<String, Position>,
    names: Vec<String>,
    /// The arguments of functions that take one type only.
    exact: Vec<String>,
}

impl Survey {
    fn note<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>, position: Position) {
        self.positions.extend(operands.into_iter().filter_map(operand_hole).map(|name| (name, position)));
    }
}

impl Visit<'_> for Survey {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Call(call) => {
                self.note(&call.args, Position::Argument);
                if is_of_primitive(&call.func) {
                    self.exact.extend(call.args.iter().filter_map(operand_hole));
                }
            }
            Expr::Field(field) => self.note([&*field.base], Position::Receiver),
            Expr::MethodCall(call) => {
                self.note([&*call.receiver], Position::Receiver);
                self.note(&call.args, Position::Argument);
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    fn visit_ident(&mut self, name: &syn::Ident) {
        self.names.extend(hole(name));
    }
}

struct Filler<'a> {
    scope: Scope<'a>,
    values: HashMap<String, Expr>,
    types: HashMap<String, Ty>,
    span: Span,
}

impl VisitMut for Filler<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(value) = operand_hole(expr).and_then(|name| self.values.remove(&name)) {
            *expr = value;
            return;
        }
        // `$T::name` and `$N` are paths that start with a type argument.
        if let Expr::Path(function) = expr
            && function.qself.is_none()
            && let Some(ty) = function.path.segments.first().and_then(|first| self.types.get(&hole(&first.ident)?))
        {
            let (ty, rest) = (self.scope.arg(ty), function.path.segments.iter().skip(1));
            *expr = if function.path.segments.len() == 1 {
                syn::parse_quote!(#ty)
            } else {
                syn::parse_quote!(<#ty> #(::#rest)*)
            };
            return;
        }
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::MethodCall(call) => call.method = self.scope.site(call.method.clone(), self.span),
            Expr::Macro(call) => call.mac.path = self.scope.site_path(call.mac.path.clone(), self.span),
            Expr::Call(call) => {
                if let Some(path) = leading_path(&mut call.func) {
                    *path = self.scope.site_path(path.clone(), self.span);
                }
            }
            _ => {}
        }
    }

    fn visit_generic_argument_mut(&mut self, argument: &mut syn::GenericArgument) {
        match argument {
            syn::GenericArgument::Type(ty) if let Some(filling) = self.type_at(ty) => {
                *argument = self.scope.arg(filling)
            }
            _ => visit_mut::visit_generic_argument_mut(self, argument),
        }
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        match self.type_at(ty) {
            Some(filling) => *ty = self.scope.ty(filling),
            None => visit_mut::visit_type_mut(self, ty),
        }
    }

    /// The input of a macro. The `&` of a borrowed hole is part of its value already.
    fn visit_token_stream_mut(&mut self, tokens: &mut TokenStream) {
        let mut filled: Vec<TokenTree> = Vec::new();
        for tree in std::mem::take(tokens) {
            match tree {
                TokenTree::Ident(name) if let Some(value) = hole(&name).and_then(|name| self.values.remove(&name)) => {
                    filled.pop_if(|last| matches!(last, TokenTree::Punct(mark) if mark.as_char() == '&'));
                    filled.extend(value.into_token_stream());
                }
                TokenTree::Group(group) => {
                    let mut inner = group.stream();
                    self.visit_token_stream_mut(&mut inner);
                    filled.push(Group::new(group.delimiter(), inner).into());
                }
                other => filled.push(other),
            }
        }
        *tokens = filled.into_iter().collect();
    }
}

impl Filler<'_> {
    fn type_at(&self, ty: &syn::Type) -> Option<&Ty> {
        let syn::Type::Path(ty) = ty else { return None };
        self.types.get(&hole(ty.path.get_ident()?)?)
    }
}
