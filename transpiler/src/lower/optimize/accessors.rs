//! Puts the bodies of small getters and setters in the place of their calls, where a function reads an item through
//! one and stores an item of the same collection. `aliases` can then see that the two are one item.

use la_arena::ArenaMap;

use crate::ir::{Body, Expr, ExprId, ExprKind, FnId, Owner, Receiver, Role, Ty, Tys};
use crate::lower::facts::{
    Path, TypeFacts, as_local, changed_place, has_writes, indexes, is_repeatable, outcome_source, unwrapped,
};
use crate::lower::normalize::{Core, Rewriter, duplicate, with_operands};

/// The most nodes that such a function has.
const SIZE: usize = 32;

/// A function that only reads one item, or only stores one.
struct Accessor {
    body: Body,
    /// Its one expression.
    value: ExprId,
    /// The parameter that holds the collection, and the path from there.
    param: usize,
    collection: Path,
    stores: bool,
}

pub(crate) fn accessors(core: &mut Core) {
    let types = TypeFacts::new(&core.program);
    let all: ArenaMap<FnId, Accessor> =
        core.bodies.iter().filter_map(|(id, body)| Some((id, accessor(core, &types, id, body)?))).collect();
    core.each_body(|rewriter| {
        let (mut calls, mut items) = (Vec::new(), Vec::new());
        let body = &*rewriter.body;
        let mut stored = None;
        body.walk(body.value, &mut |expr| match &body[expr].kind {
            ExprKind::Assign { place, .. } => stored = Some(*place),
            ExprKind::Index(..) => {
                items.extend(rewriter.types.target(body, expr).map(|path| (path, stored == Some(expr))))
            }
            ExprKind::Call { callee, args, .. } if let Some(accessor) = all.get(*callee) => {
                let holder = rewriter.types.path(body, args[accessor.param]);
                let path = holder.map(|it| if it.indirect { it } else { it.join(&accessor.collection.fields) });
                items.extend(path.clone().map(|path| (path, accessor.stores)));
                calls.extend(path.map(|path| (expr, path, accessor)));
            }
            _ => {}
        });
        for (call, path, accessor) in calls.into_iter().rev() {
            if items.iter().any(|(other, stores)| *stores != accessor.stores && other.overlaps(&path)) {
                rewriter.inline(call, accessor);
            }
        }
    });
}

fn accessor(core: &Core, types: &TypeFacts, id: FnId, body: &Body) -> Option<Accessor> {
    let (program, function, mut value) = (&*core.program, &core.program[id], body.value);
    while let ExprKind::Block { statements, value: last } = &body[value].kind {
        let mut parts = statements
            .iter()
            .map(|it| if let crate::ir::Stmt::Expr(only) = it { Some(*only) } else { None })
            .chain(last.map(Some));
        value = parts.next()?.filter(|_| parts.next().is_none())?;
    }
    let (item, stores) = match body[value].kind {
        ExprKind::Assign { place, .. } if function.receiver == Receiver::Mutable => (place, true),
        ExprKind::Coalesce { value, .. } => (value, false),
        _ => (outcome_source(program, body, unwrapped(program, body, value).unwrap_or(value)), false),
    };
    let collection = types.target(body, item).filter(|_| matches!(body[item].kind, ExprKind::Index(..)))?;
    let param = body.params.iter().position(|param| *param == collection.root).filter(|at| !stores || *at == 0)?;
    let (mut size, mut is_plain) = (0, function.role == Role::Function && !matches!(function.owner, Owner::Trait(_)));
    body.walk(value, &mut |expr| {
        let (ty, kind) = (&body[expr].ty, &body[expr].kind);
        size += 1;
        is_plain &= !types.has_lifetime(ty)
            && !ty.contains(&mut |part| part.hides_contents() || matches!(part, Ty::Assoc(_)))
            && (expr == value || changed_place(program, kind).is_none())
            && with_operands(kind, &mut |operand| operand).is_some();
    });
    (is_plain && size <= SIZE).then(|| Accessor { body: body.clone(), value, param, collection, stores })
}

impl Rewriter<'_> {
    fn inline(&mut self, call: ExprId, accessor: &Accessor) {
        let ExprKind::Call { callee, types, args } = self.body[call].kind.clone() else { return };
        let source = &accessor.body;
        let mentions = |param: usize| {
            let mut count = 0;
            source.walk(accessor.value, &mut |expr| {
                count += usize::from(as_local(source, expr) == Some(source.params[param]))
            });
            count
        };
        // The value that a setter stores is computed once, and nothing that could show comes before it.
        let is_stored = |at: usize| {
            matches!(source[accessor.value].kind, ExprKind::Assign { place, value, .. }
                if as_local(source, value) == Some(source.params[at]) && mentions(at) == 1
                    && indexes(source, place).iter().all(|index| self.effects.of(source, *index).is_pure()))
        };
        let fits = |(at, arg): (usize, &ExprId)| {
            is_repeatable(self.body, *arg) && self.is_inert(*arg)
                || is_stored(at) && !has_writes(self.program, self.body, *arg)
        };
        if args.iter().enumerate().all(fits)
            && !types.iter().any(|ty| self.types.has_lifetime(ty) || ty.contains(&mut Ty::hides_contents))
        {
            let copy = self.import(source, accessor.value, callee, &types, &args);
            self.replace(call, copy);
        }
    }

    fn import(&mut self, source: &Body, expr: ExprId, callee: FnId, types: &Tys, args: &[ExprId]) -> ExprId {
        if let Some(at) = source.params.iter().position(|param| as_local(source, expr) == Some(*param)) {
            return if is_repeatable(self.body, args[at]) { duplicate(self.body, args[at]) } else { args[at] };
        }
        let params = &self.program[callee].generics.params;
        let import = &mut |operand| self.import(source, operand, callee, types, args);
        let mut kind = with_operands(&source[expr].kind, import).unwrap_or(ExprKind::Error);
        if let ExprKind::Call { types: own, .. } = &mut kind {
            *own = own.iter().map(|ty| ty.substitute(params, types)).collect();
        }
        self.body.exprs.alloc(Expr { kind, ty: source[expr].ty.substitute(params, types), span: source[expr].span })
    }
}
