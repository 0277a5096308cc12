//! Named functions and closures. This is where the three capture models differ in Rust.

use proc_macro2::TokenStream;
use quote::quote;

use super::control::{Code, Destination};
use super::{Emitter, rust_type};
use crate::dynamic::CaptureModel;
use crate::dynamic::ir::{Expr, ExprKind, FunctionId, Program, Storage, Ty, VariableId};

impl Emitter<'_> {
    /// The script's top level, or a named function.
    pub(super) fn item(&mut self, id: FunctionId) -> TokenStream {
        let function = &self.program.functions[id];
        let scope = self.names.enter();
        let mut code = Code::default();
        if self.usage.may_recurse(id) {
            let check = self.blamed(quote!(check_stack()), function.span);
            code.statements.push(quote!(#check?;));
        }
        let mut parameters = Vec::new();
        if let Some(receiver) = function.receiver.filter(|_| self.usage.takes_receiver(self.program, id)) {
            let receiver = self.binding(receiver, &mut code);
            parameters.push(quote!(#receiver: This<'_>));
        }
        for parameter in &function.parameters {
            let (binding, ty) = (self.binding(parameter.variable, &mut code), self.types.variables[parameter.variable]);
            let ty = rust_type(ty);
            parameters.push(quote!(#binding: #ty));
        }
        (self.returns, self.assigns) = (self.types.results[id], false);
        self.emit(&function.body, Destination::Return, &mut code);
        self.names.leave(scope);
        let allowance = if has_dead_code(self.program, &function.body) {
            quote!(#[allow(unused)])
        } else if self.assigns {
            quote!(#[allow(unused_assignments)])
        } else {
            quote!()
        };
        let (name, result) = (&self.names.functions[id], rust_type(self.returns));
        quote!(#allowance fn #name(#(#parameters),*) -> Result<#result> { #code })
    }

    /// A `move` closure, after a statement for each capture that is more than a copy of bits.
    pub(super) fn closure(&mut self, id: FunctionId) -> TokenStream {
        let (function, model) = (&self.program.functions[id], self.program.language.model());
        let capture = |(variable, _): &(VariableId, _)| {
            let name = &self.names.variables[*variable];
            match model {
                CaptureModel::Copied => {
                    (self.types.variables[*variable] == Ty::Value).then(|| quote!(let #name = #name.clone();))
                }
                CaptureModel::Shared | CaptureModel::LateBound => Some(quote!(let #name = #name.share();)),
            }
        };
        let captures: Vec<_> = function.captures.iter().filter_map(capture).collect();

        let scope = self.names.enter();
        let outer = (std::mem::replace(&mut self.returns, Ty::Value), std::mem::take(&mut self.exits));
        let mut code = Code::default();
        let receiver = function.receiver.filter(|receiver| self.is_used(*receiver));
        let receiver = receiver.map_or_else(|| quote!(_), |receiver| self.binding(receiver, &mut code));
        let parameters: Vec<_> =
            function.parameters.iter().map(|each| self.binding(each.variable, &mut code)).collect();
        self.emit(&function.body, Destination::Return, &mut code);
        (self.returns, self.exits) = outer;
        self.names.leave(scope);

        let (mover, body) = ((!function.captures.is_empty()).then(|| quote!(move)), code.into_expression());
        let closure = quote!(#mover |#receiver, [#(#parameters),*]| #body);
        let closure = Code { statements: captures, value: Some(closure) }.into_expression();
        match model {
            CaptureModel::Copied => {
                let name = function.name.as_str();
                quote!(lox::function(#name, #closure))
            }
            CaptureModel::Shared => quote!(rhai::closure(#closure)),
            CaptureModel::LateBound => {
                let signature = function.parameters.iter().map(|parameter| {
                    let name = parameter.name.as_str();
                    if parameter.optional { quote!(Optional(#name)) } else { quote!(Required(#name)) }
                });
                quote!(rill::closure(&[#(#signature),*], #closure))
            }
        }
    }

    /// The pattern for a variable that arrives as a plain value. If it needs a cell, `code` makes one.
    pub(super) fn binding(&mut self, variable: VariableId, code: &mut Code) -> TokenStream {
        let pattern = self.pattern(variable);
        if self.program.storage(variable) == Storage::Cell {
            code.statements.push(quote!(let #pattern = Shared::new(#pattern);));
        }
        pattern
    }

    /// Names a new variable, with `mut` if it needs that.
    pub(super) fn pattern(&mut self, variable: VariableId) -> TokenStream {
        let name = self.names.declare(variable, &self.program.variables[variable].name, self.is_used(variable));
        let mutable = self.usage.uses(variable).changed && self.program.storage(variable) != Storage::Cell;
        if mutable { quote!(mut #name) } else { quote!(#name) }
    }

    fn is_used(&self, variable: VariableId) -> bool {
        let uses = self.usage.uses(variable);
        uses.reads > 0 || (uses.changed && self.program.storage(variable).is_guarded())
    }
}

/// Whether anything follows an expression that never finishes. A script may have such code, and rustc warns of it.
pub(super) fn has_dead_code(program: &Program, expr: &Expr) -> bool {
    let children = expr.children();
    let followed = match &expr.kind {
        ExprKind::Closure(function) => return has_dead_code(program, &program.functions[*function].body),
        ExprKind::If(..) | ExprKind::And(..) | ExprKind::Or(..) => 1,
        ExprKind::Block(_) | ExprKind::Loop(..) | ExprKind::For(..) => children.len().saturating_sub(1),
        ExprKind::Labeled(..) | ExprKind::Try(..) => 0,
        _ => children.len(),
    };
    children[..followed].iter().any(|child| child.ty.get() == Ty::Never)
        || children.into_iter().any(|child| has_dead_code(program, child))
}
