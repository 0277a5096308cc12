const SCALE = 3;
fn scaled(n) { n * global::SCALE }
print(scaled(2));

fn area(side) { side * side }
fn area(width, height) { width * height }
fn area() { 0 }
print([area(), area(3), area(2, 5), area(1.5)]);

fn change(list) { list.push(1); list }
let list = [0];
print([change(list), list]);
fn change() { this.push(2); }
list.change();
print(list);

fn int.describe() { `int ${this}` }
fn string.describe() { `string ${this}` }
fn "array".describe() { `array of ${this.len()}` }
fn describe() { "other" }
for value in [1, "s", [1], 2.5] { print(value.describe()); }

fn len(n) { "the script's own" }
print(len([1]));
print([1].len());
fn abs() { "own method" }
print((-4).abs());

fn is_even(n) { if n == 0 { true } else { is_odd(n - 1) } }
fn is_odd(n) { n != 0 && is_even(n - 1) }
print(is_even(10));

fn last_is_a_statement() { 1; }
fn last_is_a_let() { let x = 1; }
fn last_is_an_assignment(x) { x = 2 }
fn returns_nothing() { return; }
fn empty() {}
print([last_is_a_statement(), last_is_a_let(), last_is_an_assignment(1), returns_nothing(), empty()]);

fn twice(n) { n * 2 }
fn big(n) { n > 1 }
fn sum(total, n) { total + n }
let pointer = Fn("twice");
print([pointer, pointer.name, pointer.is_anonymous, pointer.call(4)]);
print(pointer);
print(Fn("tw" + "ice").call(5));
print([1, 2].map(Fn("twice")));
print([1, 2].map(twice));
print([1, 2, 3].filter(big).reduce(sum, 0));
try { print([1, 2].map("twice")); } catch (e) { print(e.error); }
print(Fn("to_upper").call("a"));
print([-1, 2].map(Fn("sign")));
print(Fn("max").curry(3).call(2));
print(Fn("area").curry(2).call(8));
for name in ["twice", "big", "missing"] { try { print(call(Fn(name), 2)); } catch (e) { print(e.message); } }

fn reset() { this = 0; }
fn chain() { this.reset(); this += 1; this }
let n = 9;
print([n.chain(), n]);
print(7.chain());
let grid = [[1, 2], #{ cell: 3 }];
grid[0][1].reset();
grid[1].cell.reset();
print(grid);
try { reset(); } catch { print("unbound"); }
const FIXED = 5;
try { FIXED.reset(); } catch (e) { print("constant"); }
print(FIXED);
const TALLY = #{ n: 1, read: || this.n, bump: || this.n += 1 };
try { TALLY.bump(); } catch { print("constant"); }
const CLOSED = |n| n + 1;
print([TALLY.read(), CLOSED.call(1)]);

print([is_def_fn("area", 2), is_def_fn("area", 3), is_def_var("n"), is_def_var("nothing")]);
private fn hidden() { "private" }
print(hidden());

fn to_string(unused, too) { "unrelated" }
fn type(main, script) { main + script }
fn main(self, loop_) { let Some = self; let ref = loop_; let mut = Some + ref; mut }
print(main(1, 2) + type(3, 4));
let camelCase = 1; let camel_case = 2; let CAMEL_CASE = 3;
print([camelCase, camel_case, CAMEL_CASE]);
