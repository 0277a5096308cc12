//! Writes tasks and channels. One task prints at a time, so that the order of the output is fixed.

use super::types::Ty;
use super::{Generator, MISTAKE};

impl Generator {
    /// A value from a task that captures a copy of one variable.
    pub fn task(&mut self, ty: &Ty, depth: u32) -> String {
        let given = self.ty_at_hand();
        let value = self.expr(&given, depth);
        let body = self.in_lambda(ty, |it| {
            it.scope.variables.clear();
            let name = it.declare(given, true);
            format!("{{ let {name} = given; {} }}", it.block(2, Some(ty), depth))
        });
        // A `?` in the body must leave a lambda of the body's own type.
        let sent = if matches!(ty, Ty::Option(_)) { format!("(() -> {body})()") } else { body.clone() };
        // A spawned task drops its captures while its parent goes on.
        let (start, result) = match self.rng.u32(..if self.has_drop { 2 } else { 3 }) {
            0 => (format!("let results = parallel(tasks: [() -> {body}]);"), "results[0].unwrap()"),
            1 => (format!("let results = nursery(body: n -> n.spawn(task: () -> {body}));"), "results[0].unwrap()"),
            _ => (
                format!("let (tx, rx) = channel<{ty}>(buffer: 1);\nspawn(tasks: [() -> tx.send(value: {sent})]);"),
                "rx.receive().unwrap()",
            ),
        };
        format!("({{ let given = {value};\n{start}\n{MISTAKE}E0703 let _again = given;\n{result} }})")
    }

    /// A list whose items one task sends to another, which stops when the first has ended.
    pub fn relayed(&mut self, list: &Ty, item: &Ty, depth: u32) -> String {
        let (given, buffer) = (self.expr(list, depth), self.rng.u32(..3));
        let send = ["tx.send(value: same(value: it))", "feed(out: tx, value: it)"][self.rng.usize(..2)];
        format!(
            "({{ let given = {given}; let (tx, rx) = channel<{item}>(buffer: {buffer}); \
             parallel(tasks: [() -> for it in rx yield it, () -> {{ for it in given do {send}; [] }}])[0].unwrap() }})"
        )
    }

    /// A block that does something with a producer, and shows whether that has closed the channel.
    pub fn closing(&mut self, depth: u32) -> String {
        let item = self.ty_at_hand();
        let [first, second] = [(); 2].map(|()| format!("same(value: {})", self.expr(&item, depth)));
        let (condition, is_closed) = (self.expr(&Ty::Bool, 1), "print(msg: `{rx.is_closed()}`)");
        let last_use = match self.rng.u32(..10) {
            0 => "tx.close()".into(),
            1 => format!("tx.send(value: {second})"),
            2 => format!("feed(out: tx, value: {second})"),
            3 => "same(value: tx)".into(),
            4 => format!("if {condition} then feed(out: tx, value: {second})"),
            5 => format!("{{ let kept = [tx]; {is_closed}; kept[0].is_closed() }}"),
            6 => format!("{{ let kept = () -> tx.is_closed(); {is_closed}; kept() }}"),
            7 => format!("{{ let kept = Tagged {{ value: tx, tag: \"\" }}; {is_closed}; content(holder: kept) }}"),
            8 => format!("for _ in 0..2 do feed(out: tx, value: {second})"),
            _ => format!("{{ let kept = {second}; parallel(tasks: [() -> tx.send(value: same(value: kept))]); }}"),
        };
        let shown = self.show("it", &item);
        format!(
            "{{ let rx = {{ let (tx, rx) = channel<{item}>(buffer: 4); tx.send(value: {first});\n\
             {last_use};\n{is_closed}; rx }};\nfor it in rx do print(msg: {shown}); }};"
        )
    }
}
