let counts = #{};
let seed = 1;
for round in 0..500_000 {
    seed = seed * 48271 % 2147483647;
    let word = `word${seed % 2000}`;
    if word in counts { counts[word] += 1; } else { counts[word] = 1; }
}
print(`${counts.len()} ${counts.word7}`);
