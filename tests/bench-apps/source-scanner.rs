const SIZE: i64 = 200;

struct Rng {
    seed: i64,
}

impl Rng {
    fn below(&mut self, limit: usize) -> usize {
        self.seed = self.seed * 48_271 % 2_147_483_647;
        self.seed as usize % limit
    }
}

enum Token<'a> {
    Name(&'a str),
    Keyword(&'a str),
    Number(i64),
    Quoted(&'a str),
    Symbol(char),
}

const NAMES: [&str; 8] = ["total", "index", "customer_name", "x", "retry_count", "buffer", "next_state", "limit"];
const PHRASES: [&str; 4] = ["not found", "the connection was closed by the other side", "ok", "un café, s'il vous plaît"];

fn generate(seed: i64, variety: usize) -> String {
    let mut rng = Rng { seed };
    let mut source = String::new();
    for _ in 0..600 {
        let name = NAMES[rng.below(NAMES.len())];
        let other = NAMES[rng.below(NAMES.len())];
        let phrase = PHRASES[rng.below(variety)];
        source += &match rng.below(4) {
            0 => format!("let {name} = {other} + {};\n", rng.below(10_000)),
            1 => format!("if ({name} < {other}) return \"{phrase}\";\n"),
            2 => format!("# {phrase}\n"),
            _ => format!("while ({name}) {other}({name}, {});\n", rng.below(100)),
        };
    }
    source
}

fn is_letter(c: char) -> bool {
    c.is_ascii_lowercase() || c == '_'
}

fn split_while(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()))
}

fn scan(mut rest: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some(c) = rest.chars().next() {
        if c == ' ' || c == '\n' {
            rest = &rest[1..];
        } else if c == '#' {
            rest = split_while(rest, |c| c != '\n').1;
        } else if c == '"' {
            let (text, after) = split_while(&rest[1..], |c| c != '"');
            tokens.push(Token::Quoted(text));
            rest = &after[1..];
        } else if c.is_ascii_digit() {
            let (digits, after) = split_while(rest, |c| c.is_ascii_digit());
            tokens.push(Token::Number(digits.parse().unwrap_or(0)));
            rest = after;
        } else if is_letter(c) {
            let (text, after) = split_while(rest, is_letter);
            tokens.push(match text {
                "let" | "if" | "while" | "return" => Token::Keyword(text),
                _ => Token::Name(text),
            });
            rest = after;
        } else {
            tokens.push(Token::Symbol(c));
            rest = &rest[c.len_utf8()..];
        }
    }
    tokens
}

fn main() {
    let files: Vec<String> = (0..8).map(|i| generate(i + 3, if i % 2 == 0 { 3 } else { 4 })).collect();
    let (mut letters, mut keywords, mut numbers, mut calls) = (0, 0, 0, 0);
    for _ in 0..SIZE {
        for source in &files {
            for token in scan(source) {
                match token {
                    Token::Name(text) | Token::Quoted(text) => letters += text.len(),
                    Token::Keyword(text) => keywords += text.len(),
                    Token::Number(value) => numbers += value,
                    Token::Symbol(mark) => calls += i64::from(mark == '('),
                }
            }
        }
    }
    println!("{letters} {keywords} {numbers} {calls}");
}
