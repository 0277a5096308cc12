let numbers = [];
for n in 0..1000 { numbers.push(n); }

let total = 0;
let visited = 0;
for round in 0..600 {
    let factor = round % 7 + 1;
    total += numbers
        .map(|n| { visited += 1; n * factor })
        .filter(|n| n % 3 == 0)
        .reduce(|sum, n| sum + n, 0);
}
print(`${total} ${visited}`);
