//! Writes a function, or a method in an `impl`, a trait or an extension.

use super::types::Ty;
use super::{Generator, NAMES, Scope};

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// Present for a method, which may change it.
    pub receiver: Option<Ty>,
    pub params: Vec<Ty>,
    pub result: Ty,
    /// It calls itself as often as a further, last argument says.
    pub is_recursive: bool,
}

impl Function {
    /// Whether its name alone is a value of the type that `params` and `result` tell.
    pub fn is_plain(&self) -> bool {
        self.receiver.is_none() && !self.is_recursive && !self.params.contains(&Ty::T)
    }
}

/// Where a function is declared.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Module,
    Inherent,
    Trait,
    Extension,
}

impl Generator {
    pub fn function(&mut self, name: String, fuel: u32) -> String {
        if self.rng.u32(..6) == 0 {
            return self.rebuilder(name, fuel);
        }
        let [is_generic, is_recursive, is_public, is_counted] = [3, 3, 6, 4].map(|one_in| self.rng.u32(..one_in) == 0);
        let home =
            [Home::Inherent, Home::Trait, Home::Extension].get(self.rng.usize(..6)).map_or(Home::Module, |it| *it);
        self.scope = Scope::default();
        let receiver = match home {
            Home::Module => None,
            Home::Inherent => Some(Ty::Record),
            _ if is_generic && self.rng.bool() => Some(Ty::T),
            _ => Some(self.ty()),
        };
        (self.scope.is_generic, self.fuel) = (is_generic, fuel);
        let mut params: Vec<Ty> = (0..self.rng.usize(1..=3)).map(|_| self.ty()).collect();
        let result = if self.rng.bool() { params[0].clone() } else { self.ty() };
        self.scope.can_propagate = matches!(result, Ty::Option(_));

        let mut declared: Vec<_> = NAMES.into_iter().zip(params.clone()).collect();
        // No other variable has this name, so a `T` is always at hand.
        declared.extend(is_generic.then_some(("t", Ty::T)));
        params.extend(is_generic.then_some(Ty::T));
        declared.iter().for_each(|(name, ty)| _ = self.declare_as(name, ty.clone(), false));
        receiver.iter().for_each(|ty| _ = self.declare_as("self", ty.clone(), true));
        let function = Function { name, receiver, params, result, is_recursive };
        let body = self.body(&function, fuel);

        let is_blanket = function.receiver == Some(Ty::T);
        let (own, outer) = if is_blanket { ("", "<T>") } else { (if is_generic { "<T>" } else { "" }, "") };
        let signature = |generic: &Ty| {
            let params = declared.iter().map(|(name, ty)| format!("{name}: {}", ty.with(generic)));
            let params = function.receiver.iter().map(|_| "self".into()).chain(params);
            let params: Vec<_> = params.chain(is_recursive.then(|| "rounds: int".into())).collect();
            let uses = if is_counted { " uses Counter" } else { "" };
            format!("@{}{own} ({}) -> {}{uses}", function.name, params.join(", "), function.result.with(generic))
        };
        let (whole, owner) = (format!("{} = {body};", signature(&Ty::T)), function.name.replace('s', "S"));
        let text = match (home, &function.receiver) {
            // `extend Sized` would be of every type that has the trait.
            (Home::Extension, Some(ty)) if *ty != Ty::Sized => format!("extend{outer} {ty} {{ {whole} }}\n"),
            (Home::Trait | Home::Extension, Some(ty)) => {
                let required = signature(if is_blanket { &Ty::This } else { &Ty::T });
                format!("trait {owner} {{ {required} }}\nimpl{outer} {ty}: {owner} {{ {whole} }}\n")
            }
            (Home::Inherent, Some(ty)) => format!("impl {ty} {{ {whole} }}\n"),
            _ => format!("{}{whole}\n", if is_public { "pub " } else { "" }),
        };
        self.functions.push(function);
        text
    }

    fn body(&mut self, function: &Function, fuel: u32) -> String {
        let body = self.block(2, Some(&function.result), 2);
        if !function.is_recursive {
            return body;
        }
        self.fuel = fuel / 2;
        let receiver = if function.receiver.is_some() { "self." } else { "" };
        let again = format!("{receiver}{}({}, rounds - 1)", function.name, self.arguments(&function.params, 2));
        let again = if self.rng.bool() { again } else { format!("same(value: {again})") };
        format!("if rounds > 0 then {again} else {body}")
    }
}
