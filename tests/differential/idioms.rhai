// One-line idioms, each run on its own so that a failure ends only that line.
fn t(name, f) { try { print(`${name}: ${f.call()}`); } catch (e) { print(`${name} fails`); } }
t("1", || { let m = #{a: 1}; m.b = 2; m["c d"] = 3; for k in m.keys() { m[k] *= 2; } m });
t("2", || { let s = "abc"; s.pad(5, '.'); s.len });
t("3", || { let a = [1,2,3]; a.len = 3; a });
t("4", || { let x = 5; x.to_string().len() + x.to_float().to_int() });
t("5", || { let a = [3,1,2]; a.sort(); a.reverse(); a.index_of(1) });
t("6", || { let f = Fn("to_string"); f.call(1) + f.call(2) });
t("7", || { let o = #{v: 1, get: || this.v, add: |n| { this.v += n; this }}; o.add(1).add(2).get() * 10 + o.v });
t("8", || { let x = 1; let f = || { x += 1; x }; let g = f; g.call(); f.call() });
t("9", || { let a = [[1],[2]]; for r in a { r.push(0); } a });
t("10", || { let r = 0; for (i, n) in range(10, 0, -3) { r += i * n; } r });
t("12", || { let n = -7; [n % 3, n / 2, n.abs(), -n, n >> 1, n.sign(), 2 ** 10, 10 / 4.0] });
t("13", || { let a = []; a += 1; a += [2,3]; a += "x"; a += (); a });
t("14", || "a,b".split(",").map(|s| s.to_upper()).reduce(|a, s| if a == () { s } else { a + "-" + s }));
t("15", || { let c = 'a'; [c.to_int(), c < 'b', c + "b", c.to_upper(), type_of(c + 'b')] });
t("16", || { let f = |a, b| a - b; let g = f.curry(10); [g.call(3), g.curry(1).call(), type_of(g)] });
t("17", || { let m = #{f: Fn("helper")}; m.f(2) });
fn helper(n) { if type_of(this) == "map" { n * 2 } else { 0 } }
t("18", || { let x = 1; { let f = || x; } x.is_shared() });
t("19", || { let a = [1,2,3,4]; let odd = a.drain(|v| v % 2 == 1); [a, odd] });
t("20", || { let s = ""; for i in 0..3 { s += i; s += ' '; } s.trim(); s });
t("21", || { let x = (); x ?? [1,2,3].find(|v| v > 5) ?? "none" });
t("22", || { let a = [1,2,3]; a.for_each(|| this *= 2); a.map(|| this + 1) });
t("23", || { let x = 10; let f = || x; let y = take(x); [y, f.call()] });
t("24", || { let m = #{}; m.a = #{}; m.a.b = []; m.a.b.push(1); m.a.b[0] += 1; m });
t("25", || { let m = #{}; m.a.b = 1; m });
t("26", || { let i = 0; let r = []; while i < 3 { let j = i; r.push(|| i * 10 + j); i += 1; } r.map(|f| f.call()) });
t("27", || [1.5.floor(), 2.5.round(), 7.to_float() / 2, 1e2, 5 == 5.0, "5" == 5]);
t("28", || { let f = |n| n + 1; [1,2].map(f).map(f.curry()) });
t("29", || { let a = [1,2,3]; a.remove(0); a.insert(5, 9); a.contains(9) && !a.is_empty() });
t("30", || { let x = 1; let f = |y| { x = y; }; f.call(x + 1); f.call(x); x });
t("31", || { let o = #{n: 0}; let inc = || o.n += 1; o.inc = inc; o.inc(); o.n });
t("32", || { let x = [1]; let f = || x.push(2); x.call(f); x });
t("33", || { let v = 3; let f = || v; v.helper(1) + v.abs() });
t("34", || print("hi"));
t("35", || { let a = [1,2]; let f = |x| x.push(3); f.call(a); a });
t("36", || { let s = "héllo"; [s.sub_string(1, 2), s.index_of('l'), s.contains("ll"), s.to_chars().len()] });
t("37", || #{a: 1, b: 2}.values().reduce(|s, v| s + v, 0));
t("38", || { let f = || 1; let g = || 1; f == g });
t("39", || { let x = if true { 1 } else { 2 } + 5; x });
t("40", || { let a = [1,2,3]; a[1..] });
fn fact(n) { if n <= 1 { return 1; } n * fact(n - 1) }
t("41", || fact(20)); t("42", || fact(21));
let k = 3; print(k.type_of()); print(Fn("fact").call(3)); print([Fn("fact")]); debug(Fn("fact")); print(Fn("fact").curry(1)); print([Fn("fact").curry(1)]);
t("43", || { let a = [0]; let before = a; for i in 1..3 { a = a + [i, a.len]; } a = a + [a]; [before, a] });
t("44", || { let a = [1]; let f = || { a = a + [a[0]]; }; f.call(); a = a + [2]; a });
t("45", || { let s = "a"; s = s + [1]; s }); t("46", || { let n = 1; n = n + [1]; n }); t("47", || { let m = #{}; m = m + [1]; m });
fn grow(x) { this = this + [x]; }
t("48", || { let a = []; a.grow(1); a.grow(2); a }); t("49", || { const A = [1]; A.grow(2); A });
