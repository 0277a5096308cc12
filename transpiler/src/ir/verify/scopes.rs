//! Checks that a body is a tree, that its locals and labels are used where they are in scope, and that its lambdas
//! list their captures.

use foldhash::{HashMap, HashSet};

use super::Broken;
use crate::ir::{Body, ExprId, ExprKind, LabelId, LocalId, Stmt};

pub(super) fn check(body: &Body) -> Result<(), Broken> {
    let (seen, declared, visible, labels) = Default::default();
    Walker { body, seen, declared, visible, labels, can_return: true }.within(&body.params, [body.value])?;
    for (expr, free) in body.find_captures() {
        if !matches!(&body[expr].kind, ExprKind::Lambda(lambda) if lambda.captures == free) {
            return Err(Broken::at(body, expr, "the lambda's captures are not its free variables"));
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Loop,
    Block,
    Collect,
}

struct Walker<'a> {
    body: &'a Body,
    seen: HashSet<ExprId>,
    declared: HashSet<LocalId>,
    visible: HashSet<LocalId>,
    /// The labels that a jump can reach from here.
    labels: HashMap<LabelId, Target>,
    can_return: bool,
}

impl Walker<'_> {
    fn require(&self, holds: bool, expr: ExprId, what: &str) -> Result<(), Broken> {
        if holds { Ok(()) } else { Err(Broken::at(self.body, expr, what)) }
    }

    fn visit(&mut self, expr: ExprId) -> Result<(), Broken> {
        let (body, is_new) = (self.body, self.seen.insert(expr));
        self.require(is_new, expr, "the node has two parents")?;
        let target = |label: &LabelId| self.labels.get(label).copied();
        match &body[expr].kind {
            ExprKind::Local(local) => {
                return self.require(self.visible.contains(local), expr, "the local is not in scope");
            }
            ExprKind::Lambda(lambda) => return self.apart(&lambda.params, lambda.body, true),
            ExprKind::Catch(inner) => return self.apart(&[], *inner, false),
            ExprKind::Block { statements, value } => return self.block(statements, *value),
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee)?;
                let mut arms = arms.iter();
                return arms
                    .try_for_each(|arm| self.within(&arm.pattern.bindings(), arm.guard.into_iter().chain([arm.body])));
            }
            ExprKind::For { label, pattern, source, body } => {
                self.visit(*source)?;
                return self.labeled(*label, Target::Loop, &pattern.bindings(), [*body]);
            }
            ExprKind::While { label, condition, body } => {
                return self.labeled(*label, Target::Loop, &[], [*condition, *body]);
            }
            ExprKind::Loop { label, body } => return self.labeled(*label, Target::Loop, &[], [*body]),
            ExprKind::Labeled { label, body } => return self.labeled(*label, Target::Block, &[], [*body]),
            ExprKind::Collect { label, body } => return self.labeled(*label, Target::Collect, &[], [*body]),
            ExprKind::Break { label, .. } | ExprKind::Propagate { exit: Some(label), .. } => {
                self.require(target(label).is_some(), expr, "the jump has no target")?;
            }
            ExprKind::Continue { label } => {
                self.require(target(label) == Some(Target::Loop), expr, "the jump has no loop")?
            }
            ExprKind::Yield { label, .. } => {
                self.require(target(label) == Some(Target::Collect), expr, "nothing collects what is yielded")?;
            }
            ExprKind::Return(_) | ExprKind::Propagate { exit: None, .. } => {
                self.require(self.can_return, expr, "the jump leaves a `catch`")?;
            }
            ExprKind::Assign { place, .. } => {
                self.require(body.place_root(*place).is_some(), expr, "what is assigned to is no place")?;
            }
            ExprKind::Error => self.require(false, expr, "an error node is left")?,
            _ => {}
        }
        let mut result = Ok(());
        body[expr].kind.for_each_child(|child| {
            if result.is_ok() {
                result = self.visit(child);
            }
        });
        result
    }

    fn declare(&mut self, locals: &[LocalId]) -> Result<(), Broken> {
        self.visible.extend(locals);
        match locals.iter().find(|local| !self.declared.insert(**local)) {
            Some(local) => Err(Broken { span: self.body[*local].span, what: "the local is declared twice".into() }),
            None => Ok(()),
        }
    }

    fn within(&mut self, locals: &[LocalId], parts: impl IntoIterator<Item = ExprId>) -> Result<(), Broken> {
        self.declare(locals)?;
        parts.into_iter().try_for_each(|part| self.visit(part))?;
        locals.iter().for_each(|local| _ = self.visible.remove(local));
        Ok(())
    }

    fn labeled<const N: usize>(
        &mut self,
        label: LabelId,
        target: Target,
        locals: &[LocalId],
        parts: [ExprId; N],
    ) -> Result<(), Broken> {
        self.labels.insert(label, target);
        self.within(locals, parts)?;
        self.labels.remove(&label);
        Ok(())
    }

    /// Visits code that no jump to a label leaves.
    fn apart(&mut self, locals: &[LocalId], inner: ExprId, can_return: bool) -> Result<(), Broken> {
        let outer = (std::mem::take(&mut self.labels), std::mem::replace(&mut self.can_return, can_return));
        self.within(locals, [inner])?;
        (self.labels, self.can_return) = outer;
        Ok(())
    }

    fn block(&mut self, statements: &[Stmt], value: Option<ExprId>) -> Result<(), Broken> {
        let mut locals = Vec::new();
        for statement in statements {
            let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
            self.visit(*value)?;
            if let Stmt::Let { pattern, otherwise, .. } = statement {
                self.within(&[], *otherwise)?;
                self.declare(&pattern.bindings())?;
                locals.extend(pattern.bindings());
            }
        }
        self.within(&[], value)?;
        locals.iter().for_each(|local| _ = self.visible.remove(local));
        Ok(())
    }
}
