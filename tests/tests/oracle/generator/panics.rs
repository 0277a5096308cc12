//! Writes what may panic. Outside a `catch` that ends the program, with a message and a place to compare.

use super::Generator;
use super::types::Ty;

impl Generator {
    /// Whether to write something risky here.
    pub fn may_panic(&mut self) -> bool {
        self.rng.u32(..if self.scope.can_panic { 3 } else { 16 }) == 0
    }

    /// A value by way of a built-in that can panic.
    pub fn risky(&mut self, ty: &Ty, depth: u32) -> String {
        let (choice, index) = (self.rng.u32(..if *ty == Ty::Int { 16 } else { 9 }), self.rng.u32(..3));
        let (list, option, result) = (Ty::list(ty.clone()), Ty::option(ty.clone()), Ty::Result(ty.clone().into()));
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        match choice {
            0 => format!("{}[{} % 3]", expr(&list), expr(&Ty::Int)),
            1 => format!("{}.set(index: {index}, value: {})[0]", expr(&list), expr(ty)),
            2 => format!("{}.get(index: {index}).unwrap()", expr(&list)),
            3 => format!("{}.expect(msg: {})", expr(&option), expr(&Ty::Str)),
            4 => format!("assert_some(option: {}[{index}])", expr(&Ty::Map(ty.clone().into()))),
            5 => format!("{}.get(index: 1).ok_or(err: {index}).unwrap()", expr(&list)),
            6 => format!("{}.expect(msg: \"wanted\")", expr(&result)),
            7 => format!("(if {} then {} else unreachable())", expr(&Ty::Bool), expr(ty)),
            8 => format!("(match {} {{ [it] -> it, _ -> panic(msg: {}) }})", expr(&list), expr(&Ty::Str)),
            9 => format!("((int.max - 9 + {}) % 1000)", expr(ty)),
            10 => format!("({} * 999999999999999999 % 1000)", expr(ty)),
            11 => format!("({} {} ({} % 3))", expr(ty), ["/", "%", "div"][index as usize], expr(ty)),
            12 => format!("((1 << {} * 7) % 1000)", expr(ty)),
            13 => format!("((({} * 30) as byte) as int)", expr(ty)),
            14 => format!("({} ** {} % 1000)", expr(ty), expr(ty)),
            _ => format!("(int({}[{index}]) % 1000)", expr(&Ty::Str)),
        }
    }

    /// A statement that may fail.
    pub fn assertion(&mut self, depth: u32) -> String {
        let ty = Some(self.ty_at_hand()).filter(Ty::is_data).unwrap_or(Ty::Int);
        let choice = self.rng.u32(..6);
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        match choice {
            0 | 1 => format!("assert_eq(actual: {}, expected: {});", expr(&ty), expr(&ty)),
            2 => format!("assert_ne(actual: {}, unexpected: {});", expr(&ty), expr(&ty)),
            3 => format!("assert(condition: {}, msg: {});", expr(&Ty::Bool), expr(&Ty::Str)),
            4 => format!("assert_ok(result: {});", expr(&Ty::Result(ty.into()))),
            _ => format!("let _error = {}.unwrap_err();", expr(&Ty::Result(ty.into()))),
        }
    }
}
