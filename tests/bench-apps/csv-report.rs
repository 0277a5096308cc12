use std::collections::HashMap;
use std::fmt::Write;

const SIZE: i64 = 100;

struct Rng {
    seed: i64,
}

impl Rng {
    fn below(&mut self, limit: usize) -> usize {
        self.seed = self.seed * 48_271 % 2_147_483_647;
        self.seed as usize % limit
    }
}

struct Order<'a> {
    id: i64,
    region: &'a str,
    product: &'a str,
    quantity: i64,
    cents: i64,
    tags: Vec<&'a str>,
}

#[derive(Default)]
struct Total {
    orders: i64,
    cents: i64,
    urgent: i64,
}

const REGIONS: [&str; 5] = ["north", "south", "east", "west", "overseas territories"];
const PRODUCTS: [&str; 6] = ["desk", "office chair with armrests", "lamp", "standing desk converter, large", "cable", "monitor"];
const TAGS: [&str; 4] = ["urgent", "gift", "repeat", "bulk"];

fn generate(rows: i64) -> String {
    let mut rng = Rng { seed: 23 };
    let mut text = String::from("id,region,product,quantity,price,tags\n");
    for id in 0..rows {
        let region = REGIONS[rng.below(REGIONS.len())];
        let product = PRODUCTS[rng.below(PRODUCTS.len())].replace(',', "");
        let quantity = if rng.below(50) == 0 { "many".to_string() } else { (rng.below(20) + 1).to_string() };
        let tags: Vec<_> = (0..rng.below(3) + 1).map(|_| TAGS[rng.below(TAGS.len())]).collect();
        writeln!(text, "{id}, {region}, {product}, {quantity}, {}.{}, {}", rng.below(500), rng.below(90) + 10, tags.join("|")).unwrap();
    }
    text
}

fn number(field: &str) -> Result<i64, String> {
    field.parse().map_err(|_| format!("not a number: {field}"))
}

fn parse_order(line: &str) -> Result<Order<'_>, String> {
    let fields: Vec<_> = line.split(',').map(str::trim).collect();
    let [id, region, product, quantity, price, tags] = fields[..] else {
        return Err(format!("expected six fields: {line}"));
    };
    let (whole, fraction) = price.split_once('.').unwrap();
    let cents = number(whole)? * 100 + number(fraction)?;
    Ok(Order { id: number(id)?, region, product, quantity: number(quantity)?, cents, tags: tags.split('|').collect() })
}

fn report(text: &str) -> String {
    let mut totals: HashMap<(&str, &str), Total> = HashMap::new();
    let mut faults = Vec::new();
    for line in text.lines().skip(1) {
        match parse_order(line) {
            Ok(order) => {
                let total = totals.entry((order.region, order.product)).or_default();
                total.orders += 1;
                total.cents += order.quantity * order.cents + order.id % 2;
                total.urgent += i64::from(order.tags.contains(&"urgent"));
            }
            Err(fault) => faults.push(fault),
        }
    }
    let mut totals: Vec<_> = totals.into_iter().map(|((region, product), total)| (format!("{region}/{product}"), total)).collect();
    totals.sort_by(|a, b| a.0.cmp(&b.0));
    let row = |(key, total): &(String, Total)| {
        format!("{key:<52}{:>6}{:>6}{:>10}.{:02}", total.orders, total.urgent, total.cents / 100, total.cents % 100)
    };
    totals.iter().map(row).collect::<Vec<_>>().join("\n") + "\n" + &faults.join("\n")
}

fn main() {
    let text = generate(10_000);
    let mut bytes = 0;
    for _ in 0..SIZE {
        bytes += report(&text).len();
    }
    let checksum = report(&text).chars().fold(0, |sum, c| (sum * 31 + c as i64) % 1_000_000_007);
    println!("{bytes} {checksum}");
}
