//! Checks a plan by walking forwards, as rustc will: nothing is used after it has moved, and only owners move.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Capture, Mode, Plan, Transfer};
use crate::ir::{BinaryOp, Broken, ExprId, ExprKind, LabelId, LocalId, Pattern, Stmt};
use crate::lower::facts::{Path, TypeFacts, children, diverges, indexes};

pub(crate) fn verify(types: &TypeFacts, plan: &Plan) -> Result<(), Broken> {
    let (moved, jumps) = Default::default();
    Walker { types, plan, moved, jumps }.visit(plan.body.value)
}

/// Where a jump goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    After(LabelId),
    Head(LabelId),
}

struct Walker<'a> {
    types: &'a TypeFacts<'a>,
    plan: &'a Plan,
    /// What may have moved on some way to here.
    moved: BTreeSet<Path>,
    jumps: HashMap<Point, BTreeSet<Path>>,
}

impl Walker<'_> {
    fn visit(&mut self, expr: ExprId) -> Result<(), Broken> {
        let body = &self.plan.body;
        match &body[expr].kind {
            _ if let Some(path) = self.types.path(body, expr) => {
                self.all(indexes(body, expr))?;
                self.read(expr, path, self.plan.transfers.get(&expr) == Some(&Transfer::Move))?;
            }
            ExprKind::Assign { place, op: None, value } if let Some(path) = self.types.path(body, *place) => {
                self.all(std::iter::once(*value).chain(indexes(body, *place)))?;
                self.restore(path.root, |gone| !path.indirect && gone.fields.starts_with(&path.fields));
                self.read(*place, path, false)?;
            }
            ExprKind::Assign { place, .. } if let Some(update) = self.plan.entry_updates.get(place) => {
                self.all([*place, update.operand])?;
            }
            ExprKind::Lambda(lambda) => {
                let outer = std::mem::take(&mut self.moved);
                self.visit(lambda.body)?;
                self.moved = outer;
                for &local in &lambda.captures {
                    let capture = self.plan.captures.get(&(expr, local));
                    let capture = capture.ok_or_else(|| Broken::at(body, expr, "a capture has no plan"))?;
                    self.read(
                        expr,
                        Path::whole(local),
                        *capture == Capture::Move && !self.types.is_copy(&body[local].ty),
                    )?;
                }
            }
            ExprKind::Block { statements, value } => {
                for statement in statements {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
                    self.visit(*value)?;
                    if let Stmt::Let { pattern, otherwise, .. } = statement {
                        otherwise.map_or(Ok(()), |otherwise| self.either([Some(otherwise), None]))?;
                        self.declare(pattern);
                    }
                }
                self.all(*value)?;
            }
            ExprKind::If { condition, then, otherwise } => {
                self.visit(*condition)?;
                self.either([Some(*then), *otherwise])?;
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => {
                self.visit(*first)?;
                self.either([Some(*second), None])?;
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee)?;
                arms.iter().for_each(|arm| self.declare(&arm.pattern));
                self.all(arms.iter().filter_map(|arm| arm.guard))?;
                self.either(arms.iter().map(|arm| Some(arm.body)))?;
            }
            ExprKind::For { label, pattern, source, body } => {
                self.visit(*source)?;
                self.repeat(*label, *body, |walker| {
                    walker.declare(pattern);
                    walker.jump(Point::After(*label));
                    Ok(())
                })?;
            }
            ExprKind::While { label, condition, body } => {
                self.repeat(*label, *body, |walker| {
                    walker.visit(*condition).map(|()| walker.jump(Point::After(*label)))
                })?;
            }
            ExprKind::Loop { label, body } => self.repeat(*label, *body, |_| Ok(()))?,
            kind => {
                self.all(children(body, expr))?;
                match *kind {
                    ExprKind::Labeled { label, .. } | ExprKind::Collect { label, .. } => {
                        self.arrive(Point::After(label))
                    }
                    ExprKind::Break { label, .. } | ExprKind::Propagate { exit: Some(label), .. } => {
                        self.jump(Point::After(label));
                    }
                    ExprKind::Continue { label } => self.jump(Point::Head(label)),
                    _ => {}
                }
            }
        }
        if diverges(body, expr) {
            self.moved.clear();
        }
        Ok(())
    }

    fn all(&mut self, parts: impl IntoIterator<Item = ExprId>) -> Result<(), Broken> {
        parts.into_iter().try_for_each(|part| self.visit(part))
    }

    fn read(&mut self, expr: ExprId, path: Path, moves: bool) -> Result<(), Broken> {
        let broken =
            |what: &str| Broken::at(&self.plan.body, expr, format!("`{}` {what}", self.plan.body[path.root].name));
        if self.moved_from(path.root).any(|gone| gone.overlaps(&path)) {
            return Err(broken("is used after it has moved"));
        }
        if moves && (path.indirect || self.plan.locals[path.root].mode == Mode::Borrowed) {
            return Err(broken("gives away what it does not own"));
        }
        self.moved.extend(moves.then_some(path));
        Ok(())
    }

    fn declare(&mut self, pattern: &Pattern) {
        pattern.bindings().into_iter().for_each(|local| self.restore(local, |_| true));
    }

    fn moved_from(&self, root: LocalId) -> impl Iterator<Item = &Path> {
        self.moved.range(Path::whole(root)..).take_while(move |gone| gone.root == root)
    }

    /// Gives values again to the parts of `root` that are `covered`.
    fn restore(&mut self, root: LocalId, covered: impl Fn(&Path) -> bool) {
        for gone in self.moved_from(root).filter(|gone| covered(gone)).cloned().collect::<Vec<_>>() {
            self.moved.remove(&gone);
        }
    }

    fn either(&mut self, branches: impl IntoIterator<Item = Option<ExprId>>) -> Result<(), Broken> {
        let (before, mut after) = (self.moved.clone(), BTreeSet::default());
        for branch in branches {
            self.moved.clone_from(&before);
            self.all(branch)?;
            after.append(&mut self.moved);
        }
        self.moved = after;
        Ok(())
    }

    /// Goes round a loop until nothing more has moved at its head. `head` is what runs before the body.
    fn repeat(
        &mut self,
        label: LabelId,
        body: ExprId,
        head: impl Fn(&mut Self) -> Result<(), Broken>,
    ) -> Result<(), Broken> {
        // What an earlier round of an outer loop found here spares this one a round.
        self.jump(Point::Head(label));
        loop {
            self.arrive(Point::Head(label));
            let known = self.moved.len();
            head(self)?;
            self.visit(body)?;
            self.jump(Point::Head(label));
            if self.jumps[&Point::Head(label)].len() == known {
                self.moved.clear();
                self.arrive(Point::After(label));
                return Ok(());
            }
        }
    }

    fn jump(&mut self, to: Point) {
        self.jumps.entry(to).or_default().extend(self.moved.iter().cloned());
    }

    fn arrive(&mut self, at: Point) {
        self.moved.extend(self.jumps.get(&at).into_iter().flatten().cloned());
    }
}
