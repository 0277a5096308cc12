//! The results of `parallel` and `nursery`. A task that gives a `Result` contributes that very result.

use super::Checker;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, FnId, LocalKind, Ty, Tys};
use crate::resolve::Def;
use crate::types::codes;
use crate::types::unmet::Cause;

impl Checker<'_, '_> {
    fn cancellation(&self) -> Ty {
        match self.cx.input.scopes.core.types.get("CancellationError").map(|entry| entry.def) {
            Some(Def::Adt(id)) => Ty::adt(id, []),
            _ => unreachable!("the prelude declares `CancellationError`"),
        }
    }

    /// Takes the type of a task from that of the results, where only one kind of task could give them.
    pub(super) fn expect_task_results(&mut self, task: &Ty, expected: &Ty) {
        let Ty::List(item) = self.infer.resolve(expected) else { return };
        if item
            .args_of(self.cx.program.lang.result)
            .is_some_and(|args| !matches!(args[1], Ty::Var(_)) && args[1] != self.cancellation())
        {
            self.infer.unify(task, &item);
        }
    }

    /// The call of `parallel` or `nursery`, in the version for the type of its tasks.
    pub(super) fn gather_tasks(
        &mut self,
        callee: FnId,
        types: Tys,
        mut args: Vec<ExprId>,
        result: Ty,
        span: Span,
    ) -> ExprId {
        let Some(task) = self.known(&types[0], span, |_| Some(Ty::Void)) else { return self.postponed(span) };
        let Some([_, error]) = task.args_of(self.cx.program.lang.result) else {
            return self.out.add(ExprKind::Call { callee, types, args }, result, span);
        };
        let cancellation = self.cancellation();
        let cancelled = if self.can_cancel(callee, &args) {
            let Some(error) = self.known(error, self.span(args[0]), |_| Some(cancellation.clone())) else {
                return self.postponed(span);
            };
            self.conversion(&cancellation, &error, span).unwrap_or_else(|| self.cannot_hold(&error, span))
        } else {
            let unused = self.out.local("_cancellation", cancellation, LocalKind::Temporary, span);
            let never = self.panic("the task was cancelled", span);
            self.out.lambda(vec![unused], never, error.clone())
        };
        args.push(cancelled);
        let version = self.cx.core_function(&format!("{}_results", self.cx.program[callee].name));
        self.call_checked(version, Vec::new(), args, Cause::Bound, span)
    }

    fn can_cancel(&mut self, callee: FnId, args: &[ExprId]) -> bool {
        let names: Vec<_> = self.cx.program[callee].params.iter().map(|param| param.name.clone()).collect();
        names.iter().zip(args).any(|(name, arg)| {
            let harmless = match name.as_str() {
                "timeout" => "None",
                "on_error" => "CollectAll",
                _ => return false,
            };
            let ty = self.ty(*arg);
            !matches!(self.out.exprs[*arg].kind, ExprKind::Construct { variant, .. } if self.cx.variant_of(&ty, harmless) == Some(variant))
        })
    }

    fn cannot_hold(&mut self, error: &Ty, span: Span) -> ExprId {
        let shown = self.show(error);
        let message = format!(
            "type mismatch: these tasks can be cancelled, but their error type `{shown}` cannot hold a `CancellationError`"
        );
        let help = format!("use `Error` or `str`, or write `impl CancellationError: Into<{shown}>`");
        self.fail(
            Diagnostic::new(codes::MISMATCH, span, message)
                .note("a timeout, `FailFast` and `CancelRemaining` cancel tasks")
                .help(help),
        )
    }
}
