// Each round depends on the last, so that no compiler can sum the loop up.
let n = 0;
let checksum = 0;
while n < 5_000_000 {
    checksum = (checksum * 31 + n) % 1_000_003;
    n += 1;
}
print(checksum);
