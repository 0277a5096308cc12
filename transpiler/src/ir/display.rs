//! Types as Ori spells them, for messages.

use super::{Program, TraitRef, Ty};

impl Program {
    /// `ty` in Ori's syntax. What is not known shows as `_`.
    pub fn show(&self, ty: &Ty) -> String {
        match ty {
            Ty::Int => "int".into(),
            Ty::Float => "float".into(),
            Ty::Bool => "bool".into(),
            Ty::Char => "char".into(),
            Ty::Byte => "byte".into(),
            Ty::Str => "str".into(),
            Ty::Void => "void".into(),
            Ty::Never => "Never".into(),
            Ty::List(item) => format!("[{}]", self.show(item)),
            Ty::Map(key, value) => format!("{{{}: {}}}", self.show(key), self.show(value)),
            Ty::Tuple(parts) if parts.len() == 1 => format!("({},)", self.show_all(parts)),
            Ty::Tuple(parts) => format!("({})", self.show_all(parts)),
            Ty::Adt(id, args) => match &**args {
                [item, max] if *id == self.lang.fixed_list => format!("[{}, max {}]", self.show(item), self.show(max)),
                _ => self.show_applied(&self[*id].name, args),
            },
            Ty::Function { params, result, .. } => format!("({}) -> {}", self.show_all(params), self.show(result)),
            Ty::Iterator { item, double_ended: false, .. } => format!("Iterator<{}>", self.show(item)),
            Ty::Iterator { item, .. } => format!("DoubleEndedIterator<{}>", self.show(item)),
            Ty::Object { traits, .. } => {
                traits.iter().map(|bound| self.show_trait(bound)).collect::<Vec<_>>().join(" + ")
            }
            Ty::Param(param) => self[*param].name.to_string(),
            Ty::Assoc(projection) => format!("{}.{}", self.show(&projection.base), projection.name),
            Ty::ConstInt(value) => value.to_string(),
            Ty::ConstBool(value) => value.to_string(),
            Ty::Opaque(function, _) => format!("impl of @{}", self[*function].name),
            Ty::Var(_) | Ty::Error => "_".into(),
        }
    }

    /// A trait and its arguments in Ori's syntax.
    pub fn show_trait(&self, bound: &TraitRef) -> String {
        self.show_applied(&self[bound.id].name, &bound.args)
    }

    fn show_applied(&self, name: &str, args: &[Ty]) -> String {
        if args.is_empty() { name.into() } else { format!("{name}<{}>", self.show_all(args)) }
    }

    fn show_all(&self, types: &[Ty]) -> String {
        types.iter().map(|ty| self.show(ty)).collect::<Vec<_>>().join(", ")
    }
}
