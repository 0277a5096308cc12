fn grade(n) {
    switch n {
        0 => "zero",
        1 | 2 | 3 if n != 2 => "odd and small",
        -9..0 => "negative",
        2..=9 => { let word = "digit"; word }
        _ => "large"
    }
}
for n in [-10, -1, 0, 1, 2, 9, 10, 2.5, "x"] { print(grade(n)); }

fn shape(value) {
    switch value {
        () => "unit", true => "yes", 'c' => "char", "c" => "string", 1.0 => "float", 1 => "int",
        [1, 2] => "pair", #{ a: 1 } => "map",
    }
}
for value in [(), true, false, 'c', "c", 1.0, 1, [1, 2], [1], #{ a: 1 }] { print(shape(value)); }
switch type_of(1) { "i64" => print("typed"), _ => () }

let found = for n in 10..20 { if n % 7 == 0 { break n; } };
let missed = for n in 0..3 { if n > 5 { break n; } };
let i = 0;
let looped = loop { i += 1; if i == 4 { break i * 2; } };
print([found, missed, looped, while i > 0 { i -= 1; if i == 1 { break "one"; } }]);

do { i += 1; if i == 2 { continue; } print(i); } while i < 4;
do { i -= 1; if i == 0 { continue; } print(i); } until i <= 0;
let rounds = 0;
do { rounds += 1; if rounds < 3 { continue; } } while false;
print(rounds);

for n in range(10, 0, -4) { print(n); }
for x in range(0.0, 1.0, 0.25) { print(x); }
for n in range(2, 4) { print(n); }
for n in 3..0 { print("never"); }
for (c, at) in "hé!" { print(`${at}${c}`); }
for c in "hello".chars(1, 2) { print(c); }
for n in 0..3 { n *= 2; print(n); }
let span = 1..=3;
for n in span { for m in span { if m > n { break; } if m == 1 { continue; } print(n * m); } }
print([2 in span, 4 in span, 4 !in span, span.start, span.end, span]);

let shadow = 1;
{ let shadow = shadow + 1; { let shadow = shadow * 10; print(shadow); } print(shadow); }
print(shadow);
print({ let a = 2; a * a } + 1);
print(if shadow > 5 { "big" });
print(if shadow > 5 { 1 } else if shadow > 0 { 2.5 } else { "three" });

let changes = 1;
for round in 0..3 { print(type_of(changes)); changes = if round == 0 { changes / 2.0 } else { `${changes}` }; }

fn loud(value) { print(`saw ${value}`); value }
print(loud(false) && loud(true) || loud(true));
print(loud(false) & loud(true) | loud(true));
print(loud(()) ?? loud(1) ?? loud(2));
let order = [0, 0];
order[loud(1)] = loud(7);
print([loud(1), loud(2)][loud(0)]);
let stack = [1, 2, 3, 4];
print(stack.pop() - stack.pop());
print("abc".sub_string(stack.pop()).index_of("c", stack.pop() - 1));
stack = [5, 6, 7];
print(stack.pop().min(stack.len()));

let nothing;
let deep = #{ a: #{ b: [5] } };
print([nothing?.a?.b, deep?.a?.b?[0], deep.z?.b, nothing?[0], nothing?.len(), deep.z ?? "none"]);
try { if shadow { print("truthy"); } } catch (e) { print(e.message); }
try { for x in shadow {} } catch (e) { print(e.message); }
try { for x in deep {} } catch (e) { print(e.message); }
if shadow == 1 { return; }
print("not reached");
