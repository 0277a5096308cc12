//! The built-in functions that this stage recognises or puts in, which it knows by their templates.

use foldhash::HashMap;

use crate::ir::{Body, Definition, ExprId, ExprKind, FnId, Function, Owner, Program, Ty};

pub(crate) const GETTER: &str = "(&$self).get(&$key).cloned()";
pub(crate) const LENT_ITEMS: &str = "(&$list).iter()";
pub(crate) const CLONED_ITEMS: &str = "$items.cloned()";
pub(crate) const CLONED_ITEM: &str = "$item.cloned()";
pub(crate) const SORT_LENT: &str = "$list.sorted_by_ref($compare)";
pub(crate) const SWAP_ITEMS: &str = "(&mut $list).swap_at($first, $second)";
pub(crate) const RESERVE: &str = "(&mut $list).reserve($count)";
pub(crate) const COUNT_ITEMS: &str = "(&$list).length()";
pub(crate) const COUNT_ROUNDS: &str = "(&$range).rounds()";

pub(crate) struct Builtins<'a> {
    by_template: HashMap<&'a str, FnId>,
    iterator_methods: HashMap<&'a str, FnId>,
}

impl<'a> Builtins<'a> {
    pub fn new(program: &'a Program) -> Self {
        let natives =
            || program.functions.iter().filter_map(|(id, function)| Some((id, function, template(function)?)));
        let is_forward = |function: &Function| matches!(function.params.first(), Some(first) if matches!(first.ty, Ty::Iterator { double_ended: false, .. }));
        Self {
            by_template: natives().map(|(id, _, template)| (template, id)).collect(),
            iterator_methods: natives()
                .filter(|(_, function, _)| is_forward(function))
                .map(|(id, function, _)| (&*function.name, id))
                .collect(),
        }
    }

    pub fn get(&self, template: &str) -> Option<FnId> {
        self.by_template.get(template).copied()
    }

    pub fn iterator_method(&self, name: &str) -> Option<FnId> {
        self.iterator_methods.get(name).copied()
    }
}

pub(crate) fn template(function: &Function) -> Option<&str> {
    if let Definition::Native(text) = &function.definition { Some(text) } else { None }
}

/// The arguments of `expr`, if it calls the built-in that has this template.
pub(crate) fn arguments<'b>(program: &Program, body: &'b Body, expr: ExprId, wanted: &str) -> Option<&'b [ExprId]> {
    let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return None };
    (template(&program[*callee]) == Some(wanted)).then_some(args)
}

/// Whether `call` asks a list or a string for its length.
pub(crate) fn is_length(program: &Program, body: &Body, call: ExprId) -> bool {
    matches!(body[call].kind, ExprKind::Call { callee, ref args, .. }
        if program[program[callee].module].builtin
            && matches!(args[..], [only] if matches!(body[only].ty, Ty::List(_) | Ty::Str))
            && (template(&program[callee]) == Some(COUNT_ITEMS)
                || matches!(&*program[callee].name, "len" | "length" | "is_empty"))
            && (program[callee].name == "len" && program[callee].owner == Owner::Module
                || matches!(program[callee].params[0].ty, Ty::List(_) | Ty::Str)))
}
