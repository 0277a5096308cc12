// Only the captured variable gets a cell, and what holds one kind of number is unboxed.
fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }

let calls = 0;
let count = || calls += 1;
for n in 0..10 {
    count.call();
    print(`fib(${n}) = ${fib(n)}`);
}
