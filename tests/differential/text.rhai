#!/usr/bin/env rhai
/* A comment /* within */ a comment. */
print("tab\there \"quoted\" \x41\u00e9\U0001F600 back\\slash");
print("one \
       line");
print(`
first
  second ${1 + 1} ${`nested ${"deep"}`} ${ let n = 2; n * n } $ {} ``tick```);
print(#"raw \n "quoted""#);
print(['a', '\n', '\'', "a\nb", "it's", "é"]);
print([0xff, 0o17, 0b101, 1_000_000, -9223372036854775808, 1e3, 1.5e-3, 2., -0.0]);
for x in [0.1 + 0.2, 1.0, -1.5, 1e15, 1e13, 123456789012.5, 1e-7, 1e-14, 1e100, 1.0 / 0.0, -1.0 / 0.0, 0.0 / 0.0, 100.0 / 3.0] {
    print(x); print([x]); print(`${x}` + x + x.to_debug());
}
print(#{ b: (), "a key": ['c', "s", 1.0], nested: #{} });
print(#{ n: (), s: "q\"\n", list: [1, 2.5, true], m: #{ c: 'c' } }.to_json());
print(());
print([(), [()], 1..3, 1..=3]);
print("" + () + true + 'c' + 1 + 2.0 + [1, "a"] + #{ k: 1 });
print(1 + 2 + "3" + 4 + 5);
print('a' + 'b');
for value in [(), true, 1, 1.0, 'c', "s", [], #{}, 1..2, 1..=2, || 1, timestamp(), range(0, 9, 2), "s".chars()] { print(type_of(value)); }
debug("text");
debug([1, 'c', "s"]);
debug('c');
debug(());
debug(1.0);
print("s".to_debug() + 'c'.to_debug());

let s = "héllo wörld";
print([s.len, s.bytes, s[1], s[-1], s[1..4], s[6..], s[..=1]]);
s[0] = 'J';
s[6..11] = "there";
s += '!';
s -= "l";
print(s);
print(["é" in s, 'z' in s, s < "K", "a" == 'a', "10" < "9"]);
let words = " one two  three ";
words.trim();
print(words.split(" "));
print(words.split());
print(words.to_upper().split(' ', 2));
print(words.trim());
print(words.replace("one", "1"));
print(words);
print([2 ** 3 ** 2, -2 ** 2, 7 / -2, -7 % 3, 1 << 3 + 1, 1 | 2 & 3 ^ 4, 2.0 ** -1, !true == false, 1 < 2 == true]);
print(s.len() + 1 - 2 + 3 - 4 + 5 - 6 + 7 - 8 + 9 - 10 + 11 - 12 + 13 - 14 + s.pop().to_int() + s.len());
let flags = 0b1010;
flags[0] = true;
print([flags, flags[1], flags[1..3], flags.get_bit(2), flags.get_bits(0, 2), flags.to_binary()]);
flags.set_bit(4, true);
flags[0..2] = 2;
flags.set_bits(5..7, 3);
print(flags);
