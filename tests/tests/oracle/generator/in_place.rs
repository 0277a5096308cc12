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

    /// A loop that reads an entry of a map, changes it and stores it again. A panic may cut it short.
    pub fn tally(&mut self) -> String {
        let (key, keys) = [
            ("int", "[1, 2, 1]"),
            ("str", "[\"ab\", \"\", \"ab\"]"),
            ("(int, str)", "[(1, \"\"), (1, \"\")]"),
            ("Key", "[Key { id: 1, tag: \"old\" }, Key { id: 1, tag: \"new\" }]"),
        ][self.rng.usize(..4)];
        let item = Some(self.ty_at_hand()).filter(|it| !it.holds_function()).unwrap_or(Ty::Int);
        let (value, empty) = [(Ty::Int, "0"), (Ty::Str, "\"\""), (Ty::list(item), "[]")][self.rng.usize(..3)].clone();
        let is_caught = self.rng.u32(..3) == 0;
        let round = self.in_loop(true, |it| {
            if is_caught {
                it.scope.close_exits();
            }
            (it.scope.loops, it.scope.can_break, it.scope.can_panic) = (2, true, is_caught);
            let more = match it.rng.u32(..6) {
                0 => format!("(table[key] ?? {empty})"),
                1 => it.leaving(&value, 1).unwrap_or_else(|| it.leaf(&value)),
                _ => it.expr(&value, 2),
            };
            let update = match it.rng.u32(..6) {
                0 => format!("table = table.insert(key: key, value: (table[key] ?? {empty}) + {more})"),
                1 => format!("let old = table[key] ?? {empty}; table[key] = old + {more}"),
                2 => format!("table[key] = match table[key] {{ Some(old) -> old + {more}, None -> {empty} }}"),
                3 => format!("table[key] = table.get(key: key).unwrap_or(default: {empty}) + {more}"),
                _ => format!("table[key] = (table[key] ?? {empty}) + {more}"),
            };
            format!("{update}; {}", ["", "kept = table"][it.rng.usize(..2)])
        });
        let rounds = format!("for key in {keys} do {{ {round} }}");
        let rounds = if is_caught { format!("print(msg: catch(expr: {rounds}).debug())") } else { rounds };
        let shown = self.show("it", &value);
        format!(
            "{{ let table: {{{key}: {value}}} = {{}}; let kept = table;\n{rounds};\n\
             for (key, it) in table do print(msg: key.debug() + {shown}); print(msg: `{{kept.len()}}`) }};"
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
        self.functions.push(Function { name, params, result: Ty::Tree, receiver: None, is_recursive: false });
        text
    }
}
