//! Writes expressions that go through traits, generic types and capabilities, and calls of built-in methods.

use super::Generator;
use super::types::Ty;

impl Generator {
    /// A value of any type, by way of a trait, a generic type that holds a closure, or a provider.
    pub fn indirect(&mut self, ty: &Ty, depth: u32) -> String {
        let (choice, other) = (self.rng.u32(..9), self.ty_at_hand());
        let (lazy, tagged) = (Ty::Lazy(ty.clone().into()), Ty::Tagged(ty.clone().into()));
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        match choice {
            0 => format!("content(holder: {})", expr(&tagged)),
            1 => format!("content(holder: {})", expr(&lazy)),
            2 => format!("{}.held()", expr(&lazy)),
            3 => format!("{}.convert({})", expr(&Ty::Mapper(other.clone().into(), ty.clone().into())), expr(&other)),
            4 => format!("(Copies {{ value: {}, spare: 1 }}).to_list()[1]", expr(ty)),
            5 => format!("(with Counter = {} in {})", expr(&Ty::Record), expr(ty)),
            _ => {
                let start = expr(&Ty::Int);
                let (names, step) = self
                    .in_lambda(&Ty::Int, |it| (it.declare_all(&[Ty::Int, Ty::Int]), it.expr(&Ty::Int, depth.min(1))));
                let handler =
                    format!("handler(state: {start}) {{ tick: ({}) -> ({step}, {}) }}", names.join(", "), names[0]);
                format!("(with Counter = {handler} in {{ Counter.tick(amount: 3); {} }})", self.expr(ty, depth))
            }
        }
    }

    /// A call of a method that only some types have.
    pub fn method(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let (choice, other) = (self.rng.u32(..6), self.ty_at_hand());
        let described = if other.is_described() { other.clone() } else { Ty::list(Ty::Record) };
        let sized = [Ty::Record, Ty::Tree, Ty::Sized][self.rng.usize(..3)].clone();
        let can_wrap = self.scope.loops == 0;
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        Some(match (ty, choice) {
            (Ty::Int, 0) => format!("{}.weight(extra: {})", expr(&sized), expr(ty)),
            (Ty::Int, 1 | 2) => format!("Counter.tick(amount: {})", expr(ty)),
            (Ty::Int, 3) => format!("{}.clamp(min: 2, max: 9).min(other: {})", expr(ty), expr(ty)),
            (Ty::Int, 4) => format!("(max({}, {}) - 999).abs()", expr(ty), expr(ty)),
            (Ty::Int, _) => format!("({}.sum() % 1000)", expr(&Ty::list(Ty::Int))),
            (Ty::Float, _) => format!("{}.abs().sqrt().max(other: {})", expr(ty), expr(ty)),
            (Ty::Str, 0) => format!("{}.describe()", expr(&described)),
            (Ty::Str, 1) => format!("told(it: {})", expr(&described)),
            (Ty::Str, 2) => format!("told_all(all: [{}, {}])", expr(&described), expr(&Ty::Int)),
            (Ty::Str, 3) => format!("{}.substring(start: 1, end: {}).upper()", expr(ty), expr(&Ty::Int)),
            (Ty::Str, _) => format!("short(text: `{{{}:>4}}{{{}:#x}}`)", self.leaf(ty), self.leaf(&Ty::Int)),
            (Ty::Bool, _) if other.is_data() => {
                format!("{}.contains(value: {})", expr(&Ty::list(other.clone())), expr(&other))
            }
            (Ty::Record, _) => format!("({} + {})", expr(ty), expr(ty)),
            (Ty::List(_), 0) => format!("{}.reverse()", expr(ty)),
            (Ty::List(item), 1) => format!("{}.prepend(value: {}).take(count: 2)", expr(ty), expr(item)),
            (Ty::List(item), 2) => format!("{}.push(value: {}).swap(first: 0, second: 1)", expr(ty), expr(item)),
            (Ty::List(item), 3) if [Ty::Int, Ty::Str].contains(item) => format!("{}.sort()", expr(ty)),
            (Ty::List(item), _) => {
                let source = expr(&Ty::list(other.clone()));
                format!("few(xs: {source}).map(transform: {})", self.callback(&[other], item, depth))
            }
            (Ty::Map(value), 0..3) => {
                let source = expr(&Ty::Map(other.clone().into()));
                format!("{source}.map_values(transform: {})", self.callback(&[other], value, depth))
            }
            (Ty::Map(_), _) => format!("({{ ...{}, ...{} }}).remove(key: 2)", expr(ty), expr(ty)),
            (Ty::Mapper(from, to), _) if can_wrap => {
                let first = expr(&Ty::Mapper(from.clone(), other.clone().into()));
                format!("{first}.followed({})", self.callback(&[other], to, depth))
            }
            _ => return None,
        })
    }
}
