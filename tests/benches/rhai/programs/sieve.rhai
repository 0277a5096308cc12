const LIMIT = 100_000;

let primes = 0;
for round in 0..20 {
    let is_prime = [];
    is_prime.pad(LIMIT + 1, true);
    primes = 0;
    for n in 2..=LIMIT {
        if !is_prime[n] { continue; }
        primes += 1;
        for multiple in range(n * n, LIMIT + 1, n) { is_prime[multiple] = false; }
    }
}
print(primes);
