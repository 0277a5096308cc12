//! Writes the shapes that `ownership` updates in place, with random code in them that may observe the old value.

use super::types::Ty;
use super::{Function, Generator, Scope};

impl Generator {
    /// Loops that assign to each element of a list of lists.
    pub fn grid(&mut self) -> String {
        let item = if self.rng.bool() { Ty::Int } else { self.ty_at_hand() };
        let (row, grid) = (Ty::list(item.clone()), Ty::list(Ty::list(item.clone())));
        let start = format!("few(xs: [few(xs: {}), few(xs: {})])", self.expr(&row, 1), self.leaf(&row));
        let kept = if self.rng.bool() { "grid" } else { "[grid[0]]" };
        let loops = self.in_loop(false, |it| {
            it.scope.loops = 2;
            // A closure that is wrapped anew in each round could take exponential time.
            if !item.holds_function() {
                for (name, ty) in [("grid", &grid), ("grid[i]", &row), ("grid[i][j]", &item), ("grid[0][0]", &item)] {
                    it.declare_as(name, ty.clone(), false);
                }
            }
            it.declare_as("j", Ty::Int, false);
            it.scope.can_break = true;
            let target = ["grid[i][j]", "grid[i][0]", "grid[0][0]"][it.rng.usize(..3)];
            let (value, after) = (it.expr(&item, 2), it.block(1, None, 1));
            format!("for i in 0..grid.len() do for j in 0..grid[i].len() do {{ {target} = {value}; {after} }}")
        });
        let shown = self.show("kept", &grid);
        let name = self.declare(grid, true);
        format!("let {name} = {{ let grid = {start}; let kept = {kept}; {loops}; print(msg: {shown}); grid }};")
    }

    /// A loop that adds to a list in a record.
    pub fn filling(&mut self) -> String {
        let list = Ty::list(Ty::Int);
        let start = format!("Record {{ count: 2, items: few(xs: {}), name: \"\" }}", self.expr(&list, 1));
        let kept = ["store.items", "[0]"][self.rng.usize(..2)];
        let source = ["0..store.count", "1..=store.items.len()", "store.count..0 by -1", "kept"][self.rng.usize(..4)];
        let round = self.in_loop(false, |it| {
            it.scope.loops = 2;
            for name in ["i", "store.count", "store.items[0]", "store.items[# - 1]"] {
                it.declare_as(name, Ty::Int, false);
            }
            if it.rng.u32(..4) == 0 {
                it.declare_as("store.items", list.clone(), false);
            }
            it.scope.can_break = true;
            let value = if it.rng.u32(..6) == 0 { "store.items.len()".into() } else { it.expr(&Ty::Int, 2) };
            let push = match it.rng.u32(..5) {
                0 => format!("store.note(n: {value})"),
                1 => format!("store = Record {{ ...store, items: store.items.push({value}) }}"),
                2 => format!("if {} then store.items = store.items + [{value}]", it.expr(&Ty::Bool, 1)),
                _ => format!("store.items = [...store.items, {value}]"),
            };
            let change = if it.rng.bool() { "store.items[0] = i; " } else { "" };
            format!("{push}; {change}{}", it.block(1, None, 1))
        });
        let name = self.declare(list, true);
        format!(
            "let {name} = {{ let store = {start}; let kept = {kept}; for i in {source} do {{ {round} }}; \
             print(msg: `{{kept}} {{store.items}}`); few(xs: store.items) }};"
        )
    }

    /// A function that takes a tree apart, goes down one side, and puts it together again.
    pub fn rebuilder(&mut self, name: String, fuel: u32) -> String {
        (self.scope, self.fuel) = (Scope::default(), fuel);
        let extra = self.ty();
        self.declare_as("b", extra.clone(), false);
        let leaf = format!("Node(Leaf, {}, Leaf)", self.expr(&Ty::Int, 1));
        for (name, ty) in [("left", Ty::Tree), ("value", Ty::Int), ("right", Ty::Tree)] {
            self.declare_as(name, ty, false);
        }
        if self.rng.u32(..4) == 0 {
            self.declare_as("a", Ty::Tree, false);
        }
        let node = |it: &mut Self| {
            let [value, passed] = [(&Ty::Int, "value"), (&extra, "b")]
                .map(|(ty, plain)| if it.rng.bool() { plain.to_owned() } else { it.expr(ty, 1) });
            match it.rng.u32(..7) {
                0 | 1 => format!("Node({name}(left, {passed}), {value}, right)"),
                2 | 3 => format!("Node(left, {value}, {name}(right, {passed}))"),
                4 => format!("Node(right, {value}, {name}(left, {passed}))"),
                5 => format!("{name}(right, {passed})"),
                _ => format!("Node(left, {value}, right)"),
            }
        };
        let (condition, then, otherwise) = (self.expr(&Ty::Bool, 1), node(self), node(self));
        let text = format!(
            "@{name} (a: Tree, b: {extra}) -> Tree = match a {{ Leaf -> {leaf}, \
             Node(left, value, right) -> if {condition} then {then} else {otherwise} }};\n"
        );
        let params = vec![Ty::Tree, extra];
        self.functions.push(Function { name, params, result: Ty::Tree, is_method: false, is_recursive: false });
        text
    }
}
