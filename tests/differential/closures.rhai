fn counter() { let n = 0; [|| { n += 1; n }, || n, |to| n = to] }
let c = counter();
c[0].call(); c[0].call();
print(c[1].call());
c[2].call(40);
print(c[0].call());

// A loop has one variable, and a `let` in its body a new one each round.
let single = []; let fresh = [];
for (word, at) in ["a", "b", "c"] { let own = word; single.push(|| `${word}${at}`); fresh.push(|| own); }
print(single.map(|f| f.call()));
print(fresh.map(|f| f.call()));

let late = 1;
print(late.is_shared());
if false { let never = || late; }
print(is_shared(late));
let reader = || late;
print(late.is_shared());
let copy = late;
late = 2;
print([copy, copy.is_shared(), reader.call()]);
let late = 3;
print([late.is_shared(), reader.call()]);

fn passed(x) { x.is_shared() }
let kept = [1];
let keeper = || kept;
print(passed(kept));
fn receiver() { this.is_shared() }
print(kept.receiver());

let compose = |f, g| |x| g.call(f.call(x));
print(compose.call(|x| x + 1, |x| x * 2).call(5));

let add3 = |a, b, c| a * 100 + b * 10 + c;
print(add3.curry(1).curry(2).call(3));
print(curry(add3, 4, 5).call(6));
print(call(add3, 7, 8, 9));

let memo = #{};
let fib;
fib = |n| {
    let key = `${n}`;
    if key in memo { return memo[key]; }
    let value = if n < 2 { n } else { call(fib, n - 1) + call(fib, n - 2) };
    memo[key] = value;
    value
};
print(call(fib, 60));
print(memo.len());

let log = [];
[3, 4].for_each(|| log.push(this));
[5, 6].for_each(|at| log.push(at));
print(log);
let total = 0;
print([1, 2, 3].map(|x| { total += x; total }));
print([1, 2, 3].filter(|x, at| at != 1 && x < total));

let target = 5;
let bump = |by| this += by;
target.call(bump, 2);
print(target);
let nested = #{ list: [1, 2] };
nested.list[1].call(bump, 10);
print(nested);

const LIMIT = 3;
let within = |x| x < LIMIT;
print([within.call(2), within.call(3)]);

let account = 100;
let bank = #{ deposit: |n| { account += n; this.count += 1; account }, count: 0 };
bank.deposit(5);
print([bank.deposit(6), bank.count, account]);
let other = bank;
other.deposit(1);
print([bank.count, other.count, account]);

let items = [1, 2, 3];
let grow = || items.push(0);
for item in items { grow.call(); }
print(items);
let size = || items.len();
try { items.map(|x| x + size.call()); } catch (e) { print("held while mapping"); }
try { print(map(items, |x| x + size.call())); } catch (e) { print("held by the function form"); }
try { items.push(size.call()); print(items); } catch (e) { print("held for the argument"); }
try { items[0] = size.call(); print(items); } catch (e) { print("held for the right side"); }
try { items[size.call() - 1] += 1; print(items); } catch (e) { print("held for the index"); }
try { print(items[size.call() - 1]); } catch (e) { print("held for a read"); }
try { items += items; print(items.len()); } catch (e) { print("held by +="); }
try { items.append(items); print(items.len()); } catch (e) { print("held by append"); }
try { print(items.contains(items[0])); } catch (e) { print("held by contains"); }
push(items, 9);
print(items.len());

let x = 1;
let next = || { x += 1; x };
print(x + next.call());
print(next.call() + x);
x += next.call();
print(x);
print([x, next.call(), x]);
print(`${x} ${next.call()} ${x}`);

let outer = |a| { let inner = |b| { let innermost = |c| a + b + c + x; a += 100; innermost }; inner };
let middle = outer.call(1);
print([middle.call(2).call(3), middle.call(2).call(3)]);

fn apply(f, n) { let r = n; for i in 0..3 { r = f.call(r); } r }
print(apply(|n| n * n, 2));
let early = |n| { for i in 0..n { if i * i > 10 { return i; } } -1 };
print([early.call(3), early.call(9)]);
print(type_of(early));
print(early.is_anonymous);
let steps = #{ double: |n| n * 2, negate: |n| -n };
for name in steps.keys() { print(steps[name].call(4)); }
try { print(steps.double.call(4)); } catch (e) { print("no call on a property"); }
try { early(3); } catch (e) { print(e.message); }
try { early.call(); } catch (e) { print(e.error); }
