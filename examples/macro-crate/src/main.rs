//! Prices a basket with rules that are written in Ori.

#![forbid(unsafe_code)]

use ori_macros::{include_ori, ori};

ori! {
    /// One line of a basket.
    #derive(Eq, Debug)
    pub type Item = { name: str, cents: int, count: int }

    /// How a price is lowered.
    pub type Offer = Percent(off: int) | Voucher(cents: int);

    /// The function that applies an offer to a price.
    pub @discount (offer: Offer) -> (int) -> int = match offer {
        Percent(off) -> (price -> price * (100 - off) / 100),
        Voucher(cents) -> (price -> if price > cents then price - cents else 0),
    }

    /// The price of a basket, after `adjust` has been applied to each line.
    pub @total (basket: [Item], adjust: (int) -> int) -> int =
        basket.iter().fold(initial: 0, op: (sum, item) -> sum + adjust(item.cents * item.count));
}

include_ori!("receipt.ori");

fn main() {
    let basket = vec![
        Item { name: "tea".into(), cents: 450, count: 2 },
        Item { name: "honey".into(), cents: 799, count: 1 },
    ];
    for item in &basket {
        println!("{}", receipt_line(item.name.clone(), item.cents * item.count));
    }

    // An Ori closure is called from Rust, and a Rust closure from Ori.
    let sale = discount(Offer::Percent { off: 10 });
    let due = total(basket.into(), move |price| sale(price) / 5 * 5);
    println!("{}", receipt_line("due".into(), due));

    // An expression captures Rust locals, and its lambda is an ordinary `Fn`.
    let split = ori!(due => (people: int) -> $"{people} pay {(due + people - 1) / people} cents each");
    for line in (2..=3).map(split) {
        println!("{line}");
    }
}
