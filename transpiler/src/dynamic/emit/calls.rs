//! Calls of the runtime and of named functions, and the places that they change.

use proc_macro2::{Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::values::Piece;
use super::{Emitter, without_brackets};
use crate::base::diagnostic::Span;
use crate::dynamic::builtin::{Builtin, Unboxed};
use crate::dynamic::ir::{Argument, Callee, Expr, ExprKind, FunctionId, Place, Step, Ty, VariableId};

impl Emitter<'_> {
    pub(super) fn call(&mut self, callee: &Callee, arguments: &[Argument], whole: &Expr) -> Piece {
        let operands: Vec<&Expr> = arguments.iter().flat_map(Argument::children).collect();
        let piece = match callee {
            Callee::Builtin(builtin) => match self.unboxed(builtin, &operands, whole.span) {
                Some(piece) => piece,
                None => self.builtin(builtin, builtin.name, arguments, whole.span),
            },
            Callee::Update(operator) => self.update(operator, arguments, whole.span),
            Callee::Function(function) => self.named(*function, arguments, whole.span),
        };
        let natural = piece.ty;
        Piece { ty: whole.ty.get(), ..piece }.diverging_as(natural)
    }

    /// The cheaper form of `builtin`, if it has one for these operands.
    fn unboxed(&mut self, builtin: &Builtin, operands: &[&Expr], span: Span) -> Option<Piece> {
        let types: Vec<Ty> = operands.iter().map(|operand| operand.ty.get()).collect();
        let ((form, ty), result) = (builtin.unboxed(&types)?, builtin.result(&types));
        let operands: Vec<_> = operands.iter().map(|operand| self.operand(operand, ty)).collect();
        Some(match form {
            Unboxed::Operand => Piece::pure(quote!(#(#operands)*), result),
            Unboxed::Operator(operator) => {
                let symbol = punctuation(operator.spelling().1);
                let (last, first) = (operands.last(), &operands[..operands.len() - 1]);
                Piece::pure(quote!(#(#first)* #symbol #last), result)
            }
            Unboxed::Checked => {
                let (module, name) = (&self.module, format_ident!("{}", builtin.name));
                Piece::result(self.blamed(quote!(#module::int::#name(#(#operands),*)), span), result)
            }
        })
    }

    fn builtin(&mut self, builtin: &Builtin, name: &str, arguments: &[Argument], span: Span) -> Piece {
        let passed: Vec<_> = if builtin.formats {
            vec![self.format_args(arguments, span)]
        } else {
            arguments.iter().map(|argument| self.argument(argument, span)).collect()
        };
        let (module, name) = (&self.module, format_ident!("{name}"));
        let call = quote!(#module::#name(#(#passed),*));
        match (self.held(arguments), builtin.fallible) {
            (_, false) if builtin.returns == Ty::Never => {
                let error = self.blamed(quote!(Err(#call)), span);
                Piece::action(quote!(return #error), Ty::Never)
            }
            (None, false) => Piece::action(call, builtin.returns),
            (held, true) => self.fallible(held, call, builtin.returns, span),
            (held, false) => self.fallible(held, quote!(Ok(#call)), builtin.returns, span),
        }
    }

    /// Rust shows an integer and a `bool` as all of the languages do.
    fn format_args(&mut self, pieces: &[Argument], span: Span) -> TokenStream {
        let (mut format, mut values) = (String::new(), Vec::new());
        for piece in pieces {
            let value = match piece {
                Argument::Text(text) => {
                    format += &text.replace("{", "{{").replace("}", "}}");
                    continue;
                }
                Argument::Borrowed(part) if let ty @ (Ty::Int | Ty::Bool) = part.ty.get() => self.operand(part, ty),
                _ => {
                    let (value, module) = (self.argument(piece, span), &self.module);
                    quote!(#module::show(#value))
                }
            };
            format += "{}";
            values.push(without_brackets(value));
        }
        quote!(format_args!(#format #(, #values)*))
    }

    /// A compound assignment. An unboxed variable gets a plain one.
    fn update(&mut self, operator: &Builtin, arguments: &[Argument], span: Span) -> Piece {
        if let [Argument::Place(Place { root, .. }), Argument::Borrowed(right)] = arguments
            && let ty @ (Ty::Bool | Ty::Int | Ty::Float) = self.types.variables[*root]
        {
            let left = Expr::read(*root, span);
            left.ty.set(ty);
            // Without such a form the right side never gives a value, or the variable would be boxed.
            let value = self.unboxed(operator, &[&left, right], span).map(|piece| piece.value());
            let value = value.unwrap_or_else(|| self.operand(right, ty));
            let name = &self.names.variables[*root];
            self.assigns = true;
            return Piece::action(quote!(#name = #value), Ty::Unit);
        }
        self.builtin(&Builtin::fallible(operator.name, Ty::Unit), &format!("{}_assign", operator.name), arguments, span)
    }

    fn named(&mut self, id: FunctionId, arguments: &[Argument], span: Span) -> Piece {
        let parameters = &self.program.functions[id].parameters;
        let (receiver, plain) = arguments.split_at(arguments.len() - parameters.len());
        let receiver = self.usage.takes_receiver(self.program, id).then(|| match receiver {
            [Argument::Place(place)] => {
                let place = self.place(place, span);
                quote!(This::bound(#place))
            }
            [handed_on] => self.argument(handed_on, span),
            _ => quote!(This::unbound()),
        });
        let plain = plain.iter().flat_map(Argument::children).zip(parameters);
        let plain = plain.map(|(operand, parameter)| self.operand(operand, self.types.variables[parameter.variable]));
        let passed: Vec<_> = receiver.into_iter().chain(plain).collect();
        let (name, result) = (&self.names.functions[id], self.types.results[id]);
        let call = quote!(#name(#(#passed),*));
        match self.held(arguments) {
            // The function blames its own lines.
            None => Piece::result(call, result),
            held => self.fallible(held, call, result, span),
        }
    }

    /// The cell or `this` that a call with these arguments holds.
    fn held(&self, arguments: &[Argument]) -> Option<VariableId> {
        match arguments.first()? {
            Argument::Place(Place { root, .. }) | Argument::Held(Expr { kind: ExprKind::Read(root), .. }) => {
                Some(*root).filter(|root| self.program.storage(*root).is_guarded())
            }
            _ => None,
        }
    }

    fn fallible(&self, held: Option<VariableId>, call: TokenStream, ty: Ty, span: Span) -> Piece {
        let call = match held.map(|root| &self.names.variables[root]) {
            Some(name) => quote!(#name.with(|#name| #call)),
            None => call,
        };
        Piece::result(self.blamed(call, span), ty)
    }

    fn argument(&mut self, argument: &Argument, span: Span) -> TokenStream {
        let mut values = |all: &[Expr]| all.iter().map(|item| self.operand(item, Ty::Value)).collect::<Vec<_>>();
        match argument {
            Argument::Array(all) | Argument::Slice(all) => {
                let (all, borrow) = (values(all), matches!(argument, Argument::Slice(_)).then(|| quote!(&)));
                quote!(#borrow [#(#all),*])
            }
            Argument::Owned(value) => self.operand(value, Ty::Value),
            Argument::Held(Expr { kind: ExprKind::Read(root), .. }) if self.program.storage(*root).is_guarded() => {
                self.place(&Place::variable(*root), span)
            }
            Argument::Borrowed(value) | Argument::Held(value) => self.borrowed(value),
            Argument::Place(place) => self.place(place, span),
            Argument::Receiver(receiver) => {
                let name = &self.names.variables[*receiver];
                quote!(#name)
            }
            Argument::Text(text) => {
                let text = text.as_str();
                quote!(#text)
            }
            Argument::Entries(entries) => {
                let keys = entries.iter().map(|(key, _)| key.as_str());
                let values: Vec<_> = entries.iter().map(|(_, value)| self.operand(value, Ty::Value)).collect();
                quote!([#((#keys, #values)),*])
            }
        }
    }

    /// `place` as a `&mut Value`. Within `with`, the name of a cell is that already.
    fn place(&mut self, place: &Place, span: Span) -> TokenStream {
        let name = &self.names.variables[place.root];
        let root = if self.program.storage(place.root).is_guarded() { quote!(#name) } else { quote!(&mut #name) };
        place.steps.iter().fold(root, |whole, step| {
            let (kind, key) = match step {
                Step::Index(key) => ("index", self.borrowed(key)),
                Step::Property(name) => ("property", self.argument(&Argument::Text(name.clone()), span)),
            };
            let (module, function) =
                (&self.module, format_ident!("{kind}_{}", if place.is_receiver { "receiver" } else { "mut" }));
            let part = self.blamed(quote!(#module::#function(#whole, #key)), span);
            if place.is_receiver { quote!(&mut *#part?) } else { quote!(#part?) }
        })
    }
}

fn punctuation(symbol: &str) -> TokenStream {
    let spacing = |at: usize| if at + 1 < symbol.len() { Spacing::Joint } else { Spacing::Alone };
    symbol
        .char_indices()
        .map(|(at, character)| proc_macro2::TokenTree::from(Punct::new(character, spacing(at))))
        .collect()
}
