// Small programs as people write them.
fn quicksort(list) {
    if list.len() <= 1 { return list; }
    let pivot = list.shift();
    quicksort(list.filter(|x| x < pivot)) + [pivot] + quicksort(list.filter(|x| x >= pivot))
}
print(quicksort([5, 3, 8, 1, 9, 2, 5]));

let numbers = [4, 1, 3, 2];
for i in 0..numbers.len {
    for j in 0..numbers.len - i - 1 {
        if numbers[j] > numbers[j + 1] { let t = numbers[j]; numbers[j] = numbers[j + 1]; numbers[j + 1] = t; }
    }
}
print(numbers);

let counts = #{};
for word in "the cat and the hat and the bat".split(" ") { counts[word] = (counts[word] ?? 0) + 1; }
let words = counts.keys();
let ranked = words.map(|word| #{ word: word, n: counts[word] });
ranked.sort(|a, b| if a.n != b.n { b.n - a.n } else if a.word < b.word { -1 } else { 1 });
print(ranked.extract(0, 3).reduce(|text, entry| `${text}${entry.word}=${entry.n} `, ""));

fn new_stack() {
    #{ items: [], push: |item| this.items.push(item), pop: || this.items.pop(), len: || this.items.len(), top: || this.items[-1] }
}
let stack = new_stack();
for token in "3 4 + 2 * 7 -".split(' ') {
    switch token {
        "+" => stack.push(stack.pop() + stack.pop()),
        "*" => { let right = stack.pop(); stack.push(stack.pop() * right); }
        "-" => { let right = stack.pop(); let left = stack.pop(); stack.push(left - right); }
        _ => stack.push(parse_int(token)),
    }
}
print([stack.top(), stack.len()]);

fn insert(tree, key) {
    if tree == () { return #{ key: key, left: (), right: () }; }
    if key < tree.key { tree.left = insert(tree.left, key); } else { tree.right = insert(tree.right, key); }
    tree
}
fn walk(visit) { if this == () { return; } this.left.walk(visit); visit.call(this.key); this.right.walk(visit); }
let tree = [5, 2, 8, 1, 3].reduce(|tree, key| insert(tree, key));
let seen = [];
tree.walk(|key| seen += key);
print(seen);

let row = [];
row.pad(3, 0);
let table = [];
table.pad(3, row);
for i in 0..3 { for j in 0..3 { table[i][j] = if i == 0 || j == 0 { 1 } else { table[i - 1][j] + table[i][j - 1] }; } }
table[1].reverse();
print([table, row]);

let bus = #{
    handlers: #{},
    on: |name, handler| { if name !in this.handlers { this.handlers[name] = []; } this.handlers[name].push(handler); },
    emit: |name, value| { for handler in this.handlers[name] ?? [] { handler.call(value); } },
};
let heard = "";
bus.on("tick", |n| heard += n);
bus.on("tick", |n| heard += ",");
for n in 1..=3 { bus.emit("tick", n); bus.emit("tock", n); }
print(heard);

fn caesar(text, by) {
    const LETTERS = "abcdefghijklmnopqrstuvwxyz";
    let out = "";
    for c in text { let at = LETTERS.index_of(c); out += if at < 0 { c } else { LETTERS[(at + by) % 26] }; }
    out
}
print(caesar("hello, world", 13));

let guess = 1.0;
while abs(guess * guess - 2) > 1e-12 { guess = (guess + 2 / guess) / 2; }
print([guess, guess == sqrt(2.0), (guess * 100).round() / 100, guess.to_int(), PI().floor]);

let original = #{ list: [1], inner: #{ n: 1 } };
let copy = original;
copy.list += 2;
copy.inner.n *= 5;
copy += #{ extra: true };
copy.remove("list");
print([original, copy, original == copy, take(copy.inner), copy]);
fn hanoi(n, from, to, via) { if n == 0 { 0 } else { hanoi(n - 1, from, via, to) + 1 + hanoi(n - 1, via, to, from) } }
print(hanoi(8, 'a', 'b', 'c'));
