fn risky(n) { if n > 1 { throw #{ code: n }; } n }
fn relay(n) { risky(n) + 1 }
for n in 0..3 { try { print(relay(n)); } catch (e) { print(e); } }
try { throw; } catch (e) { print(type_of(e)); }
try { throw 1; } catch { print("no variable"); }
try { try { throw "inner"; } catch (e) { e = "changed"; throw; } } catch (e) { print(e); }
try { try { throw "first"; } catch (e) { throw `${e}, second`; } } catch (e) { print(e); }
try { [1, 2].map(|n| risky(n)); } catch (e) { print(e); }
try { let f = || throw "from a closure"; f.call(); } catch (e) { print(e); }

fn leaves(n) {
    for i in 0..5 {
        try {
            try { if i == n { return `returned ${i}`; } if i == 1 { continue; } if i == 3 { break; } throw i; }
            catch (e) { if e == 2 { continue; } throw; }
        } catch (e) { print(`caught ${e}`); }
    }
    "ended"
}
print([leaves(0), leaves(2), leaves(9)]);
fn value_of_try(n) { try { risky(n) } catch { -1 } }
print([value_of_try(1), value_of_try(2)]);
let progress = 0;
try { progress = 1; risky(5); progress = 2; } catch { progress += 10; }
print(progress);

let zero = 0;
let list = [1, 2];
let most = 9223372036854775807;
try { 1 / zero; } catch (e) { print([e.error, e.message, e.line]); }
try { most + 1; } catch (e) { print(e.message); }
try { most += 1; } catch (e) { print([e.message, most]); }
try { list[2]; } catch (e) { print([e.error, e.message, e.index, e.length, e.line]); }
try { list[-3] = 1; } catch (e) { print(e.message); }
try { "ab"[5]; } catch (e) { print([e.message, e.index]); }
try { nobody + 1; } catch (e) { print([e.error, e.message, e.variable]); }
try { nobody = 1; } catch (e) { print(e.message); }
try { nowhere(1, "a", [], 2.0); } catch (e) { print([e.message, e["function"]]); }
try { list.nothing(); } catch (e) { print(e.message); }
try { list.nothing; } catch (e) { print([e.error, e.message, e.property]); }
try { list.nothing = 1; } catch (e) { print(e.error); }
try { zero[zero][zero]; } catch (e) { print([e.message, e.type]); }
try { list["a"]; } catch (e) { print([e.message, e.requested, e.actual]); }
try { list - 1; } catch (e) { print(e.message); }
try { parse_int("x"); } catch (e) { print(e.message); }
const FROZEN = [1];
try { FROZEN.push(2); } catch (e) { print(e.message); }
print(FROZEN);

fn divide(a, b) { a / b }
try { divide(1, 0); } catch (e) { print([type_of(e), e.message.contains("Division by zero")]); }

print("before");
relay(7);
print("after");
