//! Checks a plan by walking forwards, as rustc will: nothing is used after it has moved, and only owners move.

use std::collections::BTreeSet;

use super::{Capture, Mode, Plan, Transfer};
use crate::ir::{Broken, ExprId, ExprKind, LocalId, Pattern, Program};
use crate::lower::facts::{Flow, Forward, Path, State, TypeFacts, indexes};

pub(crate) fn verify(program: &Program, types: &TypeFacts, plan: &Plan) -> Result<(), Broken> {
    let mut walk = Walk { types, plan, flow: Flow::new(program, &plan.body, Moved::default()), found: None };
    walk.visit(plan.body.value);
    walk.found.map_or(Ok(()), Err)
}

/// What may have moved on some way to a point.
type Moved = BTreeSet<Path>;

fn moved_from(moved: &Moved, root: LocalId) -> impl Iterator<Item = &Path> {
    moved.range(Path::whole(root)..).take_while(move |gone| gone.root == root)
}

impl State for Moved {
    fn join(&mut self, other: &Self) {
        self.extend(other.iter().cloned());
    }
}

struct Walk<'a> {
    types: &'a TypeFacts<'a>,
    plan: &'a Plan,
    flow: Flow<'a, Moved>,
    found: Option<Broken>,
}

impl<'a> Forward<'a> for Walk<'a> {
    type State = Moved;

    fn flow(&mut self) -> &mut Flow<'a, Moved> {
        &mut self.flow
    }

    fn visit(&mut self, expr: ExprId) {
        let body = &self.plan.body;
        match &body[expr].kind {
            _ if let Some(path) = self.types.path(body, expr) => {
                indexes(body, expr).into_iter().for_each(|index| self.visit(index));
                self.read(expr, path, self.plan.transfers.get(&expr) == Some(&Transfer::Move));
            }
            ExprKind::Assign { place, op: None, value } if let Some(path) = self.types.path(body, *place) => {
                std::iter::once(*value).chain(indexes(body, *place)).for_each(|part| self.visit(part));
                self.restore(path.root, |gone| !path.indirect && gone.fields.starts_with(&path.fields));
                self.read(*place, path, false);
            }
            ExprKind::Lambda(lambda) => {
                let outer = self.flow.now.replace(Moved::default());
                self.visit(lambda.body);
                self.flow.now = outer;
                for &local in &lambda.captures {
                    let moves = self.plan.captures.get(&(expr, local)) == Some(&Capture::Move);
                    self.read(expr, Path::whole(local), moves && !self.types.is_copy(&body[local].ty));
                }
            }
            _ => self.follow(expr),
        }
    }

    fn declare(&mut self, pattern: &Pattern) {
        pattern.bindings().into_iter().for_each(|local| self.restore(local, |_| true));
    }
}

impl Walk<'_> {
    /// Gives values again to the parts of `root` that are `covered`.
    fn restore(&mut self, root: LocalId, covered: impl Fn(&Path) -> bool) {
        let Some(moved) = &mut self.flow.now else { return };
        let back: Vec<Path> = moved_from(moved, root).filter(|gone| covered(gone)).cloned().collect();
        back.iter().for_each(|path| _ = moved.remove(path));
    }

    fn read(&mut self, expr: ExprId, path: Path, moves: bool) {
        let Some(moved) = &mut self.flow.now else { return };
        let fault = match moves && (path.indirect || self.plan.locals[path.root].mode == Mode::Borrowed) {
            true => Some("gives away what it does not own"),
            false => {
                moved_from(moved, path.root).any(|gone| gone.overlaps(&path)).then_some("is used after it has moved")
            }
        };
        if let (Some(fault), None) = (fault, &self.found) {
            self.found =
                Some(Broken::at(&self.plan.body, expr, format!("`{}` {fault}", self.plan.body[path.root].name)));
        }
        moved.extend(moves.then_some(path));
    }
}
