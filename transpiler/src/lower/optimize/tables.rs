//! Builds a collection once, as a constant, where the program spells out all its items and only reads it.

use foldhash::{HashMap, HashSet};
use la_arena::Arena;

use crate::base::Name;
use crate::ir::{Access, Body, Definition, ExprId, ExprKind, FnId, Function, Intrinsic, LocalId, Role, Ty};
use crate::lower::facts::{as_local, changed_place, children, is_short_list, plain_let};
use crate::lower::normalize::{Core, Rewriter, with_operands};

pub(crate) fn tables(core: &mut Core) {
    let mut found = Vec::new();
    core.each_body(|rewriter| {
        let runs_once =
            rewriter.program[rewriter.id].role != Role::Function || rewriter.program.main == Some(rewriter.id);
        let mut finder = Finder {
            rewriter,
            read: HashSet::default(),
            kept: HashSet::default(),
            names: HashMap::default(),
            found: Vec::new(),
        };
        finder.visit(rewriter.body.value, !runs_once);
        let Finder { kept, names, found: tables, .. } = finder;
        for table in tables {
            match names.get(&table) {
                Some(local) if kept.contains(local) => {}
                local => {
                    found.push((rewriter.id, table, local.map_or("table".into(), |it| rewriter.body[*it].name.clone())))
                }
            }
        }
    });
    found.into_iter().for_each(|(id, table, name)| make_constant(core, id, table, name));
}

struct Finder<'a> {
    rewriter: &'a Rewriter<'a>,
    /// The operands that are only looked at.
    read: HashSet<ExprId>,
    /// The locals that are used in another way.
    kept: HashSet<LocalId>,
    /// For the value of a `let`, its local.
    names: HashMap<ExprId, LocalId>,
    found: Vec<ExprId>,
}

impl Finder<'_> {
    fn visit(&mut self, expr: ExprId, repeats: bool) {
        let Rewriter { program, types, body, .. } = self.rewriter;
        if repeats && (self.read.contains(&expr) || self.names.contains_key(&expr)) && self.is_table(expr) {
            return self.found.push(expr);
        }
        // An array needs no allocation either.
        let is_array = |list: ExprId| is_short_list(types, body, list);
        let kind = &body[expr].kind;
        match kind {
            ExprKind::Local(local) if !self.read.contains(&expr) => _ = self.kept.insert(*local),
            ExprKind::Assign { place, .. } => self.kept.extend(body.place_root(*place)),
            ExprKind::Index(base, _) => _ = self.read.insert(*base),
            ExprKind::For { source, .. } => self.read.extend((!is_array(*source)).then_some(*source)),
            ExprKind::Block { statements, .. } => {
                self.names.extend(statements.iter().filter_map(plain_let).map(|(local, value)| (value, local)))
            }
            ExprKind::Call { callee, args, .. } => match program.builtins.get(*callee) {
                Some(builtin) if builtin.intrinsic == Some(Intrinsic::Contains) && is_array(args[0]) => {}
                Some(builtin) if builtin.access.first() != Some(&Access::Writes) => {
                    let is_read = |access: Access| {
                        access == Access::Reads
                            || matches!(builtin.intrinsic, Some(Intrinsic::Items | Intrinsic::LentItems))
                    };
                    self.read.extend(
                        args.iter().zip(&builtin.access).filter(|(_, access)| is_read(**access)).map(|(arg, _)| *arg),
                    );
                }
                _ => self.kept.extend(
                    args.first()
                        .and_then(|first| body.place_root(*first).filter(|_| changed_place(program, kind).is_some())),
                ),
            },
            _ => {}
        }
        let is_loop =
            matches!(kind, ExprKind::For { .. } | ExprKind::While { .. } | ExprKind::Loop { .. } | ExprKind::Lambda(_));
        kind.for_each_child(|child| {
            self.visit(child, repeats || is_loop && !matches!(kind, ExprKind::For { source, .. } if *source == child))
        });
    }

    fn is_table(&self, expr: ExprId) -> bool {
        let Rewriter { program, body, .. } = self.rewriter;
        let is_collection =
            matches!(body[expr].ty, Ty::List(_) | Ty::Map(..)) || body[expr].ty.args_of(program.lang.set).is_some();
        is_collection
            && as_local(body, expr).is_none()
            && !children(body, expr).is_empty()
            && self.is_fixed(expr)
            && self.rewriter.is_inert(expr)
    }

    /// Whether `expr` has the same value wherever it stands, and the same type.
    fn is_fixed(&self, expr: ExprId) -> bool {
        let Rewriter { program, types, body, .. } = self.rewriter;
        let is_known =
            |ty: &Ty| !ty.contains(&mut |part| part.hides_contents() || matches!(part, Ty::Param(_) | Ty::Assoc(_)));
        let is_spelled = match &body[expr].kind {
            ExprKind::Call { callee, types, .. } => {
                (program.builtins.get(*callee).is_some() || program[*callee].role == Role::Constant)
                    && types.iter().all(is_known)
            }
            kind => matches!(
                kind,
                ExprKind::Literal(_)
                    | ExprKind::Unary(..)
                    | ExprKind::List(_)
                    | ExprKind::Map(_)
                    | ExprKind::Tuple(_)
                    | ExprKind::Construct { .. }
            ),
        };
        is_spelled
            && is_known(&body[expr].ty)
            && !types.has_lifetime(&body[expr].ty)
            && children(body, expr).into_iter().all(|part| self.is_fixed(part))
    }
}

fn make_constant(core: &mut Core, owner: FnId, table: ExprId, name: Name) {
    let (source, mut exprs) = (&mut core.bodies[owner], Arena::new());
    let (result, value) = (source[table].ty.clone(), copy_tree(source, table, &mut exprs));
    let body = Body { exprs, locals: Arena::new(), labels: Arena::new(), params: Vec::new(), value };
    let program = core.program.to_mut();
    let blank =
        Function::blank(format!("{}_{name}", program[owner].name).into(), program[owner].module, source[table].span);
    let callee = program.functions.alloc(Function {
        role: Role::Constant,
        result,
        definition: Definition::Body(Box::new(body.clone())),
        ..blank
    });
    source[table].kind = ExprKind::Call { callee, types: Default::default(), args: Vec::new() };
    core.bodies.insert(callee, body);
}

fn copy_tree(source: &Body, expr: ExprId, exprs: &mut Arena<crate::ir::Expr>) -> ExprId {
    let kind =
        with_operands(&source[expr].kind, &mut |operand| copy_tree(source, operand, exprs)).unwrap_or(ExprKind::Error);
    exprs.alloc(crate::ir::Expr { kind, ..source[expr].clone() })
}
