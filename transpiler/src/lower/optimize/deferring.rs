//! Makes the error of `ok_or` only where it is needed, if making it does nothing that shows.

use crate::ir::{ExprId, ExprKind, Intrinsic};
use crate::lower::facts::{children, outer_writes};
use crate::lower::normalize::{Core, Rewriter};

pub(crate) fn deferring(core: &mut Core) {
    core.each_node(|rewriter, expr| _ = rewriter.defer_error(expr));
}

impl Rewriter<'_> {
    fn defer_error(&mut self, expr: ExprId) -> Option<()> {
        let (program, types, body) = (self.program, self.types, &*self.body);
        let [option, error] = program.arguments(body, expr, Intrinsic::OkOr)?;
        let (ty, changed) = (body[error].ty.clone(), outer_writes(program, body, option));
        let is_built = !types.is_place(body, error)
            && !types.is_copy(&ty)
            && children(body, error)
                .iter()
                .any(|part| !types.is_copy(&body[*part].ty) || matches!(body[error].kind, ExprKind::Template(_)));
        // A lambda captures whole locals, which would keep their other fields from moving or changing.
        let mut is_apart = !ty.hides_contents() && !types.has_lifetime(&ty);
        types.for_each_place(body, error, &mut |_, path| {
            is_apart &= (path.is_whole() || types.is_copy(&body[path.root].ty)) && !changed.contains(&path.root);
        });
        if !is_built || !is_apart || !self.is_inert(error) {
            return None;
        }
        let (lazy, thunk) = (program.builtins.all(Intrinsic::OkOrElse).next()?, self.thunk(error, ty));
        let ExprKind::Call { callee, args, .. } = &mut self.body[expr].kind else { return None };
        (*callee, args[1]) = (lazy, thunk);
        Some(())
    }
}
