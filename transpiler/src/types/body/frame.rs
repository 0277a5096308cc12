//! What belongs to the innermost function or lambda: its result, and where jumps and failures go.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, LabelId, Stmt, Ty};
use crate::syntax::ast::Ident;
use crate::types::codes;

pub(super) struct Frame {
    pub(super) result: Ty,
    /// How many lambdas enclose the code.
    pub(super) depth: u32,
    /// The indexes that enclose the code, for `#`.
    pub(super) indexed: Vec<Indexed>,
    targets: Vec<Target>,
    /// The label that `?` goes to in a function that has a `post`, and whether one does.
    exit: Option<(LabelId, bool)>,
    /// The first `?` that leaves the function or lambda itself.
    left_at: Option<Span>,
}

/// The value whose index is being checked. A `#` in the index reads it a second time.
pub(super) struct Indexed {
    pub(super) base: ExprId,
    pub(super) statements: Vec<Stmt>,
}

/// A construct that a jump can leave.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) name: Option<Ident>,
    pub(super) label: LabelId,
    pub(super) kind: TargetKind,
    /// Where `continue` goes: the last of a `for`'s clauses.
    pub(super) innermost: LabelId,
    is_left: bool,
}

#[derive(Clone)]
pub(super) enum TargetKind {
    /// `loop`, with the type of its value.
    Loop(Ty),
    /// `while` and `for … do`.
    Repeat,
    /// `for … yield`, with the label of its collection and the type of an item.
    Yield(LabelId, Ty),
    Block(Ty),
    Try(Ty),
    /// `catch`, with the type of its expression. A `?` ends that, and no other jump can leave it.
    Catch(Ty),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
}

impl Jump {
    pub(super) fn word(self) -> &'static str {
        if self == Jump::Break { "break" } else { "continue" }
    }
}

impl Frame {
    pub(super) fn new(result: Ty, depth: u32) -> Self {
        Self { result, targets: Vec::new(), depth, indexed: Vec::new(), exit: None, left_at: None }
    }

    /// Opens a target. It gives the error if the name hides that of an outer one.
    pub(super) fn enter(&mut self, name: Option<&Ident>, label: LabelId, kind: TargetKind) -> Option<Diagnostic> {
        let error = name.and_then(|name| {
            let mut outer = self.targets.iter().filter_map(|outer| outer.name.as_ref());
            let hidden = outer.find(|outer| outer.name == name.name)?;
            let message = format!("the label `{}` is already in scope", name.name);
            Some(
                Diagnostic::new(codes::SHADOWED_LABEL, name.span, message)
                    .also(hidden.span, "it would shadow this one"),
            )
        });
        self.targets.push(Target { name: name.cloned(), label, kind, innermost: label, is_left: false });
        error
    }

    /// Closes the innermost target, and tells whether anything jumps out of it.
    pub(super) fn leave(&mut self) -> bool {
        self.targets.pop().is_some_and(|target| target.is_left)
    }

    /// Sends `continue` to a further clause of the innermost `for`.
    pub(super) fn continue_at(&mut self, label: LabelId) {
        if let Some(target) = self.targets.last_mut() {
            target.innermost = label;
        }
    }

    /// Where a `break` or a `continue` goes.
    pub(super) fn jump(&mut self, jump: Jump, name: Option<&Ident>, span: Span) -> Result<Target, Diagnostic> {
        let is_meant = |target: &&mut Target| match (name, &target.kind) {
            (_, TargetKind::Catch(_)) => true,
            (Some(name), _) => target.name.as_ref().is_some_and(|own| own.name == name.name),
            (None, kind) => !matches!(kind, TargetKind::Block(_) | TargetKind::Try(_)),
        };
        let Some(target) = self.targets.iter_mut().rfind(is_meant) else {
            let message = match name {
                Some(name) => format!("unknown label `{}`", name.name),
                None => format!("`{}` outside of a loop", jump.word()),
            };
            let error = Diagnostic::new(codes::STRAY_JUMP, span, message);
            return Err(if self.depth > 0 { error.note("a jump cannot leave a lambda") } else { error });
        };
        target.is_left |= jump == Jump::Break;
        Ok(target.clone())
    }

    /// The type of the innermost `try` or `catch`.
    pub(super) fn handler_type(&self) -> Option<&Ty> {
        self.targets.iter().rev().find_map(Target::handled)
    }

    /// Sends a failure at `span` on its way. It gives the block that it leaves, if any, and the type that it must have.
    pub(super) fn fail(&mut self, span: Span) -> (Option<LabelId>, Ty) {
        for target in self.targets.iter_mut().rev() {
            if let Some(ty) = target.handled().cloned() {
                target.is_left = true;
                return (Some(target.label), ty);
            }
        }
        self.left_at.get_or_insert(span);
        self.exit = self.exit.map(|(label, _)| (label, true));
        (self.exit.map(|(label, _)| label), self.result.clone())
    }

    /// The first failure that leaves the function or lambda itself.
    pub(super) fn first_failure(&self) -> Option<Span> {
        self.left_at
    }

    /// Makes failures leave the block `label`, so that what follows it still runs.
    pub(super) fn catch_failures(&mut self, label: LabelId) {
        self.exit = Some((label, false));
    }

    /// Undoes [`Frame::catch_failures`], and gives its label if a failure goes there.
    pub(super) fn release_failures(&mut self) -> Option<LabelId> {
        self.exit.take().and_then(|(label, is_used)| is_used.then_some(label))
    }
}

impl Target {
    fn handled(&self) -> Option<&Ty> {
        if let TargetKind::Try(ty) | TargetKind::Catch(ty) = &self.kind { Some(ty) } else { None }
    }
}
