//! Has a panic in embedded code name its Ori file and line.
//!
//! Rust gives all the code of a macro one position, and the host owns the panic hook. So what can panic is written as
//! `ori::At("file:line").gives(…)`. That guard is forgotten when the value arrives, and so only an unwinding drops it.

use proc_macro2::{TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, UnOp, parse_quote};

use super::Origin;
use crate::emit::sites::{site_of, site_of_index};

pub(super) struct Guards<'a> {
    origin: &'a dyn Fn(usize) -> Origin,
    /// The place of the innermost guard. Its line needs no other.
    current: Option<String>,
    /// The next expression is used where it is, and passing it to a guard would move it.
    is_place: bool,
}

impl<'a> Guards<'a> {
    pub fn new(origin: &'a dyn Fn(usize) -> Origin) -> Self {
        Self { origin, current: None, is_place: false }
    }

    fn place(&mut self, expr: &mut Expr) {
        self.is_place = true;
        self.visit_expr_mut(expr);
    }

    fn operands(&mut self, expr: &mut Expr, is_place: bool) {
        match expr {
            Expr::Paren(inner) if is_place => self.place(&mut inner.expr),
            Expr::Field(syn::ExprField { base: expr, .. })
            | Expr::Unary(syn::ExprUnary { expr, .. })
            | Expr::Reference(syn::ExprReference { expr, .. })
            | Expr::Let(syn::ExprLet { expr, .. }) => self.place(expr),
            Expr::Index(index) => {
                self.place(&mut index.expr);
                self.visit_expr_mut(&mut index.index);
            }
            Expr::Assign(syn::ExprAssign { left, right, .. }) | Expr::Binary(syn::ExprBinary { left, right, .. }) => {
                self.place(left);
                self.place(right);
            }
            Expr::Call(syn::ExprCall { func: target, args, .. })
            | Expr::MethodCall(syn::ExprMethodCall { receiver: target, args, .. }) => {
                self.place(target);
                args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::Match(choice) => {
                self.place(&mut choice.expr);
                choice.arms.iter_mut().for_each(|arm| self.visit_arm_mut(arm));
            }
            Expr::Closure(closure) => {
                let outer = self.current.take();
                self.visit_expr_mut(&mut closure.body);
                self.current = outer;
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

impl VisitMut for Guards<'_> {
    fn visit_item_const_mut(&mut self, _: &mut syn::ItemConst) {}

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        let Some(init) = &mut local.init else { return };
        let pattern = if let syn::Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
        self.is_place = !matches!(pattern, syn::Pat::Ident(name) if name.by_ref.is_none());
        self.visit_expr_mut(&mut init.expr);
        init.diverge.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let is_place = std::mem::take(&mut self.is_place);
        let place = site(expr, is_place).map(self.origin).map(|origin| format!("{}:{}", origin.file, origin.line));
        let Some(place) = place.filter(|place| self.current.as_ref() != Some(place)) else {
            return self.operands(expr, is_place);
        };
        let mut guard: syn::ExprMethodCall = parse_quote!(ori::At(#place).gives());
        let outer = self.current.replace(place);
        self.operands(expr, is_place);
        self.current = outer;
        guard.args.push(std::mem::replace(expr, Expr::PLACEHOLDER));
        *expr = Expr::MethodCall(guard);
    }
}

/// The site of `expr` itself, or of a place that it uses.
fn site(expr: &Expr, is_place: bool) -> Option<usize> {
    let in_path = |path: &syn::Path| {
        path.segments.iter().filter(|step| site_of_index(&step.ident).is_none()).find_map(|step| site_of(&step.ident))
    };
    match expr {
        Expr::Call(call) if let Expr::Path(callee) = &*call.func => in_path(&callee.path),
        Expr::MethodCall(call) => site_of(&call.method).or_else(|| indexed(&call.receiver)),
        // The one macro that is no expression declares a constant's cache.
        Expr::Macro(call) if !call.mac.path.is_ident("thread_local") => {
            in_path(&call.mac.path).or_else(|| in_tokens(call.mac.tokens.clone()))
        }
        Expr::Assign(syn::ExprAssign { left, right, .. }) | Expr::Binary(syn::ExprBinary { left, right, .. }) => {
            indexed(left).or_else(|| indexed(right))
        }
        // A `let` keeps a temporary alive only for a reference that it takes directly.
        Expr::Reference(reference) if starts_with_name(&reference.expr) => indexed(&reference.expr),
        Expr::Unary(unary) if !matches!(unary.op, UnOp::Deref(_)) => indexed(&unary.expr),
        Expr::Index(_) | Expr::Field(_) | Expr::Unary(_) if !is_place => indexed(expr),
        _ => None,
    }
}

/// The place that `expr` is a part of.
fn holder(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Index(syn::ExprIndex { expr, .. })
        | Expr::Field(syn::ExprField { base: expr, .. })
        | Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), expr, .. }) => Some(expr),
        _ => None,
    }
}

fn starts_with_name(place: &Expr) -> bool {
    holder(place).map_or(matches!(place, Expr::Path(_)), starts_with_name)
}

/// The site of an index on the way to `place`.
fn indexed(place: &Expr) -> Option<usize> {
    if let Expr::Index(index) = place
        && let Expr::Call(call) = &*index.index
        && let Expr::Path(mark) = &*call.func
        && let Some(site) = mark.path.get_ident().and_then(site_of_index)
    {
        return Some(site);
    }
    indexed(holder(place)?)
}

fn in_tokens(tokens: TokenStream) -> Option<usize> {
    tokens.into_iter().find_map(|tree| match tree {
        TokenTree::Ident(name) => site_of(&name),
        TokenTree::Group(group) => in_tokens(group.stream()),
        TokenTree::Punct(_) | TokenTree::Literal(_) => None,
    })
}
